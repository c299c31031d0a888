"""A wheel and a git URL each give a working invlib, away from the checkout and without the book.

The tests marked `installed` download the dependencies into a new environment. Run them with
`pytest -m installed tests/test_installed.py`.
"""

import json
import os
import shutil
import subprocess
import sys
import tomllib
import venv
import zipfile
from pathlib import Path

import pytest

import invlib
from invlib import papers

ROOT = Path(__file__).parents[1]

# The quick tests that between them call every dependency, and what those tests import.
ON_FLOORS = ["invlib", "tests/report", "tests/cli", "tests/tables", "tests/model/test_cases.py"]
TEST_TOOLS = ["pytest", "hypothesis", "beautifulsoup4", "markdown-it-py", "nbclient"]


def run(*command, cwd):
    environment = {
        name: value
        for name, value in os.environ.items()
        if name != "PYTHONPATH" and not name.startswith("GIT_")
    }
    done = subprocess.run(command, cwd=cwd, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.fixture(scope="module")
def source(tmp_path_factory):
    """A copy of what a build reads, so that building leaves nothing in the checkout."""
    folder = tmp_path_factory.mktemp("source")
    shutil.copytree(
        ROOT / "invlib", folder / "invlib", ignore=shutil.ignore_patterns("__pycache__")
    )
    for name in ["pyproject.toml", "README.md", "LICENSE", ".gitignore"]:
        shutil.copy(ROOT / name, folder)
    return folder


@pytest.fixture(scope="module")
def wheel(source, tmp_path_factory):
    folder = tmp_path_factory.mktemp("dist")
    run(sys.executable, "-m", "build", "--outdir", folder, source, cwd=folder)
    return next(folder.glob("*.whl"))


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
    with zipfile.ZipFile(wheel) as archive:
        names = archive.namelist()
    assert {name for name in names if ".dist-info/" not in name} == expected
    assert "invlib/py.typed" in names
    assert any(name.endswith("/LICENSE") for name in names)


@pytest.mark.installed
@pytest.mark.xdist_group("pins")
@pytest.mark.parametrize("origin", ["wheel", "git_url"])
def test_an_installed_invlib_checks_the_papers(origin, scripts, tmp_path, request):
    def use(program, *arguments):
        return run(scripts / program, *arguments, cwd=tmp_path)

    use("pip", "uninstall", "--yes", "invlib")
    pins = ROOT / "requirements.txt"
    use("pip", "install", "--no-compile", "--constraint", pins, request.getfixturevalue(origin))
    installed = {
        package["name"].lower() for package in json.loads(use("pip", "list", "--format=json"))
    }
    assert not installed & {"jupyter-book", "jupyter_book", "sphinx", "pytest"}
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
    run(scripts / "pip", "install", "--no-compile", source, *floors, *TEST_TOOLS, cwd=ROOT)
    run(scripts / "python", "-m", "pytest", "-q", "-p", "no:cacheprovider", *ON_FLOORS, cwd=ROOT)


def test_the_citation_has_the_version_and_the_holders_of_the_licence():
    citation = (ROOT / "CITATION.cff").read_text(encoding="utf-8")
    assert f"\nversion: {invlib.__version__}\n" in citation
    assert "name: the invlib contributors" in citation
    assert "the invlib contributors" in (ROOT / "LICENSE").read_text(encoding="utf-8")
