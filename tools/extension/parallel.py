"""Read pages, and so execute notebooks, on every core. Jupyter Book has no option for it.

Where processes cannot fork, as on Windows, Sphinx reads them one by one.
"""

import os
from importlib.metadata import version

from sphinx.application import Sphinx
from sphinx.environment import BuildEnvironment
from sphinx.util.parallel import make_chunks

from tools.extension.pages import is_notebook

# These extensions do not say whether they can read in parallel. In these versions they listen to no
# event of reading, which a test checks. With any other version, pages are read one by one.
VOUCHED_FOR = {"sphinx-mathjax-offline": "0.0.2", "sphinx_multitoc_numbering": "0.1.3"}


def setup(app: Sphinx) -> None:
    """Connect the steps to Sphinx's events."""
    app.connect("env-before-read-docs", _share_out)
    app.connect("env-updated", _write_serially)


def _share_out(app: Sphinx, env: BuildEnvironment, docnames: list[str]) -> None:
    for name, extension in app.extensions.items():
        vouched = name in VOUCHED_FOR and version(name) == VOUCHED_FOR[name]
        if vouched and extension.parallel_read_safe is None:
            extension.parallel_read_safe = True
    if not all(extension.parallel_read_safe for extension in app.extensions.values()):
        return
    app.parallel = os.cpu_count() or 1
    notebooks = [name for name in docnames if is_notebook(app, name)]
    others = [name for name in docnames if name not in notebooks]
    docnames[:] = _dealt(notebooks, others, app.parallel)


def _dealt(slow: list[str], quick: list[str], cores: int) -> list[str]:
    """Order pages so that the runs which Sphinx starts at once share the slow ones evenly.

    >>> "".join(_dealt(list("ABCD"), list("uvwxyz"), 2))
    'ACuvwBDxyz'
    """
    runs = make_chunks(slow + quick, cores)
    places = [(at, run) for run, pages in enumerate(runs) for at in range(len(pages))]
    dealt = sorted(places, key=lambda place: (place[1] >= cores, place))
    chosen = dict(zip(dealt, slow, strict=False))
    rest = iter(quick)
    return [chosen.get(place) or next(rest) for place in places]


def _write_serially(app: Sphinx, env: BuildEnvironment) -> None:
    """Writing is too quick to gain from more processes."""
    app.parallel = 1
