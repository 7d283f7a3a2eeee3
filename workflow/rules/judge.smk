# The verdicts on the article's statements, and the pages that present them.

EVIDENCE = data_files([*config["model_problems"], *SETTINGS.studies]) + list(
    ARTICLE_CHANNELS.values()
)
ENSEMBLES = data_files(f"ensemble_{name}" for name in ARTICLE_CHANNELS)


rule summarize_ensemble:
    input:
        ensembles=ENSEMBLES,
    output:
        "results/data/ensemble_shares.csv",
        "results/data/ensemble_best_sets.csv",
    localrule: True
    shell:
        job("summarize_ensemble", "{output:q} {input.ensembles:q}")


rule judge_claims:
    input:
        EVIDENCE,
        EXPLANATION_FILES,
        rules.summarize_ensemble.output,
        template=near(ROOT / "workflow/report/verdicts.md.j2"),
    output:
        report(
            "results/claims.csv",
            caption="../report/claims.rst",
            category="Verdicts",
            labels={"table": "claims"},
        ),
        "results/verdicts.md",
    localrule: True
    params:
        channels=lambda wildcards: json.dumps(ARTICLE_CHANNELS),
        subjects=lambda wildcards: json.dumps({n: f.subject for n, f in SETTINGS.figures.items()}),
    shell:
        job("judge_claims", "{params.channels:q} {params.subjects:q} {input.template:q} {output:q}")


rule write_report:
    input:
        EVIDENCE,
        EXPLANATION_FILES,
        ENSEMBLES,
        rules.summarize_ensemble.output,
        data_files(["methods", *(f"doubled/{name}" for name in SETTINGS.studies)]),
        [table_files(name) for name in TABLES],
        [figure_files(name) for name in SETTINGS.figures],
        "results/claims.csv",
        near(ROOT / "workflow/report/report.css"),
        template=near(ROOT / "workflow/report/report.html.j2"),
    output:
        "results/report.html",
    localrule: True
    params:
        channels=lambda wildcards: json.dumps(ARTICLE_CHANNELS),
        settings=lambda wildcards: json.dumps(config),
    shell:
        job("write_report", "{params.channels:q} {params.settings:q} {input.template:q} {output:q}")
