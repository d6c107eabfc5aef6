from nanoalloy.dag.job import logged
from nanoalloy.dag.orders import StepOrder

with logged(snakemake, compiles=True):
    from nanoalloy.model.synthesis import Grown
    from nanoalloy.steps.growth import grow
    from nanoalloy.steps.pipeline import attempt

    order = StepOrder.read(snakemake.params.order)
    order.compute(lambda task: attempt(grow, task.case), Grown, snakemake.output[0])
