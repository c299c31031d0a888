"""Faults to plant in a correct paper. Each changes the paper, and says what it did."""

from collections.abc import Callable, Collection, Mapping, Sequence
from copy import deepcopy
from dataclasses import dataclass, field, replace
from math import log10
from random import Random
from typing import TypeAlias

from invlib.madeup.families import PART_NAMES, Family
from invlib.madeup.optimum import WHOLE
from invlib.madeup.paper import EXAMPLE, TABLE, Paper, Unsuitable, correct_paper, places_for, units

ORDERS = ("zeroth", "first", "second", "third")
# A fault is plain if it spoils over so many digits of some row. Fewer fit too many causes.
PLAIN = 4
LEAST_DIGITS = dict.fromkeys(("reading", "truncation"), 3)  # these may be confined to a column
LEAST_DIGITS |= dict.fromkeys(("slip", "impossible", "not optimal"), 2)  # and these to a number
LEAST_DIGITS |= {"random": 0, "loose": 0, "omitted input": -1, "local optimum": -1}
FACTORS = {0.5: "halved", 3: "multiplied by 3", -1: "with the wrong sign"}


@dataclass(frozen=True)
class Planted:
    """A fault: its `cause` in a word or two, and a `key` that tells it in full.

    Attributes:
        inputs: The true values of the inputs that are misprinted or omitted.
        cells: The row and the symbol of each number that it is confined to, if it is.
        symbols: The results, inputs or parts that it concerns.
        value: The factor, or the true objective of a policy.
    """

    cause: str
    key: str
    inputs: Mapping[str, float] = field(default_factory=dict)
    cells: Collection[tuple[int, str]] = ()
    symbols: Sequence[str] = ()
    value: float = 0


Fault: TypeAlias = Callable[[Paper, Random], Planted]


def plant(
    random: Random,
    families: Sequence[Family],
    faults: Sequence[Fault],
    varied: Sequence[int],
    faint: bool = False,
) -> tuple[Paper, list[Planted]]:
    """Return a paper with these faults, whose table varies one of these numbers of inputs.

    It is drawn again if it cannot take a fault, or if a fault does not show: plainly or, if they
    are to be `faint`, only just.
    """
    while True:
        try:
            paper = correct_paper(random, random.choice(families)(random), random.choice(varied))
            planted = []
            for fault in faults:
                before = deepcopy(paper)
                planted.append(fault(paper, random))
                least = LEAST_DIGITS.get(planted[-1].cause, PLAIN)
                digits = _digits_spoilt(before, paper, planted[-1]) if least >= 0 else 0
                _require(0 < digits <= least if faint else digits > least)
        except Unsuitable:
            continue
        return paper, planted


def _digits_spoilt(before: Paper, after: Paper, planted: Planted) -> float:
    """Return the most digits that a fault spoils in one row: the sum of log10 of its errors."""
    errors = (
        after.errors(before.method)
        if planted.inputs
        else [
            {name: units(text, float(old.printed[name])) for name, text in row.printed.items()}
            for old, row in zip(before.rows, after.rows, strict=True)
        ]
    )
    spoilt = (sum(log10(min(x, 1e6)) for x in row.values() if x > 1.5) for row in errors)
    return max(spoilt)


def _require(condition: object) -> None:
    if not condition:
        raise Unsuitable


def _factor(random: Random) -> float:
    return float(random.uniform(1.05, 1.7) ** random.choice([-1, 1]))


def _misread(random: Random, value: float) -> float:
    factor = random.choice([0.1, 10]) if random.random() < 0.25 else _factor(random)
    return float(f"{value * factor:.3g}")


def _place(paper: Paper, row: int) -> str:
    inputs = (f"{TABLE}, the row for {name} = {x:g}" for name, x in paper.rows[row].inputs.items())
    return next(inputs, f"the {EXAMPLE.lower()}")


def _measured(paper: Paper) -> list[str]:
    return [name for name in paper.places if name not in WHOLE]


def _misstate(paper: Paper, cause: str, stated: Mapping[str, float]) -> Planted:
    true = {name: paper.setting.parameters[name] for name in stated}
    paper.stated.update(stated)
    key = (f"{n} is printed as {stated[n]:g}, and the results use {x:g}." for n, x in true.items())
    return Planted(cause, " ".join(key), true)


def misprinted_input(paper: Paper, random: Random) -> Planted:
    """Any one input: ten times too large or small, or off by 5 to 70 percent."""
    name, value = random.choice(list(paper.setting.parameters.items()))
    return _misstate(paper, "misprinted input", {name: _misread(random, value)})


def slightly_misprinted_input(paper: Paper, random: Random) -> Planted:
    """An input that is off by 0.03 to 0.3 percent, in a paper that prints two more digits."""
    name, value = random.choice(list(paper.setting.parameters.items()))
    paper.places |= {symbol: paper.places[symbol] + 2 for symbol in _measured(paper)}
    paper.print()
    stated = float(f"{value * (1 + random.choice([-3e-4, 3e-4]) * 10 ** random.random()):.5g}")
    return _misstate(paper, "misprinted input", {name: stated})


def two_misprinted_inputs(paper: Paper, random: Random) -> Planted:
    pair = random.sample(list(paper.setting.parameters.items()), 2)
    stated = {name: float(f"{value * _factor(random):.3g}") for name, value in pair}
    for name, value in stated.items():
        alone = replace(paper, stated={**paper.stated, name: value})
        _require(_digits_spoilt(paper, alone, Planted("", "", stated)) > PLAIN)
    return _misstate(paper, "misprinted input", stated)


def exchanged_inputs(paper: Paper, random: Random) -> Planted:
    """Two inputs within a factor of 30 of each other."""
    (one, a), (other, b) = random.sample(list(paper.setting.parameters.items()), 2)
    _require(1 / 30 < a / b < 30)
    return _misstate(paper, "exchanged inputs", {one: b, other: a})


def omitted_input(paper: Paper, random: Random) -> Planted:
    name, value = random.choice(list(paper.setting.parameters.items()))
    paper.stated[name] = "?"
    return Planted("omitted input", f"{name} is not given. It is {value:g}.", {name: value})


def misprinted_row_input(paper: Paper, random: Random) -> Planted:
    _require(paper.rows[1:])
    row = random.randrange(1, len(paper.rows))
    ((name, value),) = paper.rows[row].inputs.items()
    paper.rows[row].inputs[name] = _misread(random, value)
    key = f"In {_place(paper, row)}, the results are those for {name} = {value:g}."
    return Planted("misprinted input", key, {name: value})


def exchanged_rows(paper: Paper, random: Random) -> Planted:
    _require(paper.rows[1:])
    rows = random.sample(range(1, len(paper.rows)), 2)
    one, other = (paper.rows[row] for row in rows)
    one.printed, other.printed = other.printed, one.printed
    key = f"The results in {', and in '.join(_place(paper, row) for row in rows)}, are exchanged."
    return Planted("exchanged rows", key, cells=[(r, name) for r in rows for name in paper.places])


def exchanged_columns(paper: Paper, random: Random) -> Planted:
    one, other = random.sample(_measured(paper), 2)
    for row in paper.rows:
        row.printed[one], row.printed[other] = row.printed[other], row.printed[one]
    key = f"The values of {one} and {other} stand under each other's names."
    return Planted("exchanged columns", key, symbols=(one, other))


def _reprint(paper: Paper, name: str, value: Callable[[Mapping[str, float]], float]) -> None:
    """Print another quantity in a column, to as many significant digits."""
    first = paper.rows[0]
    digits = len(first.printed[name].replace(".", "").lstrip("-0"))
    for row in paper.rows:
        row.values[name] = value(row.values)
    paper.places[name] = places_for(first.values[name], digits)
    paper.print()


def other_units(paper: Paper, random: Random) -> Planted:
    times = [name for name in paper.places if name in ("T", "t1", "tp")]
    _require(times)
    factor, unit = random.choice([(365, "days"), (52, "weeks"), (12, "months")])
    for name in times:
        _reprint(paper, name, lambda values, name=name: factor * values[name])  # type: ignore[misc]
    key = f"Every printed time is in {unit}, and the model's unit is a year."
    return Planted("reading", key, symbols=(*times, str(factor)))


def cost_per_cycle(paper: Paper, random: Random) -> Planted:
    _require("T" in paper.places)
    _reprint(paper, "Z", lambda values: values["Z"] * values["T"])
    return Planted("reading", "Z is per cycle, and not per year.", symbols=("Z", "per cycle"))


def other_result(paper: Paper, random: Random) -> Planted:
    _require("stock" in paper.rows[0].values)
    _reprint(paper, "Q", lambda values: values["stock"])
    key = "Q is the greatest stock, and not the whole order."
    return Planted("reading", key, symbols=("Q", "max_stock"))


def _cut(paper: Paper, rates: Sequence[str], orders: Mapping[str, int], what: str) -> Planted:
    paper.compute(replace(paper.method, rates=tuple(rates), orders=orders))
    order = ORDERS[max(orders.values())]
    key = f"{what} cut after the {order} order in {' and '.join(rates)}. The paper does not say so."
    return Planted("truncation", key)


def hidden_series(paper: Paper, random: Random) -> Planted:
    """Every result, to the first or second order in all the small rates."""
    names = [*paper.setting.parts, *({"Q", "t1", "tp"} & paper.places.keys())]
    orders = dict.fromkeys(names, random.choice([1, 1, 2]))
    return _cut(paper, paper.setting.rates, orders, "Every result is a series,")


def partial_series(paper: Paper, random: Random) -> Planted:
    """Only the order, or one part of the objective, or the series in one of two rates."""
    setting = paper.setting
    choice = random.choice(["order", "part", "rate"])
    if choice == "order":
        return _cut(paper, setting.rates, {"Q": 1}, "Q is a series,")
    if choice == "part":
        part = random.choice(list(setting.parts))
        order = 1 if part in ("DC", "LC") else random.choice([0, 1])
        return _cut(paper, setting.rates, {part: order}, f"The {PART_NAMES[part]} is a series,")
    _require(setting.rates[1:])
    orders = dict.fromkeys([*setting.parts, *({"Q", "t1"} & paper.places.keys())], 1)
    return _cut(paper, [random.choice(setting.rates)], orders, "Every result is a series,")


def typed_series(paper: Paper, random: Random) -> Planted:
    """The usual first-order equations, which the study gives."""
    setting = paper.setting
    _require(setting.series)
    paper.equations = dict(setting.series)
    paper.compute(replace(paper.method, rates=setting.rates, orders=setting.orders))
    return Planted("truncation", "The paper's equations are truncated series.")


def wrong_equation(paper: Paper, random: Random) -> Planted:
    """Of those equations in named parts, one has a wrong factor."""
    typed_series(paper, random)
    part, factor = random.choice(["OC", "PC", "HC"]), random.choice([0.5, 2, 2 / 3])
    parts = {"OC": "A/T", "PC": "c*Q/T", "HC": "h*D*T/2"}
    parts[part] += {0.5: "/2", 2: "*2"}.get(factor, "*2/3")
    paper.equations |= {**parts, "Z": "OC + PC + HC"}
    paper.compute(replace(paper.method, factors={part: factor}))
    key = f"The equation for {part} is {factor:.3g} times what the assumptions give."
    return Planted("wrong equation", key, symbols=(part,), value=factor)


def _weigh(paper: Paper, random: Random, factor: float, how: str) -> Planted:
    part = random.choice(list(paper.setting.parts))
    paper.compute(replace(paper.method, factors={part: factor}))
    _require(all(row.values.get("m", 2) > 1 for row in paper.rows))  # no optimum but on a bound
    key = f"The objective that was optimised and printed has the {PART_NAMES[part]} {how}."
    return Planted("wrong factor", key, symbols=(part,), value=factor)


def term_left_out(paper: Paper, random: Random) -> Planted:
    return _weigh(paper, random, 0, "left out")


def term_counted_twice(paper: Paper, random: Random) -> Planted:
    return _weigh(paper, random, 2, "counted twice")


def wrong_factor(paper: Paper, random: Random) -> Planted:
    return _weigh(paper, random, *random.choice(list(FACTORS.items())))


def other_symbol(paper: Paper, random: Random) -> Planted:
    """In one part of the objective, an input within a factor of 30 stands for the right one."""
    values = paper.setting.parameters
    part, old = random.choice([(p, n) for p, names in paper.setting.parts.items() for n in names])
    new = random.choice([name for name in values if name != old])
    _require(1 / 30 < values[new] / values[old] < 30)
    paper.compute(replace(paper.method, symbols={part: (old, new)}))
    key = f"The {PART_NAMES[part]} was computed with {new} in place of {old}."
    return Planted("other symbol", key, symbols=(old, new))


def _slip(paper: Paper, random: Random, kinds: Sequence[str]) -> Planted:
    """At any digit of any result. Half of the slips of a digit keep the width of their column."""
    row, name = random.randrange(len(paper.rows)), random.choice(_measured(paper))
    printed = paper.rows[row].printed
    text = printed[name]
    digits, point = text.replace(".", ""), len(text.partition(".")[0])
    _require(digits.isdigit() and digits[1:])
    at, slip = random.randrange(len(digits) - 1), random.choice(kinds)
    if slip == "a digit dropped":
        digits, point = digits[:at] + digits[at + 1 :], point - (at < point)
    elif slip == "a digit doubled":
        digits, point = digits[: at + 1] + digits[at:], point + (at < point)
    elif slip == "two digits swapped":
        digits = digits[:at] + digits[at + 1] + digits[at] + digits[at + 2 :]
    else:
        point += random.choice([-1, 1])
    whole, fraction = digits[:point].ljust(point, "0").lstrip("0") or "0", digits[point:]
    if len(kinds) > 1 and random.random() < 0.5:
        fraction = (fraction + "0")[: len(text.partition(".")[2])]
    printed[name] = f"{whole}.{fraction}".rstrip(".")
    key = f"In {_place(paper, row)}, {name} = {printed[name]} is {text} with {slip}."
    return Planted("slip", key, cells=[(row, name)])


def digit_slip(paper: Paper, random: Random) -> Planted:
    return _slip(paper, random, ["a digit dropped", "a digit doubled", "two digits swapped"])


def shifted_point(paper: Paper, random: Random) -> Planted:
    return _slip(paper, random, ["the point shifted"])


def policy_not_optimal(paper: Paper, random: Random) -> Planted:
    """One row's results are right for a cycle that is 5 to 70 percent from the best."""
    at, name = random.randrange(len(paper.rows)), paper.setting.symbols[0]
    row = paper.rows[at]
    value = row.values[name] * _factor(random)
    values = paper.solve({**row.inputs, name: max(1, round(value)) if name in WHOLE else value})
    key = f"In {_place(paper, at)}, the best {name} is {row.printed[name]}, not the one printed."
    row.printed = paper.typeset(values)
    return Planted("not optimal", key, cells=[(at, name)], value=values["Z"])


def loose_optimiser(paper: Paper, random: Random) -> Planted:
    """Every row's results are right for a cycle that is up to 0.3 percent from the best."""
    _require("T" in paper.places)
    for row in paper.rows:
        row.values = paper.solve(
            {**row.inputs, "T": row.values["T"] * random.uniform(0.997, 1.003)}
        )
    paper.print()
    return Planted("loose", "Each cycle is up to 0.3% from the best: the search stopped early.")


def rounded_cycle(paper: Paper, random: Random) -> Planted:
    """The cycle is printed to three digits, and the other results are computed from those."""
    _require("T" in paper.places and "share" not in paper.setting.bounds)
    paper.places["T"] = places_for(paper.rows[0].values["T"], 3)
    for row in paper.rows:
        row.values = paper.solve({**row.inputs, "T": float(paper.typeset(row.values)["T"])})
    paper.print()
    return Planted("loose", "The other results are computed from the rounded cycle.")


def impossible_result(paper: Paper, random: Random) -> Planted:
    """An order of 20 to 95 percent of the cycle's demand, or such a cost for the orders alone."""
    _require(not paper.setting.is_general)
    at = random.randrange(len(paper.rows))
    row, name = paper.rows[at], "Q" if paper.method.maximises else random.choice(["Q", "Z"])
    least = row.values["sold" if name == "Q" else "OC"]
    row.printed[name] = paper.typeset(row.values | {name: least * random.uniform(0.2, 0.95)})[name]
    bound = "the demand of its cycle" if name == "Q" else "the cost of the orders alone"
    key = f"In {_place(paper, at)}, {name} is less than {bound}."
    return Planted("impossible", key, cells=[(at, name)])


def local_optimum(paper: Paper, random: Random) -> Planted:
    """For `WITH_LOCAL_OPTIMUM`, whose results are the best only among short cycles."""
    return Planted("local optimum", "The optimum is only local: a much longer cycle does better.")


def random_errors(paper: Paper, random: Random) -> Planted:
    """One result, all of a row's, or all of the paper's, each off by its own 0.1 to 20 percent."""
    extent = random.choice(["cell", "row", "paper"])
    names = [random.choice(_measured(paper))] if extent == "cell" else _measured(paper)
    for row in paper.rows if extent == "paper" else [random.choice(paper.rows)]:
        for name in names:
            row.values[name] *= 1 + random.choice([-1, 1]) * 0.001 * 200 ** random.random()
    paper.print()
    return Planted("random", "Some results are off by amounts that have no cause.")


def spoilt_rows(paper: Paper, random: Random) -> Planted:
    """A third of the rows, in which every result is off by its own 1 to 10 percent."""
    for row in random.sample(paper.rows, len(paper.rows) // 3):
        for name in _measured(paper):
            row.values[name] *= 1 + random.choice([-1, 1]) * 0.01 * 10 ** random.random()
    paper.print()
    return Planted("random", "A third of the rows are off by amounts that have no cause.")
