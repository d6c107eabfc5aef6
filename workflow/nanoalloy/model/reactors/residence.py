"""How long the liquid stays in a reactor: the distribution E(t) of residence times."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from nanoalloy.errors import about
from nanoalloy.reading.residence_times import read_residence_times
from nanoalloy.study.recipe import Reactor

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(6)  # from −1 to 1
_LONGEST_LAMINAR = 1e6  # times τ; a share of 2.5e-13 stays longer
_LONGEST_STIRRED = 400  # times τ; far out, since the oldest particles are also by far the largest


@dataclass(frozen=True, eq=False)
class Residence:
    """E(t) is proportional to `density`, which is smooth between `edges_s` and zero beyond them."""

    edges_s: np.ndarray
    density: Callable[[np.ndarray], np.ndarray]
    mean_s: float

    def rule(self, also_at_s: np.ndarray, parts: int = 1) -> tuple[np.ndarray, np.ndarray]:
        """A Gauss rule for averages over E(t): ascending times in s (n,), and the share of the outflow of each (n,).

        Each piece between two edges is cut into `parts`, and again at the times `also_at_s` (m,).
        """
        divided_s = np.linspace(self.edges_s[:-1], self.edges_s[1:], parts + 1)
        edges_s = np.union1d(divided_s, also_at_s.clip(self.edges_s[0], self.edges_s[-1]))
        widths_s = np.diff(edges_s)[:, None]
        times_s = (edges_s[:-1, None] + widths_s * (_NODES + 1) / 2).ravel()
        shares = (widths_s * _WEIGHTS).ravel() * self.density(times_s)
        return times_s[shares > 0], shares[shares > 0] / shares.sum()


def residence_times(reactor: Reactor | None) -> Residence | None:
    """E(t) of a study's `reactor`. None where all the liquid has one age: in a flask, and in plug flow."""
    if reactor is None or reactor.kind == "plug":
        return None
    if reactor.kind == "measured":
        with about("reactor.file"):
            return _measured(*read_residence_times(reactor))
    tau_s = reactor.residence_time_s
    assert tau_s is not None
    if reactor.kind == "laminar":  # E = τ²/(2t³) from t = τ/2
        return Residence(tau_s * np.geomspace(0.5, _LONGEST_LAMINAR, 100), lambda t: (tau_s / t) ** 3, tau_s)
    # E = exp(−t/τ)/τ. Small cores grow fastest at first.
    ages = np.concatenate([[0], np.geomspace(1e-9, 2, 60), np.arange(2.5, 40, 0.5), np.arange(40, _LONGEST_STIRRED, 2)])
    return Residence(tau_s * ages, lambda t: np.exp(-t / tau_s), tau_s)


def _measured(times_s: np.ndarray, signal: np.ndarray) -> Residence:
    """E(t) is taken as straight between the measured points."""
    flowing = np.flatnonzero(signal)
    kept = slice(max(flowing[0] - 1, 0), flowing[-1] + 2)
    times_s, signal = times_s[kept], signal[kept]

    def density(at_s: np.ndarray) -> np.ndarray:
        return np.interp(at_s, times_s, signal)

    return Residence(times_s, density, float(np.dot(*Residence(times_s, density, np.nan).rule(times_s))))
