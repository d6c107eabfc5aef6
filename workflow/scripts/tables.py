from nanoalloy.dag.job import logged

with logged(snakemake):
    from nanoalloy.dag.index import write_index
    from nanoalloy.dag.store import StepFiles
    from nanoalloy.results.writing import write_study, write_tables
    from nanoalloy.steps.values.profile import Profile
    from nanoalloy.steps.values.spectra import Spectra

    product, index = snakemake.params.product, snakemake.params.cases
    profiles, spectra = StepFiles(snakemake.input.profile, Profile), StepFiles(snakemake.input.mie, Spectra)
    points = [entry.point for entry in index.entries]
    outcomes = ((entry.outcome_in(profiles, "profile"), entry.outcome_in(spectra, "mie")) for entry in index.entries)
    with product.replaced() as folder:
        write_tables(folder, points, outcomes, snakemake.params.expected, snakemake.params.warnings)
        write_study(folder, *snakemake.params.study)
        write_index(folder / "steps" / "cases.csv", index)
