rule growth:
    """The concentrations over time, by the exact method of moments."""
    output:
        study.batch("growth"),
    log:
        study.log("growth"),
    conda:
        "../envs/nanoalloy.yaml"
    resources:
        mem_mb=study.megabytes(600),
        runtime=study.minutes("growth", seconds_per_case=0.01),
    params:
        command=study.command("growth"),
    shell:
        JOB


rule profile:
    """The radial composition along the characteristics."""
    input:
        study.needed_by("profile"),
    output:
        study.batch("profile"),
    log:
        study.log("profile"),
    conda:
        "../envs/nanoalloy.yaml"
    resources:
        mem_mb=study.megabytes(600),
        runtime=study.minutes("profile", seconds_per_case=0.01),
    params:
        command=study.command("profile"),
    shell:
        JOB
