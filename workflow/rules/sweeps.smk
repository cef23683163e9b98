# Each sweep: its shards, its cube, and the cube's table and plot.
#
# Only shards and cubes are worth a place in a cluster's queue; every other rule is local.


rule shard:
    output:
        result(outputs.SHARD),
    log:
        result("logs/shard/{sweep}/{digest}-{datasets}.log"),
    conda:
        "../../envs/environment.yaml"
    resources:
        **cluster.resources,
        mem_mb=memory,
        runtime=shard_runtime,
    shell:
        "run_script simulate_shard {output:q} 2> {log:q}"


rule cube:
    input:
        shards_of_cube,
    output:
        result(outputs.CUBE),
    log:
        result("logs/cube/{sweep}.log"),
    conda:
        "../../envs/environment.yaml"
    resources:
        **cluster.resources,
        mem_mb=memory,
        runtime=cube_runtime,
    params:
        digest=lambda wildcards: sweep_jobs.cube_digest(wildcards.sweep),
        folder=lambda wildcards, input: os.path.dirname(input[0]),
        shards=last_datasets,
    shell:
        "run_script gather_cube {params.folder:q} {params.shards} {output:q} 2> {log:q}"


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
        digest=source_digest("write_table"),
    shell:
        "run_script write_table {input:q} {output:q} 2> {log:q}"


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
        digest=source_digest("plot_sweep"),
    shell:
        "run_script plot_sweep {input:q} {output:q} 2> {log:q}"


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
        digest=source_digest("write_sensitivity"),
    shell:
        "run_script write_sensitivity {input:q} {output:q} 2> {log:q}"
