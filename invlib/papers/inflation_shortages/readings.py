"""Findings about inputs that we had to infer, misprints, and damage in our copy."""

from collections.abc import Iterable, Mapping

import numpy as np
from numpy.typing import NDArray

from invlib.audit import Finding, Number, Numbers, Study
from invlib.audit.verdicts import judge
from invlib.papers.inflation_shortages.equations import eq_19, eq_20, eq_21
from invlib.papers.inflation_shortages.slips import Example

Columns = Mapping[str, NDArray[np.float64]]

S_IN_OUR_COPY = 230


def table_rows(study: Study, numbers: Numbers) -> Columns:
    """Each table row's inputs, its k by (19), its printed TP and the `unit` of TP's last digit.

    The row whose k lost a digit is left out.
    """
    rows = [
        {
            **study.model.parameters,
            **k.inputs,
            "k": k.by_equations.value or k.printed.value,
            "TP": study.rows[k.row].printed["TP"].value,
            "unit": study.rows[k.row].printed["TP"].unit,
        }
        for k in numbers.select(name="k")
        if k.where != "Section 5" and k.inputs.get("s") != 40
    ]
    return {name: np.array([row[name] for row in rows], dtype=float) for name in rows[0]}


def linear_system(rows: Columns) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """Equation (20) is linear in p and A: ``slopes @ (p, A) = target``, in last digits of TP."""
    known = {name: column for name, column in rows.items() if name not in ("p", "A", "TP", "unit")}
    rest = eq_20(**known, p=0, A=0)
    slopes = np.array([eq_20(**known, p=1, A=0) - rest, eq_20(**known, p=0, A=1) - rest])
    return (slopes / rows["unit"]).T, (rows["TP"] - rest) / rows["unit"]


def missing_inputs(study: Study, numbers: Numbers, example: Example) -> list[Finding]:
    """Our copy of the example gives neither the price nor the ordering cost."""
    slopes, target = linear_system(table_rows(study, numbers))
    p, A = map(float, np.linalg.lstsq(slopes, target)[0])
    inputs = study.model.parameters
    r, H = inputs["r"], inputs["H"]
    other = A * (1 + r * H / 2) / (1 + r / 2)
    best, other_best = (x.values for x in study.recompute([{}, {"A": other}]))
    price = Finding(
        id="missing-price",
        kind="missing_input",
        where="Section 5",
        consequence=(
            f"Every profit that we compute for this paper rests on a selling price of {p:.0f}, "
            "which we inferred."
        ),
        summary=(
            "Our copy gives no price $p$, and we cannot tell whether the paper does. We fitted "
            "it to the printed profits, by our reading of (20)."
        ),
        evidence={"$p$, by least squares": round(p, 3), "printed profits fitted": len(target)},
        remark=True,
        parameter="p",
        value=inputs["p"],
    )
    ordering = Finding(
        id="missing-ordering-cost",
        kind="missing_input",
        where="Section 5",
        consequence=(
            f"The best number of cycles is {best['m']:.0f} with the ordering cost that we "
            f"guessed, {A:.0f}, and {other_best['m']:.0f} with another that fits as well, "
            f"{other:.0f}. The best profit differs by {1 - other_best['TP'] / best['TP']:.1%}."
        ),
        summary=(
            "Our copy gives no ordering cost $A$, and we cannot tell whether the paper does. Its "
            "value depends on a divisor in (20) that is illegible. We guess $1 + r/2$, only "
            "because it makes $A$ round; the derivation gives $1 + rH/2$."
        ),
        evidence={
            "$A$ by least squares, if (20) divides by $1 + r/2$": round(A, 2),
            "$A$ by least squares, if (20) divides by $1 + rH/2$": round(other, 2),
        },
        effect=abs(other_best["m"] / best["m"] - 1),
        remark=True,
        explains=example.profits,
        parameter="A",
        value=inputs["A"],
    )
    return [price, ordering]


def _gap(numbers: Iterable[Number]) -> float:
    """The largest share by which printed numbers miss their values by the equations."""
    return max(abs(float(n.printed.value) / (n.by_equations.value or np.nan) - 1) for n in numbers)


def dropped_digit(study: Study, numbers: Numbers) -> Finding:
    """One k seems to have lost a digit before its row's Q and TP were computed."""
    k, Q, TP = (numbers.one(where="Table 2", name=name, s=40) for name in ("k", "Q", "TP"))
    root = study.by_equations(**k.inputs)["k"]
    onward = study.by_equations(**k.inputs, k=float(k.printed.value))
    effect = _gap([k, Q, TP])
    return Finding(
        id="dropped-digit",
        kind="misprint",
        where="Table 2, $s = 40$",
        consequence=f"One row of Table 2 is out of line with the rest, by up to {effect:.0%}.",
        summary=(
            f"The printed $k = {k.printed.text}$ looks like the root of our fitted (19), "
            f"{root:.6f}, with a digit dropped. The row's order and profit follow from the "
            "printed value."
        ),
        evidence={
            "root of (19)": root,
            f"order at the printed $k$ (printed: {Q.printed.text})": onward["Q"],
            f"profit at the printed $k$ (printed: {TP.printed.text})": onward["TP"],
        },
        effect=effect,
        explains=[k, Q, TP],
    )


def padded_cycle(study: Study, numbers: Numbers) -> Finding:
    """One T seems to have been rounded, then padded with zeros."""
    T = numbers.one(where="Table 1", name="T", m=9)
    true = study.model.parameters["H"] / T.inputs["m"]
    return Finding(
        id="padded-cycle",
        kind="misprint",
        where="Table 1, $m = 9$",
        consequence="One cycle length is off in its last two digits, and nothing depends on it.",
        summary=(
            f"$T = {true:.5f}$ is printed as {T.printed.text}, as if it had been rounded and "
            "then padded with zeros. We cannot rule out that the fault is in our copy."
        ),
        evidence={"$H/m$": true},
        effect=_gap([T]),
        explains=[T],
    )


def garbled_equations(study: Study, numbers: Numbers) -> Finding:
    """Equations (19) to (21) are fitted readings."""
    a, theta, b, H = (study.model.parameters[name] for name in ("a", "theta", "b", "H"))
    squared = 0
    for Q in numbers.select(where="Table 1", name="Q"):
        k = float(study.rows[Q.row].printed["k"].value)
        squared += judge(Q.printed, float(eq_21(k, H / Q.inputs["m"], a, b, theta, power=2))).holds
    orders = numbers.select(where="Table 1", name="Q")
    fitted = numbers.select(name=("k", "Q", "TP"))
    return Finding(
        id="garbled-equations",
        kind="source_copy",
        where="Equations (19) to (21)",
        consequence=(
            "That the printed results follow from the paper's equations is weaker evidence than "
            "it looks, since we fitted those equations to them."
        ),
        summary=(
            "Our copy garbles the three equations that give the results, so we use readings that "
            "agree with its fragments and with the tables. The powers of $k$ in (21) are "
            "illegible; for the last, the derivation and the tables both give $k^3$."
        ),
        evidence={
            "printed values of $k$, $Q$ and $TP$": len(fitted),
            "those that the readings give": sum(number.by_equations.holds for number in fitted),
            "values of $Q$ in Table 1": len(orders),
            "those that $k^3$ gives": sum(number.by_equations.holds for number in orders),
            "those that $k^2$ would give": squared,
        },
    )


def shortage_cost_input(study: Study, example: Example) -> Finding:
    """Our copy shows a shortage cost that the tables contradict."""
    inputs = {name: value for name, value in example.inputs.items() if name not in ("s", "p", "A")}
    rest, with_one = (float(eq_19(example.k, example.m, **inputs, s=s)) for s in (0, 1))
    needed = rest / (rest - with_one)
    return Finding(
        id="shortage-cost-input",
        kind="source_copy",
        where="Section 5",
        consequence=(
            f"We use a shortage cost of {needed:.0f}, where our copy has {S_IN_OUR_COPY}."
        ),
        summary=(
            f"By our fitted reading of (19), the printed $k$ needs $s = {needed:.0f}$, which is "
            "also in line with the values that Table 2 tries. We cannot tell whether the paper "
            "or our copy has the extra digit."
        ),
        evidence={
            "$s$ that makes the printed $k$ the root of (19)": round(needed, 3),
            f"root of (19) at $s = {S_IN_OUR_COPY}$": (
                study.by_equations(m=example.m, s=S_IN_OUR_COPY)["k"]
            ),
        },
    )


def damaged_digits(numbers: Numbers) -> Finding:
    """Three numbers are wrong in their last character, which extraction could have done."""
    damaged = [
        numbers.one(where="Table 1", name=name, m=m) for name, m in (("T", 4), ("T", 5), ("k", 8))
    ]
    return Finding(
        id="damaged-digits",
        kind="source_copy",
        where="Table 1",
        consequence=(
            f"In our copy {len(damaged)} numbers are off in their last digit alone. No other "
            "number is affected."
        ),
        summary=(
            "Extracting the text by machine could have done this. We cannot tell whether the "
            "paper or our copy is at fault."
        ),
        evidence={
            f"${number.name}$ at $m = {number.inputs['m']:g}$ (our copy: {number.printed.text})": (
                number.by_equations.value or number.by_equations.verdict
            )
            for number in damaged
        },
        effect=_gap(damaged),
        explains=damaged,
    )
