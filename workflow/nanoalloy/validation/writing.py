from nanoalloy.validation.output import write_validation  # noqa: F401
