"""From the growth of gold-silver nanoparticles to their colour."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from nanoalloy.errors import NanoalloyError

if TYPE_CHECKING:
    from nanoalloy.results.folder import load
    from nanoalloy.results.tables import Results
    from nanoalloy.simulation import simulate

__all__ = ["NanoalloyError", "Results", "load", "simulate"]

_HOMES = {"Results": "results.tables", "load": "results.folder", "simulate": "simulation"}


def __getattr__(name: str) -> Any:
    # Every job imports this package, and should load only what its own step needs.
    if name in _HOMES:
        return getattr(import_module(f"nanoalloy.{_HOMES[name]}"), name)
    raise AttributeError(f"module 'nanoalloy' has no attribute {name!r}")
