"""A study: a model, and what a paper printed about it."""

import math
import os
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from numbers import Real
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np

from invlib.audit.checking import check_numbers, collect, without_value
from invlib.audit.equations import Equation, read_equations, refuse_unused
from invlib.audit.findings import Finding, link
from invlib.audit.numbers import ROUTES, Numbers, Route
from invlib.audit.outcome import Audit
from invlib.audit.progress import progress_bar
from invlib.audit.recompute import Outcome, hold, recompute
from invlib.audit.rows import Row, read_rows
from invlib.audit.symbols import (
    Definitions,
    compute,
    definitions_of,
    meaning,
    read_results,
    result_names,
)
from invlib.audit.verdicts import Check
from invlib.errors import InputError, suggest
from invlib.files import PathLike, read_toml
from invlib.formula import Formula, normalise_name
from invlib.model import Model

Findings: TypeAlias = Callable[["Study", Numbers], Iterable[Finding]]

STUDY_FILE = "study.toml"


@dataclass(frozen=True, eq=False)
class Study:
    """A paper's assumptions, its own equations and the numbers that it printed.

    Attributes:
        name: The name of its file or, for a ``study.toml``, of the folder.
        model: The stated assumptions, as a `Model`.
        paper: The ``[paper]`` table.

    >>> from invlib import papers
    >>> study = papers.load("linear-decay-epq")
    >>> round(study.by_equations()["T"], 4), round(study.by_exact()["T"], 4)
    (4.6612, 4.36)
    >>> study.check().numbers.one(name="T").by_equations.verdict
    'match'
    """

    name: str
    model: Model = field(repr=False)
    paper: Mapping[str, Any] = field(default_factory=dict, repr=False)
    results: Mapping[str, Formula] = field(default_factory=dict, repr=False)
    equations: Definitions = field(default_factory=dict, repr=False)
    rows: tuple[Row, ...] = field(default=(), repr=False)
    missing: tuple[str, ...] = field(default=(), repr=False)
    files: tuple[Path, ...] = field(default=(), repr=False)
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
        file = study_file(path)
        tables = read_toml(file)
        try:
            paper = tables.get("paper", {})
            if not isinstance(paper, Mapping):
                raise InputError('[paper] must be a table, with a line such as title = "...".')
            missing = _set_missing_aside(tables)
            model = _read_model(tables)
            results = read_results(tables.get("results", {}), model)
            written = tables.get("equations", {})
            if equations and isinstance(written, Mapping):
                written = {**written, **equations}
            own = read_equations(written, model, results)
            refuse_unused(own, [*result_names(model), *results])
            rows, sources = read_rows(tables.get("printed", []), model, results, file.parent)
        except InputError as error:
            raise InputError(f"{file}: {error}") from None
        name = file.resolve().parent.name if file.name == STUDY_FILE else file.stem
        files = (file, *sources)
        return cls(name, model, paper, results, own, tuple(rows), missing, files, findings)

    @property
    def title(self) -> str:
        """The paper's title, or else the study's name."""
        return str(self.paper.get("title") or self.name)

    @property
    def has_equations(self) -> bool:
        """Whether the paper's own equations were given."""
        return bool(self.equations)

    def check(self, progress: bool = False) -> Audit:
        """Give each printed number its two verdicts, and find the causes of those that differ.

        With `progress`, work that takes over a second shows its progress in a terminal.
        """
        if not self.rows:
            raise InputError(
                f"{self.files[0] if self.files else self.name}: there is nothing to check. "
                "Add a [[printed]] block with the numbers that the paper prints."
            )
        study, found = self, list[Finding]()
        with progress_bar(len(self.rows), progress) as bar:
            if self.missing:
                from invlib.diagnosis import estimate  # it builds on this module

                bar.set_description("Estimating omitted inputs", refresh=False)
                values, found = estimate(self)
                if unknown := [name for name in self.missing if name not in values]:
                    void = Check(None, "undefined", f"The value of {unknown[0]} is not known.")
                    checks = [dict.fromkeys(row.printed, void) for row in self.rows]
                    return Audit(self, *link(collect(self.rows, checks, checks), found))
                study = replace(self, model=self.model.replace(**values), missing=())
            bar.set_description("Recomputing", refresh=False)
            numbers = check_numbers(study, {}, bar.update)
            bar.set_description("Looking for causes", refresh=False)
            return study._explain(numbers, found, self.missing)

    def _explain(self, numbers: Numbers, found: list[Finding], estimated: Iterable[str]) -> Audit:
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
            from invlib.diagnosis import diagnose

            found += diagnose(self, numbers, left, estimated)
            found += without_value(self, unclaimed(), "exact")
        if self.has_equations and not self.findings:
            found += without_value(self, numbers, "equations")
        return Audit(self, *link(numbers, found))

    def numbers(self, /, **parameters: float) -> Numbers:
        """Return the verdicts alone, with no findings, and with any base parameters changed."""
        return check_numbers(self, parameters, lambda _: None)

    def by_equations(self, /, **inputs: float) -> dict[str, float]:
        """Return the paper's results by its own equations, NaN where there is none.

        `inputs` set parameters, and hold decisions or results fixed.
        """
        return self.recompute([inputs], "equations")[0].values

    def by_exact(self, /, **inputs: float) -> dict[str, float]:
        """Return the paper's results from its stated assumptions, as `by_equations` does."""
        return self.recompute([inputs], "exact")[0].values

    def recompute(self, cases: Sequence[Mapping[str, float]], by: Route = "exact") -> list[Outcome]:
        """Do `by_exact` or `by_equations` for many sets of inputs. Each result has its `values`."""
        if by not in ROUTES:
            raise InputError(f"by: unknown value {by!r}. {suggest(by, ROUTES)}")
        known = {*self.model.definitions, *result_names(self.model), *self.results, *self.equations}
        for name, value in (entry for case in cases for entry in case.items()):
            if name not in known:
                raise InputError(f"{name!r} is not a parameter or a result. {suggest(name, known)}")
            if not isinstance(value, float | Real):
                raise InputError(f"{name}: expected a number, not {value!r}.")
        if by == "equations" and not self.has_equations:
            void = dict.fromkeys(self._wanted, math.nan)
            return [Outcome(dict(void), "no_optimum", "No equations were given.") for _ in cases]
        equations = self.equations if by == "equations" else {}
        return recompute(self.model, self.results, equations, cases, self._wanted)

    @cached_property
    def _wanted(self) -> list[str]:
        printed = (name for row in self.rows for name in row.printed)
        return list(
            dict.fromkeys([*self.results, *printed, "T", *self.model.decisions, "objective"])
        )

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

    def decisions(self, values: Mapping[str, float]) -> dict[str, float]:
        """Return the decisions that these parameters and symbols fix, ready for `Model.solve`."""
        known: dict[str, Any] = dict(values)
        with np.errstate(all="ignore"):
            compute(self.model.decisions, hold(self.model, self.results, values), known)
        fixed = {name: float(known[name]) for name in self.model.decisions if name in known}
        if math.isfinite(fixed.get("cycles", math.nan)):
            fixed["cycles"] = round(fixed["cycles"])
        return fixed


def study_file(path: PathLike) -> Path:
    """Return the path itself or, for a folder, its study file."""
    # Unlike Path.is_dir, this raises nothing for a name that is too long.
    return Path(path) / STUDY_FILE if os.path.isdir(path) else Path(path)  # noqa: PTH112


def _read_model(tables: Mapping[str, Any]) -> Model:
    try:
        return Model.from_tables(tables)
    except InputError as error:
        if not (unknown := re.search(r"unknown symbol '(\w+)'", str(error))):
            raise
        name = unknown[1] if unknown[1].isascii() else f'"{unknown[1]}"'
        raise InputError(
            f'{error} If the paper omits its value, add {name} = "?" to [parameters].'
        ) from None


def _set_missing_aside(tables: dict[str, Any]) -> tuple[str, ...]:
    """Return the parameters that are written as "?", and give each a value to stand in."""
    parameters = tables.get("parameters")
    if not isinstance(parameters, dict):
        return ()
    missing = [name for name, value in parameters.items() if value == "?"]
    parameters.update(dict.fromkeys(missing, 1))
    return tuple(map(normalise_name, missing))
