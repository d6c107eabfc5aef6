from nanoalloy.dag.job import logged
from nanoalloy.dag.orders import ResultsOrder

with logged(snakemake, compiles=True):
    from nanoalloy.model.optical.kernel_check import checked_kernels
    from nanoalloy.validation.output import write_validation

    checked_kernels()
    with ResultsOrder.read(snakemake.params.order).results.replaced() as folder:
        write_validation(folder / "validation")
