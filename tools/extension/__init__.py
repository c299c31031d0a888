"""The Sphinx extension that turns plain notebooks into pages of the book."""

from sphinx.application import Sphinx
from sphinx.util.typing import ExtensionMetadata

from tools.extension import downloads, generated, outputs, pages, parallel


def setup(app: Sphinx) -> ExtensionMetadata:
    """Register every part of the extension."""
    for part in (downloads, generated, outputs, pages, parallel):
        part.setup(app)
    return {"parallel_read_safe": True, "parallel_write_safe": True}
