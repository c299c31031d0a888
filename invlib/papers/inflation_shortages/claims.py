"""Findings about what the paper says in words."""

from collections.abc import Collection
from math import exp
from typing import NamedTuple

import numpy as np

from invlib.audit import Finding, Numbers, Study
from invlib.papers.inflation_shortages.mends import (
    MENDS,
    first_cycle,
    holding_alone,
    profit,
    through,
)
from invlib.papers.inflation_shortages.slips import Example


def concavity(example: Example) -> Finding:
    """The paper's profit is convex in k."""
    shares = np.array([0, 0.5, 1])

    def curvature(mended: Collection[str]) -> int:
        values = np.asarray(profit(example.m, shares, example.inputs, mended))
        return round(float(np.diff(values, 2)[0] / 0.5**2))

    of_16 = curvature(through("cycle-series"))
    printed, no_stock = (float(profit(example.m, k, example.inputs)) for k in (example.k, 0.0))
    return Finding(
        id="concavity",
        kind="claim",
        where="Abstract and equation (18)",
        consequence=(
            "By our reading of (20), the printed policy does not maximise it: keeping no stock "
            f"at all would earn {no_stock / printed - 1:.0%} more."
        ),
        summary=(
            "Profit is said to be concave in $k$, the share of the cycle in stock. That is true "
            "of the exact model at the example, but there the slip in the shortage cost (10) makes "
            "(16) convex as we read it, so a zero slope marks its minimum. The paper's second "
            "derivative, (18), is too garbled in our copy to check."
        ),
        evidence={
            "curvature in $k$ of (16); concave needs it negative": of_16,
            "the same of (20)": curvature(()),
            "the same of the exact profit": curvature(MENDS),
        },
        effect=no_stock / printed - 1,
        overturns=of_16 > 0,
        explains=example.policies,
    )


def demand_restarts(example: Example) -> Finding:
    """Identical cycles make the rising demand start again in each."""
    inputs = example.inputs
    a, b, r, H = (inputs[name] for name in ("a", "b", "r", "H"))
    T = H / example.m

    def margin(level: float) -> float:
        cycle = first_cycle(example.m, example.k, {**inputs, "a": level}, MENDS)
        return float(cycle["SR"] - cycle["HC"] - cycle["SC"] - cycle["MC"])

    starts = T * np.arange(example.m)
    gain = sum(exp(-r * start) * (margin(a + b * start) - margin(a)) for start in starts)
    effect = gain / float(profit(example.m, example.k, inputs, MENDS))
    return Finding(
        id="demand-restarts",
        kind="modelling",
        where="Equation (15)",
        consequence=(
            "Demand grows within each cycle, but not from one cycle to the next. If it kept "
            f"growing, the printed policy would earn {effect:.1%} more."
        ),
        summary=(
            f"Every cycle is a copy of the first, so demand drops back to {a:g} a year at each "
            "order. This is a choice of model, and our exact model keeps it."
        ),
        evidence={
            "units demanded over the horizon, $t$ restarting": a * H + b * H * T / 2,
            "units demanded over the horizon, $t$ running on": a * H + b * H**2 / 2,
            "what $t$ running on adds to the printed policy's exact profit": gain,
        },
        effect=effect,
        remark=True,
    )


class Move(NamedTuple):
    """How far a result moves from the example's row to one row of Table 2."""

    label: str
    start: float
    printed: float
    exact: float

    @classmethod
    def of(cls, numbers: Numbers, name: str, parameter: str, value: float) -> "Move":
        """Compare the row in which `parameter` has this `value` with the example's."""
        moved = numbers.one(where="Table 2", name=name, **{parameter: value})
        base = numbers.one(where="Table 1", name=name, m=moved.inputs["m"])
        result = {"Q": "the order", "TP": "profit"}[name]
        symbol = parameter.replace("theta", r"\theta")
        return cls(
            f"change in {result} at ${symbol} = {value:g}$",
            float(base.printed.value),
            float(moved.printed.value - base.printed.value),
            round((moved.by_exact.value or np.nan) - (base.by_exact.value or np.nan), 2),
        )

    @property
    def reversed(self) -> bool:
        """Whether the table and the exact model move in opposite directions."""
        return self.printed * self.exact < 0

    @property
    def effect(self) -> float:
        """The gap between the two moves, as a share of the printed result."""
        return abs(self.printed - self.exact) / self.start


def _evidence(*moves: Move) -> dict[str, float]:
    return {
        f"{move.label}, {route}": change
        for move in moves
        for route, change in (("printed", move.printed), ("exact", move.exact))
    }


def deterioration_pays(numbers: Numbers, example: Example) -> Finding:
    """Profit is said to rise with the deterioration rate."""
    rate = 0.3
    move = Move.of(numbers, "TP", "theta", rate)
    _, before = holding_alone(example.m, example.inputs)
    _, after = holding_alone(example.m, {**example.inputs, "theta": rate})
    return Finding(
        id="deterioration-pays",
        kind="claim",
        where="Section 6, point 2, and Section 7",
        consequence=(
            "The paper concludes that faster deterioration raises profit. Solved exactly, its "
            "example earns less."
        ),
        summary=(
            "Table 2 does show a rise, but that comes from the term missing from the holding "
            r"cost (9): a false cost, which shrinks as the deterioration rate $\theta$ grows."
        ),
        evidence={
            **_evidence(move),
            "the same by (19) and (20), with only (9) mended": round(after - before, 2),
        },
        effect=move.effect,
        overturns=move.reversed,
    )


def order_directions(study: Study, numbers: Numbers, example: Example) -> Finding:
    """The order quantity moves the wrong way with three inputs."""
    last_rows = {"theta": 0.3, "h": 5, "c": 100}
    moves = [Move.of(numbers, "Q", name, value) for name, value in last_rows.items()]
    before, after = (x.values["Q"] for x in study.recompute([{}, {"theta": last_rows["theta"]}]))
    return Finding(
        id="order-directions",
        kind="claim",
        where="Section 6, points 2 to 4",
        consequence=(
            "The paper has the order growing when holding or buying gets dearer, and shrinking "
            "with faster deterioration. At the same number of cycles, the exact order does the "
            "opposite in each case."
        ),
        summary=(
            f"The text reports Table 2 faithfully. Both hold the number of cycles at "
            f"{example.m:g}, and so do we. If it is chosen afresh, the exact order does shrink "
            "with faster deterioration."
        ),
        evidence={
            **_evidence(*moves),
            f"{moves[0].label}, exact, cycles chosen afresh": round(after - before, 2),
        },
        effect=max(move.effect for move in moves),
        overturns=any(move.reversed for move in moves),
    )


def shortage_cost(numbers: Numbers) -> Finding:
    """The text and Table 2 disagree about the shortage cost."""
    moves = [Move.of(numbers, "Q", "s", 45), Move.of(numbers, "TP", "s", 32)]
    return Finding(
        id="shortage-cost-claim",
        kind="claim",
        where="Section 6, point 5",
        consequence=(
            "What the text says of the shortage cost is true of the model, but is not what its "
            "table shows."
        ),
        summary=(
            "The text has the order rising and profit falling with the shortage cost $s$. In "
            "Table 2 the order falls throughout, and profit rises at first."
        ),
        evidence=_evidence(*moves),
        effect=max(move.effect for move in moves),
    )
