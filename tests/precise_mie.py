"""A layered sphere by mpmath: the Riccati-Bessel functions themselves, matched at each interface.

It shares no formula with the kernel, and makes up for being unstable with digits.
"""

from mpmath import mp


def _riccati(z, orders):
    """(ψ, ψ', χ, χ') for each order from 1."""
    psi, chi, rows = [mp.cos(z), mp.sin(z)], [-mp.sin(z), mp.cos(z)], []
    for n in range(1, orders + 1):
        psi, chi = ([f[1], (2 * n - 1) / z * f[1] - f[0]] for f in (psi, chi))
        rows.append((psi[1], psi[0] - n / z * psi[1], chi[1], chi[0] - n / z * chi[1]))
    return rows


def efficiencies(sizes, indices):
    """Extinction and scattering, for size parameters and relative indices from the core outwards."""
    orders = int(sizes[-1] + 5 * sizes[-1] ** (1 / 3) + 5)
    with mp.workdps(120 + 4 * orders + int(sizes[-1] * max(m.imag for m in indices))):
        x, m = list(map(mp.mpf, map(float, sizes))), [*map(mp.mpc, map(complex, indices)), mp.mpc(1)]
        # The field in a layer is ψ − weight·χ, for each order and for the electric and magnetic kinds.
        weights = [[0, 0] for _ in range(orders)]
        for layer, radius in enumerate(x):
            contrast = m[layer + 1] / m[layer]
            sides = zip(
                weights, _riccati(m[layer] * radius, orders), _riccati(m[layer + 1] * radius, orders), strict=True
            )
            for pair, (psi, dpsi, chi, dchi), (out_psi, out_dpsi, out_chi, out_dchi) in sides:
                for kind, factor in enumerate((contrast, 1 / contrast)):
                    slope = factor * (dpsi - pair[kind] * dchi) / (psi - pair[kind] * chi)
                    pair[kind] = (slope * out_psi - out_dpsi) / (slope * out_chi - out_dchi)
        terms = [(2 * n + 1, w / (w - 1j)) for n, pair in enumerate(weights, 1) for w in pair]
        extinction, scattering = sum(c * a.real for c, a in terms), sum(c * abs(a) ** 2 for c, a in terms)
        return float(2 * extinction / x[-1] ** 2), float(2 * scattering / x[-1] ** 2)
