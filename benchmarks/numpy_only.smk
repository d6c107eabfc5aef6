# The default study's DAG, with jobs that only import numpy.
import shlex
import sys

JOB = shlex.quote(sys.executable) + " -c 'import numpy' && touch {output}"
NEEDS = {"indices": [], "tables": ["indices"], "overview": ["tables"], "cases": ["tables"]}
NEEDS |= {"report": ["tables", "overview"], "publish": ["tables", "overview", "cases", "report"]}
for i in range(5):
    NEEDS |= {f"growth{i}": [], f"profile{i}": [f"growth{i}"]}
    NEEDS[f"mie{i}"] = [f"growth{i}", f"profile{i}", "indices"]
    NEEDS["tables"] += [f"growth{i}", f"profile{i}", f"mie{i}"]


rule all:
    input:
        "results/publish",


rule job:
    input:
        lambda wildcards: [f"results/{name}" for name in NEEDS[wildcards.name]],
    output:
        "results/{name}",
    shell:
        JOB
