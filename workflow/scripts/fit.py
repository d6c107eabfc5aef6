from nanoalloy.dag.job import logged
from nanoalloy.dag.orders import InverseOrder

with logged(snakemake, compiles=True):
    from nanoalloy.figures.fit import fit_figure
    from nanoalloy.figures.style import save
    from nanoalloy.inverse.fit_answer import solve_fit
    from nanoalloy.inversion import write_fit
    from nanoalloy.model.optical.kernel_check import checked_kernels

    checked_kernels()
    order = InverseOrder.read(snakemake.params.order)
    with order.results.replaced() as folder:
        answer = solve_fit(order.study())
        write_fit(folder / "fit", order.results.folder / "fit", answer)
        save(fit_figure(answer.table()), folder / "fit", "fit")
