"""Checks that every file compiles alone, which compiling a folder at a time would hide.

The argument is a build folder that has a compile_commands.json. The standard headers are
precompiled, since they would take most of the time, so only the project's own includes are checked.
"""

import json
import os
import re
import shlex
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]


def includes(file: Path) -> list[str]:
    return re.findall(r'^#include ["<](.+)[">]', file.read_text(), re.M)


def sources_and_command(build: Path) -> tuple[list[Path], list[str]]:
    """The command has every target's definitions and folders of headers."""
    sources: list[Path] = []
    options: dict[str, None] = {}
    for entry in json.loads((build / "compile_commands.json").read_text()):
        unit = Path(entry["file"])
        if "site-packages" in unit.parts:  # nanobind's own sources
            continue
        compiler, *words = shlex.split(entry["command"].replace("-isystem ", "-isystem"))
        options |= dict.fromkeys(w for w in words if w.startswith(("-D", "-I", "-isystem", "-std")))
        sources += map(Path, includes(unit)) if "Unity" in unit.parts else [unit]
    return sources, [compiler, "-w", *options]


def headers(sources: list[Path]) -> list[Path]:
    """A header that some source includes first is checked with it. Each -inl is part of a file."""
    first = tuple(f"/{name}" for source in sources for name in includes(source)[:1])
    folders = ["include", "src", "cpu", "python", "bench", "tests/library"]
    if ROOT / "cuda/module.cu" in sources:
        folders += ["cuda", "tests/gpu"]
    return [
        header
        for folder in folders
        for header in (ROOT / folder).rglob("*.hpp")
        if not str(header).endswith((*first, "-inl.hpp"))
    ]


def precompiled(files: list[Path], command: list[str], build: Path) -> Path:
    standard = {name for file in files for name in includes(file) if re.fullmatch("[a-z_]+", name)}
    header = build / "standard.hpp"
    header.write_text("".join(f"#include <{name}>\n" for name in sorted(standard)))
    subprocess.run([*command, "-x", "c++-header", header], check=True)
    return header


def complaint(file: Path, command: list[str]) -> str:
    result = subprocess.run(
        [*command, "-fsyntax-only", "-x", "c++", str(file)], capture_output=True, text=True
    )
    return f"{file} does not compile alone:\n{result.stderr}" if result.returncode else ""


def check(build: Path) -> str:
    sources, command = sources_and_command(build)
    files = sources + headers(sources)
    command += ["-include", str(precompiled(files, command, build))]
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        return "".join(pool.map(lambda file: complaint(file, command), files))


if __name__ == "__main__":
    sys.exit(check(Path(sys.argv[1]).resolve()) or None)
