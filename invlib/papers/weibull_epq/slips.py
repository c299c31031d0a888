"""Findings about the paper's examples and algebra.

No example can be run, so most effects are measured with the rates P and R exchanged.
"""

from collections.abc import Mapping
from math import isclose

import numpy as np

from invlib.audit import Finding, Numbers, Study
from invlib.model import Model, Solution
from invlib.papers.weibull_epq import equations as paper
from invlib.papers.weibull_epq import mends

EXCHANGED = "the rates of production and demand exchanged"


def production_below_demand(numbers: Numbers, example: Mapping[str, float]) -> Finding:
    """No policy is admissible."""
    P, R, alpha, T = (example[name] for name in ("P", "R", "alpha", "T"))
    t1 = float(paper.eq_4_5(paper.square_root(T, P, R, alpha), alpha))
    return Finding(
        id="production-below-demand",
        kind="infeasible",
        where="Examples 1 and 2, and Table 1",
        consequence=(
            f"No example can be run: the plant makes {P:g} units a year and must supply {R:g}."
        ),
        summary=(
            "The paper allows no shortages, so no cycle is admissible. Its own equation (4.5) "
            f"asks for a production run of {t1:.2f} years within a cycle of {T:.2f}."
        ),
        evidence={
            "length of the run by (4.5), years": t1,
            "stock at the end of the cycle by (4.3)": float(paper.eq_4_3(T, P, R, alpha, 1)),
        },
        explains=numbers.select(name=["T", "TC"]),
    )


def costs_unexplained(numbers: Numbers) -> Finding:
    """No printed cost follows from (4.6)."""
    costs = numbers.select(name="TC")
    table = sorted(costs.select(where="Table 1"), key=lambda cost: cost.inputs["A"])
    recomputed = {cost.printed.text: cost.by_equations.value or np.nan for cost in table}
    gaps = [abs(float(printed) / value - 1) for printed, value in recomputed.items()]
    return Finding(
        id="costs-unexplained",
        kind="unexplained",
        where="Examples 1 and 2, and Table 1",
        consequence=(
            f"The printed costs miss the paper's own cost formula by {min(gaps):.1%} to "
            f"{max(gaps):.1%}, and we could not find out why."
        ),
        summary=(
            "No printed total cost follows from (4.6), although the printed cycles are its minima. "
            "Our copy gives each example's cost twice, so damage is unlikely there; for the other "
            "three we cannot rule it out."
        ),
        evidence={f"(4.6) where {text} is printed": value for text, value in recomputed.items()},
        effect=max(gaps),
        explains=costs.differing("equations"),
    )


def _areas(T: float, inputs: Mapping[str, float]) -> tuple[float, float]:
    """The printed area, and the area under the paper's own stock curves."""
    P, R, alpha = (inputs[name] for name in ("P", "R", "alpha"))
    printed = float(paper.stock_integral(T, paper.square_root(T, P, R, alpha), P, R, alpha))
    return printed, mends.area_by_quadrature(T, inputs)


def wrong_stock_integral(feasible: Model, example: Mapping[str, float]) -> Finding:
    """The printed area is not the integral of (4.3) and (4.4)."""
    T = example["T"]
    areas, own_areas = _areas(T, feasible.parameters), _areas(T, example)
    printed, mended = (mends.cost_with_area(T, area, feasible.parameters) for area in areas)
    effect = 1 - printed / mended
    return Finding(
        id="wrong-stock-integral",
        kind="algebra",
        where="Stock integral, and equation (4.6)",
        consequence=(
            f"In our trial, with {EXCHANGED}, the cost formula makes holding stock look like a "
            f"gain, and understates the cost of the printed cycle by {effect:.0%}."
        ),
        summary=(
            "The printed formula for the area under the stock curve is not the integral of the "
            "paper's curves, (4.3) and (4.4). At the printed cycle the two have opposite signs, "
            "both in our trial and with the paper's own inputs."
        ),
        evidence={
            "printed area, rates exchanged": areas[0],
            "numerical integral, rates exchanged": areas[1],
            "printed area, Example 1": own_areas[0],
            "numerical integral, Example 1": own_areas[1],
        },
        effect=effect,
    )


def stock_term_dropped(study: Study, feasible: Model, best: Solution) -> Finding:
    """The solution has no term for demand that depends on stock."""
    a = mends.TITLE_INPUTS["a"]
    with_term = feasible.solve(a=a)
    before, after = (x.values["TC"] for x in study.recompute([{}, {"a": a}], by="equations"))
    return Finding(
        id="stock-term-dropped",
        kind="algebra",
        where="Equations (4.3) and (4.4)",
        consequence=(
            "The paper sets out to model demand that grows with the stock, but every result is "
            "for constant demand."
        ),
        summary=(
            "Demand is assumed to be $R + aI$, for stock $I$ and some $a > 0$, but the solutions "
            "have no $a$ and the examples give it no value. The printed cycles follow without it, "
            "so our copy is unlikely to have lost it. How much that matters depends on $a$. We "
            f"measure it at our own $a = {a:g}$, with {EXCHANGED}."
        ),
        evidence={
            "exact optimum, $a = 0$": mends.in_words(best),
            f"exact optimum, $a = {a:g}$": mends.in_words(with_term),
        },
        effect=mends.gap(with_term, best),
        overturns=isclose(before, after),
    )


def first_order_series(feasible: Model, best: Solution, printed_cycle: float) -> Finding:
    """The stock curves use a series that the text does not mention."""
    inputs, no_series = feasible.parameters, mends.charging_all_stock(feasible)

    def understated(T: float) -> float:
        by_series = mends.cost_with_area(T, mends.area_by_quadrature(T, inputs), inputs)
        return 1 - by_series / no_series.solve(T=T).objective

    T = best.cycle_time
    short, long = understated(printed_cycle), understated(T)
    return Finding(
        id="first-order-series",
        kind="truncation",
        where="Equations (4.3) to (4.5)",
        consequence=(
            f"An approximation understates the cost of long cycles. In our trial, with "
            f"{EXCHANGED}, it takes {long:.0%} off at the best cycle, though only {short:.1%} at "
            "the printed one."
        ),
        summary=(
            r"The stock curves replace $e^{\alpha t^\beta}$ by $1 + \alpha t^\beta$, which the "
            "text does not mention. That is good only while little of the stock spoils in a cycle."
        ),
        evidence={
            r"$\alpha T$ at the best cycle; the series needs it well below 1": inputs["alpha"] * T,
            "area under (4.3) and (4.4) there": mends.area_by_quadrature(T, inputs),
            "exact area": best.parts["holding"] * T / inputs["hc"],
        },
        effect=long,
    )


def deterioration_on_all_stock(feasible: Model, best: Solution) -> Finding:
    """The cost of deterioration lacks the rate of deterioration."""
    charged = mends.charging_all_stock(feasible).solve()
    return Finding(
        id="deterioration-on-all-stock",
        kind="modelling",
        where="Cost of deterioration, and equation (4.6)",
        consequence=(
            "As we read it, spoilage is charged on goods that do not spoil. In our trial, with "
            f"{EXCHANGED}, that adds {charged.objective / best.objective - 1:.1%} to the cost."
        ),
        summary=(
            "The cost of a unit's raw material, $r$, is charged each year on the whole stock, and "
            r"not on the share $\theta$ that is lost. The text does not define this cost in words, "
            "so charging the units lost is our reading."
        ),
        evidence={
            "exact optimum, $r$ on the units lost": mends.in_words(best),
            "exact optimum, $r$ on all stock": mends.in_words(charged),
        },
        effect=mends.gap(charged, best),
    )
