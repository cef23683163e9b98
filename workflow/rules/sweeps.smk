# Each sweep: its shards, its cube, and the cube's table and plot.
#
# Only shards and cubes are worth a place in a cluster's queue; every other rule is local.


rule shard:
    input:
        # A plan that gives other values also gives another folder, so a new label reruns no shard.
        plan=ancient(result(outputs.SWEEP_PLAN)),
        code=lambda wildcards: users_files(jobs.sweeps.code(wildcards.sweep)),
    output:
        result(outputs.SHARD),
    log:
        result("logs/shard/{sweep}/{digest}-{datasets}.log"),
    conda:
        "../../envs/environment.yaml"
    resources:
        **jobs.resources(lambda job: jobs.sweeps.shard_needs(job.sweep, job.datasets)),
    params:
        script=script("simulate_shard"),
    shell:
        "{params.script} {input.plan:q} {output:q} 2> {log:q}"


rule cube:
    input:
        plan=result(outputs.SWEEP_PLAN),
        shards=lambda wildcards: [result(path) for path in jobs.sweeps.shard_files(wildcards.sweep)],
    output:
        result(outputs.CUBE),
    log:
        result("logs/cube/{sweep}.log"),
    conda:
        "../../envs/environment.yaml"
    resources:
        **jobs.resources(lambda job: jobs.sweeps.cube_needs(job.sweep)),
    params:
        script=script("gather_cube"),
        shards=last_datasets,
    shell:
        "{params.script} {input.plan:q} {params.shards} {output:q} 2> {log:q}"


rule table:
    input:
        result(outputs.CUBE),
    output:
        result(outputs.TABLE),
    log:
        result("logs/table/{sweep}.log"),
    # Of the jobs that wait for a large cube, this takes longest.
    priority: 1
    localrule: True
    conda:
        "../../envs/environment.yaml"
    resources:
        mem_mb=300,
        runtime=60,
    params:
        script=script("write_table"),
        source=source_digest("write_table"),
    shell:
        "{params.script} {input:q} {output:q} 2> {log:q}"


rule plot:
    input:
        result(outputs.CUBE),
    output:
        report(
            result(outputs.PLOT),
            caption="../report/plot.rst",
            category="Sweeps",
            labels={"sweep": "{sweep}"},
        ),
    log:
        result("logs/plot/{sweep}.log"),
    localrule: True
    conda:
        "../../envs/environment.yaml"
    resources:
        mem_mb=500,
        runtime=10,
    params:
        script=script("plot_sweep"),
        source=source_digest("plot_sweep"),
        provenance=Provenance(),
    shell:
        "{params.script} {input:q} {output:q} 2> {log:q}"


rule sensitivity:
    input:
        result(outputs.CUBE),
    output:
        table=result(outputs.INDICES),
        png=report(
            result(outputs.INDICES_PLOT),
            caption="../report/sensitivity.rst",
            category="Sensitivity",
            labels={"sweep": "{sweep}"},
        ),
    log:
        result("logs/sensitivity/{sweep}.log"),
    localrule: True
    conda:
        "../../envs/environment.yaml"
    resources:
        mem_mb=700,
        runtime=30,
    params:
        script=script("write_sensitivity"),
        source=source_digest("write_sensitivity"),
        provenance=Provenance(),
    shell:
        "{params.script} {input:q} {output:q} 2> {log:q}"
