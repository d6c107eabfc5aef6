"""Finished particles after heat or time has let their metals diffuse."""

from functools import cache, partial

import numpy as np

from nanoalloy.model.colloid import Family, Shells, Typical

NEGLIGIBLE_NM = 1e-6  # a shorter diffusion length is far below an atom, and is lost in rounding

_MODEL_NODES = 8  # at most, on each axis of the rule from which the model particle is taken
_FINE_PARTS = 32
_STEEP = 0.005  # a step in gold fraction, between neighbours among fine layers, that gets zones of its own
_ZONE_LENGTHS = 1.5  # a zone's thickness beside such a step, in diffusion lengths
_ZONES_BESIDE_STEP = 5  # beyond them, erfc(x/2L) is below 1e-7
_FEWEST_ZONES = 4
_NEARLY_ALL = 0.75  # of the lattice's edges
_MOST_RISE = 0.05  # of the gold fraction across a zone; half the distance between the alloy's tables
_AT_ONCE = 200_000  # layers; each takes some 100 bytes while it is worked on


class Aged:
    """A family after diffusion, in zones that suit its new gradient.

    The zones are chosen for one large particle, the model, and keep their places among the old zones in all the
    others. The error of the layers is then smooth in the size, as the quadrature over sizes needs.

    Args:
        fresh: The family before diffusion.
        length_nm: The diffusion length √(D·t).
        has_clear_core: Whether each particle's first layer is clear. It then stays as it is.
    """

    def __init__(self, fresh: Family, length_nm: float, has_clear_core: bool = False) -> None:
        from nanoalloy.model.ageing.fick import diffused  # loads numba

        self._fresh, self.node_counts, self._has_clear_core = fresh, fresh.node_counts, has_clear_core
        self._diffused = partial(diffused, length_nm=length_nm, has_clear_core=has_clear_core)
        old_nm, layers_nm, gold = _model_particle(fresh)
        anchors = np.arange(1 if has_clear_core else 0, old_nm.size)  # the old edges that the new ones move with
        new_nm = _zone_edges(old_nm[anchors], layers_nm, gold, length_nm)
        cells = _cells(old_nm[anchors], length_nm)
        if new_nm.size > _NEARLY_ALL * cells:  # the whole lattice suits every particle, and need only follow the jumps
            is_jump = np.isin(old_nm[anchors], [new_nm[0], *_steps_nm(layers_nm, gold), new_nm[-1]])
            anchors, new_nm = anchors[is_jump], np.linspace(new_nm[0], new_nm[-1], cells + 1)

        (aged,) = self._diffused(layers_nm[None], gold[None], edges_nm=_divided(new_nm, _FINE_PARTS)[None])
        new_nm = _cut_where_steep(new_nm, aged)
        places = np.append(np.interp(new_nm[:-1], old_nm[anchors], np.arange(anchors.size)), anchors.size - 1)
        from_old = np.zeros((old_nm.size, new_nm.size))
        from_old[anchors] = np.maximum(1 - np.abs(np.arange(anchors.size)[:, None] - places), 0)
        self._zones_nm = cache(lambda nodes: fresh.shells(nodes, 1).radii_nm @ from_old[1:])
        self._layers_per_old_zone = _layers_per_old_zone(old_nm, layers_nm, gold, length_nm)
        self.graded_zones = new_nm.size - 1

    def shells(self, nodes: tuple[int, ...], parts: int) -> Shells:
        radii_nm, gold, number = self._fresh.shells(nodes, self._layers_per_old_zone * parts)
        edges_nm = np.minimum(np.maximum.accumulate(_divided(self._zones_nm(nodes), parts), axis=1), radii_nm[:, -1:])
        pieces = np.array_split(np.arange(number.size), min(1 + (gold.size + edges_nm.size) // _AT_ONCE, number.size))
        gold = np.vstack([self._diffused(radii_nm[rows], gold[rows], edges_nm=edges_nm[rows]) for rows in pieces])
        if self._has_clear_core:  # it stays the first layer
            return Shells(edges_nm, np.column_stack([gold[:, 0], gold]), number)
        return Shells(edges_nm[:, 1:].copy(), gold, number)


def _model_particle(fresh: Family) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The largest one that is not rare: its zones' edges from zero on, and its fine layers' radii and gold."""
    nodes = tuple(max(count for count in counts if count <= _MODEL_NODES) for counts in fresh.node_counts)
    coarse, fine = (fresh.shells(nodes, parts) for parts in (1, _FINE_PARTS))
    outer_nm = coarse.radii_nm[:, -1]
    volumes = coarse.number_per_mL * outer_nm**3
    model = np.argmax(outer_nm * (volumes >= volumes.max() / 10))
    return np.append(0, coarse.radii_nm[model]), fine.radii_nm[model], fine.gold_fraction[model]


def _cut_where_steep(edges_nm: np.ndarray, fine_gold: np.ndarray) -> np.ndarray:
    """More edges, so that the gold fraction, given on `_FINE_PARTS` layers of each zone, changes little in any.

    A thick layer whose gold fraction passes one of the alloy's tables would make the spectrum uneven in the size.
    """
    counts = 1 + (np.abs(np.diff(fine_gold.reshape(-1, _FINE_PARTS))).sum(axis=1) // _MOST_RISE).astype(int)
    return np.interp(np.arange(counts.sum() + 1), np.append(0, counts.cumsum()), edges_nm)


def _layers_per_old_zone(old_nm: np.ndarray, layers_nm: np.ndarray, gold: np.ndarray, length_nm: float) -> int:
    """How many layers an old zone needs, so that the steps between them either diffuse away or are low."""
    within = ~np.isin(layers_nm[:-1], old_nm)
    to_diffuse_away = np.diff(layers_nm)[within] / (_ZONE_LENGTHS * length_nm)
    to_be_low = np.abs(np.diff(gold))[within] / (_MOST_RISE / 4)
    return 1 + int(_FINE_PARTS * np.minimum(to_diffuse_away, to_be_low).max(initial=0))


def aged_typical(fresh: Typical, length_nm: float, has_clear_core: bool = False) -> Typical:
    """The particle of the table `profiles` after diffusion. The arguments are those of `Aged`."""
    from nanoalloy.model.ageing.fick import diffused  # loads numba

    old_nm = fresh.edges_nm if has_clear_core else np.append(0, fresh.edges_nm)
    layers_nm = _divided(old_nm, _FINE_PARTS)
    # Each layer's mean by volume, from two Gauss points.
    points_nm = layers_nm[:-1] + np.outer([0.5 - 12**-0.5, 0.5 + 12**-0.5], np.diff(layers_nm))
    gold = np.average(fresh.gold_fraction(points_nm.ravel()).reshape(2, -1), axis=0, weights=points_nm**2)
    radii_before_nm, gold = (layers_nm, np.append(gold[0], gold)) if has_clear_core else (layers_nm[1:], gold)
    inner_nm, outer_nm = old_nm[[0, -1]]
    reach_nm = max(1e-4 * min(length_nm, outer_nm), 1e-9 * outer_nm)

    def gold_fraction(radii_nm: np.ndarray) -> np.ndarray:
        """The mean over a very thin layer about each radius."""
        inner, outer = (np.clip(radii_nm.clip(inner_nm) + side * reach_nm, inner_nm, outer_nm) for side in (-1, 1))
        edges_nm = np.union1d(inner, outer)
        (means,) = diffused(radii_before_nm[None], gold[None], length_nm, edges_nm[None], has_clear_core)
        widest = np.searchsorted(edges_nm, (inner + outer) / 2, side="right") - 1
        return means[widest]

    return Typical(fresh.core_nm, _zone_edges(old_nm, radii_before_nm, gold, length_nm), np.empty(0), gold_fraction)


def _zone_edges(old_nm: np.ndarray, layers_nm: np.ndarray, gold: np.ndarray, length_nm: float) -> np.ndarray:
    """Across the metal: the old zones' edges, and more about each step, all moved onto one lattice.

    Nothing finer than the diffusion length is left, so the lattice merges what lies closer than that.
    """
    inner_nm, width_nm = old_nm[0], old_nm[-1] - old_nm[0]
    cells = _cells(old_nm, length_nm)
    steps_nm = _steps_nm(layers_nm, gold)
    steps, old = (np.rint(cells * (radii_nm - inner_nm) / width_nm) for radii_nm in (steps_nm, old_nm))
    beside = steps[:, None] + np.arange(-_ZONES_BESIDE_STEP, _ZONES_BESIDE_STEP + 1)
    return np.interp(np.union1d(old, beside.clip(0, cells)), [0, cells], old_nm[[0, -1]])


def _steps_nm(layers_nm: np.ndarray, gold: np.ndarray) -> np.ndarray:
    """The radii at which the gold fraction of fine layers jumps, or changes steeply."""
    return layers_nm[:-1][np.abs(np.diff(gold)) > _STEEP]


def _cells(edges_nm: np.ndarray, length_nm: float) -> int:
    """How many cells the lattice has, from the first edge to the last."""
    return max(round((edges_nm[-1] - edges_nm[0]) / (_ZONE_LENGTHS * length_nm)), _FEWEST_ZONES)


def _divided(edges: np.ndarray, parts: int) -> np.ndarray:
    """With each interval along the last axis cut into equal parts."""
    starts = edges[..., :-1, None] + np.diff(edges)[..., None] * (np.arange(parts) / parts)
    return np.concatenate([starts.reshape(*edges.shape[:-1], -1), edges[..., -1:]], axis=-1)
