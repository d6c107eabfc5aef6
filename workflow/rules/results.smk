from nanoalloy.figures import catalogue
from nanoalloy.results.layout import MANIFEST, table_file

TABLE_FILES = [MANIFEST, *(table_file(table, len(plan.cases)) for table in plan.expected_tables)]
OVERVIEW = catalogue.overview(plan.cases, is_sweep=bool(plan.study.sweep))
CASE_FIGURES = catalogue.of_each_case(plan.cases, is_sweep=bool(plan.study.sweep))


rule tables:
    """The tables, the resolved study, the versions, and where each case's steps are."""
    input:
        profile=plan.step_files("profile"),
        mie=plan.step_files("mie"),
        clock=plan.clock("tables"),
    output:
        files("study.resolved.yaml", "steps/cases.csv"),
        tables=files(*TABLE_FILES),
        ledger=update(plan.ledger("tables")),
    log:
        plan.path("logs/tables.log"),
    conda:
        "../envs/nanoalloy.yaml"
    resources:
        mem_mb=plan.megabytes(1200),
        runtime=plan.minutes(seconds_per_case=0.01),
    params:
        product=product("tables"),
        study=given(lambda: plan.portable_study),
        expected=given(lambda: plan.expected_tables),
        cases=given(lambda: plan.batches.index()),
        warnings=given(lambda: plan.warnings),
    script:
        "../scripts/tables.py"


rule overview_figures:
    """Figures that set the cases side by side."""
    input:
        tables=plan.paths(TABLE_FILES),
        clock=plan.clock("overview"),
    output:
        figures("figures", OVERVIEW, "Overview"),
        ledger=update(plan.ledger("overview")),
    log:
        plan.path("logs/overview.log"),
    conda:
        "../envs/nanoalloy.yaml"
    resources:
        mem_mb=plan.megabytes(800),
        runtime=plan.minutes(seconds_per_case=0.01),
    params:
        product=product("overview"),
        figures=given(lambda: OVERVIEW),
    script:
        "../scripts/figures.py"


rule case_figures:
    """Figures of each case of a small study."""
    input:
        tables=plan.paths(TABLE_FILES),
        clock=plan.clock("cases"),
    output:
        figures("figures", CASE_FIGURES, "Cases"),
        ledger=update(plan.ledger("cases")),
    log:
        plan.path("logs/cases.log"),
    priority: 1  # so that it has begun, and is let finish, when check_cases fails
    conda:
        "../envs/nanoalloy.yaml"
    resources:
        mem_mb=plan.megabytes(600),
        runtime=plan.minutes(seconds_per_case=0.01),
    params:
        product=product("cases"),
        figures=given(lambda: CASE_FIGURES),
    script:
        "../scripts/figures.py"


rule report_page:
    """One page with all results, which opens offline."""
    input:
        tables=plan.paths(TABLE_FILES),
        shown=lambda wildcards: [plan.ledger(name) for name in ("overview", *plan.reported_extras)],
        clock=plan.clock("report"),
    output:
        files("report.html"),
        ledger=update(plan.ledger("report")),
    log:
        plan.path("logs/report.log"),
    conda:
        "../envs/nanoalloy.yaml"
    resources:
        mem_mb=plan.megabytes(800),
        runtime=plan.minutes(seconds_per_case=0.01),
    params:
        product=product("report"),
        extras=given(lambda: plan.reported_extras),
    script:
        "../scripts/report.py"


rule check_cases:
    """Fails if a case of the sweep did, once the results of the others are written."""
    input:
        plan.path("report.html"),
        manifest=plan.path("run.json"),
    output:
        touch(plan.path("steps/made/all_cases")),
    log:
        plan.path("logs/check_cases.log"),
    retries: 0
    localrule: True
    conda:
        "../envs/nanoalloy.yaml"
    script:
        "../scripts/check_cases.py"


rule drop_unused_steps:
    """`nanoalloy clean`: removes the step files that this study does not use."""
    log:
        plan.path("logs/drop_unused_steps.log"),
    localrule: True
    conda:
        "../envs/nanoalloy.yaml"
    params:
        folder=given(lambda: plan.output),
        used=given(lambda: plan.batches.all_files()),
    script:
        "../scripts/drop_unused_steps.py"
