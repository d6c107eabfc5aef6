"""The tables of a run: building, writing and reading them."""
