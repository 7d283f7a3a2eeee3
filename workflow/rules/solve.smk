# The rules that compute. They write CSV files and draw nothing.


rule solve_model_problem:
    output:
        "results/data/{problem}.csv",
    wildcard_constraints:
        problem=one_of(config["model_problems"]),
    localrule: True
    params:
        settings=lambda wildcards: json.dumps(config["model_problems"][wildcards.problem]),
    shell:
        job("solve_model_problem", "{wildcards.problem} {params.settings:q} {output:q}")


rule solve_study:
    input:
        channel=lambda wildcards: CHANNELS[SETTINGS.studies[wildcards.study].channel],
    output:
        "results/data/{study}.csv",
        "results/data/doubled/{study}.csv",
    wildcard_constraints:
        study=one_of(SETTINGS.studies),
    resources:
        mem_mb=growing(700),
        runtime=growing(2),
    params:
        settings=lambda wildcards: json.dumps(config["studies"][wildcards.study]),
    shell:
        job("solve_study", "{params.settings:q} {input.channel:q} {output:q}")


rule compare_methods:
    input:
        channel=lambda wildcards: CHANNELS[wildcards.channel],
    output:
        "results/data/methods/{channel}.csv",
    resources:
        mem_mb=growing(700),
        runtime=growing(2),
    params:
        models=json.dumps(config["method_comparison"]["models"]),
        voltages=lambda wildcards: json.dumps(
            config["method_comparison"]["voltages"][wildcards.channel]
        ),
    shell:
        job("compare_methods", "{params.models:q} {params.voltages:q} {input.channel:q} {output:q}")


rule gather_methods:
    input:
        parts=data_files(f"methods/{name}" for name in SETTINGS.method_comparison.voltages),
    output:
        "results/data/methods.csv",
    localrule: True
    shell:
        job("gather", "{output:q} {input.parts:q}")


rule solve_ensemble_chunk:
    input:
        channel=lambda wildcards: CHANNELS[wildcards.channel],
    output:
        "results/data/chunks/{channel}/{chunk}.csv",
    wildcard_constraints:
        chunk=r"\d+",
    priority: 1  # the longest jobs start first
    resources:
        mem_mb=growing(800),
        runtime=growing(2 + SETTINGS.ensemble.sets // SETTINGS.ensemble.chunks // 15),
    params:
        ensemble=ensemble_of_channel,
        studies=studies_of_channel,
    shell:
        job(
            "solve_ensemble_chunk",
            "{wildcards.channel:q} {wildcards.chunk} {params.ensemble:q} {params.studies:q} {input.channel:q} {output:q}",
        )


rule gather_ensemble:
    input:
        parts=expand(
            "results/data/chunks/{{channel}}/{chunk}.csv", chunk=range(SETTINGS.ensemble.chunks)
        ),
    output:
        "results/data/ensemble_{channel}.csv",
    wildcard_constraints:
        channel=one_of(ARTICLE_CHANNELS),
    localrule: True
    shell:
        job("gather", "{output:q} {input.parts:q}")
