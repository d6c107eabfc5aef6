from nanoalloy.figures.panels import label_bands, plot_bands  # noqa: F401
