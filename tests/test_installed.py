"""A wheel, an sdist and a git URL each give a working invlib, with no checkout and no C compiler.

The tests marked `installed` download the dependencies into a new environment. Run them with
`pytest -m installed tests/test_installed.py`.
"""

import json
import os
import re
import shutil
import subprocess
import sys
import tomllib
import venv
import zipfile
from functools import partial
from pathlib import Path

import pytest

import invlib
from invlib import papers
from invlib.kernel import build

ROOT = Path(__file__).parents[1]

# The quick tests that between them call every dependency, and what those tests import.
ON_FLOORS = ["invlib", "tests/report", "tests/cli", "tests/tables", "tests/model/test_cases.py"]
TEST_TOOLS = ["pytest", "hypothesis", "beautifulsoup4", "markdown-it-py", "nbclient"]


def run(*command, cwd, compiler=False):
    environment = {
        name: value
        for name, value in os.environ.items()
        if name != "PYTHONPATH" and not name.startswith("GIT_")
    }
    if not compiler:
        environment["CC"] = "no-such-cc"
    done = subprocess.run(command, cwd=cwd, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.fixture(scope="module")
def source(tmp_path_factory):
    """A copy of what a build reads, so that building leaves nothing in the checkout."""
    folder = tmp_path_factory.mktemp("source")
    built = shutil.ignore_patterns("__pycache__", f"*{build.SUFFIX}")
    shutil.copytree(ROOT / "invlib", folder / "invlib", ignore=built)
    for name in ["pyproject.toml", "setup.py", "README.md", "LICENSE", ".gitignore"]:
        shutil.copy(ROOT / name, folder)
    return folder


@pytest.fixture(scope="module")
def distributions(source, tmp_path_factory):
    folder = tmp_path_factory.mktemp("dist")
    run(sys.executable, "-m", "build", "--outdir", folder, source, cwd=folder)
    return folder


@pytest.fixture(scope="module")
def wheel(distributions):
    return next(distributions.glob("*.whl"))


@pytest.fixture(scope="module")
def sdist(distributions):
    return next(distributions.glob("*.tar.gz"))


@pytest.fixture(scope="module")
def git_url(source):
    identity = ["-c", "user.name=test", "-c", "user.email=test@example.org"]
    run("git", "init", cwd=source)
    run("git", "add", ".", cwd=source)
    run("git", *identity, "commit", "--no-gpg-sign", "--message", "Test", cwd=source)
    return f"git+{source.as_uri()}"


@pytest.fixture(scope="module")
def scripts(tmp_path_factory):
    return new_environment(tmp_path_factory)


def new_environment(tmp_path_factory):
    folder = tmp_path_factory.mktemp("environment")
    venv.create(folder, with_pip=True)
    return folder / ("Scripts" if os.name == "nt" else "bin")


@pytest.mark.installed
@pytest.mark.xdist_group("pins")
def test_the_wheel_holds_the_whole_package_and_nothing_else(source, wheel):
    files = (path for path in (source / "invlib").rglob("*") if path.is_file())
    expected = {path.relative_to(source).as_posix() for path in files}
    expected.add(f"invlib/kernel/{build.library_name()}")
    with zipfile.ZipFile(wheel) as archive:
        names = archive.namelist()
    assert {name for name in names if ".dist-info/" not in name} == expected
    assert "invlib/py.typed" in names
    assert "-py3-none-" in wheel.name and not wheel.name.endswith("-any.whl")
    assert any(name.endswith("/LICENSE") for name in names)


@pytest.mark.installed
@pytest.mark.xdist_group("pins")
@pytest.mark.parametrize("origin", ["wheel", "sdist", "git_url"])
def test_an_installed_invlib_checks_the_papers(origin, scripts, tmp_path, request):
    def use(program, *arguments):
        return run(scripts / program, *arguments, cwd=tmp_path)

    use("pip", "uninstall", "--yes", "invlib")
    pins = ROOT / "requirements.txt"
    use("pip", "install", "--no-compile", "--constraint", pins, request.getfixturevalue(origin))
    installed = {
        package["name"].lower() for package in json.loads(use("pip", "list", "--format=json"))
    }
    assert not installed & {"jupyter-book", "jupyter_book", "sphinx", "pytest", "ziglang"}
    home = use("python", "-c", "import invlib; print(invlib.__file__)").strip()
    assert Path(home).resolve().is_relative_to(scripts.parent.resolve())

    studies = json.loads(use("invlib", "check", "--json", "--html", "report.html"))
    assert [study["study"] for study in studies] == papers.names()
    for study in studies:
        here = papers.load(study["study"]).numbers()
        assert [number["by_exact"]["verdict"] for number in study["numbers"]] == [
            number.by_exact.verdict for number in here
        ]
        assert study["findings"]

    use("invlib", "new", "mine")
    use("invlib", "check", "mine/study.toml", "--strict")
    use("invlib", "solve", "mine/study.toml", "--plot", "stock.png")
    assert (tmp_path / "stock.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.installed
@pytest.mark.xdist_group("floors")
@pytest.mark.skipif(sys.version_info >= (3, 13), reason="the floors have no wheels for it")
def test_the_oldest_versions_that_are_allowed_work(source, tmp_path_factory):
    scripts = new_environment(tmp_path_factory)
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    floors = [line.replace(">=", "==") for line in project["dependencies"]]
    assert all("==" in line for line in floors), "every dependency needs a floor"
    use = partial(run, cwd=ROOT, compiler=True)
    use(scripts / "pip", "install", "--no-compile", source, *floors, *TEST_TOOLS)
    use(scripts / "python", "-m", "pytest", "-q", "-p", "no:cacheprovider", *ON_FLOORS)


@pytest.fixture(scope="module")
def zig(tmp_path_factory):
    scripts = new_environment(tmp_path_factory)
    run(scripts / "pip", "install", "--no-compile", "ziglang", cwd=scripts)
    return [scripts / "python", "-m", "ziglang", "cc", *build.ZIG_FLAGS]


def exports_of_dll(image):
    """Read the names in the export table of a 64-bit Windows library."""

    def number(at, size=4):
        return int.from_bytes(image[at : at + size], "little")

    header = number(0x3C)
    first = header + 24 + number(header + 20, 2)
    sections = [first + 40 * k for k in range(number(header + 6, 2))]

    def place(address):
        section = [at for at in sections if number(at + 12) <= address][-1]
        return address - number(section + 12) + number(section + 20)

    table = place(number(header + 136))
    names = (place(number(place(number(table + 32)) + 4 * k)) for k in range(number(table + 24)))
    return {image[at : image.index(0, at)].decode() for at in names}


@pytest.mark.installed
@pytest.mark.xdist_group("floors")
@pytest.mark.parametrize("target", ["x86_64-windows-gnu", "aarch64-macos"])
def test_the_kernel_builds_for_other_systems(target, zig, tmp_path):
    files = [path for path in build.sources() if path.suffix == ".c"]
    text = "".join(path.read_text("utf-8") for path in files)
    entries = {f"invlib_{name}" for name in re.findall(r"^ENTRY\((\w+)", text, re.MULTILINE)}
    entries |= set(re.findall(r"^EXPORT .*?(invlib_\w+)", text, re.MULTILINE))
    assert entries
    library = tmp_path / ("kernel.dll" if "windows" in target else "kernel.so")
    run(*zig, "-target", target, *build.arguments(files, library), cwd=tmp_path)
    image = library.read_bytes()
    if "windows" in target:
        assert entries <= exports_of_dll(image)
    else:
        assert image.startswith(bytes.fromhex("cffaedfe 0c000001"))  # Mach-O for 64-bit ARM
        assert all(f"_{name}\0".encode() in image for name in entries)


def test_the_citation_has_the_version_and_the_holders_of_the_licence():
    citation = (ROOT / "CITATION.cff").read_text(encoding="utf-8")
    assert f"\nversion: {invlib.__version__}\n" in citation
    assert "name: the invlib contributors" in citation
    assert "the invlib contributors" in (ROOT / "LICENSE").read_text(encoding="utf-8")
