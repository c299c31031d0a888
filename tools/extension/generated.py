"""Directives for what a Markdown page computes when the book is built.

A block ``{generate} module:function`` stands for the Markdown that the function returns.
``{generate-file} module:function NAME`` calls the function with a path to write, and links the
file for download, with the directive's content as the text of the link.
"""

import re
from pathlib import Path
from pkgutil import resolve_name

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.util.docutils import SphinxDirective

_GENERATE = re.compile(r"^```\{generate\} +(\S+)\n```$", re.MULTILINE)


def setup(app: Sphinx) -> None:
    """Register the directives."""
    app.connect("source-read", _generate, priority=600)  # after the page's own text is prepared
    app.add_directive("generate-file", GenerateFile)


def link(directive: SphinxDirective, text: str, path: str) -> nodes.reference:
    """Return a link to a file, given by its path from the root of the site."""
    to_root = "../" * directive.env.docname.count("/")
    return nodes.reference(text, text, refuri=to_root + path, internal=True, classes=["download"])


def _generate(app: Sphinx, docname: str, source: list[str]) -> None:
    """Insert computed Markdown before the page is parsed, so that its headings join the page's."""
    source[0], count = _GENERATE.subn(lambda block: f"\n{resolve_name(block[1])()}\n", source[0])
    if count:
        app.env.note_reread()


class GenerateFile(SphinxDirective):
    """Write a computed file into the site, and link it."""

    required_arguments = 2
    has_content = True

    def run(self) -> list[nodes.Node]:
        self.env.note_reread()
        function, name = self.arguments
        path = Path(self.env.app.outdir, "downloads", name)
        path.parent.mkdir(parents=True, exist_ok=True)
        resolve_name(function)(path)
        return [nodes.paragraph("", "", link(self, " ".join(self.content), f"downloads/{name}"))]
