from nanoalloy.results.tables import load  # noqa: F401
