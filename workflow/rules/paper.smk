# What only the paper needs. Its sweeps and figures are built by the same rules as a user's.

from mprasweep.paper.workflow import claimed_sweeps, join

join(jobs)


rule claims:
    input:
        plan=plan_of("claims"),
        cubes=cubes(claimed_sweeps(jobs)),
    output:
        report(result(outputs.CLAIMS), caption="../report/claims.rst", category="Claims"),
    log:
        result("logs/claims.log"),
    localrule: True
    conda:
        "../../envs/environment.yaml"
    resources:
        mem_mb=500,
        runtime=10,
    params:
        script=script("check_claims"),
        provenance=Provenance(),
    shell:
        "{params.script} {input.plan:q} {output:q} 2> {log:q}"
