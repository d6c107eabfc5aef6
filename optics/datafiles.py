"""The tables that ship with the package."""

from functools import cache
from pathlib import Path

import numpy as np

_INSTALLED = Path(__file__).with_name("data")
DATA = _INSTALLED if _INSTALLED.is_dir() else Path(__file__).parents[1] / "data"


@cache
def columns(name: str) -> np.ndarray:
    """The columns of data/`name`.csv, one a row."""
    return np.loadtxt(DATA / f"{name}.csv", delimiter=",", skiprows=1).T
