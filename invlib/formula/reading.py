"""From text, plain or LaTeX, to a tree and the warnings about it."""

import re
from collections.abc import Collection
from typing import NamedTuple

from invlib.errors import InputError
from invlib.files import SWALLOWED_COMMANDS
from invlib.formula import latex, suspicions
from invlib.formula.parser import Parser
from invlib.formula.printing import to_text
from invlib.formula.source import MAX_LENGTH
from invlib.formula.tree import Node

_ESCAPES = {"\a": "a", "\b": "b", "\f": "f", "\n": "n", "\r": "r", "\t": "t", "\v": "v"}


class Reading(NamedTuple):
    """What a text was taken to mean. `text` is plain, whichever way the formula was written."""

    tree: Node
    text: str
    warnings: list[str]


def read(
    text: str,
    where: str,
    names: Collection[str],
    stocks: Collection[str],
    terms: Collection[str],
    compare: bool = False,
) -> Reading:
    """Read a formula or, with `compare`, one comparison. An InputError starts with `where`."""
    if len(text) > MAX_LENGTH:
        raise InputError(
            f"{where}: the formula is too long: {len(text):,} characters, "
            f"and the limit is {MAX_LENGTH:,}."
        )
    inner = latex.unwrapped(text)
    _refuse_lost_backslash(text, where, names, is_latex=inner is not None)
    reader = (
        Parser(text, where, names, stocks)
        if inner is None
        else latex.Reader(inner, where, names, stocks, terms)
    )
    source = reader.source
    trees = reader.read(compare)
    if not trees:
        source.fail("nothing is compared", 0, "Write two sides, with =, <, <=, > or >= between.")
    if len(trees) > 1:
        source.fail("there is more than one comparison", 0, "Write each as a condition of its own.")
    tree = source.limit_size(trees[0])
    suspect = [
        *(suspicions.in_text(text) if inner is None else ()),
        *suspicions.in_tree(tree, names),
    ]
    warnings = [*source.warnings, *(f"{where}: {message}" for message in suspect)]
    shown = " ".join(text.split()) if inner is None else to_text(tree)
    return Reading(tree, shown, list(dict.fromkeys(warnings)))


def _refuse_lost_backslash(text: str, where: str, names: Collection[str], is_latex: bool) -> None:
    r"""Refuse a Python string in which "\theta" has become a tab and "heta"."""
    for found in re.finditer(r"([\a\b\f\n\r\t\v])([A-Za-z]+)", text):
        command = _ESCAPES[found[1]] + found[2]
        if found[1] == "\n":  # most often the start of a line
            lost = is_latex and command == "nu" and bool({"nu", "ν"} & set(names))
        elif found[1] == "\t":
            lost = command in SWALLOWED_COMMANDS and found[2] not in names and len(command) > 2
        else:
            lost = command in SWALLOWED_COMMANDS
        if lost:
            raise InputError(
                f"{where}: the backslash of \\{command} was taken as an escape. Write LaTeX "
                "between $ signs, in single quotes in TOML and as r'...' in Python."
            )
