"""What recomputing the paper found, the most consequential first."""

import numpy as np

from invlib.audit import Finding, Numbers, Study
from invlib.papers.linear_decay_epq.equations import eq_3_3, eq_3_5
from invlib.papers.linear_decay_epq.mends import with_balance


def findings(study: Study, numbers: Numbers) -> list[Finding]:
    """The paper's findings. Those that rest on a rebuilt equation say so."""
    printed = {number.name: float(number.printed.value) for number in numbers}
    example = {**study.model.parameters, **printed}
    rebuilt, balanced, exact = (
        study.by_equations(),
        with_balance(study).by_equations(),
        study.by_exact(),
    )
    # Q has a cause of its own. The other numbers all move with the optimum.
    moved = Numbers(number for number in numbers.differing("exact") if number.name != "Q")
    return [
        _wrong_quantity(study, numbers, example),
        _loss_not_made(moved, example, rebuilt, balanced),
        _first_order_series(moved, example, balanced, exact),
        _cost_said_to_fall(study, example, rebuilt),
        _loss_paid_twice(study, exact),
        _discount_above_one(study, example, exact),
        _only_before_optimum(study, rebuilt),
        _not_exponential(example),
        _equations_rebuilt(numbers),
    ]


def _wrong_quantity(study: Study, numbers: Numbers, example: dict[str, float]) -> Finding:
    p, d, theta, T1, Q = (example[name] for name in ("p", "d", "theta", "T1", "Q"))
    made, peak = p * T1, (p - d) * T1
    best = study.model.solve()
    return Finding(
        id="wrong-quantity",
        kind="algebra",
        inferred=True,
        where="$Q^*$, after equation (3.15)",
        effect=Q / made - 1,
        consequence=(
            f"The printed order quantity, {Q:.2f}, is {Q / made - 1:.0%} more than the printed run "
            "makes, so a plant cannot follow both."
        ),
        summary=(
            "The text calls $Q$ both the order quantity and the maximum inventory, but its run "
            f"makes {made:.2f} units and its stock peaks at {peak:.2f}; our rebuilt (3.5) gives "
            "the printed value only with the whole cycle $T$ in the place of the idle time $T_2$. "
            "Our copy lacks the paper's formula, so we can only infer that it has this slip."
        ),
        evidence={
            "units made in the printed run, $pT_1$": made,
            "stock at the end of that run, $(p - d)T_1$": peak,
            "rebuilt (3.5) with $T_2$": float(eq_3_5(example["T2"], d, theta)),
            "rebuilt (3.5) with $T$": float(eq_3_5(example["T"], d, theta)),
            "exact optimum: the lot made": best.order_quantity,
            "exact optimum: the maximum inventory": best.max_stock,
        },
        explains=numbers.select(name="Q"),
    )


def _loss_not_made(
    moved: Numbers, example: dict[str, float], rebuilt: dict[str, float], balanced: dict[str, float]
) -> Finding:
    built = float(eq_3_3(example["T1"], example["p"], example["d"]))
    needed = float(eq_3_5(example["T2"], example["d"], example["theta"]))
    return Finding(
        id="loss-not-made",
        kind="truncation",
        where="Equations (3.12) and (3.13), rebuilt",
        effect=_largest_change(rebuilt, balanced),
        consequence=(
            "The printed run makes just what customers buy, and nothing for what spoils, so the "
            "stock would run out before the cycle ends."
        ),
        summary=(
            "The text says that it neglects higher terms here, and the printed times imply that "
            f"spoilage is among them: the run builds a stock of {built:.1f} where our rebuilt "
            f"(3.5) needs {needed:.1f}."
        ),
        evidence={
            "units made in the printed run, $pT_1$": example["p"] * example["T1"],
            "demand over the printed cycle, $dT$": example["d"] * example["T"],
            **_before_and_after(rebuilt, balanced, "with the balance restored"),
        },
        explains=moved,
    )


def _first_order_series(
    moved: Numbers, example: dict[str, float], balanced: dict[str, float], exact: dict[str, float]
) -> Finding:
    x = example["theta"] * example["T2"] ** 2 / 2
    return Finding(
        id="first-order-series",
        kind="truncation",
        where="Equations (3.4) to (3.7), rebuilt",
        effect=_largest_change(balanced, exact),
        consequence=(
            "In our rebuilt equations a series understates the spoilage, which alone makes the "
            f"cycle {balanced['T'] / exact['T'] - 1:.2%} too long and the cost "
            f"{1 - balanced['K'] / exact['K']:.2%} too low."
        ),
        summary=(
            f"Our rebuilt equations put $1 + x$ for $e^x$, up to $x = θT_2^2/2 = {x:.2f}$; with "
            "the production time mended, that is all that parts them from the exact model."
        ),
        evidence={
            "$e^x$": float(np.exp(x)),
            "$1 + x$": 1 + x,
            **_before_and_after(balanced, exact, "with no series as well"),
        },
        explains=moved,
    )


def _largest_change(changed: dict[str, float], base: dict[str, float]) -> float:
    """The largest share by which the cycle, the run (and so the lot) or the cost moves."""
    return max(abs(changed[name] / base[name] - 1) for name in ("T", "T1", "K"))


def _before_and_after(
    before: dict[str, float], after: dict[str, float], change: str
) -> dict[str, str]:
    labels = {"T": "cycle $T$", "T1": "run $T_1$", "K": "cost $K$"}
    return {
        f"{label}, {change}": f"{before[name]:.4f} → {after[name]:.4f}"
        for name, label in labels.items()
    }


def _cost_said_to_fall(
    study: Study, example: dict[str, float], rebuilt: dict[str, float]
) -> Finding:
    theta, h = 1.25 * example["theta"], 1.25 * example["h"]
    return Finding(
        id="cost-said-to-fall",
        kind="claim",
        where="Text on Figures 2, 5 and 6",
        consequence=(
            "On one reading of two sentences, faster spoilage and dearer storage save money; by "
            "our rebuilt equations neither does."
        ),
        summary=(
            "Cost is said both to rise and to fall with the deterioration rate, and to fall with "
            "the holding cost; it rises with the inputs $θ$ and $h$, though Figures 5 and 6, which "
            "our copy lacks, may plot quantities that grow with the cycle."
        ),
        evidence={
            "least cost in the example": rebuilt["K"],
            f"least cost at $θ = {theta:g}$": study.by_equations(theta=theta)["K"],
            f"least cost at $h = {h:g}$": study.by_equations(h=h)["K"],
        },
    )


def _loss_paid_twice(study: Study, exact: dict[str, float]) -> Finding:
    solution = study.model.replace(deterioration_cost=None).solve()
    once = {"T": solution.cycle_time, "T1": solution.production_time or 0, "K": solution.objective}
    return Finding(
        id="loss-paid-twice",
        kind="modelling",
        where="Equations (3.7) and (3.9), rebuilt",
        remark=True,
        effect=_largest_change(once, exact),
        consequence=(
            f"The exact best cycle is {exact['T']:.2f} or {once['T']:.2f}, by how we read the cost "
            "of a spoiled unit; the choice is ours, and no error of the paper."
        ),
        summary=(
            "The printed cost pays for a spoiled unit once; when the run also makes that unit, "
            "the rebuilt definitions pay twice, as made and as spoiled, and so does our exact "
            "model."
        ),
        evidence={
            "exact cycle, paying twice": exact["T"],
            "exact cycle, paying once": once["T"],
            "exact cost, paying twice": exact["K"],
            "exact cost, paying once": once["K"],
        },
    )


def _discount_above_one(
    study: Study, example: dict[str, float], exact: dict[str, float]
) -> Finding:
    r = example["r"]
    percent = study.by_exact(r=r / 100)
    return Finding(
        id="discount-above-one",
        kind="modelling",
        where="Numerical example",
        remark=True,
        effect=_largest_change(percent, exact),
        consequence=(
            f"A price discount makes up {example['PD'] / example['K']:.0%} of the printed cost, "
            f"and would all but vanish if {r:g}% was meant."
        ),
        summary=(
            f"The discount $r$ is called a fraction of the production cost and set to {r:g}; "
            f"our rebuilt (3.8) fits the printed cost with that taken as {r:.0%}."
        ),
        evidence={
            "discount on a unit, $kr$": example["k"] * r,
            "cost of making a unit, $k$": example["k"],
            f"exact cycle at $r = {r / 100:g}$": percent["T"],
            f"exact cost at $r = {r / 100:g}$": percent["K"],
        },
    )


def _only_before_optimum(study: Study, rebuilt: dict[str, float]) -> Finding:
    cycles = [rebuilt["T"] * share for share in (0.5, 1, 1.5)]
    outcomes = study.recompute([{"T": T} for T in cycles], by="equations")
    return Finding(
        id="only-before-optimum",
        kind="claim",
        where="Text on Figures 3 to 6",
        remark=True,
        consequence="A longer cycle is cheaper only until it reaches the best length.",
        summary=(
            "Cost is said to fall as the run and the cycle lengthen, which our rebuilt equations "
            "bear out up to the optimum, where the figures may well stop; the same goes for the "
            "holding cost per unit time and the rate $θt$, which grow with the cycle."
        ),
        evidence={
            f"cost at $T = {T:.2f}$": outcome.values["K"]
            for T, outcome in zip(cycles, outcomes, strict=True)
        },
    )


def _not_exponential(example: dict[str, float]) -> Finding:
    theta, T2 = example["theta"], example["T2"]
    return Finding(
        id="not-exponential",
        kind="claim",
        where="Abstract and assumptions",
        remark=True,
        consequence="No number changes: the lifetimes of the goods usually go by another name.",
        summary=(
            "Deterioration is called exponential with a rate linear in time; that word usually "
            "means a constant rate, and a rate $θt$ gives Rayleigh lifetimes (Weibull, shape 2)."
        ),
        evidence={
            "rate halfway through the idle time": theta * T2 / 2,
            "rate at its end": theta * T2,
        },
    )


def _equations_rebuilt(numbers: Numbers) -> Finding:
    return Finding(
        id="equations-rebuilt",
        kind="source_copy",
        where="Every section",
        consequence=(
            "Every match on this paper is with equations of ours, which may not be the paper's."
        ),
        summary=(
            "Our copy has no title, byline, equations or figures, so we rebuilt the equations "
            "from the prose, and where it left a choice took the form that fits the printed "
            "numbers."
        ),
        evidence={
            "printed numbers": len(numbers),
            "numbers that the rebuilt equations match": numbers.counts("equations")["match"],
        },
    )
