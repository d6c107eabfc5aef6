from nanoalloy.safe_csv import restored, write_csv  # noqa: F401
