from nanoalloy.results.tables import RunInMemory  # noqa: F401
