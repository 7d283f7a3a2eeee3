# Snakemake applies this to every run; it looks for it only here, beside the Snakefile.
show-failed-logs: true
# After a killed run, redo what was unfinished and go on. Snakemake's own lock would outlive the
# kill, so the Snakefile takes one that the operating system releases.
rerun-incomplete: true
nolock: true
scheduler: greedy
