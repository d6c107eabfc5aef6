"""Calibrate the defaults on the measurements in data/: `python scripts/calibrate_preset.py`.

It prints PRESETS for study/optical.py and FINAL_SPREAD for study/recipe.py, and the misses that they leave.
"""

import json

from nanoalloy.study.recipe import default_rate_spread
from nanoalloy.validation.calibration import calibrate
from nanoalloy.validation.growth import calibrate_final_spread, measured_spreads, spread_misses
from nanoalloy.validation.misses import compared, mean_misses
from nanoalloy.validation.sols import measured_sols

if __name__ == "__main__":
    sols = measured_sols()
    preset = calibrate(sols).as_optics()
    print(f'"colloid": {json.dumps(preset)}')
    print(mean_misses(compared(sols, preset)).round(1).to_string(index=False))

    spreads = measured_spreads()
    final_spread = calibrate_final_spread(spreads)
    print(f"\nFINAL_SPREAD = {final_spread}")
    print("size_exponent  rate_spread  mean miss in points, with it and without")
    for exponent in (-5, -2, -1, 0, 0.5, 0.9):
        misses = [spread_misses(spreads, exponent, spread).abs().mean() for spread in (final_spread, 0)]
        print(f"{exponent:13}  {default_rate_spread(exponent, final_spread):11}  {misses[0]:4.1f}  {misses[1]:4.1f}")
