"""What numba compiles, and where it keeps it.

Its own cache is shared by all CPUs, whose writers can race on a shared disk, and it misses edits to the helpers
that a cached function calls. So each CPU model and each state of the compiled sources gets its own folder.
"""

import hashlib
import os
import re
import sys
from importlib.util import find_spec
from pathlib import Path

_COMPILED = re.compile(rb"from numba|from emom\.compiled|def grown_radius")
_CASES_WORTH_COMPILING = 30


def expect_cases(count: int) -> None:
    """miepython's compiled form is far faster but slow to load, and is chosen when it is first imported."""
    if count >= _CASES_WORTH_COMPILING:
        os.environ.setdefault("MIEPYTHON_USE_JIT", "1")


def do_without_scipy() -> None:
    """numba and miepython import scipy if they find it, for parts that we do not use: a quarter of a short job."""
    sys.modules["scipy"] = None  # type: ignore[assignment]


def use_private_cache() -> None:
    """Call before numba is imported. A NUMBA_CACHE_DIR that is set becomes the parent folder."""
    from llvmlite import binding

    identity = hashlib.sha256(binding.get_host_cpu_features().flatten().encode())
    for spec in map(find_spec, ("emom", "optics")):
        for path in sorted(Path(str(spec and spec.origin)).parent.glob("*.py")):
            if _COMPILED.search(source := path.read_bytes()):
                identity.update(source)
    user_cache = Path(os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache"))  # noqa: PTH111
    name = f"{binding.get_host_cpu_name()}-{identity.hexdigest()[:12]}"
    parent = Path(os.environ.get("NUMBA_CACHE_DIR") or user_cache / "nanoalloy")
    os.environ["NUMBA_CACHE_DIR"] = str(parent if parent.name == name else parent / name)
