"""What recomputing the paper found, the most consequential first."""

from collections.abc import Mapping

import numpy as np

from invlib.audit import Finding, Numbers, Study
from invlib.papers.preservation_eoq.equations import constant_k, eq_5

Values = Mapping[str, float]


def findings(study: Study, numbers: Numbers) -> list[Finding]:
    """The paper's findings.

    Most are measured at the printed cycle, where `printed` holds the results of the paper's
    equations and `exact` those of its model.
    """
    t1 = float(numbers.one(name="t1").printed.value)
    inputs = study.model.parameters
    example = {**inputs, "t1": t1, "tau": inputs["theta"] - inputs["m"]}
    example["k"] = float(constant_k(t1, *_rates(example)))
    printed, exact = study.by_equations(t1=t1), study.by_exact(t1=t1)
    return [
        _order_too_small(study, numbers, example, printed),
        _cost_too_low(numbers, example, printed, exact),
        _series_out_of_range(numbers, example, printed, exact),
        _sales_counted_as_lost(study),
        _stray_term(example, exact),
        _cycle_not_stationary(study, numbers, example, exact),
        _preservation_raises_cost(study, example, printed, exact),
        _missing_holding_term(example, exact),
        _not_convex(study),
        _no_backlog(study),
        _free_preservation(study),
        _damaged_copy(example),
    ]


def _rates(example: Values) -> tuple[float, float, float, float, float]:
    return example["a"], example["b"], example["c"], example["theta"], example["m"]


def _stray(t: float, example: Values) -> float:
    return example["c"] * example["tau"] * t**5 / 4


def _order_too_small(study: Study, numbers: Numbers, example: Values, printed: Values) -> Finding:
    Q = numbers.one(name="Q")
    needed = study.model.solve(T=example["t1"])
    demand = needed.order_quantity - needed.deteriorated
    return Finding(
        id="order-too-small",
        kind="infeasible",
        where="Section IV",
        effect=1 - float(Q.printed.value) / needed.order_quantity,
        consequence=(
            f"The printed order, {Q.printed.text} units, covers only "
            f"{float(Q.printed.value) / demand:.0%} of the demand in its own cycle, so the policy "
            "cannot be run."
        ),
        summary=(
            "The order does not follow from its formula (6) at the printed cycle $t_1$; it equals "
            "what (6) gives with the fresh period $t_d$ in that place, which may be how it arose."
        ),
        evidence={
            "demand over the printed cycle": demand,
            "(6) at the printed $t_1$": printed["Q"],
            "(6) at $t_1 = t_d$": study.by_equations(t1=example["td"])["Q"],
        },
        explains=[Q],
    )


def _cost_too_low(numbers: Numbers, example: Values, printed: Values, exact: Values) -> Finding:
    TC = numbers.one(name="TC")
    ordering = example["A"] / example["t1"]
    shortfall = 1 - float(TC.printed.value) / exact["TC"]
    return Finding(
        id="cost-too-low",
        kind="unexplained",
        where="Section IV",
        effect=shortfall,
        consequence=(
            f"The printed cost, {TC.printed.text}, is {shortfall:.0%} below what the printed cycle "
            f"really costs, {exact['TC']:.2f}."
        ),
        summary=(
            f"The total cost is less than that of ordering alone, {ordering:.3f}, and does not "
            "follow from the paper's cost function (11). We found no cause; the number appears "
            "once in our copy, so we cannot rule out damage there."
        ),
        evidence={
            "ordering cost, $A/t_1$": ordering,
            "(11) at the printed $t_1$": printed["TC"],
            "exact cost at the printed $t_1$": exact["TC"],
            "$A/t_1 - C_d a$ (an observation, not a cause)": (
                ordering - example["Cd"] * example["a"]
            ),
        },
        explains=[TC],
    )


def _series_out_of_range(
    numbers: Numbers, example: Values, printed: Values, exact: Values
) -> Finding:
    t1, x = example["t1"], example["tau"] * example["t1"]
    last = float(eq_5(t1, example["k"], *_rates(example)))
    by_series_alone = printed["Q"] - _stray(example["td"], example)
    return Finding(
        id="series-out-of-range",
        kind="truncation",
        where="Equation (5)",
        effect=abs(by_series_alone / exact["Q"] - 1),
        consequence=(
            "At the example's rate of spoilage the paper's series does not hold: (6) orders "
            f"{printed['Q']:.2f} units for a cycle that needs {exact['Q']:.2f}."
        ),
        summary=(
            "The series for the stock needs the net rate of spoilage times the time, $τt$, to be "
            f"well below 1; here it reaches {x:.2f}, and the stock ends at ${last:.1f}$ in place "
            f"of 0. The series alone would make the order ${by_series_alone:.2f}$."
        ),
        evidence={
            "$e^{-τt}$ at the printed $t_1$": float(np.exp(-x)),
            "its series, $1 - τt$": 1 - x,
            "stock at the printed $t_1$ by (5), which should be 0": last,
            "the same without the extra term of (5)": last - _stray(t1, example),
            "order by (6) without that term": by_series_alone,
            "exact order": exact["Q"],
        },
        explains=numbers.select(name="Q"),
    )


def _sales_counted_as_lost(study: Study) -> Finding:
    best = study.model.solve()
    charged = study.model.replace(other_cost="Cd*(a*td + b*td^2/2 + c*td^3/3)").solve()
    results = ("cycle_time", "order_quantity", "objective")
    return Finding(
        id="sales-counted-as-lost",
        kind="modelling",
        where="Equation (8)",
        effect=max(abs(getattr(charged, name) / getattr(best, name) - 1) for name in results),
        consequence=(
            "Units sold while the goods are fresh are charged as spoiled, which on its own raises "
            f"the least cost by {charged.objective / best.objective - 1:.1%}."
        ),
        summary=(
            "The units that spoil are taken as the order less the sales after the fresh period "
            "$t_d$, where the sales of the whole cycle belong."
        ),
        evidence={
            "exact cycle": best.cycle_time,
            "exact cycle with the charge": charged.cycle_time,
            "exact cost": best.objective,
            "exact cost with the charge": charged.objective,
        },
    )


def _stray_term(example: Values, exact: Values) -> Finding:
    added = _stray(example["td"], example)
    return Finding(
        id="stray-term",
        kind="algebra",
        where="Equations (5), (6) and (9) to (11)",
        effect=added / exact["Q"],
        consequence=(
            f"An extra term adds {added:.1f} units to the order, {added / exact['Q']:.1%} of what "
            "the printed cycle needs."
        ),
        summary="The formula for the stock has a term $cτt^5/4$ that its derivation does not give.",
        evidence={
            "units that it adds to the order (6)": added,
            "units that it adds to the stock at the printed $t_1$": _stray(example["t1"], example),
        },
    )


def _cycle_not_stationary(
    study: Study, numbers: Numbers, example: Values, exact: Values
) -> Finding:
    cycle, t1, step = numbers.one(name="t1"), example["t1"], 1e-4
    before, after = study.recompute([{"t1": t1 - step}, {"t1": t1 + step}], by="equations")
    minimum, best = study.by_equations(), study.by_exact()
    return Finding(
        id="cycle-not-stationary",
        kind="unexplained",
        where="Section IV",
        effect=max(abs(exact[name] / best[name] - 1) for name in ("t1", "Q", "TC")),
        consequence=(
            f"The printed cycle is a good one, and costs only {exact['TC'] / best['TC'] - 1:.3%} "
            "more than the best, but we cannot obtain it from the paper's equations."
        ),
        summary=(
            f"At $t_1 = {cycle.printed.text}$ the cost function (11) is still falling steeply; at "
            "its only minimum the order and the cost are negative."
        ),
        evidence={
            "slope of (11) at the printed $t_1$": round(
                (after.values["TC"] - before.values["TC"]) / (2 * step), 1
            ),
            "$t_1$ at the minimum of (11)": minimum["t1"],
            "order there": minimum["Q"],
            "cost there": minimum["TC"],
            "exact best $t_1$": best["t1"],
        },
        explains=[cycle],
    )


def _preservation_raises_cost(
    study: Study, example: Values, printed: Values, exact: Values
) -> Finding:
    t1 = example["t1"]
    printed_without, exact_without = study.by_equations(t1=t1, m=0), study.by_exact(t1=t1, m=0)
    return Finding(
        id="preservation-raises-cost",
        kind="claim",
        where="Section I and equation (11)",
        overturns=exact["TC"] >= exact_without["TC"],
        consequence=(
            "Preservation does cut losses, as the paper says, but with the example's inputs its "
            "cost function shows the opposite."
        ),
        summary=(
            "At the printed cycle, the example's preservation raises (11) by "
            f"{printed['TC'] / printed_without['TC'] - 1:.1%} and lowers the exact cost by "
            f"{1 - exact['TC'] / exact_without['TC']:.3%}; by (6), slower spoilage calls for a "
            "larger order."
        ),
        evidence={
            "(11) with no preservation": printed_without["TC"],
            "(11) with it": printed["TC"],
            "exact cost with no preservation": exact_without["TC"],
            "exact cost with it": exact["TC"],
            "order by (6) with no preservation": printed_without["Q"],
            "order by (6) with it": printed["Q"],
        },
    )


def _missing_holding_term(example: Values, exact: Values) -> Finding:
    r, k, tau, t1, td = (example[name] for name in ("r", "k", "tau", "t1", "td"))
    term = -r * k * tau * (t1**3 - td**3) / 3
    effect = abs(term) / t1 / exact["TC"]
    return Finding(
        id="missing-holding-term",
        kind="algebra",
        where="Equations (9) and (11)",
        effect=effect,
        consequence=(
            f"A missing term adds {-term / t1:.2f} to the cost function at the printed cycle, "
            f"{effect:.1%} of the exact cost."
        ),
        summary=(
            "In both places where our copy writes out the holding cost, it lacks the term "
            "$-rkτ(t_1^3 - t_d^3)/3$ of its own integral."
        ),
        evidence={"the term at the printed $t_1$": term, "the same per unit time": term / t1},
    )


def _not_convex(study: Study) -> Finding:
    cycles = study.model.parameters["td"] * np.array([2, 3, 4])
    costs = [o.values["TC"] for o in study.recompute([{"t1": x} for x in cycles], by="equations")]
    return Finding(
        id="not-convex",
        kind="claim",
        where="Section II, assumption 9",
        consequence=(
            "With the example's inputs, the paper's cost function lacks the bowl shape that it "
            "assumes, though the exact cost has it wherever we looked."
        ),
        summary=(
            "The cost is assumed to be convex, but with the example's inputs (11) rises above one "
            "of its chords."
        ),
        evidence={
            f"(11) at $t_1 = {cycles[1]:g}$": costs[1],
            f"mean of (11) at $t_1 = {cycles[0]:g}$ and {cycles[2]:g}": (costs[0] + costs[2]) / 2,
        },
    )


def _no_backlog(study: Study) -> Finding:
    waiting = study.model.replace(backlog=1, shortage_cost="Pc").solve()
    return Finding(
        id="no-backlog",
        kind="claim",
        where="Sections II and III",
        consequence=(
            "No number changes, but the text mentions partial backlogging and a finite horizon, "
            "and the model has neither."
        ),
        summary=(
            "Partial backlogging and a finite horizon are each named once; the equations have no "
            "shortage and no horizon, and the conclusion leaves shortages to future work."
        ),
        evidence={
            "exact cost with no shortages": study.by_exact()["TC"],
            "with a full backlog, at a shortage cost that we chose, $P_c$": waiting.objective,
        },
    )


def _free_preservation(study: Study) -> Finding:
    inputs = study.model.parameters
    levels = [0.0, inputs["m"], inputs["theta"]]
    outcomes = study.recompute([{"m": m} for m in levels])
    return Finding(
        id="free-preservation",
        kind="modelling",
        where="Sections II and III",
        remark=True,
        consequence="The model shows what preservation saves, not whether it is worth its price.",
        summary=(
            "Preservation has no cost and is not decided, so the model is one of a constant "
            "rate of spoilage, $θ - m(ξ)$."
        ),
        evidence={
            f"exact cost at $m(ξ) = {m:g}$": outcome.values["TC"]
            for m, outcome in zip(levels, outcomes, strict=True)
        },
    )


def _damaged_copy(example: Values) -> Finding:
    t1, k = example["t1"], example["k"]
    return Finding(
        id="damaged-copy",
        kind="source_copy",
        where="Equation (5) and Figure 1",
        consequence=(
            "No printed result depends on it, but one bracket of (5) looks wrong, and we cannot "
            "tell whether the paper or our copy is at fault."
        ),
        summary=(
            "In our copy, which also lacks Figure 1, the last bracket of (5) has powers of $t$ one "
            "lower than in (6), (9) and the derivation; we use the higher ones."
        ),
        evidence={
            "stock at the printed $t_1$, powers 3, 4, 5": float(eq_5(t1, k, *_rates(example))),
            "stock at the printed $t_1$, powers 2, 3, 4": float(
                eq_5(t1, k, *_rates(example), power=2)
            ),
        },
    )
