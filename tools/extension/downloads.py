"""Notebooks to take away: downloads, student notebooks, and the buttons for Colab and Binder.

The repository's address comes from BOOK_REPOSITORY in the environment, and the published book's
from BOOK_URL.
"""

import os
from collections.abc import Iterator
from pathlib import Path

import nbformat
from docutils import nodes
from nbformat import NotebookNode
from nbformat.v4 import upgrade
from sphinx.application import Sphinx
from sphinx.config import Config
from sphinx.util.docutils import SphinxDirective

from tools.cells import exercises
from tools.extension.generated import link
from tools.extension.pages import is_notebook
from tools.standalone import for_download, for_students, repository, title

# Colab opens only what a branch on GitHub holds, and the committed notebooks have no install
# cell. The workflow pushes the downloads, which have one, to this branch.
LAUNCH_BRANCH = "launch"


def setup(app: Sphinx) -> None:
    """Connect the steps to Sphinx's events."""
    app.add_directive("student-notebooks", StudentNotebooks)
    app.connect("config-inited", _add_buttons)
    app.connect("build-finished", _write_notebooks)


def _add_buttons(app: Sphinx, config: Config) -> None:
    config.html_theme_options.update(
        repository_url=repository(),
        repository_branch=LAUNCH_BRANCH,
        use_repository_button=bool(repository()),
        launch_buttons={
            "colab_url": "https://colab.research.google.com",
            "binderhub_url": "https://mybinder.org",
            "notebook_interface": "jupyterlab",
        }
        if repository()
        else {},
    )


def _notebooks(app: Sphinx) -> Iterator[tuple[str, NotebookNode]]:
    """Yield each notebook's page and its committed file, in the order of the contents."""
    site_map = app.config.external_site_map
    for page in site_map[site_map.root.docname].child_files():
        if page in app.env.found_docs and is_notebook(app, page):
            notebook = nbformat.read(app.env.doc2path(page), as_version=4)
            yield page, upgrade(notebook)  # so that its cells have ids, as the added ones do


def _student_path(page: str) -> str:
    return f"downloads/student/{Path(page).name}.ipynb"


def _write_notebooks(app: Sphinx, error: Exception | None) -> None:
    if error or app.builder.format != "html":
        return
    for page, notebook in _notebooks(app):
        download = for_download(notebook, page, repository(), os.environ.get("BOOK_URL", ""))
        copies = {f"_sources/{page}.ipynb": download}  # what the theme's download button links
        if exercises(notebook):
            copies[_student_path(page)] = for_students(download)
        for name, copy in copies.items():
            path = Path(app.outdir, name)
            path.parent.mkdir(parents=True, exist_ok=True)
            nbformat.write(copy, path)


class StudentNotebooks(SphinxDirective):
    """List the student notebooks."""

    def run(self) -> list[nodes.Node]:
        self.env.note_reread()
        items = nodes.bullet_list()
        for page, notebook in _notebooks(self.env.app):
            if count := len(exercises(notebook)):
                line = nodes.paragraph("", "", link(self, title(notebook), _student_path(page)))
                line += nodes.Text(f" ({count} exercises)")
                items += nodes.list_item("", line)
        return [items]
