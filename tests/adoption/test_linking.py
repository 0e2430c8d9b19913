"""Every way to get gpmatch into a program or onto a machine."""

import os
import re

import pytest

PRIMER_OUTPUT = "2 + 0\n12 - 1\n"


@pytest.fixture(scope="module")
def installed(root, run, tmp_path_factory):
    """The static tree, moved after it was installed."""
    folder = tmp_path_factory.mktemp("static")
    run("cmake", "--install", root / "build", "--prefix", folder / "first")
    return (folder / "first").rename(folder / "moved")


@pytest.fixture(scope="module")
def unpacked(root, run, tmp_path_factory):
    """The shared tree, out of the .deb."""
    folder = tmp_path_factory.mktemp("shared")
    run("dpkg-deb", "-x", next((root / "build/package").glob("*.deb")), folder)
    return folder / "usr"


def test_find_package(root, run, installed, tmp_path):
    run(
        "cmake",
        "-S",
        root / "examples",
        "-B",
        tmp_path,
        "-G",
        "Ninja",
        f"-DCMAKE_PREFIX_PATH={installed}",
    )
    run("cmake", "--build", tmp_path)
    run("ctest", "--test-dir", tmp_path, "--no-tests=error")


@pytest.mark.parametrize("tree", ["installed", "unpacked"])
def test_the_readmes_program_through_pkg_config(root, run, request, tree, tmp_path):
    folder = next(request.getfixturevalue(tree).rglob("gpmatch.pc")).parent
    flags = run(
        "pkg-config",
        "--cflags",
        "--libs",
        "gpmatch",
        env={**os.environ, "PKG_CONFIG_PATH": str(folder)},
    )
    (tmp_path / "main.cpp").write_text(
        re.search(r"```cpp\n(.*?)```", (root / "README.md").read_text(), re.S)[1]
    )
    run(
        "g++", "-std=c++20", "-Wall", "-Wextra", "-Werror", "main.cpp", *flags.split(), cwd=tmp_path
    )
    assert run(tmp_path / "a.out", env={"LD_LIBRARY_PATH": str(folder.parent)}) == "2 0\n12 1\n"


def test_fetch_content_adds_only_the_library(root, run, tmp_path):
    (tmp_path / "CMakeLists.txt").write_text(f"""
        cmake_minimum_required(VERSION 3.22)
        project(outside CXX)
        include(FetchContent)
        FetchContent_Declare(gpmatch GIT_REPOSITORY file://{root} GIT_TAG {run("git", "-C", root, "rev-parse", "HEAD")})
        FetchContent_MakeAvailable(gpmatch)
        add_executable(outside {root}/examples/primer_search.cpp)
        target_link_libraries(outside gpmatch::gpmatch)
    """)
    build = tmp_path / "build"
    run("cmake", "-S", tmp_path, "-B", build, "-G", "Ninja", "-DCMAKE_BUILD_TYPE=None")
    commands = run("ninja", "-C", build, "-t", "commands")
    assert not re.search("nvcc|gtest|/cli/|nanobind", commands)
    assert not re.search(
        r"-W|-O|HWY|visibility",
        next(c for c in commands.splitlines() if "-c " in c and "primer_search" in c),
    )
    run("cmake", "--build", build)
    assert run(build / "outside") == PRIMER_OUTPUT


def test_the_package_runs_away_from_the_checkout(root, run, unpacked):
    assert (
        len(
            run(
                unpacked / "bin/gpmatch",
                "search",
                "-p",
                "GTGYCAGCMGCCGCGGTAA",
                root / "build/data/NC_008253.fna.gz",
                cwd="/",
            ).splitlines()
        )
        == 8
    )
    needs = run("dpkg-deb", "-f", next((root / "build/package").glob("*.deb")), "Depends")
    assert all(
        name in needs for name in ("libfftw3", "libisal", "libzstd", "liblzma", "libbz2", "libfmt")
    )


def test_only_public_names_are_exported(run, unpacked):
    library = next(unpacked.rglob("libgpmatch.so.1"))
    names = [
        line.split(" ", 2)[2] for line in run("nm", "-DC", "--defined-only", library).splitlines()
    ]
    assert len(names) > 50
    assert [
        name
        for name in names
        if not re.match(r"(\w+ (name )?for )?gpmatch::(?!detail)", name) or "::Impl::" in name
    ] == []


def test_the_man_page_and_completion(run, installed):
    assert "--exact-suffix" in run(
        "man", "--warnings", "-l", installed / "share/man/man1/gpmatch.1"
    )
    script = 'source "$1/share/bash-completion/completions/gpmatch"; COMP_WORDS=(gpmatch search) COMP_CWORD=2; _gpmatch "$1/bin/gpmatch" "$2" "$3"; echo "${COMPREPLY[@]}"'
    assert (
        run("bash", "-c", script, "bash", installed, "--exact", "search")
        == "--exact-prefix --exact-suffix\n"
    )
    assert run("bash", "-c", script, "bash", installed, "hash", "--engine") == "hash-d hash-s\n"
    amplicons = script.replace("gpmatch search", "gpmatch amplicons")
    assert run("bash", "-c", amplicons, "bash", installed, "--cr", "amplicons") == "--cross\n"


def test_the_module_is_found_beside_the_library_and_not_in_the_working_directory(
    run, installed, unpacked, tmp_path
):
    modules = list(installed.rglob("libgpmatch-cuda.so"))
    if not modules:
        pytest.skip("built without nvcc")
    # An empty library passes for the driver, so that the search goes on to the module.
    run("g++", "-shared", "-x", "c++", "/dev/null", "-o", tmp_path / "libcuda.so.1")
    (tmp_path / "libgpmatch-cuda.so").write_bytes(modules[0].read_bytes())
    options = {"cwd": tmp_path, "env": {"LD_LIBRARY_PATH": "."}}
    assert "gpu: none: cudaGetDeviceCount" in run(installed / "bin/gpmatch", "info", **options)
    assert "gpu: none: no libgpmatch-cuda.so" in run(unpacked / "bin/gpmatch", "info", **options)


def test_no_binary_looks_for_libraries_in_the_working_directory(root, run, installed, unpacked):
    built = [*(root / "build").glob("*gpmatch*"), *(root / "build/package").glob("*gpmatch*")]
    folders = []
    for file in (*built, *installed.rglob("*"), *unpacked.rglob("*")):
        if file.is_file() and file.read_bytes().startswith(b"\x7fELF"):
            for path in re.findall(r"PATH\).*\[(.*)\]", run("readelf", "-d", file)):
                folders += [(file, folder) for folder in path.split(":")]
    assert folders
    assert [each for each in folders if not each[1].startswith(("/", "$ORIGIN"))] == []
