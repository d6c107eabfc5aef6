"""What each rule runs: `python -m nanoalloy.dag.job NAME KEY LOG`. It imports only what that job needs."""

import gc
import os
import pickle
import sys
import traceback
from contextlib import redirect_stdout
from pathlib import Path
from pkgutil import resolve_name

from nanoalloy.dag.environment import PLAN_VARIABLE
from nanoalloy.dag.files import atomically, write_checksums
from nanoalloy.dag.plan import PRODUCTS, Plan
from nanoalloy.errors import NanoalloyError, plain_errors
from nanoalloy.machine_code import do_without_scipy, expect_cases, use_private_cache
from nanoalloy.steps.pipeline import STEPS


def run(name: str, key: str) -> None:
    plan = Plan.from_json(Path(os.environ[PLAN_VARIABLE]).read_text())
    if name not in ("indices", "tables", "overview", "cases", "report", "publish"):
        use_private_cache()
    if name in ("growth", "profile", "mie"):
        do_without_scipy()
    if name == "mie":
        expect_cases(len(plan.batches[name][key]))

    if name in STEPS:
        resolve_name("nanoalloy.dag.batch:run_batch")(plan, name, key)
    elif name in PRODUCTS:
        with atomically(plan.output / plan.folder(name)) as folder:
            folder.mkdir()
            resolve_name(PRODUCTS[name])(plan, folder)
            write_checksums(folder)
    else:
        with redirect_stdout(sys.stderr):
            resolve_name("nanoalloy.dag.publishing:publish")(plan)


def main(name: str, key: str, log_path: str) -> None:
    with plain_errors(), Path(log_path).open("w", encoding="utf-8") as log, redirect_stdout(log):
        try:
            run(name, key)
        except (pickle.UnpicklingError, EOFError):  # nothing but numba's cache is pickled
            folder = os.environ.get("NUMBA_CACHE_DIR")
            raise NanoalloyError(f"The compiled code in {folder} is damaged. Delete it and run again.") from None
        except Exception as error:
            print(error if isinstance(error, ValueError | OSError) else traceback.format_exc())
            raise
        print(f"Finished {name} {key}.")


if __name__ == "__main__":
    # Collecting garbage among the libraries' objects, while importing and at exit, is a third of a short job.
    gc.set_threshold(200_000)
    main(*sys.argv[1:])
    sys.stderr.flush()
    os._exit(0)
