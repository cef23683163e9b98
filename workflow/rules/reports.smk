# What is made of many cubes, or for a reader: the explorer and a design.


rule explorer:
    input:
        cubes(sorted(project.sweeps)),
        expand("results/figures/{figure}.png", figure=project.figures),
        ["results/claims.md"] if project.paper else [],
    output:
        report("results/explorer.html", caption="../report/explorer.rst", category="Explorer"),
    log:
        "results/logs/explorer.log",
    localrule: True
    conda:
        "../../envs/environment.yaml"
    resources:
        mem_mb=700,
        runtime=30,
    params:
        digest=digest(project.contents(), source_digest("build_explorer")),
    shell:
        "run_script build_explorer results/plans/explorer.json {output:q} 2> {log:q}"


rule design:
    input:
        lambda wildcards: cubes(project.trials),
    output:
        advice=report("results/design/design.md", caption="../report/design.rst", category="Design"),
        table="results/design/power.csv",
        pdf="results/design/design.pdf",
        png=report("results/design/design.png", caption="../report/design.rst", category="Design"),
    log:
        "results/logs/design.log",
    localrule: True
    conda:
        "../../envs/environment.yaml"
    resources:
        mem_mb=500,
        runtime=10,
    params:
        digest=lambda wildcards: project.design_digest(),
    shell:
        "run_script advise_design results/plans/design.json {output:q} 2> {log:q}"
