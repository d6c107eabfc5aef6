"""Moved."""

from nanoalloy.study.refusals import Refusal, validated  # noqa: F401
