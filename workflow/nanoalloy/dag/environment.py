"""The environment variables by which the command line, Snakemake and the jobs talk to each other."""

import os

from nanoalloy import locations

# Not --configfile, because Snakemake's own reader refuses UTF-16 and names no lines.
STUDY_VARIABLE = "NANOALLOY_STUDY"
COMMAND_VARIABLE = "NANOALLOY_COMMAND"
# Not a rule's parameter, because a changed parameter would rerun every job.
PLAN_VARIABLE = "NANOALLOY_PLAN"


def export_checkout() -> None:
    """Let the jobs import the same code as this process, if that is a checkout's."""
    if (locations.ROOT / "workflow" / "nanoalloy").is_dir():
        folders = [str(locations.ROOT), str(locations.ROOT / "workflow"), os.environ.get("PYTHONPATH")]
        os.environ["PYTHONPATH"] = os.pathsep.join(filter(None, folders))
