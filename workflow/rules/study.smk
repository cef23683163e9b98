# A measured study: batches of promoters, and then its results and report. `mprasweep study` checks
# the sample sheet, writes the plan that these rules read, and runs them in its --out folder.


rule promoters:
    output:
        "work/batches/{batch}.txt",
    log:
        "work/logs/{batch}.log",
    conda:
        "../../envs/environment.yaml"
    resources:
        **cluster.resources,
        mem_mb=lambda wildcards, attempt: study.memory_mb(wildcards.batch, attempt),
        runtime=lambda wildcards, attempt: study.minutes(wildcards.batch, attempt),
    shell:
        "run_script analyse_promoters {study.path:q} {output:q} 2> {log:q}"


rule study:
    input:
        lambda wildcards: [f"work/batches/{batch}.txt" for batch in study.batches],
    output:
        "study.nc",
        "sites.csv",
        "differences.csv",
        "quality.csv",
        "report.html",
        "work/summary.txt",
    log:
        "work/logs/study.log",
    localrule: True
    conda:
        "../../envs/environment.yaml"
    resources:
        mem_mb=1000,
        runtime=30,
    params:
        digest=lambda wildcards: study.digest,
    shell:
        "run_script gather_study {study.path:q} {output:q} 2> {log:q}"
