# The figures that a config lists, the paper's or a user's, and the diagram of any scenario.


rule figure:
    input:
        lambda wildcards: cubes(project.config.figures[wildcards.figure].sweeps),
    output:
        pdf=result("figures/{figure}.pdf"),
        png=report(
            result("figures/{figure}.png"),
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
        digest=lambda wildcards: drawn(
            drawing_jobs.figure_digest(wildcards.figure),
            f"figures/{wildcards.figure}",
            f"figures/{wildcards.figure}.pdf",
        ),
        plan=result("plans/figures/{figure}.json"),
        caption=lambda wildcards: project.config.figures[wildcards.figure].caption,
    shell:
        "run_script draw_figure {params.plan:q} {output:q} 2> {log:q}"


rule diagram:
    output:
        pdf=result("diagrams/{scenario}.pdf"),
        png=report(
            result("diagrams/{scenario}.png"),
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
        digest=lambda wildcards: drawn(
            drawing_jobs.diagram_digest(wildcards.scenario),
            f"diagrams/{wildcards.scenario}",
            f"diagrams/{wildcards.scenario}.pdf",
        ),
        plan=result("plans/diagrams/{scenario}.json"),
    shell:
        "run_script draw_diagram {params.plan:q} {output:q} 2> {log:q}"
