# Snakemake applies this to every run; it looks for it only here, beside the Snakefile.
show-failed-logs: true
# After a killed run, redo what was unfinished and go on. Snakemake's own lock would outlive the
# kill, so the Snakefile takes one that the operating system releases.
rerun-incomplete: true
nolock: true
scheduler: greedy

# The Snakefile reads each --configfile itself, as people save it. Snakemake would read it first,
# and stop at Windows-1252 or a tab. This file is the only one that is read earlier still.
__use_yte__: true
__definitions__:
  - import snakemake.settings.types
  - "snakemake.settings.types.load_configfile = lambda path: {}"
