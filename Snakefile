# Runs config.yaml, or the study that --configfile names.


include: "workflow/rules/common.smk"
include: "workflow/rules/growth.smk"
include: "workflow/rules/optics.smk"
include: "workflow/rules/results.smk"
include: "workflow/rules/inverse.smk"
include: "workflow/rules/paper.smk"


rule all:
    default_target: True
    input:
        study.published,
