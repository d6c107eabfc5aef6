import sys
from pathlib import Path

# In a checkout, its own code runs, whatever copy is installed.
ROOT = Path(workflow.basedir)
if (ROOT / "workflow" / "nanoalloy").is_dir():
    sys.path[:0] = [str(ROOT), str(ROOT / "workflow")]

from nanoalloy.dag.run import Run
from nanoalloy.figures.captions import CAPTIONS

study = Run(workflow)
JOB = "{params.command} {wildcards.key} {log}"


report: "../report/workflow.rst"


wildcard_constraints:
    key="[0-9a-f]+",


onstart:
    study.start()


onsuccess:
    study.finish(succeeded=True)


onerror:
    study.finish(succeeded=False)
