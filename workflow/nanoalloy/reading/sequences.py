"""What the numbers of a column look like, which tells an axis or a numbering from readings. Each array is (n,)."""

import numpy as np

_FEWEST_DISTINCT = 0.8  # of an axis's steps; rounding makes some neighbours equal
_BIN_STEPS_DIFFER = 0.15  # from their median, as the edges of bins are rounded
_FEWEST_STEPS_OF_ONE = 0.6  # of the steps of a numbering that starts anew


def never_turn(values: np.ndarray) -> bool:
    """Whether `values` never fall, or never rise."""
    steps = np.diff(values)
    return bool((steps >= 0).all() or (steps <= 0).all())


def are_ordered(values: np.ndarray) -> bool:
    """Whether `values` rise or fall as an axis does, with few equal neighbours."""
    steps = np.diff(values)
    return never_turn(values) and bool(np.count_nonzero(steps) >= _FEWEST_DISTINCT * steps.size)


def are_even(values: np.ndarray, within: float = 1.5) -> bool:
    """Whether the distinct `values` are evenly spaced, to `within` this factor."""
    steps = np.diff(np.unique(values))
    return bool(steps.size and steps.max() < within * steps.min())


def are_bins(sizes: np.ndarray) -> bool:
    """Whether `sizes` go in even steps, on a linear or a logarithmic scale, as single particles never do."""
    sizes = sizes[sizes > 0]
    return sizes.size > 2 and any(
        steps[0] != 0 and np.allclose(steps, np.median(steps), rtol=_BIN_STEPS_DIFFER, atol=0)
        for steps in (np.diff(sizes), np.diff(np.log(sizes)))
    )


def are_whole(values: np.ndarray) -> bool:
    """Whether `values` are all whole numbers."""
    return bool((values % 1 == 0).all())


def counts_up(values: np.ndarray) -> bool:
    """Whether `values` rise in whole numbers, with gaps where rows were deleted, or anew with each image."""
    if values.size < 2 or not are_whole(values):
        return False
    steps = np.diff(values)
    return bool((steps > 0).all() or np.mean(steps == 1) >= _FEWEST_STEPS_OF_ONE)


def is_first_an_outlier(values: np.ndarray) -> bool:
    """Whether the first of `values` lies beyond the others by more than their range, and by half as much again."""
    others = values[1:][np.isfinite(values[1:])]
    if others.size < 4:
        return False
    low, high = others.min(), others.max()
    return bool(values[0] > max(1.5 * high, 2 * high - low) or values[0] < min(low / 1.5, low * low / (high or 1)))
