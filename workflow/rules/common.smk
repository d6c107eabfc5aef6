import sys
from pathlib import Path

# In a checkout, its own code runs, whatever copy is installed.
ROOT = Path(workflow.snakefile).absolute().parents[2]
if (ROOT / "workflow" / "nanoalloy").is_dir():
    sys.path[:0] = [str(ROOT), str(ROOT / "workflow")]

from nanoalloy.garbage import collect_garbage_rarely

collect_garbage_rarely()

from nanoalloy import locations
from nanoalloy.dag import handlers, invocation
from nanoalloy.dag.index import BATCH_NAME
from nanoalloy.dag.plan import Plan
from nanoalloy.figures.captions import caption_file

locations.export_checkout()
invocation.make_interpreter_safe_for_shells()

if invocation.needs_default_file(workflow, config):

    configfile: "config.yaml"


plan = Plan(workflow, config)

if plan.outline.workdir:

    workdir: plan.outline.workdir


out = plan.path  # of a file in the study's output folder
TABLES = [*plan.outline.table_files, "run.json"]
RESULTS = [out("report.html"), out(".nanoalloy/cases.json"), out(".nanoalloy/no_case_failed")]


def results(*names):
    """Files in the output folder. `update` keeps the last ones until the job has succeeded."""
    return [update(out(name)) for name in names]


def figures(folder, names, category):
    """A PNG, which also goes into Snakemake's report, and a PDF of each."""
    pngs = results(*(f"{folder}/{name}.png" for name in names))
    captioned = [report(png, str(caption_file(name)), category) for png, name in zip(pngs, names)]
    return captioned + results(*(f"{folder}/{name}.pdf" for name in names))


def after_tables():
    """An input that makes a rule wait for the tables, whose job moves aside what an earlier study left."""
    return ancient(out("run.json"))


report: "../report/workflow.rst"


wildcard_constraints:
    batch=BATCH_NAME,


onstart:
    handlers.begin(plan.planner, invocation.outputs_of_this_run(workflow))


onsuccess:
    handlers.end(plan.planner)
    invocation.stop_scheduler_timers()
