from nanoalloy.report.sheets import Budget  # noqa: F401
