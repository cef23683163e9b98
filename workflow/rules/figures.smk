"""The paper's figures, each from its cubes and its scenarios. config/figures.yaml lists them."""


rule figure:
    input:
        lambda wildcards: cubes(project.config.figures[wildcards.figure].sweeps),
    output:
        pdf="results/figures/{figure}.pdf",
        png=report(
            "results/figures/{figure}.png",
            caption="../report/figure.rst",
            category="Figures",
            labels={"figure": "{figure}"},
        ),
    log:
        "results/logs/figure/{figure}.log",
    localrule: True
    conda:
        "../../envs/environment.yaml"
    resources:
        mem_mb=700,
        runtime=10,
    params:
        digest=lambda wildcards: project.figure_digest(wildcards.figure),
        brief="results/plans/{figure}.json",
        caption=lambda wildcards: project.config.figures[wildcards.figure].caption,
    shell:
        "run_script figures/{wildcards.figure:q} {params.brief:q} {output:q} 2> {log:q}"
