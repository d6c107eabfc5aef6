"""The package's one exception."""


class OpticsError(ValueError):
    """Input that has no optical meaning or lies outside the tables. The message names the remedy."""
