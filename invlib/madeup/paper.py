"""A made-up paper: a model, an example and perhaps a sensitivity table, as they are printed."""

import json
from collections.abc import Mapping
from dataclasses import dataclass, field
from decimal import ROUND_DOWN, ROUND_HALF_UP, ROUND_UP, Decimal
from math import floor, inf, log10
from random import Random
from typing import Any

from invlib.madeup.families import Setting
from invlib.madeup.optimum import WHOLE, Method, optimum

STEPS = (0.8, 0.9, 1.1, 1.2)  # by which a table multiplies each input that it varies
EXAMPLE, TABLE = "Example", "Table 1"


class Unsuitable(Exception):
    """This draw will not do: it has no optimum, or cannot show the fault."""


@dataclass
class Row:
    """The `inputs` that a row sets, its computed `values`, and those as `printed`."""

    inputs: dict[str, float]
    values: dict[str, float] = field(default_factory=dict)
    printed: dict[str, str] = field(default_factory=dict)


@dataclass
class Paper:
    """The first of its `rows` is the example, and the rest are a table.

    Attributes:
        method: How it computes its results, from the inputs of its `setting`.
        stated: The inputs as it prints them.
        places: The decimals of each result.
        bare: An input that the study writes as a number in `[model]`.
    """

    setting: Setting
    method: Method
    stated: dict[str, float | str]
    rows: list[Row]
    rounding: str
    places: dict[str, int] = field(default_factory=dict)
    equations: dict[str, str] = field(default_factory=dict)
    bare: str = ""

    def solve(self, inputs: Mapping[str, float]) -> dict[str, float]:
        """Return the paper's results for a row's inputs, which may hold decisions fixed."""
        found = optimum(self.method, {**self.setting.parameters, **inputs}, self.setting.bounds)
        if found is None:
            raise Unsuitable
        return found

    def compute(self, method: Method) -> None:
        """Work out and print every row by this method."""
        self.method = method
        for row in self.rows:
            row.values = self.solve(row.inputs)
        self.print()

    def print(self) -> None:
        """Print every row from its values."""
        for row in self.rows:
            row.printed = self.typeset(row.values)

    def typeset(self, values: Mapping[str, float]) -> dict[str, str]:
        """Return results as this paper prints them."""
        return {n: typeset(values[n], places, self.rounding) for n, places in self.places.items()}

    def errors(self, method: Method) -> list[dict[str, float]]:
        """Return by how many units each number is off what a method gives for the stated inputs."""
        stated = {name: x for name, x in self.stated.items() if not isinstance(x, str)}
        errors = []
        for row in self.rows:
            right = optimum(method, stated | row.inputs, self.setting.bounds)
            errors.append(
                {n: units(text, right[n] if right else inf) for n, text in row.printed.items()}
            )
        return errors

    def cells(self) -> list[list[str]]:
        """Return its table, under a header. A blank input has its stated value."""
        varied = list(dict.fromkeys(name for row in self.rows for name in row.inputs))
        lines = [
            [*(f"{r.inputs[n]:g}" if n in r.inputs else "" for n in varied), *r.printed.values()]
            for r in self.rows[1:]
        ]
        return [[*varied, *self.places], *lines]

    def files(self) -> dict[str, str]:
        """Return the text of its study file and of its table, by name."""
        tables: dict[str, Mapping[str, Any]] = {
            "paper": {"title": f"An inventory model with {self.setting.title} (made up)"},
            "parameters": {name: x for name, x in self.stated.items() if name != self.bare},
            **self.setting.tables,
            "equations": self.equations,
        }
        if self.bare:
            value = self.stated[self.bare]
            tables["model"] = {
                k: value if f == self.bare else f for k, f in tables["model"].items()
            }
        blocks = [{"where": EXAMPLE, **self.rows[0].printed}]
        files = {}
        if self.rows[1:]:
            blocks.append({"where": TABLE, "table": "table1.csv"})
            files["table1.csv"] = "".join(",".join(line) + "\n" for line in self.cells())
        return {"study.toml": study_text(tables, blocks), **files}


def typeset(value: float, places: int, rounding: str) -> str:
    """Return a value with so many decimals.

    >>> typeset(2.718, 2, ROUND_DOWN), typeset(2.718, 0, ROUND_UP)
    ('2.71', '3')
    """
    return f"{Decimal(f'{value:.12g}').quantize(Decimal(1).scaleb(-places), rounding):f}"


def units(text: str, value: float) -> float:
    """Return how far a printed number is from a value, in units of its last digit."""
    return abs(float(text) - value) * 10.0 ** len(text.partition(".")[2])


def places_for(value: float, digits: int) -> int:
    """Return the decimals that give a value so many significant digits."""
    return max(0, digits - 1 - floor(log10(abs(value) or 1)))


def any_rounding(random: Random) -> str:
    """One paper in three cuts its numbers off, or rounds them up."""
    return random.choice([ROUND_HALF_UP] * 4 + [ROUND_DOWN, ROUND_UP])


def study_text(tables: Mapping[str, Mapping[str, Any]], blocks: list[dict[str, Any]]) -> str:
    """Return a study file with these tables and `[[printed]]` blocks."""
    titled = [(f"[{title}]", table) for title, table in tables.items() if table]
    titled += [("[[printed]]", block) for block in blocks]
    return "\n".join(
        f"{title}\n" + "".join(f"{_key(key)} = {_toml(x)}\n" for key, x in table.items())
        for title, table in titled
    )


def _key(name: str) -> str:
    return name if name.isascii() else json.dumps(name)


def _toml(value: object) -> str:
    if isinstance(value, Mapping):
        return "{ " + ", ".join(f"{_key(key)} = {_toml(x)}" for key, x in value.items()) + " }"
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(_toml, value))}]"
    return f"{value:.15g}" if isinstance(value, float) else json.dumps(value)


def correct_paper(
    random: Random, setting: Setting, varied: int, steps: tuple[float, ...] = STEPS
) -> Paper:
    """Return a paper whose table varies so many inputs. Results have 3 to 7 significant digits."""
    rows = [Row({})]
    for name in random.sample(list(setting.parameters), varied):
        rows += [Row({name: float(f"{setting.parameters[name] * x:.4g}")}) for x in steps]
    paper = Paper(setting, setting.method, dict(setting.parameters), rows, any_rounding(random))
    paper.compute(setting.method)
    digits = random.randint(4, 6)
    for name in setting.symbols:
        places = places_for(rows[0].values[name], digits + random.randint(-1, 1))
        paper.places[name] = 0 if name in WHOLE else places
    paper.print()
    return paper
