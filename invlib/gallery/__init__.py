"""Commented model files, each a standard assumption of the field. Their numbers are made up."""

# A recipe is a NAME.toml in this folder. Its first line is `# Topic: title`, and the comment under
# that says what it assumes. `invlib new --from NAME` tabulates its first two parameters.

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from invlib.errors import InputError, suggest

if TYPE_CHECKING:
    from invlib.model import Model

__all__ = ["load", "names"]

_HERE = Path(__file__).parent


@dataclass(frozen=True)
class Recipe:
    """A file of the gallery: its whole `text`, its opening comment in parts, and its `tables`."""

    name: str
    text: str
    topic: str
    title: str
    story: str
    tables: str


def names() -> list[str]:
    """Return the names of the recipes, in alphabetical order.

    >>> "trade-credit" in names()
    True
    """
    return sorted(file.stem for file in _HERE.glob("*.toml"))


def load(name: str) -> "Model":
    """Return a recipe's model.

    >>> round(load("two-warehouses").solve(W=160).objective, 2)
    10310.25
    """
    from invlib.model import Model  # not above, so that listing the recipes does not wait for NumPy

    return Model.from_file(_file(name))


def recipe(name: str) -> Recipe:
    """Return a recipe as it is written."""
    text = _file(name).read_text(encoding="utf-8")
    comment, _, tables = text.partition("\n\n")
    heading, *story = (line.lstrip("# ") for line in comment.splitlines())
    topic, _, title = heading.partition(": ")
    return Recipe(name, text, topic, title, " ".join(story).strip(), tables)


def by_topic() -> dict[str, list[Recipe]]:
    """Return every recipe, under its topic."""
    topics: dict[str, list[Recipe]] = {}
    for one in map(recipe, names()):
        topics.setdefault(one.topic, []).append(one)
    return dict(sorted(topics.items()))


def _file(name: str) -> Path:
    if name not in names():
        akin = [other for other in names() if name and name.lower() in other]
        hint = f"Did you mean {' or '.join(map(repr, akin))}?" if akin else suggest(name, names())
        raise InputError(f"There is no recipe {name!r}. {hint} `invlib new --list` shows them all.")
    return _HERE / f"{name}.toml"
