from nanoalloy.dag.job import logged
from nanoalloy.dag.orders import StepOrder, Task

with logged(snakemake, compiles=True):
    from nanoalloy.dag.step_files import StepFiles
    from nanoalloy.model.optical.constants import Indices
    from nanoalloy.model.optical.kernel_check import checked_kernels
    from nanoalloy.model.synthesis import Grown
    from nanoalloy.steps.mie import spectra
    from nanoalloy.steps.pipeline import attempt
    from nanoalloy.steps.values import Outcome, Profile, Spectra

    checked_kernels()
    grown, profiles = StepFiles(snakemake.input.growth, Grown), StepFiles(snakemake.input.profile, Profile)
    indices = StepFiles(snakemake.input.indices, Indices)
    # One object for all cases on the same wavelengths, so that they also share what is derived from it.
    constants = {fingerprint: indices[fingerprint] for fingerprint in indices}

    def step(task: Task) -> Outcome:
        earlier = task.fingerprints
        needed = grown[earlier["growth"]], profiles[earlier["profile"]], constants[earlier["indices"]]
        return attempt(spectra, task.case, *needed)

    StepOrder.read(snakemake.params.order).compute(step, Spectra, snakemake.output[0])
