"""Guards on the committed notebooks, for what nbval would let pass in silence."""

import os
import re
import shutil
import subprocess
import sys

import nbformat
import pytest
from jupytext.cli import jupytext as jupytext_command

from tools import ROOT
from tools.browser import pages
from tools.notebooks import FOLDERS, read_source, sources
from tools.standalone import for_students

each_notebook = pytest.mark.parametrize("source", sources(), ids=lambda path: path.stem)


def committed(source):
    return nbformat.read(source.with_suffix(".ipynb"), as_version=4)


def test_sources_notebooks_and_contents_list_the_same_files():
    notebooks = {
        path
        for folder in FOLDERS
        for path in (ROOT / folder).rglob("*.ipynb")
        if ".ipynb_checkpoints" not in path.parts
    }
    assert notebooks == {source.with_suffix(".ipynb") for source in sources()}
    assert notebooks <= {ROOT / f"{page}.ipynb" for page in pages()}, "missing from _toc.yml"


@each_notebook
def test_notebook_is_in_step_with_its_source(source):
    def content(notebook):
        return [(cell.cell_type, cell.source, cell.metadata) for cell in notebook.cells]

    assert content(committed(source)) == content(read_source(source)), "run `make notebooks`"


@pytest.mark.parametrize("newer", [".py", ".ipynb"])
def test_jupytext_sync_changes_nothing(newer, tmp_path):
    shutil.copy(ROOT / "jupytext.toml", tmp_path)
    originals = [path for source in sources() for path in (source, source.with_suffix(".ipynb"))]
    for path in originals:
        shutil.copy(path, tmp_path)
        os.utime(tmp_path / path.name, (0, 100 if path.suffix == newer else 0))
    jupytext_command(["--quiet", "--sync", *(str(tmp_path / source.name) for source in sources())])
    changed = [p.name for p in originals if p.read_bytes() != (tmp_path / p.name).read_bytes()]
    assert changed == [], "run `make notebooks`"


@each_notebook
def test_notebook_was_executed_in_order_and_kept_its_outputs(source):
    cells = [cell for cell in committed(source).cells if cell.cell_type == "code"]
    counts = [cell.execution_count for cell in cells]
    assert counts == list(range(1, len(cells) + 1)), "run `make notebooks`"
    assert any(cell.outputs for cell in cells), "run `make notebooks`"
    displays = re.compile(r"^(report\.(say|show|table|equation|explorer)|print)\(", re.MULTILINE)
    assert [
        cell.source for cell in cells if displays.search(cell.source) and not cell.outputs
    ] == []


@each_notebook
def test_no_cell_escapes_nbval_or_the_build(source):
    escapes = r"(?i)nbval[-_]|pytest_validate|raises[-_]exception|skip-execution"
    assert re.findall(escapes, source.read_text("utf-8")) == []


@each_notebook
def test_prose_has_no_markup_that_jupyter_would_show_raw(source):
    myst = re.compile(r"\{[\w:-]+\}`|^(?:```|:::)\{[\w-]+\}|^\([\w-]+\)=$", re.MULTILINE)
    for cell in committed(source).cells:
        said = [out.get("data", {}).get("text/markdown", "") for out in cell.get("outputs", [])]
        for text in said if cell.cell_type == "code" else [cell.source]:
            assert not myst.search(text), text


@each_notebook
def test_outputs_name_no_folder_of_the_machine_that_made_them(source):
    text = source.with_suffix(".ipynb").read_text("utf-8")
    assert re.findall(r"""[\s"'(]/(?:home|Users|root|tmp|var|work)/\S*""", text) == []


@each_notebook
def test_outputs_hold_no_digits_that_would_differ_on_another_processor(source):
    outputs = [output for cell in committed(source).cells for output in cell.get("outputs", [])]
    texts = [output.get("text", "") for output in outputs]
    for output in outputs:
        texts += [text for kind, text in output.get("data", {}).items() if kind.startswith("text/")]
    numbers = re.findall(r"\d+\.\d+", " ".join(texts))
    assert [n for n in numbers if len(n.replace(".", "").lstrip("0")) >= 12] == []


@each_notebook
def test_student_notebook_uses_no_name_that_only_a_solution_defines(source):
    ruff = [sys.executable, "-m", "ruff", "check", "--isolated", "--select", "F821"]
    result = subprocess.run(
        [*ruff, "--stdin-filename", "student.ipynb"],
        input=nbformat.writes(for_students(committed(source))),
        capture_output=True,
        encoding="utf-8",
    )
    assert result.returncode == 0, result.stdout + result.stderr
