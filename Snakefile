# config -> grid -> shards -> cube -> table, plot, figures, claims, explorer


include: "workflow/rules/common.smk"
include: "workflow/rules/sweeps.smk"
include: "workflow/rules/figures.smk"
include: "workflow/rules/reports.smk"


if study:

    include: "workflow/rules/study.smk"


if find_spec("mprasweep.paper"):

    include: "workflow/rules/paper.smk"


report: "workflow/report/workflow.rst"


rule all:
    default_target: True
    input:
        project.targets,
