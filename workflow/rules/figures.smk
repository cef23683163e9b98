# The figures that a config lists, the paper's or a user's, and the diagram of any scenario.


rule figure:
    input:
        plan=result(outputs.FIGURE_PLAN),
        cubes=lambda wildcards: cubes(project.config.figures[wildcards.figure].sweeps),
        code=lambda wildcards: users_files(jobs.drawings.code(wildcards.figure)),
    output:
        pdf=result(outputs.FIGURE_PDF),
        png=report(
            result(outputs.FIGURE),
            caption="../report/figure.rst",
            category="Figures",
            labels={"figure": "{figure}"},
        ),
    log:
        result("logs/figure/{figure}.log"),
    localrule: True
    conda:
        "../../envs/environment.yaml"
    resources:
        mem_mb=700,
        runtime=10,
    params:
        script=script("draw_figure"),
        provenance=Provenance(),
        caption=lambda wildcards: project.config.figures[wildcards.figure].caption,
    shell:
        "{params.script} {input.plan:q} {output:q} 2> {log:q}"


rule diagram:
    input:
        plan=result(outputs.DIAGRAM_PLAN),
    output:
        pdf=result(outputs.DIAGRAM_PDF),
        png=report(
            result(outputs.DIAGRAM),
            caption="../report/diagram.rst",
            category="Scenarios",
            labels={"scenario": "{scenario}"},
        ),
    log:
        result("logs/diagram/{scenario}.log"),
    localrule: True
    conda:
        "../../envs/environment.yaml"
    resources:
        mem_mb=500,
        runtime=10,
    params:
        script=script("draw_diagram"),
        provenance=Provenance(),
    shell:
        "{params.script} {input.plan:q} {output:q} 2> {log:q}"
