"""The conventions by which a notebook's cells become exercises, solutions and prose.

Notebooks hold plain Markdown, which Jupyter, Colab and GitHub can all show::

    ### Exercise 1 (pencil): A title     starts an exercise
    #### Solution                        alone in its cell, starts the solution

A solution runs until the next cell that starts with a heading, so it has none of its own.
"""

import ast
import re
from collections.abc import Collection
from dataclasses import dataclass
from itertools import pairwise

from nbformat import NotebookNode

# Calls whose only work is to write prose or alt text, or to show a part of an audit.
PROSE_CALLS = frozenset({"say", "show"})
AUDIT_CALLS = frozenset({"costs", "finding", "findings", "side_by_side", "verdicts"})

_EXERCISE = re.compile(r"### Exercise (\d+) \((pencil|computer)\): (.+)")
_SOLUTION = "#### Solution"
_CONVENTION = re.compile(r"^#+ (Exercise \d|Solution$).*", re.MULTILINE)
_HEADING = re.compile(r"#+ ")


@dataclass(frozen=True)
class Exercise:
    """One exercise. `question` and `solution` are ranges of cells, each from its heading."""

    number: int
    kind: str
    title: str
    question: range
    solution: range


def exercises(notebook: NotebookNode) -> list[Exercise]:
    """Find a notebook's exercises. Raise ValueError where it breaks the convention."""
    texts = [cell.source.strip() if cell.cell_type == "markdown" else "" for cell in notebook.cells]
    headings = [index for index, text in enumerate(texts) if _HEADING.match(text)]
    following = dict(pairwise([*headings, len(texts)]))
    found: list[Exercise] = []
    for index, text in enumerate(texts):
        if match := _EXERCISE.match(text):
            start = following[index]
            if texts[start : start + 1] != [_SOLUTION]:
                raise ValueError(f"{match[0]!r} needs a cell that holds only {_SOLUTION!r}.")
            if int(match[1]) != len(found) + 1:
                raise ValueError(f"{match[0]!r} should be number {len(found) + 1}.")
            question, solution = range(index, start), range(start, following[start])
            if any(after.startswith("####") for after in texts[solution.stop : solution.stop + 1]):
                raise ValueError(f"The solution of {match[0]!r} must have no headings in it.")
            found.append(Exercise(len(found) + 1, match[2], match[3], question, solution))
            text = text[match.end() :]
        elif found and index == found[-1].solution.start:
            continue
        if stray := _CONVENTION.search(text):
            raise ValueError(
                f"{stray[0]!r} must start a cell, as '### Exercise 1 (pencil): Title' "
                f"or, after one, as {_SOLUTION!r}."
            )
    return found


def shown_code(source: str, hidden: Collection[str] = PROSE_CALLS) -> str:
    """Return a code cell without its top-level calls of the `hidden` functions of `report`.

    >>> shown_code('cost = 3\\nreport.say(f"It costs {cost}.")')
    'cost = 3'
    """
    try:
        statements = ast.parse(source).body
    except SyntaxError:  # an IPython magic
        return source
    lines = source.splitlines()
    for statement in reversed(statements):
        match statement:
            case ast.Expr(ast.Call(ast.Attribute(ast.Name("report"), name))) if name in hidden:
                del lines[statement.lineno - 1 : statement.end_lineno]
    return re.sub(r"\n{4,}", "\n\n\n", "\n".join(lines)).strip("\n")
