"""Write tests/reference/scattnlay.json, so that the tests need no GPL code and no C++ compiler."""

import json
from pathlib import Path

import numpy as np
from scattnlay import scattnlay

TARGET = Path(__file__).parents[1] / "tests" / "reference" / "scattnlay.json"


def main() -> None:
    random, spheres = np.random.default_rng(0), []
    for size in (0.01, 0.3, 3.0, 30.0, 300.0, 1000.0):
        for layers, largest_k in ((1, 5), (2, 0.01), (5, 3), (40, 0.5)):
            x = size * np.sort(np.append(random.uniform(0.1, 1, layers - 1), 1)).round(6)
            n, k = random.uniform(0.2, 3, layers).round(3), random.uniform(0, largest_k, layers).round(4)
            _, extinction, scattering, *_ = scattnlay(x, n + 1j * k)
            spheres.append({"x": list(x), "n": list(n), "k": list(k), "Qext": extinction, "Qsca": scattering})
    TARGET.write_text("[\n" + ",\n".join(map(json.dumps, spheres)) + "\n]\n")


if __name__ == "__main__":
    main()
