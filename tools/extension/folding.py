"""Fold long tables, lesser findings and tagged sections in the site.

The notebooks keep everything in view, and the PDF opens every fold.
"""

from docutils import nodes
from nbformat import NotebookNode
from sphinx.application import Sphinx

from invlib.report.markup import LONGEST_UNFOLDED

TAG = "fold"
_MARKER = "<!-- fold -->"
_OPEN, _CLOSED = '<details open class="invlib-fold">', '<details class="invlib-fold">'


def mark(notebook: NotebookNode) -> None:
    """End each Markdown cell that is tagged with a marker, from which its section will fold."""
    for cell in notebook.cells:
        if cell.cell_type == "markdown" and TAG in cell.metadata.get("tags", []):
            cell.source += f"\n\n{_MARKER}"


def fold(app: Sphinx, doctree: nodes.document) -> None:
    """Close the folds of reports, and make those of sections and of a paper's long tables."""
    for raw in list(doctree.findall(nodes.raw)):
        if raw.astext().strip() == _MARKER:
            section = raw.parent
            rest = section[section.index(raw) + 1 :]
            section.remove(raw)
            if rest:
                _wrap(rest[0], rest[-1], "Show the rest of this section")
        elif _OPEN in raw.astext():
            raw[:] = [nodes.Text(raw.astext().replace(_OPEN, _CLOSED))]
    if app.env.docname.startswith("notebooks/"):
        for table in list(doctree.findall(nodes.table)):
            rows = len(table.next_node(nodes.tbody) or ())
            if rows > LONGEST_UNFOLDED and table.parent.get("nb_element") == "cell_code_output":
                _wrap(table, table, f"Show the table, of {rows} rows")


def _wrap(first: nodes.Element, last: nodes.Element, label: str) -> None:
    parent = first.parent
    opening = nodes.raw("", f"{_CLOSED}<summary>{label}</summary>", format="html")
    parent.insert(parent.index(first), opening)
    parent.insert(parent.index(last) + 1, nodes.raw("", "</details>", format="html"))
