# The studies that go past the article, one for each file in config/beyond: snakemake beyond


rule solve_beyond:
    input:
        module=lambda wildcards: near(beyond_study(wildcards.study).module("solve")),
    output:
        table="results/beyond/jobs/{study}/{part}.csv",
        cautions="results/beyond/jobs/{study}/{part}.cautions.txt",
    wildcard_constraints:
        study=one_of(BEYOND),
    resources:
        mem_mb=growing(lambda wildcards: beyond_study(wildcards.study).memory_mb),
        runtime=growing(lambda wildcards: beyond_study(wildcards.study).minutes),
    params:
        job=lambda wildcards: json.dumps(beyond_jobs(wildcards.study)[wildcards.part]),
    shell:
        job("solve_beyond", "{input.module:q} {params.job:q} {output:q}")


rule gather_beyond:
    input:
        parts=lambda wildcards: expand(
            rules.solve_beyond.output.table, **wildcards, part=list(beyond_jobs(wildcards.study))
        ),
        cautions=lambda wildcards: expand(
            rules.solve_beyond.output.cautions,
            **wildcards,
            part=list(beyond_jobs(wildcards.study)),
        ),
    output:
        table="results/beyond/{study}.csv",
        cautions="results/beyond/{study}.cautions.txt",
    wildcard_constraints:
        study=one_of(BEYOND),
    localrule: True
    shell:
        job("gather_beyond", "{output:q} {input.parts:q}")


rule draw_beyond:
    input:
        data=rules.gather_beyond.output.table,
        notebook=notebook_file("beyond"),
        module=lambda wildcards: near(beyond_study(wildcards.study).module("show")),
    output:
        png=report(
            "results/beyond/{study}.png",
            category="Beyond the article",
            labels={"study": "{study}"},
        ),
        pdf="results/beyond/{study}.pdf",
        notebook="results/beyond/{study}.ipynb",
    wildcard_constraints:
        study=one_of(BEYOND),
    resources:
        mem_mb=growing(900),
        runtime=growing(2),
    params:
        parameters=lambda wildcards: json.dumps(
            {"study": wildcards.study, "code": beyond_study(wildcards.study).code, "save": True}
        ),
    shell:
        job("run_notebook", "{params.parameters:q} {input.notebook:q} {output.notebook:q} {log:q}")


rule write_beyond:
    input:
        expand(rules.gather_beyond.output, study=list(BEYOND)),
        [beyond_files(name) for name in BEYOND],
        near(ROOT / "workflow/report/report.css"),
        template=near(ROOT / "workflow/report/beyond.html.j2"),
        module=lambda wildcards: [near(beyond_study(name).module("show")) for name in BEYOND],
    output:
        "results/beyond.html",
    localrule: True
    params:
        studies=lambda wildcards: json.dumps({n: beyond_study(n).model_dump() for n in BEYOND}),
    shell:
        job("write_beyond", "{params.studies:q} {input.template:q} {output:q}")
