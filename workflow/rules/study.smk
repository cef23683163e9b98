# A measured study: batches of promoters, and then its results and report. `mprasweep study` checks
# the sample sheet, and runs these rules in its --out folder.


rule promoters:
    input:
        # A batch is named by a digest of what these say.
        plan=ancient(plan_of("study")),
        tables=ancient(lambda wildcards: users_files(jobs.study.files(wildcards.digest))),
    output:
        outputs.BATCH,
    log:
        "work/logs/{digest}.log",
    conda:
        "../../envs/environment.yaml"
    resources:
        **jobs.resources(lambda job: jobs.study.needs(job.digest)),
    params:
        script=script("analyse_promoters"),
    shell:
        "{params.script} {input.plan:q} {output:q} 2> {log:q}"


rule study:
    input:
        plan=plan_of("study"),
        batches=lambda wildcards: expand(outputs.BATCH, digest=jobs.study.batches),
    output:
        outputs.STUDY,
        *outputs.STUDY_TABLES,
        outputs.REPORT,
        *jobs.study.optional_outputs,
    log:
        "work/logs/study.log",
    localrule: True
    conda:
        "../../envs/environment.yaml"
    resources:
        mem_mb=1000,
        runtime=30,
    params:
        script=script("gather_study"),
    shell:
        "{params.script} {input.plan:q} 2> {log:q}"
