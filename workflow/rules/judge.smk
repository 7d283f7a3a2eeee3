# The verdicts on the article's statements, and the pages that present them.

EVIDENCE = data_files([*config["model_problems"], *SETTINGS.studies]) + list(
    ARTICLE_CHANNELS.values()
)
ENSEMBLES = data_files(f"ensemble_{name}" for name in ARTICLE_CHANNELS)


rule summarize_ensemble:
    input:
        ensembles=ENSEMBLES,
        script=script_file("summarize_ensemble"),
        code=CLAIM_CODE + sources("article/sensitivity.py"),
    output:
        "results/data/ensemble_shares.csv",
        "results/data/ensemble_best_sets.csv",
    log:
        "logs/summarize_ensemble.log",
    localrule: True
    conda:
        ENVIRONMENT
    shell:
        '"$IONFLOW_PYTHON" -m ionflow.article.job {input.script:q}'
        " {output:q} {input.ensembles:q} 2> {log:q}"


rule judge_claims:
    input:
        EVIDENCE,
        rules.summarize_ensemble.output,
        template=near(ROOT / "workflow/report/verdicts.md.j2"),
        script=script_file("judge_claims"),
        code=REPORT_CODE,
    output:
        report(
            "results/claims.csv",
            caption="../report/claims.rst",
            category="Verdicts",
            labels={"table": "claims"},
        ),
        "results/verdicts.md",
    log:
        "logs/judge_claims.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        channels=lambda wildcards: json.dumps(ARTICLE_CHANNELS),
    shell:
        '"$IONFLOW_PYTHON" -m ionflow.article.job {input.script:q}'
        " {params.channels:q} {input.template:q} {output:q} 2> {log:q}"


rule write_report:
    input:
        EVIDENCE,
        ENSEMBLES,
        rules.summarize_ensemble.output,
        data_files(["methods", *(f"doubled/{name}" for name in SETTINGS.studies)]),
        [table_files(name) for name in TABLES],
        [figure_files(name) for name in SETTINGS.figures],
        "results/claims.csv",
        near(ROOT / "workflow/report/report.css"),
        template=near(ROOT / "workflow/report/report.html.j2"),
        script=script_file("write_report"),
        code=REPORT_CODE,
    output:
        "results/report.html",
    log:
        "logs/write_report.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        channels=lambda wildcards: json.dumps(ARTICLE_CHANNELS),
        settings=lambda wildcards: json.dumps(config),
    shell:
        '"$IONFLOW_PYTHON" -m ionflow.article.job {input.script:q}'
        " {params.channels:q} {params.settings:q} {input.template:q}"
        " {output:q} 2> {log:q}"
