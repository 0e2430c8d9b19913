"""The wheel, in a new environment that sees nothing of the checkout or of Debian's packages."""

import re
import subprocess
import sys
import zipfile

import pytest

PRIMER = "GTGYCAGCMGCCGCGGTAA"


@pytest.fixture(scope="module")
def wheel(root):
    (path,) = (root / "build/package").glob("*.whl")
    return path


@pytest.fixture(scope="module")
def home(run, wheel, tmp_path_factory):
    folder = tmp_path_factory.mktemp("new environment")
    run(sys.executable, "-m", "venv", folder)
    run(folder / "bin/pip", "install", "-q", "--no-compile", wheel, "pandas")
    return folder


def test_the_main_job_from_python_and_from_the_shell(root, run, home):
    genome = root / "build/data/NC_008253.fna.gz"
    away = {"cwd": "/", "env": {}}
    rows = run(home / "bin/gpmatch", "search", "-p", PRIMER, genome, **away).splitlines()[1:]
    script = f"""if True:
        import gpmatch
        matcher = gpmatch.Matcher(gpmatch.Relation.dna(), "{PRIMER}", strands="both")
        print(*matcher.find_in_files({str(genome)!r})["position"] + 1)
    """
    assert len(rows) == 7
    starts = run(home / "bin/python", "-c", script, **away).split()
    assert starts == [row.split("\t")[3] for row in rows]
    assert subprocess.run([home / "bin/gpmatch", "search"], capture_output=True).returncode == 2


def test_the_version_comes_from_one_place(root, run, home, wheel):
    version = re.search(r"project\(gpmatch VERSION (\S+)", (root / "CMakeLists.txt").read_text())[1]
    assert wheel.name.startswith(f"gpmatch-{version}-")
    assert version in run(home / "bin/gpmatch", "--version").split()
    assert (
        run(home / "bin/python", "-c", "import gpmatch as g; print(g.__version__)")
        == f"{version}\n"
    )


@pytest.mark.parametrize("page", ["README.md", "docs/python.md", "docs/recipes.md"])
def test_the_manuals_python(root, run, home, page, tmp_path):
    blocks = re.findall(r"```pycon\n(.*?)```", (root / page).read_text(), re.S)
    assert blocks
    (tmp_path / "page.txt").write_text("\n".join(blocks))
    run(home / "bin/python", "-W", "error", "-m", "doctest", tmp_path / "page.txt", cwd=root)


def test_it_holds_what_it_needs_and_no_cufft(run, home, wheel):
    names = " ".join(zipfile.ZipFile(wheel).namelist())
    assert "cufft" not in names
    assert all(name in names for name in ("py.typed", "_core.pyi", "bundled/libfftw3"))
    (package,) = home.glob("lib/*/site-packages/gpmatch")
    for binary in (package / "gpmatch", *package.glob("_core*.so")):
        outside = re.findall(r"(lib[\w+]+)\S* => /(?:usr/)?lib", run("ldd", binary))
        assert {"libc"} <= set(outside) <= {"libc", "libm", "libstdc++", "libgcc_s"}


def test_it_finds_its_gpu_module(root, run, home, tmp_path):
    if not (root / "build/libgpmatch-cuda.so").exists():
        pytest.skip("built without nvcc")
    # An empty library passes for the driver, so that the search goes on to the module.
    run("g++", "-shared", "-x", "c++", "/dev/null", "-o", tmp_path / "libcuda.so.1")
    env = {"LD_LIBRARY_PATH": str(tmp_path)}
    assert "cudaGetDeviceCount" in run(home / "bin/gpmatch", "info", env=env)
    script = "import gpmatch; print(gpmatch.gpu())"
    assert "cudaGetDeviceCount" in run(home / "bin/python", "-c", script, env=env)


def test_a_missing_library_is_named(root, tmp_path):
    hidden = ["-DCMAKE_FIND_ROOT_PATH=/nowhere", "-DCMAKE_FIND_ROOT_PATH_MODE_LIBRARY=ONLY"]
    result = subprocess.run(
        ["cmake", "-S", root, "-B", tmp_path, *hidden], capture_output=True, text=True
    )
    assert result.returncode != 0
    assert "sudo apt-get install libfftw3-dev libisal-dev" in result.stderr
