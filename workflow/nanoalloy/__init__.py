"""From the growth of gold-silver nanoparticles to their colour."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from nanoalloy.errors import NanoalloyError
from nanoalloy.locations import SNAKEFILE

if TYPE_CHECKING:
    from nanoalloy.commands.size import size
    from nanoalloy.commands.spectrum import read_spectra
    from nanoalloy.figures.plotting import plot
    from nanoalloy.inversion import design, fit
    from nanoalloy.results.tables import Results, load
    from nanoalloy.simulation import simulate

__all__ = [
    "SNAKEFILE",
    "NanoalloyError",
    "Results",
    "design",
    "fit",
    "load",
    "plot",
    "read_spectra",
    "simulate",
    "size",
]

_HOMES = {
    "Results": "results.tables",
    "design": "inversion",
    "fit": "inversion",
    "load": "results.tables",
    "plot": "figures.plotting",
    "read_spectra": "commands.spectrum",
    "simulate": "simulation",
    "size": "commands.size",
}


def __getattr__(name: str) -> Any:
    # Every job imports this package, and should load only what its own step needs.
    if name in _HOMES:
        return getattr(import_module(f"nanoalloy.{_HOMES[name]}"), name)
    raise AttributeError(f"module 'nanoalloy' has no attribute {name!r}")
