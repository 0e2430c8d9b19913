"""Warnings and explanations, given once a call is back from the library."""

import warnings
from collections.abc import Callable

from . import _core

Listener = Callable[[str], object]


class GpmatchWarning(UserWarning):
    """A doubt about the input, or a job that left the GPU for the CPU."""


class Messages:
    """Surrounds a call into the library, directly in the function that the user called."""

    def __init__(self, on_warning: Listener | None = None, on_explain: Listener | None = None):
        self._waiting = _core.Messages()
        self._on_warning = on_warning
        self._on_explain = on_explain

    def __enter__(self) -> _core.Messages:
        return self._waiting

    def __exit__(self, *_: object) -> None:
        for is_warning, text in self._waiting.take():
            if listener := self._on_warning if is_warning else self._on_explain:
                listener(text)
            elif is_warning:
                warnings.warn(text, GpmatchWarning, stacklevel=3)
