"""Measured spectra, from plain tables and from the exports of spectrometers and plate readers.

`formats` gives a file's traces. In tables, `choosing` finds those that hold spectra, and `orientation` their
wavelengths; `layouts` cuts them into `traces`, which `labels` and `naming` name. By their `roles`, `samples` picks
those to be read. `reader` turns their usable `points` into absorbances against wavelength in nm, less any blank.
"""
