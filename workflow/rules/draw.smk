# The rules that turn CSV files into tables and figures. They solve nothing.


rule write_table:
    input:
        data=lambda wildcards: data_files([TABLES[wildcards.table]]),
    output:
        csv=report(
            "results/tables/{table}.csv",
            caption="../report/table.rst",
            category="Tables",
            labels={"table": "{table}"},
        ),
        tex="results/tables/{table}.tex",
        md="results/tables/{table}.md",
    wildcard_constraints:
        table=one_of(TABLES),
    localrule: True
    shell:
        job("write_table", "{input.data:q} {output.csv:q}")


rule draw_figure:
    input:
        data=lambda wildcards: data_files(SETTINGS.figures[wildcards.figure].sources),
        notebook=lambda wildcards: notebook_file(SETTINGS.figures[wildcards.figure].notebook),
    output:
        png=report(
            "results/figures/{figure}_{subject}.png",
            caption="../report/figure.rst",
            category=figure_category,
            labels={"figure": "{figure}", "subject": "{subject}"},
        ),
        pdf="results/figures/{figure}_{subject}.pdf",
        notebook="results/notebooks/{figure}_{subject}.ipynb",
    wildcard_constraints:
        figure=one_of(SETTINGS.figures),
    resources:
        mem_mb=growing(900),
        runtime=growing(2),
    params:
        parameters=figure_parameters,
    shell:
        job("run_notebook", "{params.parameters:q} {input.notebook:q} {output.notebook:q} {log:q}")
