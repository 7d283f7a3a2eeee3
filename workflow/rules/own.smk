# The results of each case file that the user adds to config/channels.


rule solve_own_channel:
    input:
        channel=lambda wildcards: CHANNELS[wildcards.channel],
    output:
        "results/channels/{channel}/profiles.csv",
        "results/channels/{channel}/iv.csv",
        "results/channels/{channel}/cautions.txt",
    resources:
        mem_mb=growing(by_geometry(1500, 3000)),
        runtime=growing(by_geometry(10, 30)),
    params:
        voltages=lambda wildcards: json.dumps(config["own_channel_voltages"].get(wildcards.channel)),
    shell:
        job("solve_own_channel", "{params.voltages:q} {input.channel:q} {output:q}")


rule draw_own_channel:
    input:
        data=rules.solve_own_channel.output,
        notebook=notebook_file("own_channel"),
    output:
        png=own_plot(expand("results/channels/{{channel}}/{plot}.png", plot=["profiles", "iv"])),
        pdf=expand("results/channels/{{channel}}/{plot}.pdf", plot=["profiles", "iv"]),
        notebook="results/channels/{channel}/notebook.ipynb",
    resources:
        mem_mb=growing(900),
        runtime=growing(2),
    params:
        parameters=lambda wildcards: json.dumps({"channel": wildcards.channel, "save": True}),
    shell:
        job("run_notebook", "{params.parameters:q} {input.notebook:q} {output.notebook:q} {log:q}")


# A trace and a section hold more than their tables do, so these two jobs also draw.
rule simulate_own_channel:
    input:
        channel=lambda wildcards: CHANNELS[wildcards.channel],
    output:
        table="results/channels/{channel}/trace.csv",
        summary="results/channels/{channel}/trace.txt",
        cautions="results/channels/{channel}/trace.cautions.txt",
        png=own_plot("results/channels/{channel}/trace.png"),
        pdf="results/channels/{channel}/trace.pdf",
    resources:
        mem_mb=growing(1500),
        runtime=growing(10),
    shell:
        job(
            "simulate_own_channel",
            "{input.channel:q} {output.table:q} {output.summary:q} {output.cautions:q}",
        )


rule solve_own_section:
    input:
        channel=lambda wildcards: CHANNELS[wildcards.channel],
    output:
        fields="results/channels/{channel}/section.vtk",
        png=own_plot("results/channels/{channel}/section.png"),
        pdf="results/channels/{channel}/section.pdf",
    resources:
        mem_mb=growing(3000),
        runtime=growing(10),
    shell:
        job("solve_own_section", "{input.channel:q} {output.fields:q}")
