# New particles form beside gold seeds of spread sizes, and the spectrum is followed during growth.
output: results
seeds:
  distribution: lognormal
  radius_nm: 3
  spread: 0.15
  gold_fraction: 1
  number_per_mL: 3e11
nucleation:
  rate_per_mL_s: 2e11
growth:
  ratios: [0.5, 3]
optics:
  material: rioux
  surface_damping: 0.3
  times_s: [5, 10, 20, 40, 80, 160, 320]
