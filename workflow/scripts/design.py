from nanoalloy.dag.job import logged
from nanoalloy.dag.orders import InverseOrder

with logged(snakemake, compiles=True):
    from nanoalloy.figures.design import design_figure
    from nanoalloy.figures.style import save
    from nanoalloy.inverse.design_answer import solve_design
    from nanoalloy.inversion import write_design
    from nanoalloy.model.optical.kernel_check import checked_kernels

    checked_kernels()
    order = InverseOrder.read(snakemake.params.order)
    with order.results.replaced() as folder:
        answer = solve_design(order.study())
        write_design(folder / "design", order.results.folder / "design", answer)
        save(design_figure(answer.table()), folder / "design", "design")
