from nanoalloy.dag.job import logged
from nanoalloy.dag.orders import ResultsOrder

with logged(snakemake, compiles=True):
    from nanoalloy.model.optical.kernel_check import checked_kernels
    from nanoalloy.paper.figures import write_paper

    checked_kernels()
    order = ResultsOrder.read(snakemake.params.order)
    with order.results.replaced() as folder:
        write_paper(folder / "paper", snakemake.params.resolution)
