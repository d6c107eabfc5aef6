"""At the top, so that it also holds for the examples in docstrings."""

import os

from hypothesis import settings

from nanoalloy.machine_code import use_private_cache

os.environ.setdefault("OMP_NUM_THREADS", "1")
use_private_cache()
settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")
