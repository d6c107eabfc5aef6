"""Captions, for report.html and for `snakemake --report`. The first whose key starts a figure's name is its own."""

CAPTIONS = {
    "concentrations": "Dissolved gold and silver over time.",
    "composition_extinction": "Radial composition of the particle grown from the median seed, and the extinction "
    "cross-section averaged over all particles.",
    "spectrum": "The spectrum beside that of evenly mixed particles of the same sizes and mean composition, with a "
    "cut through the particle and the colour of 1 cm of the colloid.",
    "distribution": "The final particles over size and mean composition.",
    "kinetics": "The spectrum, its peak and the colloid's colour during growth.",
    "sweep_map": "Peak, width and colour over two swept keys.",
    "sweep": "Spectra, peak and width along one swept key.",
    "fit": "Measured and fitted spectra, their difference, and the radial composition that the fit implies.",
    "design": "The target and the outcome of the nearest recipe.",
    "convergence": "Largest error of Algorithm 1 in the concentrations, against degrees of freedom and run time.",
    "evolution": "The number density over radius and composition at several times, each scaled to its maximum.",
    "comparison_error": "Error in the concentrations against degrees of freedom, with fitted slopes.",
    "comparison_density": "The number density at t = 0.01 by eMoM and by finite volumes, at three resolutions.",
}


def caption(name: str) -> str:
    return next((text for start, text in CAPTIONS.items() if name.startswith(start)), "")
