"""Checks that includes point one way: a folder may include only itself and those below it."""

import re
import sys
from collections.abc import Iterator
from pathlib import Path

# From the top down, as in docs/architecture.md. A subfolder that is not listed is its parent's.
LAYERS = [
    "python",
    "src/cli/bench",
    "src/cli",
    "src",
    "src/scan",
    "src/io/patterns",
    "src/io/texts",
    "src/io/bytes",
    "src/plan",
    "src/engines",
    "src/dispatch",
    "cuda",
    "cpu",
    "src/backend",
    "src/align",
    "src/relation",
    "src/codes",
    "src/support",
    "include",
]
# These show that the public interface is enough, so they may see nothing between.
PUBLIC_ONLY = ["python", "src/cli"]


def layer_of(file: Path) -> str | None:
    for folder in map(str, file.parents):
        if folder in LAYERS and (folder != "src" or str(file.parent) == "src"):
            return folder
    return None


def may_include(layer: str, other: str) -> bool:
    if any(layer.startswith(top) and not other.startswith((top, "include")) for top in PUBLIC_ONLY):
        return False
    return LAYERS.index(layer) <= LAYERS.index(other)


def faults(root: Path) -> Iterator[str]:
    for top in ("include", "src", "cpu", "cuda", "python"):
        for path in sorted((root / top).rglob("*")):
            if path.suffix not in (".cpp", ".hpp", ".cu"):
                continue
            file = path.relative_to(root)
            if (layer := layer_of(file)) is None:
                yield f"{file}: its folder is not among the layers"
                continue
            for name in re.findall(r'^#include "(.+)"', path.read_text(), re.M):
                included = Path("src", name) if (root / "src" / name).exists() else Path(name)
                other = None if ".." in included.parts else layer_of(included)
                if other is None:
                    yield f"{file}: write {name} from src/ or from the top of the tree"
                elif not may_include(layer, other):
                    yield f"{file}: {layer} may not include {name}"


if __name__ == "__main__":
    sys.exit("\n".join(faults(Path(__file__).resolve().parents[1])) or None)
