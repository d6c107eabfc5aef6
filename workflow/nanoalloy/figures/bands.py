from nanoalloy.figures.tracks import tracks  # noqa: F401
