"""A deteriorating-inventory model, written in a paper's own symbols."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from invlib.errors import InputError, suggest
from invlib.files import PathLike, read_toml
from invlib.formula import Formula, normalise_name
from invlib.formula.names import advice
from invlib.formula.tree import Call, Name, Number
from invlib.model import display, plots, sweeps
from invlib.model.batch import solve_batch
from invlib.model.choices import pinnable
from invlib.model.definition import Definition, has_calculus
from invlib.model.description import Amounts, Description
from invlib.model.keys import KEYS, OBJECTIVES, TABLES
from invlib.model.reading import read
from invlib.model.schedules import GIVEN_TIMES
from invlib.model.solution import Infeasible, NoOptimum, Solution
from invlib.numeric.arrays import Floats
from invlib.progress import Progress

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

_MODEL_TABLES = (*TABLES, "model")
_STUDY_TABLES = ("paper", "results", "equations", "printed")
_ALL_KEYS = (*KEYS, *OBJECTIVES, "conditions", "schedule")


class Model(Description):
    """Stocks, demand and costs over a cycle. A model cannot be changed.

    The arguments are the tables and the keys of a model file.

    Args:
        parameters: The paper's symbols, each a number or a formula in the others.
        decide: Bounds `(low, high)` for parameters that are decisions too, and for `T` or `cycles`.
            A third entry, `"integer"`, asks for a whole number.
        terms: Named formulas, which may use the time, the stock, the policy and integrals.
        stocks: The long form's stocks, each as `{"over": (start, end), "slope": formula}`.
        scenarios: A list of values for some parameters, and perhaps a list of `weights`.
        **keys: The keys of `[model]`. The short form needs `demand`, and the long form `minimise`
            or `maximise`.

    Raises:
        InputError: A key, a symbol or a value is not valid.

    >>> model = Model(
    ...     parameters={"theta": 0.5},
    ...     demand=1300, deterioration="theta", ordering_cost=8, unit_cost=2, holding_cost=0.225,
    ... )
    >>> round(model.solve().cycle_time, 4)
    0.0986
    """

    __slots__ = ()

    def __init__(
        self,
        *,
        parameters: Mapping[str, Any] | None = None,
        decide: Mapping[str, Any] | None = None,
        terms: Mapping[str, Any] | None = None,
        stocks: Mapping[str, Any] | None = None,
        scenarios: Mapping[str, Any] | None = None,
        **keys: Any,
    ) -> None:
        tables = {"parameters": parameters, "terms": terms, "stocks": stocks}
        super().__init__(read(keys, tables | {"decide": decide, "scenarios": scenarios}))

    @classmethod
    def from_file(cls, path: PathLike) -> Model:
        """Read a model file or a study file.

        >>> import pathlib, tempfile
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     path = pathlib.Path(folder, "model.toml")
        ...     _ = path.write_text("[model]\\ndemand = 1300")
        ...     Model.from_file(path)
        Model(demand=1300)
        """
        tables = read_toml(path)
        try:
            return cls.from_tables(tables)
        except InputError as error:
            raise InputError(f"{path}: {error}") from None

    @classmethod
    def from_tables(cls, tables: Mapping[str, Any]) -> Model:
        """Build a model from the tables of a model file or a study file.

        >>> Model.from_tables({"parameters": {"D": 1300}, "model": {"demand": "D"}})
        Model(demand='D', parameters={'D': 1300})
        """
        for name, table in tables.items():
            if name in _ALL_KEYS:
                raise InputError(f"{name!r} belongs in the [model] table: put [model] above it.")
            if name not in _MODEL_TABLES + _STUDY_TABLES:
                hint = suggest(name, _MODEL_TABLES + _STUDY_TABLES)
                raise InputError(f"unknown table or key {name!r}. {hint}")
            if name in _MODEL_TABLES and not isinstance(table, Mapping):
                raise InputError(f"{name}: expected a table, headed [{name}].")
        if "model" not in tables:
            raise InputError("there is no [model] table, which must give at least the demand.")
        for name in TABLES:
            if name in tables["model"]:
                raise InputError(f"model.{name}: it is a table of its own, headed [{name}].")
        return cls(**{name: tables.get(name) for name in TABLES}, **tables["model"])

    def replace(self, /, **changes: Any) -> Model:
        """Return a copy with other parameters, terms, keys or tables. None removes a key or a term.

        A table given as `parameters`, `terms` or `stocks` adds to that of the model, and one given
        as `decide` or `scenarios` takes its place. A new value for a parameter that has scenarios
        scales them in proportion.

        >>> Model(demand="D", price=3, parameters={"D": 10}).replace(D=20, price=None)
        Model(demand='D', parameters={'D': 20})
        """
        names = self._definition.names
        tables: dict[str, Any] = {name: {} for name in _MODEL_TABLES}
        tables |= self.to_tables()
        for text, value in changes.items():
            name = normalise_name(text)
            if name in names:
                tables["parameters"][name] = value
            elif name in self.terms:
                tables["terms"][name] = value
            elif name in ("decide", "scenarios"):
                tables[name] = {} if value is None else value
            elif name in TABLES:
                if not isinstance(value, Mapping):
                    raise InputError(f"{name}: expected a table of names and values.")
                tables[name] |= {
                    normalise_name(k) if isinstance(k, str) else k: x for k, x in value.items()
                }
            elif name in _ALL_KEYS:
                tables["model"][OBJECTIVES.get(name, name)] = value
            else:
                hint = advice(name, [*names, *self.terms, *KEYS])
                raise InputError(f"{text!r} is neither a parameter nor a key of the model. {hint}")
        for table in ("terms", "stocks"):
            tables[table] = {name: x for name, x in tables[table].items() if x is not None}
        changed = Model.from_tables(tables)
        if "scenarios" in changes or not self._definition.columns:
            return changed
        for name, column in self._definition.columns.items():
            if tables["parameters"].get(name) is not self.definitions.get(name):
                old, new = self.parameters[name], changed.parameters[name]
                step = ("*", Number(new / old)) if old else ("+", Number(new))
                tables["scenarios"][name] = [
                    Formula(Call(step[0], (x.tree, step[1]))) for x in column
                ]
        return Model.from_tables(tables)

    def solve(self, /, **given: float | Iterable[float]) -> Solution:
        """Return the best of all admissible policies.

        Args:
            **given: Decisions to hold fixed, such as `T=0.3`, and other values for parameters.
                A total, such as `order_quantity=100` or a term, takes the place of a decision.
                An unequal schedule takes lists of `order_times` and `stockout_times`.

        Raises:
            NoOptimum: The objective keeps improving as the cycle grows or shrinks.
            Infeasible: No policy is admissible.

        >>> model = Model(demand=1300, ordering_cost=8, holding_cost=0.225)
        >>> round(model.solve().objective, 4), round(model.solve(T=0.3).objective, 4)
        (68.4105, 70.5417)
        """
        listed = [x for x in GIVEN_TIMES if x in given and x not in (*self.parameters, *self.terms)]
        times = {name: sweeps.numbers(name, given.pop(name)) for name in listed}
        if "order_times" in times and self._definition.written.schedule:
            count = max(len(times["order_times"]), 1)
            if given.setdefault("cycles", count) != count:
                raise InputError(f"cycles: the order_times make {count}.")
        values = self._inputs(given)
        for name, value in values.items():
            if len(value) != 1:
                raise InputError(f"{name}: solve takes one number. Use sweep for several.")
        held = (*self.decisions, *pinnable(self._definition)) if values else ()
        fixed = {name: values.pop(name)[0] for name in held if name in values}
        model = self.replace(**{name: x[0] for name, x in values.items()}) if values else self
        with Progress("policies tried") as progress:
            batch = solve_batch(model._definition, fixed, 1, True, progress.advance, times)
        status, reason = batch.status[0], batch.reason[0]
        if status == "infeasible":
            raise InputError(reason) if batch.invalid[0] else Infeasible(reason)
        results: dict[str, Any] = {name: float(x[0]) for name, x in batch.results.items()}
        if np.isnan(results["objective"]):
            raise NoOptimum(reason)
        if "cycles" in results:
            results["cycles"] = int(results["cycles"])
        parts, decided, terms = (
            Amounts({name: x[0] for name, x in table.items()})
            for table in (batch.parts, batch.decided, batch.terms)
        )
        solution = Solution(
            status="local" if status == "no_optimum" else status,
            parts=parts,
            decided=decided,
            terms=terms,
            notes=(*model.warnings, *batch.notes[0]),
            model=model,
            **results,
            **{name: x[0] for name, x in batch.lists.items()},
        )
        if status == "no_optimum":
            raise NoOptimum(reason, solution)
        return solution

    def sweep(self, /, **values: Iterable[float] | float) -> pd.DataFrame:
        """Solve for every combination of the values of parameters, keys or fixed decisions.

        A row with no optimum has its `status`, a `reason` and empty results, and the others go on.

        >>> model = Model(demand=1300, ordering_cost=8, holding_cost="h", parameters={"h": 0.225})
        >>> model.sweep(h=[0, 0.225])[["h", "status", "order_quantity"]].round(2)
              h      status  order_quantity
        0  0.00  no_optimum             NaN
        1  0.22     optimal          304.05
        """
        return self._table(sweeps.combinations(self._inputs(values)), parts=False)

    def solve_rows(self, rows: Mapping[str, Iterable[float]] | pd.DataFrame) -> pd.DataFrame:
        """Like `sweep`, for columns of equal length. It adds the parts, such as `holding_part`.

        >>> model = Model(demand=100, ordering_cost=50)
        >>> model.solve_rows({"ordering_cost": [50, 60], "T": [1, 2]})["ordering_part"].tolist()
        [50.0, 30.0]
        """
        return self._table(self._inputs({str(name): x for name, x in rows.items()}), parts=True)

    def sensitivity(
        self,
        parameters: Iterable[str] | None = None,
        changes: Iterable[float] = (-50, -25, 25, 50),
    ) -> pd.DataFrame:
        """Change each parameter in turn by some percentages, and solve again.

        Beside the columns of `sweep`, the table gives the percentage changes in `cycle_time`,
        `order_quantity` and `objective`. By default it takes every parameter that is written as a
        number and is not decided, and every key that is written as a number, except `backlog`.

        >>> model = Model(demand=1300, ordering_cost=8, holding_cost=0.225)
        >>> table = model.sensitivity(["demand"], changes=[-75, 300])
        >>> table[["parameter", "change", "value", "objective_change"]].round(3)
          parameter  change   value  objective_change
        0    demand   -75.0   325.0             -50.0
        1    demand   300.0  5200.0             100.0
        """
        constant = {key: x for key, x in self.formulas.items() if not x.names and key in KEYS}
        constant = {key: x for key, x in constant.items() if not has_calculus(x)}
        base = {key: float(x({})) for key, x in constant.items()} | dict(self.parameters)
        if parameters is None:
            derived = (name for name, x in self.definitions.items() if x.names)
            fixed = {*derived, *self.decisions, "backlog"}
            parameters = (x for x in {**self.parameters, **constant} if x not in fixed)
        names = [
            normalise_name(x) for x in ([parameters] if isinstance(parameters, str) else parameters)
        ]
        for name in names:
            if name not in base:
                raise InputError(f"sensitivity: {name!r} is not a parameter. {advice(name, base)}")
        percentages = sweeps.numbers("changes", changes)
        if not names or not len(percentages):
            hint = " Name the numbers of the formulas in [parameters]." * (
                not base.keys() - {*self.decisions}
            )
            raise InputError(
                f"sensitivity: there is no parameter to change, or no change to make.{hint}"
            )
        return self._sensitivity({name: base[name] for name in names}, percentages)

    def _sensitivity(self, base: dict[str, float], changes: Floats) -> pd.DataFrame:
        import pandas as pd

        # A decision, or a parameter that follows others, is held only in its own rows.
        derived = {name for name, x in self.definitions.items() if x.names & self.parameters.keys()}
        apart = [name for name in base if name in derived or name in self.decisions]
        groups = [{name: x for name, x in base.items() if name not in apart}]
        groups += [{name: base[name]} for name in apart]
        frames = sweeps.sensitivity(partial(self._table, parts=False), groups, changes)
        best = frames[0].iloc[0]
        if best["status"] not in sweeps.SOLVED:
            self.solve()  # raises the reason
        inputs = [name for name in base if name not in self.decisions]
        table = pd.concat([x[1:].drop(columns=inputs, errors="ignore") for x in frames])
        order = table["parameter"].map({name: at for at, name in enumerate(base)})
        table = table.iloc[order.argsort(kind="stable")].reset_index(drop=True)
        return sweeps.with_changes(table, dict(best))

    def tornado(
        self, parameters: Iterable[str] | None = None, change: float = 25, ax: Axes | None = None
    ) -> Axes:
        """Draw how far the objective moves as each parameter goes down and up by a percentage.

        >>> Model(demand=1300, ordering_cost=8, holding_cost=0.225).tornado().get_xlabel()
        'Change in objective (%)'
        """
        size = sweeps.numbers("change", change)
        if len(size) != 1 or size[0] <= 0:
            raise InputError("change: expected one positive percentage.")
        return plots.tornado(self.sensitivity(parameters, [-size[0], size[0]]), size[0], ax)

    def threshold(self, parameter: str, low: float, high: float) -> float:
        """Return the value of a parameter, in a range, at which the optimum ceases to exist.

        Here each unit on display sells 0.5 more per unit time, which pays for its holding cost of 1
        once the price is above 2:

        >>> model = Model(demand="100 + 0.5*I", price=1, ordering_cost=5, holding_cost=1)
        >>> round(model.threshold("price", 1, 3), 4)
        2.0
        """
        ends = sweeps.numbers(parameter, [low, high])
        with Progress("policies tried"):
            return sweeps.threshold(self.solve_rows, parameter, *ends)

    def _inputs(self, given: Mapping[str, Any]) -> dict[str, Floats]:
        """Check the names and the numbers that a call was given."""
        known = (
            [*self.decisions, *self._definition.names, *pinnable(self._definition)] if given else []
        )
        values = {}
        for text, value in given.items():
            name = normalise_name(text)
            if name not in known and (name not in KEYS or self._definition.written.long):
                hint = self._advice(name) or advice(name, [*known, *self.formulas])
                raise InputError(f"{text!r} is neither a parameter nor a decision. {hint}")
            values[name] = sweeps.numbers(text, value)
        return values

    def _advice(self, name: str) -> str | None:
        written = self._definition.written
        if name in written.terms:
            return "It is a rate, and only a total can be given."
        if name == "cycle_time" and self._definition.compiled.timed:
            return f"Give {self.decisions[0]} instead."
        if name == "stockout_time" and written.schedule:
            return "With a schedule, each cycle has its own."
        hints = {
            "Q": "For the size of the order, give order_quantity.",
            "T": "The horizon is split into whole cycles: give cycles instead.",
            "cycles": "Cycles are counted only over a horizon: give T instead.",
            "stockout_time": "Without a backlog, stock lasts until T.",
        }
        return None if written.long else hints.get(name)

    def _table(self, rows: dict[str, Floats], parts: bool) -> pd.DataFrame:
        own = self._definition
        # A key that varies becomes a parameter of the same name.
        keys = [x for x in rows if x in KEYS and x not in (*own.names, *own.compiled.totals)]
        freed = [*keys, *(x for x in rows if x in own.moving and x not in own.decided)]
        if freed:
            written = replace(
                own.written,
                formulas={**own.formulas, **{key: Formula(Name(key)) for key in keys}},
                parameters={**own.written.parameters, **dict.fromkeys(freed, Formula(Number(1.0)))},
            )
            own = Definition(written)
        return sweeps.table(own, rows, parts)

    def __reduce__(self) -> tuple[Any, ...]:
        return Model.from_tables, (self.to_tables(),)

    def __repr__(self) -> str:
        return display.call(self)

    def _repr_markdown_(self) -> str:
        return display.model(self)
