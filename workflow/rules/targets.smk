# Short names: `snakemake --cores 1 fig_07`, `table_1`, `figures`.

SHORT_TARGETS = {
    **{name: table_files(name) for name in TABLES},
    **{name: figure_files(name) for name in SETTINGS.figures},
    "tables": [table_files(name) for name in TABLES],
    "figures": [figure_files(name) for name in SETTINGS.figures],
    "own_channels": [own_channel_files(name) for name in OWN_CHANNELS],
    "claims": ["results/claims.csv", "results/verdicts.md"],
    "ensemble": rules.summarize_ensemble.output,
    "beyond": rules.write_beyond.output,
    **{f"beyond_{name}": beyond_files(name) for name in BEYOND},
}

for target, files in SHORT_TARGETS.items():

    rule:
        name:
            target
        input:
            standing_for(target, files),
