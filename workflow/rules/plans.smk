# A plan is the part of the config that one job needs, with all that it needs of users' data files.
# It is written again when its stamp changes, and so is everything downstream.
# See pipeline/jobs/plans.py.


rule plan:
    input:
        # The stamp compares what they say, so a new comment or date rebuilds nothing.
        ancient(lambda wildcards: users_files(jobs.draft(wildcards.name).files)),
    output:
        result(outputs.PLAN),
    log:
        result("logs/plan/{name}.log"),
    wildcard_constraints:
        name=(
            f"sweeps/(?:{sweep_names})|figures/(?:{figure_names})|diagrams/(?:{scenario_names})"
            "|explorer|claims|design|obsolete" + ("|study" if jobs.study else "")
        ),
    localrule: True
    conda:
        "../../envs/environment.yaml"
    resources:
        mem_mb=200,
        runtime=10,
    params:
        script=script("write_plan"),
        stamp=lambda wildcards: jobs.draft(wildcards.name).stamp,
        draft=lambda wildcards: jobs.draft(wildcards.name),
    shell:
        "{params.script} {params.draft:q} {output:q} >&2 2> {log:q}"


with refusing():
    jobs.place(rules.plan.output[0])
