"""A study, and the audit that checking it gives. Each refers to the other."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from types import ModuleType
from typing import Any, Literal, TypeAlias

from invlib.audit import cost
from invlib.audit.checking import check_numbers, unchecked, without_value
from invlib.audit.cost import Cost
from invlib.audit.equations import Equation, read_equations
from invlib.audit.findings import Finding, link
from invlib.audit.numbers import Numbers
from invlib.audit.ranking import rank
from invlib.audit.statement import Statement
from invlib.audit.study_file import read_study
from invlib.audit.symbols import definitions_of, meaning
from invlib.errors import InputError, suggest
from invlib.files import PathLike
from invlib.formula import Formula
from invlib.progress import Progress

Findings: TypeAlias = Callable[["Study", Numbers], Iterable[Finding]]


def _diagnosis() -> ModuleType:
    """The one door upward: `Study.check` diagnoses, and `invlib.diagnosis` builds on this package.

    A check calls its `estimate` and its `diagnose`. Nothing else here may import it.
    """
    import invlib.diagnosis

    return invlib.diagnosis


@dataclass(frozen=True, eq=False)
class Study(Statement):
    """A paper's assumptions, its own equations and the numbers that it printed.

    Attributes:
        name: The name of its file or, for a ``study.toml``, of the folder.
        model: The stated assumptions, as a `Model`.
        paper: The ``[paper]`` table.
        ours: The equations and inputs that were rebuilt or fitted, each with the reason.

    >>> from invlib import papers
    >>> study = papers.load("linear-decay-epq")
    >>> round(study.by_equations()["T"], 4), round(study.by_exact()["T"], 4)
    (4.6612, 4.36)
    >>> study.check().numbers.one(name="T").by_equations.verdict
    'match'
    """

    findings: Findings | None = field(default=None, repr=False)

    @classmethod
    def from_file(
        cls,
        path: PathLike,
        equations: Mapping[str, Equation] | None = None,
        findings: Findings | None = None,
    ) -> "Study":
        """Read a study file, or the ``study.toml`` in a folder. No file can load or run code.

        Args:
            path: The file or folder.
            equations: Python functions that join ``[equations]``. Their arguments name the
                parameters and results that they use, and are NumPy arrays.
            findings: A function of the study and its checked numbers that gives its findings.
        """
        return cls(**vars(read_study(path, equations)), findings=findings)

    def check(self, progress: bool = False) -> "Audit":
        """Give each printed number its two verdicts, find the causes, and work out what they cost.

        With `progress`, work that takes over a second shows its progress in a terminal.
        """
        if not self.rows:
            raise InputError(
                f"{self.files[0] if self.files else self.name}: there is nothing to check. "
                "Add a [[printed]] block with the numbers that the paper prints."
            )
        study, found = self, list[Finding]()
        with Progress("rows checked", len(self.rows), progress) as bar:

            def tell(step: str) -> None:
                bar.label = f"{step}: "
                bar.advance()

            if self.missing:
                tell("Estimating omitted inputs")
                values, found = _diagnosis().estimate(self)
                if unknown := [name for name in self.missing if name not in values]:
                    reason = f"The value of {unknown[0]} is not known."
                    costs = cost.unknown(self, reason)
                    return Audit(self, *link(unchecked(self, reason), found), costs)
                study = replace(self, model=self.model.replace(**values), missing=())
            tell("Recomputing")
            numbers = check_numbers(study, {}, bar.advance)
            found = study._explain(
                numbers, found, self.missing, lambda cause: tell(f"Looking for causes ({cause})")
            )
            tell("Working out the cost")
            costs = cost.measure(study, numbers, found)
            return Audit(study, *link(numbers, rank(study, found, costs)), costs)

    def _explain(
        self,
        numbers: Numbers,
        found: list[Finding],
        estimated: Iterable[str],
        tell: Callable[[str], object],
    ) -> list[Finding]:
        def unclaimed() -> Numbers:
            claimed = {number.index for finding in found for number in finding.explains}
            return Numbers(
                number
                for number in numbers
                if number.index not in claimed
                and (number.differs or (number.by_exact.value is None and not self.findings))
            )

        if self.findings:
            found += self.findings(self, numbers)
        if left := unclaimed():
            found += _diagnosis().diagnose(self, numbers, left, estimated, tell)
            found += without_value(self, unclaimed(), "exact")
        if self.has_equations and not self.findings:
            found += without_value(self, numbers, "equations")
        return found

    def numbers(self, /, **parameters: float) -> Numbers:
        """Return the verdicts alone, with no findings, and with any base parameters changed."""
        return check_numbers(self, parameters, lambda _: None)

    def with_equations(self, /, **changes: Equation | None) -> "Study":
        """Return the study with some equations replaced or, with None, removed, and no findings."""
        stated = definitions_of(self.model, self.results)
        replaced = {*changes, *(meaning(n, stated) for n in changes if n not in self.equations)}
        table: dict[str, object] = {
            n: old for n, old in self.equations.items() if n not in replaced
        }
        table |= {name: new for name, new in changes.items() if new is not None}
        equations = read_equations(table, self.model, self.results)
        return replace(self, equations=equations, findings=None)


@dataclass(frozen=True)
class Audit:
    """Every printed number of a `study` with its verdicts, the `findings`, and their `costs`.

    The findings are ranked by severity. `costs` has a `Cost` for each example or row of a table.

    >>> from invlib import papers
    >>> audit = papers.load("linear-decay-epq").check()
    >>> audit.standing, f"{audit.policy_loss:.2%}", f"{audit.objective_error:.1%}"
    ('slightly off', '0.08%', '1.3%')
    >>> audit.outcome, audit.numbers.counts("exact")["differs"]
    ('partial', 10)
    """

    study: Study
    numbers: Numbers = field(repr=False)
    findings: tuple[Finding, ...] = field(repr=False)
    costs: tuple[Cost, ...] = field(default=(), repr=False)

    @property
    def policy_loss(self) -> float | None:
        """The share of the exact optimum that is lost by following the printed decisions.

        It comes from the first example that prints them all, and is None if it has no value.
        """
        return cost.leading(self.costs, "policy_loss").value

    @property
    def objective_error(self) -> float | None:
        """The error of the printed objective, as a share of the exact one at the printed decisions.

        It comes from the first example that prints both, and is None if it has no value.
        """
        return cost.leading(self.costs, "objective_error").value

    @property
    def warnings(self) -> tuple[str, ...]:
        """What may be misread, and examples that cannot be run or print two policies."""
        doubts = (warning for table in self.study.tables for warning in table.warnings)
        written = (*self.study.results.values(), *self.study.equations.values())
        formulas = (text for x in written if isinstance(x, Formula) for text in x.warnings)
        return (*self.study.model.warnings, *formulas, *doubts, *cost.warnings(self.costs))

    @property
    def standing(self) -> str:
        """The paper in a few words, such as ``holds``, ``slightly off`` or ``cannot be run``."""
        return cost.standing(self.costs, self.numbers)

    @property
    def outcome(self) -> Literal["full", "partial", "failed"]:
        """How the replication went.

        It is ``full`` if every number holds, by the equations and exactly, ``failed`` if fewer
        than half of the results reproduce, and otherwise ``partial``. Without equations, a number
        reproduces if it holds exactly.
        """
        route: Literal["equations", "exact"] = "equations" if self.study.has_equations else "exact"
        if all(number.by(route).holds and number.by_exact.holds for number in self.numbers):
            return "full"
        results = self.numbers.results() or self.numbers
        reproduced = sum(number.by(route).holds for number in results)
        return "failed" if 2 * reproduced < len(results) else "partial"

    def finding(self, id: str) -> Finding:
        """Return the finding with this id."""
        findings = {finding.id: finding for finding in self.findings}
        if id not in findings:
            raise InputError(f"{self.study.name} has no finding {id!r}. {suggest(id, findings)}")
        return findings[id]

    def to_dict(self) -> dict[str, Any]:
        """Return one entry of the list that ``invlib check --json`` prints."""
        return {
            "study": self.study.name,
            "standing": self.standing,
            **cost.shares({name: cost.leading(self.costs, name) for name in cost.MEASURES}),
            "warnings": list(self.warnings),
            "ours": dict(self.study.ours),
            "tables": [table.to_dict() for table in self.study.tables],
            "examples": [example.to_dict() for example in self.costs],
            "numbers": [number.to_dict() for number in self.numbers],
            "findings": [finding.to_dict() for finding in self.findings],
        }
