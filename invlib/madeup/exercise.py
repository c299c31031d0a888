"""A made-up paper for a student to referee, and its answer key."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from decimal import ROUND_HALF_UP
from random import Random

from invlib.madeup import faults
from invlib.madeup.families import MEANINGS, SHORT
from invlib.madeup.optimum import WHOLE
from invlib.madeup.paper import EXAMPLE, TABLE, Paper, places_for

THROUGHOUT: tuple[faults.Fault, ...] = (
    faults.misprinted_input,
    faults.exchanged_inputs,
    faults.hidden_series,
    faults.partial_series,
    faults.other_units,
    faults.cost_per_cycle,
    faults.other_result,
    faults.term_left_out,
    faults.term_counted_twice,
    faults.other_symbol,
)
IN_ONE_PLACE: tuple[faults.Fault, ...] = (
    faults.digit_slip,
    faults.shifted_point,
    faults.exchanged_rows,
)
VARIED = 3  # inputs in the sensitivity table
KEY_DIGITS = 7
TASK = """Referee this paper. Which of its numbers follow from its assumptions? For those that do
not, find the cause, show it by computation, and say what it costs someone who follows the paper.
`study.toml` holds the model and the numbers as printed, ready for `invlib solve`, `invlib sweep`
and `invlib check`."""


@dataclass(frozen=True)
class Exercise:
    """The student's `files`, by name, and the instructor's `key`."""

    files: dict[str, str]
    key: str


def exercise(seed: int) -> Exercise:
    """Return the paper of a seed. One fault runs through it, and one is confined to a place.

    >>> list(exercise(1).files)
    ['paper.md', 'study.toml', 'table1.csv']
    """
    random = Random(f"exercise {seed}")
    chosen = [random.choice(THROUGHOUT), random.choice(IN_ONE_PLACE)]
    paper, planted = faults.plant(random, SHORT, chosen, [VARIED])
    return Exercise({"paper.md": _article(paper), **paper.files()}, _key(paper, planted, seed))


def _table(lines: Sequence[Iterable[str]]) -> str:
    header, *body = (list(line) for line in lines)
    return "\n".join(f"| {' | '.join(line)} |" for line in (header, ["---"] * len(header), *body))


def _article(paper: Paper) -> str:
    setting = paper.setting
    meanings = MEANINGS | setting.meanings
    inputs = [(name, meanings[name], f"{value:g}") for name, value in paper.stated.items()]
    results = [(name, meanings[name], text) for name, text in paper.rows[0].printed.items()]
    formulas = [(key.replace("_", " "), f"`{x}`") for key, x in setting.tables["model"].items()]
    aim = "maximise" if paper.method.maximises else "minimise"
    sections = [
        f"# An inventory model with {setting.title}",
        "*A made-up paper, with faults planted in it.*",
        "## Assumptions",
        f"{setting.story} Time is in years, and t is the time since the cycle began. Every unit "
        f"that is bought or made is paid for. We {aim} Z, the {meanings['Z']}.",
        _table([("Quantity", "Formula"), *formulas]),
        f"## {EXAMPLE}",
        _table([("Input", "Meaning", "Value"), *inputs]),
        "The optimal policy is:",
        _table([("Result", "Meaning", "Value"), *results]),
        f"## {TABLE}: sensitivity",
        "Each row changes one input, and leaves the others as in the example.",
        _table(paper.cells()),
        "## Your task",
        TASK,
    ]
    return "\n\n".join(sections) + "\n"


def _key(paper: Paper, planted: Sequence[faults.Planted], seed: int) -> str:
    right = replace(paper, rows=[replace(row) for row in paper.rows])
    right.rounding, best = ROUND_HALF_UP, replace(paper, method=paper.setting.method).solve({})
    right.places = {n: 0 if n in WHOLE else places_for(best[n], KEY_DIGITS) for n in paper.places}
    right.compute(paper.setting.method)
    example = right.rows[0].printed
    sections = [
        f"# Answer key: an inventory model with {paper.setting.title}",
        f"Written by `invlib exercise FOLDER --seed {seed}`.",
        "## The planted faults",
        "\n".join(f"{at}. {fault.key}" for at, fault in enumerate(planted, 1)),
        "A slip in the last digits can look like any small error, and a wrong factor like a "
        "misprinted input. Credit an answer that fits the numbers and says what it cannot tell.",
        "## The right numbers",
        "These follow from the assumptions, with the inputs that the results were computed from.",
        _table([example, example.values()]),
        _table(right.cells()),
    ]
    return "\n\n".join(sections) + "\n"
