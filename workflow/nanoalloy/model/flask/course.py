"""Moved."""

from nanoalloy.model.flask.record import ProtocolRecord  # noqa: F401
