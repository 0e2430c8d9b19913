"""The `gpmatch` command of the wheel. It is outside the package, so that NumPy is not imported."""

import os
import sys


def main() -> None:
    program = os.path.join(os.path.dirname(__file__), "gpmatch", "gpmatch")
    os.execv(program, ["gpmatch", *sys.argv[1:]])
