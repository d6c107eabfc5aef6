from nanoalloy.results.layout import checksum  # noqa: F401
