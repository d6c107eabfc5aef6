from nanoalloy.results.definitions import tables_of_all  # noqa: F401
