# Silver grows five times as fast as gold, so a batch gives a silver-rich core. Here the gold is all there from
# the start, and the silver is fed at falling rates that keep the shell at a gold fraction of 0.5.
output: results
precursors:
  Ag:
    concentration_mM: 0.025
    feed:
      - {start_s: 0, stop_s: 25, mM_per_s: 0.0003}
      - {start_s: 25, stop_s: 120, mM_per_s: 0.0005}
      - {start_s: 120, stop_s: 200, mM_per_s: 0.0003}
      - {start_s: 200, stop_s: 290, mM_per_s: 0.0001}
      - {start_s: 290, stop_s: 420, mM_per_s: 0.00005}
growth:
  ratios: 5
optics:
  material: rioux
design:
  free:
    precursors.Ag.feed.0.mM_per_s: [0, 0.002]
    precursors.Ag.feed.1.mM_per_s: [0, 0.002]
    precursors.Ag.feed.2.mM_per_s: [0, 0.001]
    precursors.Ag.feed.3.mM_per_s: [0, 0.001]
    precursors.Ag.feed.4.mM_per_s: [0, 0.0005]
  target:
    composition: uniform
    gold_fraction: 0.5
