"""Readers for what users bring: spectra, optical constants and sizes, all on one table reader."""
