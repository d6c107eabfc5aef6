from nanoalloy.paper.figures import write_paper  # noqa: F401
