from nanoalloy.dag.job import logged
from nanoalloy.dag.orders import StepOrder

with logged(snakemake, compiles=True):
    from nanoalloy.dag.step_files import StepFiles
    from nanoalloy.model.synthesis import Grown
    from nanoalloy.steps.pipeline import attempt
    from nanoalloy.steps.profile import profile
    from nanoalloy.steps.values import Profile

    grown = StepFiles(snakemake.input.growth, Grown)
    StepOrder.read(snakemake.params.order).compute(
        lambda task: attempt(profile, task.case, grown[task.fingerprints["growth"]]), Profile, snakemake.output[0]
    )
