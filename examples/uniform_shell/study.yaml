# Silver grows five times as fast as gold, so a batch gives a silver-rich core. Here the gold is all there from
# the start, and the design finds the rates at which to feed the silver, for a shell of gold fraction 0.5.
output: results
precursors:
  Ag:
    concentration_mM: 0.025
    feed:
      - {start_s: 0, stop_s: 20, mM_per_s: 0.0002}
      - {start_s: 20, stop_s: 50, mM_per_s: 0.0002}
      - {start_s: 50, stop_s: 85, mM_per_s: 0.0002}
      - {start_s: 85, stop_s: 112, mM_per_s: 0.0002}
      - {start_s: 112, stop_s: 138, mM_per_s: 0.0002}
      - {start_s: 138, stop_s: 164, mM_per_s: 0.0002}
      - {start_s: 164, stop_s: 190, mM_per_s: 0.0002}
      - {start_s: 190, stop_s: 218, mM_per_s: 0.0002}
      - {start_s: 218, stop_s: 248, mM_per_s: 0.0002}
      - {start_s: 248, stop_s: 290, mM_per_s: 0.0002}
      - {start_s: 290, stop_s: 400, mM_per_s: 0.0002}
growth:
  ratios: 5
optics:
  material: rioux
design:
  free:
    precursors.Ag.feed.0.mM_per_s: [0, 0.001]
    precursors.Ag.feed.1.mM_per_s: [0, 0.001]
    precursors.Ag.feed.2.mM_per_s: [0, 0.001]
    precursors.Ag.feed.3.mM_per_s: [0, 0.001]
    precursors.Ag.feed.4.mM_per_s: [0, 0.001]
    precursors.Ag.feed.5.mM_per_s: [0, 0.001]
    precursors.Ag.feed.6.mM_per_s: [0, 0.001]
    precursors.Ag.feed.7.mM_per_s: [0, 0.001]
    precursors.Ag.feed.8.mM_per_s: [0, 0.001]
    precursors.Ag.feed.9.mM_per_s: [0, 0.001]
    precursors.Ag.feed.10.mM_per_s: [0, 0.001]
  target:
    composition: uniform
    gold_fraction: 0.5
  starts: 2
