format: 1
output: results
seeds:
  distribution: lognormal
  radius_nm: 0.5
  spread: 0.1
  gold_fraction: 0.5
  final_radius_nm: 7.0
  number_per_mL: null
  file: null
  sizes: null
  column: null
  decimal: null
  sheet: null
precursors:
  Au:
    concentration_mM: 0.125
    solubility_mM: 0.0
    order: 1.0
    feed: []
  Ag:
    concentration_mM: 0.125
    solubility_mM: 0.0
    order: 1.0
    feed: []
nucleation:
  rate_per_mL_s: 0.0
  order: 2.0
  radius_nm: 0.5
growth:
  rate_nm_per_s: 1.0
  ratios: [0.2, 0.5, 1.0, 2.0, 5.0]
  size_exponent: -1.0
  conversion: 0.9999
  end_time_s: null
  method: exact
  steps: 10000
optics:
  material: mcpeak
  medium: water
  surface_damping: 0.0
  wavelength_nm:
    start: 400.0
    stop: 500.0
    step: 25.0
  times_s: [50.0]
  tolerance: 1.0e-06
sweep:
  recipes: recipes.csv
batch_cases: null
fit: null
design: null
paper:
  resolution: 1
