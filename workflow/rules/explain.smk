# Each channel's claims, judged again under the stated departures from the article.

EXPLANATION_FILES = data_files(f"departures/{name}" for name in ARTICLE_CHANNELS)


rule judge_departures:
    input:
        channel=lambda wildcards: CHANNELS[wildcards.channel],
    output:
        "results/data/departures/{channel}.csv",
    resources:
        mem_mb=growing(700),
        runtime=growing(2),
    params:
        departures=departures_of_channel,
        studies=studies_of_channel,
    shell:
        job(
            "judge_departures",
            "{wildcards.channel:q} {params.departures:q} {params.studies:q} {input.channel:q} {output:q}",
        )
