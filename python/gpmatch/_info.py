"""What the library runs on."""

from typing import NamedTuple

from . import _core


class Machine(NamedTuple):
    """The vector instructions in use, all that this processor has, and the usable cores."""

    vector_target: str
    vector_targets: list[str]
    threads: int


class Gpu(NamedTuple):
    """Whether a GPU can be used, and its name or else why not."""

    usable: bool
    description: str


def engines() -> list[str]:
    """The names that the option `engine` takes, besides "auto"."""
    return _core.engines()


def machine() -> Machine:
    """Describes the processor."""
    return Machine(*_core.machine())


def gpu(number: int = 0) -> Gpu:
    """Describes a GPU. The first call starts and tests it, which takes a moment."""
    return Gpu(*_core.gpu(number))
