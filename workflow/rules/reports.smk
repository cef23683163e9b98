# What is made of many cubes, or for a reader: the explorer and a design.


rule explorer:
    input:
        plan=plan_of("explorer"),
        cubes=cubes(sorted(project.sweeps)),
        figures=expand(result(outputs.FIGURE), figure=project.figures),
        claims=[result(outputs.CLAIMS)] if project.paper else [],
    output:
        report(result(outputs.EXPLORER), caption="../report/explorer.rst", category="Explorer"),
    log:
        result("logs/explorer.log"),
    localrule: True
    conda:
        "../../envs/environment.yaml"
    resources:
        mem_mb=700,
        runtime=30,
    params:
        script=script("build_explorer"),
        provenance=Provenance(),
    shell:
        "{params.script} {input.plan:q} {output:q} 2> {log:q}"


rule design:
    input:
        plan=plan_of("design"),
        cubes=lambda wildcards: cubes(jobs.draft("design").content()["sweeps"]),
    output:
        advice=report(result(outputs.ADVICE), caption="../report/design.rst", category="Design"),
        table=result(outputs.DISCOVERY if project.config.design.discover else outputs.POWER),
        pdf=result(outputs.DESIGN_FIGURES[0]),
        png=report(
            result(outputs.DESIGN_FIGURES[1]), caption="../report/design.rst", category="Design"
        ),
        searched=[result(outputs.SEARCHED)] if project.searches else [],
    log:
        result("logs/design.log"),
    localrule: True
    conda:
        "../../envs/environment.yaml"
    resources:
        mem_mb=500,
        runtime=10,
    params:
        script=script("advise_design"),
        provenance=Provenance(),
    shell:
        "{params.script} {input.plan:q} {output:q} 2> {log:q}"
