"""Copies of a notebook that stand outside the book: for download, for Colab and for students."""

import os
import posixpath
import re
from collections.abc import Collection
from copy import deepcopy

from nbformat import NotebookNode
from nbformat.v4 import new_code_cell, new_markdown_cell

from tools.cells import exercises

_RELATIVE_LINK = re.compile(r"\[([^\[\]]+)\]\(([\w./-]+)\.(?:md|ipynb)(#[^)\s]*)?\)")
_INSTALL = """\
import subprocess
import sys

if "google.colab" in sys.modules:
    subprocess.run([sys.executable, "-m", "pip", "install", "-q", "git+{}"], check=True)"""


def repository() -> str:
    """Return the repository's address, or "" if none was given."""
    address = os.environ.get("BOOK_REPOSITORY", "").rstrip("/").removesuffix(".git")
    if address and not re.fullmatch(r"https://github\.com/[\w.-]+/[\w.-]+", address):
        raise ValueError(f"BOOK_REPOSITORY must be https://github.com/OWNER/NAME, not {address!r}.")
    return address


def title(notebook: NotebookNode) -> str:
    """Return a notebook's first heading."""
    return str(notebook.cells[0].source).partition("\n")[0].lstrip("# ")


def for_download(
    notebook: NotebookNode, page: str, repository: str, site: str, beside: Collection[str] = ()
) -> NotebookNode:
    """Return a copy that works outside the book.

    Args:
        notebook: The committed notebook.
        page: Its path from the root of the book.
        repository: Where Colab installs invlib from. Without it there is no install cell.
        site: Where links to other pages lead. Without it they become plain text.
        beside: The pages whose notebooks will be in the same folder, and are linked there.
    """

    def relink(link: re.Match[str]) -> str:
        text, path, anchor = link.groups("")
        target = posixpath.normpath(posixpath.join(posixpath.dirname(page), path))
        if target in beside:
            return f"[{text}]({posixpath.basename(target)}.ipynb{anchor})"
        return f"[{text}]({site.rstrip('/')}/{target}.html{anchor})" if site else text

    copy = deepcopy(notebook)
    copy.metadata.pop("jupytext", None)
    for cell in copy.cells:
        if cell.cell_type == "markdown":
            cell.source = _RELATIVE_LINK.sub(relink, cell.source)
        for output in cell.get("outputs", []):
            if markdown := output.get("data", {}).get("text/markdown"):
                output.data["text/markdown"] = _RELATIVE_LINK.sub(relink, markdown)
    kinds = [cell.cell_type for cell in copy.cells]
    if repository and "code" in kinds:
        install = new_code_cell(_INSTALL.format(repository), id="install")
        copy.cells.insert(kinds.index("code"), install)
    return copy


def for_students(notebook: NotebookNode) -> NotebookNode:
    """Return a copy with an empty cell to work in where each solution was."""
    copy = deepcopy(notebook)
    copy.metadata.pop("colab", None)
    for exercise in reversed(exercises(copy)):
        name = f"answer-{exercise.number}"
        answer = (
            new_code_cell("# Your answer", id=name)
            if exercise.kind == "computer"
            else new_markdown_cell("*Your answer*", id=name)
        )
        copy.cells[exercise.solution.start : exercise.solution.stop] = [answer]
    return copy
