"""Given particles of each structure, fitted to a spectrum as `fit` does it, with the same known errors."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product

import numpy as np

from nanoalloy.errors import NanoalloyError
from nanoalloy.inverse.comparison import Comparison
from nanoalloy.inverse.correction import Correction, corrected
from nanoalloy.inverse.fit import Fitted
from nanoalloy.inverse.haiss import DIAMETER_KEY, GOLD_KEY
from nanoalloy.inverse.measurements import Measurement
from nanoalloy.inverse.search import ROUGH, Landscape, Minimum, Precision, polished
from nanoalloy.inverse.space import Parameter, Space
from nanoalloy.inverse.uncertainty import Assessment, assess
from nanoalloy.reading.spectra.reader import Spectrum
from nanoalloy.study.case import Case
from nanoalloy.study.dotted import first_case, value_at, with_values
from nanoalloy.study.fit_keys import Fit
from nanoalloy.study.loading import load_study
from nanoalloy.study.particle import Particle

HOMOGENEOUS, SILVER_ON_GOLD, GOLD_ON_SILVER, HOLLOW = "homogeneous", "silver on gold", "gold on silver", "hollow"

DIAMETER = Parameter(DIAMETER_KEY, 2.0, 200.0)
GOLD = Parameter(GOLD_KEY, 0.0, 1.0)
SPREAD = 0.08  # typical of the measured sols; a spectrum cannot tell it from damping

_CAVITY = Parameter(DIAMETER_KEY, 5.0, 150.0)
_WALL = Parameter("particle.shells.0.thickness_nm", 1.5, 30.0)
_WALL_GOLD = Parameter("particle.shells.0.gold_fraction", 0.0, 1.0)
# Positions between the bounds, from which the search takes the best: 15, 45 and 90 nm for the diameter.
_GRID = {
    DIAMETER: (0.44, 0.68, 0.83),
    GOLD: (0.05, 0.25, 0.5, 0.75, 0.95),
    _CAVITY: (0.4, 0.6),
    _WALL: (0.35, 0.6),
    _WALL_GOLD: (0.2, 0.5, 0.9),
}
# Without the errors, a wide band passes for the smallest particles. The way back is long, so it starts from 10 nm.
_LOWEST_START = {DIAMETER: 0.35}
_COARSE = Precision(ROUGH.step, 0.01)  # enough for a start of the correction
_HOPELESS = 2.5  # times the best score so far; such a structure is not corrected any further
_LEAST_CORE = 1e-3  # as a share of the metal
_MISFIT_OF_ONE_ERROR = 0.002  # an error of one standard deviation counts as much as this misfit
_LEAST_MISFIT = 0.002  # differences below it mean nothing


@dataclass(frozen=True, eq=False)
class Layered(Space):
    """Its keys are those of a homogeneous particle, whose two metals are then laid out as a core and a shell."""

    core_gold_fraction: float = 1.0

    def case_with(self, values: Mapping[str, float]) -> Case:
        """Gold and silver take the same volume for each atom."""
        diameter_nm, gold = (values.get(key, value_at(self.first, key)) for key in (DIAMETER_KEY, GOLD_KEY))
        core_nm = diameter_nm * max(gold if self.core_gold_fraction else 1 - gold, _LEAST_CORE) ** (1 / 3)
        shell = {"thickness_nm": (diameter_nm - core_nm) / 2, "gold_fraction": 1 - self.core_gold_fraction}
        layers = {DIAMETER_KEY: core_nm, GOLD_KEY: self.core_gold_fraction, "particle.shells": [shell]}
        return with_values(self.first, {**values, **layers})


@dataclass(frozen=True, eq=False)
class Sample:
    """A spectrum, with the study of 1 mM of particles that is to be fitted to it."""

    case: Case
    settings: Fit
    spectrum: Spectrum

    @cached_property
    def comparison(self) -> Comparison:
        return Comparison(self.settings, [Measurement(self.spectrum, None)]).loosened()

    def space(self, structure: str, gold_fraction: float | None) -> Space:
        """With no `gold_fraction`, that is free too."""
        is_free = gold_fraction is None
        gold = 0.5 if is_free else gold_fraction
        if structure == HOLLOW:
            wall = {"thickness_nm": 6, "gold_fraction": gold}
            case = with_values(self.case, {"particle.core.index": "medium", "particle.shells": [wall]})
            return Space(case, [_CAVITY, _WALL, _WALL_GOLD] if is_free else [_CAVITY, _WALL])
        case, free = with_values(self.case, {GOLD_KEY: gold}), [DIAMETER, GOLD] if is_free else [DIAMETER]
        if structure == HOMOGENEOUS:
            return Space(case, free)
        return Layered(case, free, core_gold_fraction=float(structure == SILVER_ON_GOLD))


def sample_of(spectrum: Spectrum, medium: str | float, path_cm: float) -> Sample:
    """The `medium` is a name or a refractive index. The amount and a flat baseline are fitted."""
    blocks = {
        "format": 2,
        "particle": {"metal_mM": 1},
        "optics": {"medium": medium, "tolerance": 1e-3},
        "fit": {"path_cm": path_cm, "scale": True, "baseline": True},
    }
    study = load_study([], blocks)
    assert study.fit
    return Sample(first_case(study), study.fit, spectrum)


@dataclass(frozen=True, eq=False)
class Candidate:
    """The best particles of one structure. They are of one size, which is quick, and enough to compare structures."""

    structure: str
    closest: Minimum  # without the known errors
    correction: Correction

    @cached_property
    def particle(self) -> Particle:
        particle = self.correction.best.case.particle
        assert particle
        return particle

    @property
    def diameter_nm(self) -> float:
        return self.particle.core.diameter_nm + 2 * self.particle.thickness_nm

    @property
    def core_share(self) -> float:
        """The core's diameter over the particle's."""
        return self.particle.core.diameter_nm / self.diameter_nm

    @property
    def gold_fraction(self) -> float:
        """The share of gold in the metal of core and shell together."""
        core, shells = self.particle.core, self.particle.shells
        outside = float(np.mean(shells[0].gold_fraction)) if shells else 0.0
        in_core = 0.0 if core.gold_fraction is None else self.core_share**3
        return in_core * (core.gold_fraction or 0.0) + (1 - in_core) * outside

    @property
    def misfit(self) -> float:
        """With the known errors fitted, and without the noise; as a share of the highest absorbance."""
        return self.correction.misfit

    @cached_property
    def score(self) -> float:
        """The `misfit`, together with how large the known errors had to be. The lower, the better."""
        errors = _MISFIT_OF_ONE_ERROR * np.linalg.norm(self.correction.error_sizes)
        return math.hypot(self.misfit, errors, _LEAST_MISFIT)

    def assessed(self) -> Assessment:
        """Fitted again with the usual spread of sizes, and with intervals."""
        narrow = self.correction.best
        space = replace(narrow.space, first=with_values(narrow.space.first, {"particle.spread": SPREAD}))
        (closest,) = polished(space, narrow.comparison.residuals, [self.closest], ROUGH)
        least_squares = Fitted(narrow.comparison, space, {}, closest.positions)
        return assess(least_squares, [closest], corrected(replace(narrow, space=space)))


def best_candidates(sample: Sample, structures: Iterable[str], gold_fraction: float | None) -> list[Candidate]:
    """One for each of the `structures`, in their order. With no `gold_fraction`, that is fitted too.

    The likeliest are corrected first, so that little time goes to those that cannot catch up.
    """
    spaces = {structure: sample.space(structure, gold_fraction) for structure in structures}
    closest = {structure: _closest(space, sample.comparison) for structure, space in spaces.items()}
    found: dict[str, Candidate] = {}
    for structure in sorted(spaces, key=lambda structure: closest[structure].cost):
        lowest = [_LOWEST_START.get(parameter, 0.0) for parameter in spaces[structure].parameters]
        start = np.maximum(closest[structure].positions, lowest)
        hopeless_misfit = _HOPELESS * min((one.score for one in found.values()), default=math.inf)
        correction = corrected(Fitted(sample.comparison, spaces[structure], {}, start), hopeless_misfit)
        found[structure] = Candidate(structure, closest[structure], correction)
    return [found[structure] for structure in spaces]


def _closest(space: Space, comparison: Comparison) -> Minimum:
    """Least squares without the known errors, from the best place of a coarse grid."""
    landscape = Landscape(space, {}, comparison.residuals, _COARSE)
    grid = map(np.array, product(*(_GRID[parameter] for parameter in space.parameters)))
    if not (starts := list(landscape.computable(grid))):
        raise NanoalloyError(landscape.refusal)
    return landscape.descend(*min(starts, key=lambda start: start[1] @ start[1]))
