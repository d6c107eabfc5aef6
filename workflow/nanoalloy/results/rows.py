from nanoalloy.results.builder import TableBuilder  # noqa: F401
