"""Moved."""

from nanoalloy.model.flask.flask import Flask  # noqa: F401
