from nanoalloy.report.case_view import details  # noqa: F401
