"""A printed number with its two verdicts, and ways to pick numbers out of a paper."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import Any, Literal

from invlib.audit.verdicts import VERDICTS, Check, Printed, Verdict

Route = Literal["equations", "exact"]
ROUTES: tuple[Route, ...] = ("equations", "exact")


def plain(value: float) -> int | float:
    """Return an input as it was typed: 110, not 110.0."""
    return int(value) if float(value).is_integer() and abs(value) < 1e15 else float(value)


def describe(inputs: Mapping[str, float]) -> str:
    """Return the inputs of a row as text, such as ``m = 9, s = 40``."""
    return ", ".join(f"{name} = {plain(value)}" for name, value in inputs.items())


@dataclass(frozen=True)
class Number:
    """One number that a paper printed, checked twice.

    `by_equations` and `by_exact` each have a `value` and a `verdict`. `printed` has the `text`,
    and the `interval` of values that round to it. `inputs` are those that its row sets, and
    `findings` the ids of the findings that explain it. `restates_input` says that it follows
    from the inputs with nothing solved, and `repeats` is the index of its first printing, if this
    is a later one. Each check's `rests_on` names what we rebuilt or fitted to obtain it.

    >>> from invlib import papers
    >>> number = papers.load("stock-dependent-demand").numbers().one(name="t2", a=110)
    >>> number.printed.text, round(number.by_exact.value, 5), number.by_exact.verdict
    ('1.899', 1.89916, 'match')
    """

    index: int
    row: int
    where: str
    name: str
    inputs: Mapping[str, float]
    printed: Printed
    by_equations: Check
    by_exact: Check
    findings: tuple[str, ...] = ()
    restates_input: bool = False
    repeats: int | None = None

    def by(self, route: Route) -> Check:
        """Return `by_equations` or `by_exact`."""
        return {"equations": self.by_equations, "exact": self.by_exact}[route]

    @property
    def differs(self) -> bool:
        """Whether either verdict is ``differs``."""
        return "differs" in (self.by_equations.verdict, self.by_exact.verdict)

    @property
    def is_result(self) -> bool:
        """Whether it counts as a result: it neither restates an input nor repeats a number."""
        return not self.restates_input and self.repeats is None

    @property
    def counts_as(self) -> Literal["result", "input", "repeat"]:
        """How it is counted."""
        return "result" if self.is_result else "input" if self.restates_input else "repeat"

    def to_dict(self) -> dict[str, Any]:
        """Return the number as ``invlib check --json`` prints it."""
        return {
            "where": self.where,
            "name": self.name,
            "inputs": {name: plain(value) for name, value in self.inputs.items()},
            "printed": self.printed.text,
            "interval": [float(end) for end in self.printed.interval],
            **{
                f"by_{route}": {"value": self.by(route).value, "verdict": self.by(route).verdict}
                for route in ROUTES
            },
            "findings": list(self.findings),
            "counts_as": self.counts_as,
            "rests_on": {route: list(self.by(route).rests_on) for route in ROUTES},
        }


class Numbers(tuple[Number, ...]):
    """A tuple of checked numbers, in the order of the study file.

    >>> from invlib import papers
    >>> numbers = papers.load("stock-dependent-demand").numbers()
    >>> [number.printed.text for number in numbers.select(where="Table 1", a=120)]
    ['1.853', '830.17', '1612.26']
    >>> numbers.differing()
    ()
    """

    __slots__ = ()

    def select(
        self, where: str | None = None, name: str | Collection[str] | None = None, **inputs: float
    ) -> "Numbers":
        """Return those printed at `where`, with this name or names, in rows with these inputs."""
        names = [name] if isinstance(name, str) else name
        return Numbers(
            number
            for number in self
            if where in (None, number.where)
            and (names is None or number.name in names)
            and inputs.items() <= number.inputs.items()
        )

    def one(self, where: str | None = None, name: str | None = None, **inputs: float) -> Number:
        """Return the only number that `select` gives, or raise LookupError."""
        found = self.select(where, name, **inputs)
        if len(found) != 1:
            raise LookupError(f"{len(found)} numbers, not one, have {where=}, {name=}, {inputs=}.")
        return found[0]

    def differing(self, by: Route | None = None) -> "Numbers":
        """Return those that differ by ``"equations"``, by ``"exact"`` or, by default, by either."""
        return Numbers(n for n in self if (n.by(by).verdict == "differs" if by else n.differs))

    def results(self) -> "Numbers":
        """Return those that neither restate an input nor repeat an earlier number."""
        return Numbers(number for number in self if number.is_result)

    def counts(self, by: Route) -> dict[Verdict, int]:
        """Return how many have each verdict."""
        return {verdict: sum(n.by(by).verdict == verdict for n in self) for verdict in VERDICTS}
