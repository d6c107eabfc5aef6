"""A few that stand for many."""

import numpy as np


def spread_evenly(count: int, most: int) -> np.ndarray:
    """A sample of positions, by golden-ratio steps: a plain stride can fall in step with a swept key."""
    return np.sort(np.argsort(np.arange(count) * 0.6180339887498949 % 1)[: max(most, 1)])


def first_to_last(count: int, most: int) -> np.ndarray:
    """Positions at even steps, with both ends, for things that come in an order."""
    return np.unique(np.linspace(0, count - 1, most).round().astype(int))
