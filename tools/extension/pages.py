"""From a notebook to a page: exercises, citations, hidden calls, alt text and anchors."""

import re
from base64 import b64decode
from hashlib import sha256
from pathlib import Path
from typing import Any

import nbformat
from docutils import nodes
from myst_parser.mdit_to_docutils.transforms import ResolveAnchorIds
from nbformat import NotebookNode
from nbformat.v4 import new_markdown_cell
from sphinx.application import Sphinx
from sphinx.environment import BuildEnvironment
from sphinx.transforms import SphinxTransform
from sphinx.util.logging import getLogger

from tools.cells import AUDIT_CALLS, PROSE_CALLS, exercises, shown_code
from tools.extension import folding

_CITATION = re.compile(r"\[([^\[\]]+)\]\([./\w]*references\.md#([\w:-]+)\)")
_ANCHOR = re.compile(r'<(?:a|span) id="([^"]+)">')


def setup(app: Sphinx) -> None:
    """Connect the steps to Sphinx's events."""
    app.connect("source-read", _add_directives)
    app.connect("doctree-read", _hide_calls)
    app.connect("doctree-read", _mark_prose)
    app.connect("doctree-read", _add_alt_text, priority=400)  # before Sphinx renames the images
    app.connect("doctree-read", _keep_tags)
    app.connect("doctree-read", _keep_punctuation)
    app.connect("doctree-read", folding.fold)
    app.connect("env-get-updated", _number_exercises, priority=600)  # after Sphinx numbers them
    app.connect("html-page-context", _drop_thebe)
    app.connect("html-page-context", _list_references)
    app.add_transform(Anchors)


def is_notebook(app: Sphinx, docname: str) -> bool:
    """Say whether a page comes from a notebook."""
    return str(app.env.doc2path(docname)).endswith(".ipynb")


def _add_directives(app: Sphinx, docname: str, source: list[str]) -> None:
    if not is_notebook(app, docname):
        source[0] = _cite(source[0])
        return
    notebook = nbformat.reads(source[0], as_version=4)
    for cell in notebook.cells:
        if cell.cell_type == "markdown":
            cell.source = _cite(cell.source)
    folding.mark(notebook)
    _gate_exercises(notebook, Path(docname).name)
    source[0] = nbformat.writes(notebook)


def _cite(markdown: str) -> str:
    return _CITATION.sub(r"\1 {cite:p}`\2`", markdown)


def _gate_exercises(notebook: NotebookNode, name: str) -> None:
    """Replace the headings of exercises and solutions with the directives of sphinx-exercise."""
    cells = notebook.cells
    for exercise in reversed(exercises(notebook)):
        label = f"{name}-exercise-{exercise.number}"
        cells.insert(exercise.solution.stop, new_markdown_cell("```{solution-end}\n```"))
        cells[exercise.solution.start].source = (
            "```{exercise-end}\n```\n\n"
            f"```{{solution-start}} {label}\n:label: {label}-solution\n:class: dropdown\n```"
        )
        first = cells[exercise.question.start]
        question = first.source.strip().partition("\n")[2]
        first.source = (
            f"```{{exercise-start}} {exercise.kind}: {exercise.title}\n"
            f":label: {label}\n:class: {exercise.kind}\n```\n{question}"
        )


def _number_exercises(app: Sphinx, env: BuildEnvironment) -> list[str]:
    """Count each page's exercises from 1, and keep the form 2.1 for the chapters of the theory.

    Sphinx counts by the number of the page, which a paper shares with a chapter.
    """
    for docname, kinds in env.toc_fignumbers.items():
        numbers = kinds.get("exercise", {})
        for count, label in enumerate(sorted(numbers, key=numbers.__getitem__), start=1):
            chapter = numbers[label][:-1] if docname.startswith("book/theory/") else ()
            numbers[label] = (*chapter, count)
    return []


def _hide_calls(app: Sphinx, doctree: nodes.document) -> None:
    # The guide teaches the calls that show an audit. A paper's page needs only their output.
    is_paper = app.env.docname.startswith("notebooks/")
    hidden = PROSE_CALLS | AUDIT_CALLS if is_paper else PROSE_CALLS
    for box in list(doctree.findall(nodes.container)):
        if box.get("nb_element") != "cell_code_source":
            continue
        block = box.next_node(nodes.literal_block)
        if code := shown_code(block.astext(), hidden):
            block.rawsource = code
            block[:] = [nodes.Text(code)]
        else:
            box.parent.remove(box)


def _mark_prose(app: Sphinx, doctree: nodes.document) -> None:
    """Mark table cells that hold sentences, so that a narrow screen does not squeeze them."""
    for entry in doctree.findall(nodes.entry):
        if len(entry.astext()) > 60:
            entry["classes"].append("prose")


def _keep_tags(app: Sphinx, doctree: nodes.document) -> None:
    r"""Keep Sphinx from wrapping an equation with a \tag in `split`, which forbids one."""
    for block in doctree.findall(nodes.math_block):
        if r"\tag" in block.astext() and not block["nowrap"]:
            block[:] = [nodes.Text(rf"\[{block.astext()}\]")]
            block["nowrap"] = True


def _keep_punctuation(app: Sphinx, doctree: nodes.document) -> None:
    """Tie a formula to the stop or comma after it, which could otherwise start a line."""
    for formula in list(doctree.findall(nodes.math)):
        parent = formula.parent
        at = parent.index(formula)
        match parent[at + 1 : at + 2]:
            case [nodes.Text() as text] if stops := re.match(r"[.,;:?)]+", text):
                tied = nodes.inline("", "", formula, nodes.Text(stops[0]), classes=["unbroken"])
                parent[at : at + 2] = [tied, nodes.Text(text[stops.end() :])]


def _drop_thebe(app: Sphinx, page: str, template: str, context: dict[str, Any], _: object) -> None:
    """Leave out the scripts for live code, which is off. Jupyter Book adds them twice: an error."""
    scripts = context["script_files"]
    scripts[:] = [s for s in scripts if "thebe" not in f"{s.filename} {s.attributes.get('body')}"]


def _list_references(
    app: Sphinx, page: str, template: str, context: dict[str, Any], _: object
) -> None:
    """Replace the obsolete role that docutils gives references, so that they form a list."""
    if "body" in context:
        context["body"] = context["body"].replace('role="doc-biblioentry"', 'role="listitem"')


def _add_alt_text(app: Sphinx, doctree: nodes.document) -> None:
    """Copy alt text from the outputs' metadata, where myst-nb leaves it, to the images."""
    docname = app.env.docname
    alt_by_hash = {}
    if is_notebook(app, docname):
        executed = Path(app.env.mystnb_config.output_folder, f"{docname}.ipynb")  # type: ignore[attr-defined]
        for cell in nbformat.read(executed, as_version=4).cells:
            for output in cell.get("outputs", []):
                if alt := output.get("metadata", {}).get("image/png", {}).get("alt"):
                    alt_by_hash[sha256(b64decode(output.data["image/png"])).hexdigest()] = alt
    for image in doctree.findall(nodes.image):
        if alt := alt_by_hash.get(Path(image["uri"]).stem):
            image["alt"] = alt
        elif not image.get("alt"):
            message = "a figure has no alt text: end its cell with report.show(...)"
            getLogger(__name__).warning(message, location=docname)


class Anchors(SphinxTransform):
    """Let a Markdown link, on this page or another, point at <a id="...">, as it can in Jupyter."""

    default_priority = ResolveAnchorIds.default_priority - 1

    def apply(self, **kwargs: object) -> None:
        slugs = self.env.metadata[self.env.docname].setdefault("myst_slugs", {})
        for raw in self.document.findall(nodes.raw):
            for anchor in _ANCHOR.findall(raw.astext()):
                slugs[anchor] = (0, anchor, anchor)
        self.document.myst_slugs = slugs
