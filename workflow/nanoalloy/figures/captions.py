from nanoalloy.figures.wanted import caption_file  # noqa: F401
