# What is made of many cubes, or for a reader: the explorer and a design.


rule explorer:
    input:
        cubes(sorted(project.sweeps)),
        expand(result("figures/{figure}.png"), figure=project.figures),
        [result("claims.md")] if project.paper else [],
    output:
        report(result("explorer.html"), caption="../report/explorer.rst", category="Explorer"),
    log:
        result("logs/explorer.log"),
    localrule: True
    conda:
        "../../envs/environment.yaml"
    resources:
        mem_mb=700,
        runtime=30,
    params:
        digest=digest(drawing_jobs.contents(), source_digest("build_explorer")),
        plan=result("plans/explorer.json"),
    shell:
        "run_script build_explorer {params.plan} {output:q} 2> {log:q}"


rule design:
    input:
        lambda wildcards: cubes(project.trials),
    output:
        advice=report(result("design/design.md"), caption="../report/design.rst", category="Design"),
        table=result("design/power.csv"),
        pdf=result("design/design.pdf"),
        png=report(result("design/design.png"), caption="../report/design.rst", category="Design"),
    log:
        result("logs/design.log"),
    localrule: True
    conda:
        "../../envs/environment.yaml"
    resources:
        mem_mb=500,
        runtime=10,
    params:
        digest=lambda wildcards: drawn(drawing_jobs.design_digest(), "design", "design/design.md"),
        plan=result("plans/design.json"),
    shell:
        "run_script advise_design {params.plan} {output:q} 2> {log:q}"
