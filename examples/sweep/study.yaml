# Peak, width and colour over the ratio and the amount of silver: 300 cases.
output: results
optics:
  material: rioux
sweep:
  precursors.Ag.concentration_mM: {start: 0.01, stop: 0.3, count: 20}
  growth.ratio: {start: 0.2, stop: 5, count: 15, scale: log}
