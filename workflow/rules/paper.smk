rule paper:
    input:
        study.published,


rule paper_figures:
    """Redraws the paper's data figures."""
    output:
        report(
            directory(study.product("paper")),
            patterns=["paper/{name}.png"],
            caption="../report/figure.rst",
            category="Paper",
        ),
    log:
        study.log("paper"),
    conda:
        "../envs/nanoalloy.yaml"
    resources:
        mem_mb=study.megabytes(1500),
        runtime=lambda wildcards, attempt: 10 * 8 ** (study.plan.study.paper.resolution - 1) * attempt,
    params:
        command=study.command("paper"),
        captions=CAPTIONS,
    shell:
        JOB
