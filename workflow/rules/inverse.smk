rule fit:
    input:
        study.published,


rule fit_spectra:
    """Fits the free keys to measured spectra."""
    output:
        report(
            directory(study.product("fit")),
            patterns=["fit/{name}.png"],
            caption="../report/figure.rst",
            category="Fit",
        ),
    log:
        study.log("fit"),
    conda:
        "../envs/nanoalloy.yaml"
    resources:
        mem_mb=study.megabytes(800),
        runtime=lambda wildcards, attempt: 60 * attempt,
    params:
        command=study.command("fit"),
        captions=CAPTIONS,
    shell:
        JOB


rule design:
    input:
        study.published,


rule design_recipe:
    """Finds the recipe nearest to a target."""
    output:
        report(
            directory(study.product("design")),
            patterns=["design/{name}.png"],
            caption="../report/figure.rst",
            category="Design",
        ),
    log:
        study.log("design"),
    conda:
        "../envs/nanoalloy.yaml"
    resources:
        mem_mb=study.megabytes(800),
        runtime=lambda wildcards, attempt: 60 * attempt,
    params:
        command=study.command("design"),
        captions=CAPTIONS,
    shell:
        JOB
