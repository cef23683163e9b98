# config -> plans -> shards -> cube -> table, plot, figures, claims, explorer
#
# Another workflow can use these rules: see docs/module.md. So nothing here may set what is global
# to Snakemake, such as a shell prefix, a hook or the default target.


include: "workflow/rules/common.smk"
include: "workflow/rules/plans.smk"
include: "workflow/rules/sweeps.smk"
include: "workflow/rules/figures.smk"
include: "workflow/rules/reports.smk"


if jobs.study:

    include: "workflow/rules/study.smk"


if find_spec("mprasweep.paper"):

    include: "workflow/rules/paper.smk"


if not jobs.is_hosted:

    report: "workflow/report/workflow.rst"


rule all:
    input:
        [result(path) for path in project.targets],
        [plan_of("obsolete")] if jobs.obsolete else [],
