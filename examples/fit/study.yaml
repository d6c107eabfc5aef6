# Finds the ratio and the rate from four spectra taken during one growth. The spectra are synthetic:
# make_synthetic.py computes them at a ratio of 3 and a rate of 0.8 nm/s, and adds noise.
output: results
growth:
  ratios: 1
optics:
  material: rioux
fit:
  spectra:
    - {file: synthetic.csv, column: synthetic_t20, time_s: 20}
    - {file: synthetic.csv, column: synthetic_t60, time_s: 60}
    - {file: synthetic.csv, column: synthetic_t150, time_s: 150}
    - {file: synthetic.csv, column: synthetic_t400, time_s: 400}
  range_nm: [400, 750]
  free:
    growth.ratio: [0.1, 10]
    growth.rate_nm_per_s: [0.1, 5]
