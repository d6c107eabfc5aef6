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
from nanoalloy.dag.plan import Plan
from nanoalloy.figures.wanted import caption_file

locations.export_checkout()
invocation.make_interpreter_safe_for_shells()

if invocation.needs_default_file(workflow, config):

    configfile: "config.yaml"


plan = Plan(workflow, config)

if plan.outline.workdir:

    workdir: plan.outline.workdir


out = plan.path  # out("summary.csv") is that file in the study's `output` folder
CASES = plan.outline.cases
TABLES = [*plan.outline.table_files, "run.json"]
RESULTS = [out("report.html"), out(".nanoalloy/cases.json"), out(".nanoalloy/no_case_failed")]


def figure(name, category):
    """The outputs NAME.png, which also goes into Snakemake's report, and NAME.pdf."""
    caption = str(caption_file(Path(name).name))
    return [report(update(out(f"{name}.png")), caption, category), update(out(f"{name}.pdf"))]


report: "../report/workflow.rst"


onstart:
    handlers.begin(plan.planner, invocation.outputs_of_this_run(workflow))


onsuccess:
    handlers.end(plan.planner)
