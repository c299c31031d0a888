"""A book of one lesson, built with the real configuration."""

import os
import shutil
import subprocess
import sys
from importlib import import_module
from importlib.metadata import version
from unittest.mock import Mock

import nbformat
import pytest
import yaml
from bs4 import BeautifulSoup
from nbformat.v4 import new_output
from sphinx.environment.collectors.toctree import TocTreeCollector

from tools import ROOT
from tools.extension.parallel import VOUCHED_FOR


@pytest.fixture
def build(lesson, tmp_path):
    shutil.copytree(ROOT / "book" / "_static", tmp_path / "book" / "_static")
    config = yaml.safe_load((ROOT / "_config.yml").read_text("utf-8"))
    config["sphinx"]["local_extensions"] = {"tools.extension": str(ROOT)}
    files = {
        "_config.yml": yaml.safe_dump(config),
        "_toc.yml": "format: jb-book\nroot: book/method\nchapters:\n- file: notebooks/lesson\n",
        "book/references.bib": "@misc{harris, title = {How many parts}}",
        "book/method.md": "# Method\n## Verdicts\n```{student-notebooks}\n```\n"
        "[Evidence](../notebooks/lesson.ipynb#finding-slip)\n```{bibliography}\n```\n",
    }
    for name, text in files.items():
        (tmp_path / name).write_text(text, "utf-8")

    def run(repository, **environment):
        nbformat.write(lesson, tmp_path / "notebooks" / "lesson.ipynb")
        command = [sys.executable, "-c", "from jupyter_book.cli.main import main; main()"]
        return subprocess.run(
            [*command, "build", tmp_path, "-W", "--keep-going", "-n"],
            env={**os.environ, "BOOK_REPOSITORY": repository, "BOOK_OUTPUTS": "", **environment},
            capture_output=True,
            text=True,
        )

    return run


def test_a_lesson_becomes_a_page_with_launch_buttons(build, tmp_path):
    result = build("https://github.com/owner/name.git")
    assert result.returncode == 0, result.stderr
    site = tmp_path / "_build" / "html"
    page = BeautifulSoup((site / "notebooks" / "lesson.html").read_text("utf-8"), "html.parser")

    assert "What do two cost?" in page.select_one(".exercise.computer").text
    assert "Two cost 6." in page.select_one(".solution.dropdown").text
    assert "report.say" not in page.select_one("article").text
    assert "Harris [1]" in page.select_one("article").text
    links = {link["href"] for link in page.select("a[href]")}
    assert {
        "https://colab.research.google.com/github/owner/name/blob/launch/notebooks/lesson.ipynb",
        "https://mybinder.org/v2/gh/owner/name/launch?urlpath=lab/tree/notebooks/lesson.ipynb",
        "../_sources/notebooks/lesson.ipynb",
        "#finding-slip",
    } <= links
    for copy in ("_sources/notebooks", "downloads/student"):
        assert "git+https://github.com/owner/name" in (site / copy / "lesson.ipynb").read_text()
    method = (site / "book" / "method.html").read_text("utf-8")
    assert "downloads/student/lesson.ipynb" in method
    assert "notebooks/lesson.html#finding-slip" in method


def test_a_bare_figure_and_a_dead_link_fail_a_build_that_has_no_buttons(build, lesson, tmp_path):
    lesson.cells[0].source += " [Gone](#finding-gone)."
    lesson.cells[1].source += "\nimport matplotlib.pyplot as plt\nplt.plot([1, 2])\nplt.show()"
    result = build("")
    assert result.returncode != 0
    assert "a figure has no alt text" in result.stderr
    assert "target not found: 'finding-gone'" in result.stderr
    page = (tmp_path / "_build" / "html" / "notebooks" / "lesson.html").read_text("utf-8")
    assert "colab.research" not in page
    assert "mybinder.org" not in page


def test_a_plain_notebook_is_built_from_its_committed_outputs(build, lesson, tmp_path):
    lesson.metadata, lesson.nbformat_minor = {"language_info": {"name": "python"}}, 4
    for cell in lesson.cells:
        del cell["id"]
    lesson.cells[1].source = "raise SystemError"
    lesson.cells[1].outputs = [new_output("stream", text="As committed.")]
    lesson.cells[-1].outputs = [new_output("display_data", {"text/html": '<a id="finding-slip">'})]
    with (tmp_path / "book" / "method.md").open("a") as page:
        page.write("```{generate} tests.book.test_build:generated\n```\nAfterwards.\n")
    result = build("https://github.com/owner/name", BOOK_OUTPUTS="committed")
    assert result.returncode == 0, result.stderr
    site = tmp_path / "_build" / "html"
    assert "As committed." in (site / "notebooks" / "lesson.html").read_text("utf-8")
    nbformat.validate(nbformat.read(site / "downloads" / "student" / "lesson.ipynb", 4))
    method = BeautifulSoup((site / "book" / "method.html").read_text("utf-8"), "html.parser")
    assert [p.text for p in method.select("#computed > p")] == ["Under it.", "Afterwards."]


def generated():
    return "Above it.\n\n## Computed\n\nUnder it."


@pytest.mark.parametrize("name", VOUCHED_FOR)
def test_an_extension_that_we_vouch_for_takes_no_part_in_reading(name, monkeypatch):
    numbering = TocTreeCollector.assign_section_numbers  # which one of them replaces
    monkeypatch.setattr(TocTreeCollector, "assign_section_numbers", numbering)
    assert version(name) == VOUCHED_FOR[name]
    app = Mock(spec=["connect", "config"])
    import_module(name).setup(app)
    assert {call.args[0] for call in app.connect.mock_calls} <= {"builder-inited", "build-finished"}


def test_an_address_that_colab_cannot_open_is_refused(build):
    result = build("owner/name")
    assert result.returncode != 0
    assert "BOOK_REPOSITORY must be https://github.com/OWNER/NAME" in result.stderr
