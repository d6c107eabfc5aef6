rule tables:
    """The tables, the resolved study and the versions."""
    input:
        study.all_batches,
    output:
        directory(study.product("tables")),
    log:
        study.log("tables"),
    conda:
        "../envs/nanoalloy.yaml"
    resources:
        mem_mb=study.megabytes(800),
        runtime=study.minutes("tables", seconds_per_case=0.01),
    params:
        command=study.command("tables"),
    shell:
        JOB


rule overview_figures:
    """Figures that set the cases side by side."""
    input:
        study.products("tables"),
    output:
        report(
            directory(study.product("overview")),
            patterns=["figures/{name}.png"],
            caption="../report/figure.rst",
            category="Overview",
        ),
    log:
        study.log("overview"),
    conda:
        "../envs/nanoalloy.yaml"
    resources:
        mem_mb=study.megabytes(800),
        runtime=study.minutes("tables", seconds_per_case=0.01),
    params:
        command=study.command("overview"),
        captions=CAPTIONS,
    shell:
        JOB


rule case_figures:
    """A figure for each case of a small study."""
    input:
        study.products("tables"),
    output:
        report(
            directory(study.product("cases")),
            patterns=["figures/{name}.png"],
            caption="../report/figure.rst",
            category="Cases",
        ),
    log:
        study.log("cases"),
    conda:
        "../envs/nanoalloy.yaml"
    resources:
        mem_mb=study.megabytes(600),
        runtime=study.minutes("tables", seconds_per_case=0.01),
    params:
        command=study.command("cases"),
        captions=CAPTIONS,
    shell:
        JOB


rule report_page:
    """report.html."""
    input:
        study.products("tables", "overview", "fit", "design", "paper"),
    output:
        directory(study.product("report")),
    log:
        study.log("report"),
    conda:
        "../envs/nanoalloy.yaml"
    resources:
        mem_mb=study.megabytes(800),
        runtime=study.minutes("tables", seconds_per_case=0.01),
    params:
        command=study.command("report"),
    shell:
        JOB


rule publish:
    """Puts the finished files in the output folder."""
    input:
        study.products("tables", "overview", "cases", "report", "fit", "design", "paper"),
    output:
        study.record,
    log:
        study.log("publish"),
    retries: 0
    localrule: True
    conda:
        "../envs/nanoalloy.yaml"
    params:
        command=study.command("publish"),
    shell:
        JOB
