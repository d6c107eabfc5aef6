"""Step 1: the concentrations over time, by the exact method of moments."""

from nanoalloy.model.particles import synthesis_of
from nanoalloy.model.synthesis import Grown
from nanoalloy.study.case import Case


def grow(case: Case) -> Grown:
    """The history of the case's solution, from which every particle's size and layers follow."""
    return synthesis_of(case).grow()
