# The rules that compute. They write CSV files and draw nothing.


rule solve_model_problem:
    input:
        script=script_file("solve_model_problem"),
        code=SOLVER_CODE + sources("article/model_problems.py"),
    output:
        "results/data/{problem}.csv",
    log:
        "logs/solve_model_problem/{problem}.log",
    wildcard_constraints:
        problem=one_of(config["model_problems"]),
    localrule: True
    conda:
        ENVIRONMENT
    params:
        settings=lambda wildcards: json.dumps(config["model_problems"][wildcards.problem]),
    shell:
        '"$IONFLOW_PYTHON" -m ionflow.article.job {input.script:q}'
        " {wildcards.problem} {params.settings:q} {output:q} 2> {log:q}"


rule solve_study:
    input:
        channel=lambda wildcards: CHANNELS[SETTINGS.studies[wildcards.study].channel],
        script=script_file("solve_study"),
        code=STUDY_CODE,
    output:
        "results/data/{study}.csv",
        "results/data/doubled/{study}.csv",
    log:
        "logs/solve_study/{study}.log",
    wildcard_constraints:
        study=one_of(SETTINGS.studies),
    conda:
        ENVIRONMENT
    resources:
        mem_mb=growing(700),
        runtime=growing(2),
    params:
        settings=lambda wildcards: json.dumps(config["studies"][wildcards.study]),
    shell:
        '"$IONFLOW_PYTHON" -m ionflow.article.job {input.script:q}'
        " {params.settings:q} {input.channel:q} {output:q} 2> {log:q}"


rule compare_methods:
    input:
        channel=lambda wildcards: CHANNELS[wildcards.channel],
        script=script_file("compare_methods"),
        code=SOLVER_CODE + sources("article/methods.py"),
    output:
        "results/data/methods/{channel}.csv",
    log:
        "logs/compare_methods/{channel}.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=growing(700),
        runtime=growing(2),
    params:
        models=json.dumps(config["method_comparison"]["models"]),
        voltages=lambda wildcards: json.dumps(
            config["method_comparison"]["voltages"][wildcards.channel]
        ),
    shell:
        '"$IONFLOW_PYTHON" -m ionflow.article.job {input.script:q}'
        " {params.models:q} {params.voltages:q} {input.channel:q}"
        " {output:q} 2> {log:q}"


rule gather_methods:
    input:
        parts=data_files(f"methods/{name}" for name in SETTINGS.method_comparison.voltages),
        script=script_file("gather"),
    output:
        "results/data/methods.csv",
    log:
        "logs/gather_methods.log",
    localrule: True
    conda:
        ENVIRONMENT
    shell:
        '"$IONFLOW_PYTHON" -m ionflow.article.job {input.script:q}'
        " {output:q} {input.parts:q} 2> {log:q}"


rule solve_ensemble_chunk:
    input:
        channel=lambda wildcards: CHANNELS[wildcards.channel],
        script=script_file("solve_ensemble_chunk"),
        code=STUDY_CODE + CLAIM_CODE + sources("article/ensemble.py"),
    output:
        "results/data/chunks/{channel}/{chunk}.csv",
    log:
        "logs/solve_ensemble_chunk/{channel}_{chunk}.log",
    wildcard_constraints:
        chunk=r"\d+",
    priority: 1  # the longest jobs start first
    conda:
        ENVIRONMENT
    resources:
        mem_mb=growing(800),
        runtime=growing(2 + SETTINGS.ensemble.sets // SETTINGS.ensemble.chunks // 15),
    params:
        ensemble=ensemble_of_channel,
        studies=studies_of_channel,
    shell:
        '"$IONFLOW_PYTHON" -m ionflow.article.job {input.script:q}'
        " {wildcards.channel:q} {wildcards.chunk} {params.ensemble:q}"
        " {params.studies:q} {input.channel:q} {output:q} 2> {log:q}"


rule gather_ensemble:
    input:
        parts=expand(
            "results/data/chunks/{{channel}}/{chunk}.csv", chunk=range(SETTINGS.ensemble.chunks)
        ),
        script=script_file("gather"),
    output:
        "results/data/ensemble_{channel}.csv",
    log:
        "logs/gather_ensemble/{channel}.log",
    wildcard_constraints:
        channel=one_of(ARTICLE_CHANNELS),
    localrule: True
    conda:
        ENVIRONMENT
    shell:
        '"$IONFLOW_PYTHON" -m ionflow.article.job {input.script:q}'
        " {output:q} {input.parts:q} 2> {log:q}"


# The log is echoed, so that a warning of boiling water is seen.
rule solve_own_channel:
    input:
        channel=lambda wildcards: CHANNELS[wildcards.channel],
        script=script_file("solve_own_channel"),
        code=SOLVER_CODE,
    output:
        "results/channels/{channel}/profiles.csv",
        "results/channels/{channel}/iv.csv",
    log:
        "logs/solve_own_channel/{channel}.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=growing(1500),
        runtime=growing(10),
    params:
        voltages=lambda wildcards: json.dumps(config["own_channel_voltages"].get(wildcards.channel)),
    shell:
        '"$IONFLOW_PYTHON" -m ionflow.article.job {input.script:q}'
        " {params.voltages:q} {input.channel:q} {output:q} 2> {log:q}"
        " && cat {log:q} >&2"
