"""Build from the notebooks' committed outputs, if the environment has BOOK_OUTPUTS=committed.

`make test` does so, because nbval has just executed every notebook and compared those outputs.
"""

import os

from sphinx.application import Sphinx
from sphinx.config import Config
from sphinx.errors import ConfigError


def setup(app: Sphinx) -> None:
    """Connect the step to Sphinx's events."""
    app.connect("config-inited", _choose_outputs)


def _choose_outputs(app: Sphinx, config: Config) -> None:
    choice = os.environ.get("BOOK_OUTPUTS", "")
    if choice == "committed":
        config.nb_execution_mode = "off"
    elif choice:
        raise ConfigError(f"BOOK_OUTPUTS must be 'committed' or empty, not {choice!r}.")
