"""Refusals, in the command's words."""

from __future__ import annotations

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from .results import Reliability


class Error(Exception):
    """A refusal. It prints as the command's message, and has the cause, the remedy and the line apart."""

    def __init__(self, text: str, message: str | None = None, help: str | None = None, line: int | None = None):
        super().__init__(text)
        self.message = text if message is None else message
        self.help = help
        self.line = line


class InputError(Error, ValueError):
    """The input or the call is wrong."""


class LimitError(Error):
    """A budget or a stated limit was reached."""

    result: Reliability | None = None
    """Where a `tolerance` was not met, the wider interval that still holds."""


class ModelWarning(UserWarning):
    """Something that looks like a slip but has a meaning, such as an unused block."""
