"""How this package's kernels are compiled."""

from typing import Any

from numba import njit

helper = njit(error_model="numpy")


def kernel(function: Any) -> Any:
    """Compile on first use, and keep the machine code on disk wherever a folder can be written."""
    try:
        return njit(function, error_model="numpy", cache=True)
    except RuntimeError:
        return helper(function)
