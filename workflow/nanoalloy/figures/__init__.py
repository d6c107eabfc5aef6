"""Figures. Functions that draw on one panel take its `ax`."""
