rule indices:
    """The alloy's optical constants, shared by all cases on the same wavelengths."""
    output:
        study.batch("indices"),
    log:
        study.log("indices"),
    localrule: True
    conda:
        "../envs/nanoalloy.yaml"
    params:
        command=study.command("indices"),
    shell:
        JOB


rule mie:
    """Spectra by layered-sphere Mie theory."""
    input:
        study.needed_by("mie"),
    output:
        study.batch("mie"),
    log:
        study.log("mie"),
    conda:
        "../envs/nanoalloy.yaml"
    resources:
        mem_mb=study.megabytes(800),
        runtime=study.minutes("mie", seconds_per_case=0.05),
    params:
        command=study.command("mie"),
    shell:
        JOB
