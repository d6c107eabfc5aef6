import os
import sys
from pathlib import Path

# In a checkout, its own code runs, in this process and in every job, whatever copy is installed.
ROOT = Path(workflow.basedir)
if (ROOT / "workflow" / "nanoalloy").is_dir():
    sources = [str(ROOT), str(ROOT / "workflow")]
    sys.path[:0] = sources
    os.environ["PYTHONPATH"] = os.pathsep.join(filter(None, [*sources, os.getenv("PYTHONPATH")]))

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
