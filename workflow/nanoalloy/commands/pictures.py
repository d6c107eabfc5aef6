from nanoalloy.commands.spectrum import check_picture_name  # noqa: F401
