from nanoalloy.figures.fit import size_figure
from nanoalloy.figures.style import save_as


def draw_sizes(file, sizes):
    save_as(size_figure(sizes), file)
