"""What recomputing the paper found, the most consequential first."""

from math import ceil

from scipy.integrate import quad

from invlib.audit import Finding, Numbers, Study
from invlib.papers.stock_dependent_demand.equations import eq_3, eq_4, eq_8
from invlib.papers.stock_dependent_demand.existence import edges, growth

SYMBOLS = {"alpha": r"\alpha", "t1": "t_1", "Cs": "C_s", "Cp": "C_p", "Ch": "C_h"}
PLACES = 6  # of a share; beyond them lies the solvers' own error


def findings(study: Study, numbers: Numbers) -> list[Finding]:
    """The paper's findings. No printed number differs, so none has one to explain."""
    example = {**study.model.parameters, **study.by_exact()}
    solved = study.by_equations()
    gap = round(max(abs(solved[name] / example[name] - 1) for name in ("T", "L", "TP")), PLACES)
    return [
        _existence_not_shown(study),
        _wrong_stock(example, gap),
        _wrong_limit(example, gap),
        _unbounded_profit(study),
        _fresh_period(study, example),
        _nothing_discounted(study, example),
        _damaged_table(study, numbers),
    ]


def _unbounded_profit(study: Study) -> Finding:
    inputs = study.model.parameters
    edge = edges(inputs)
    price = ceil(100 * edge["Cs"]) / 100
    return Finding(
        id="unbounded-profit",
        kind="no_optimum",
        where="Section V",
        remark=True,
        consequence=(
            "The printed optimum is right, but take care with other inputs: at a price "
            f"{price / inputs['Cs'] - 1:.1%} higher, ever larger orders earn ever more."
        ),
        summary=(
            "The example lies close to inputs for which profit has no maximum: "
            f"a price of {price:.2f} in place of {inputs['Cs']:g} reaches them."
        ),
        evidence={
            f"edge for ${SYMBOLS.get(name, name)}$ (example: {inputs[name]:g})": value
            for name, value in edge.items()
        },
    )


def _existence_not_shown(study: Study) -> Finding:
    inputs = study.model.parameters
    dearer = 1.05 * inputs["Cs"]
    status = study.recompute([{"Cs": dearer}])[0].status
    return Finding(
        id="existence-not-shown",
        kind="claim",
        where="Abstract and Section VII",
        consequence=(
            "No printed number changes, but a reader with other inputs is not told in advance when "
            "a best cycle exists."
        ),
        summary=(
            "Conditions for the optimum to exist and be unique are announced; (13) and (14) do "
            "pick out a unique optimum where a point passes them, but for some inputs none does. "
            "The paper's algorithm allows for that, by asking for other inputs when (14) fails."
        ),
        evidence={
            "our growth coefficient $K$ in the example (a maximum needs $K < 0$)": growth(inputs),
            f"$K$ at a price of {dearer:g}": growth({**inputs, "Cs": dearer}),
            f"exact model at a price of {dearer:g}": status.replace("_", " "),
        },
    )


def _fresh_period(study: Study, example: dict[str, float]) -> Finding:
    longer = 1.1 * example["t1"]
    return Finding(
        id="fresh-period",
        kind="claim",
        where="Section V",
        remark=True,
        consequence=(
            "The printed policy is the best for goods that stay fresh this long; goods that kept "
            "longer would earn more."
        ),
        summary=(
            f"Profit is said to be greatest at $t_1 = {example['t1']:g}$ and the printed $t_2$, "
            "which is true with the fresh period $t_1$ as an input, as the algorithm takes it."
        ),
        evidence={
            f"best profit at $t_1 = {example['t1']:g}$": example["TP"],
            f"best profit at $t_1 = {longer:g}$": study.by_exact(t1=longer)["TP"],
        },
    )


def _nothing_discounted(study: Study, example: dict[str, float]) -> Finding:
    rate = 0.01
    discounted = study.model.replace(discount_rate=rate).solve()
    return Finding(
        id="nothing-discounted",
        kind="modelling",
        where="Section II and equation (11)",
        remark=True,
        consequence="The printed profits are plain profits per month, with no interest in them.",
        summary="Profit is called a present value, but no equation has a discount rate.",
        evidence={
            "best $t_2$ with no discounting": example["t2"],
            f"best $t_2$ at a rate that we chose, {rate:.0%} a month": (
                discounted.cycle_time - example["t1"]
            ),
        },
    )


def _wrong_stock(example: dict[str, float], gap: float) -> Finding:
    a, b, alpha, L, T = (example[name] for name in ("a", "b", "alpha", "L", "T"))
    return Finding(
        id="wrong-stock",
        kind="misprint",
        where="Equation (2)",
        effect=gap,
        consequence="No result changes: in our copy one subscript names the wrong phase of stock.",
        summary=(
            "In our copy, demand after the fresh period is $a + bI_1$, with the stock of the first "
            "phase; the solution (4) and every number use that of the second, $I_2$."
        ),
        evidence={
            "demand as the cycle ends, with $I_1$ as written": float(a + b * eq_3(T, L, a, b)),
            "the same with $I_2$, as solved": float(a + b * eq_4(T, T, a, b, alpha)),
        },
    )


def _wrong_limit(example: dict[str, float], gap: float) -> Finding:
    a, b, alpha, Cd = (example[name] for name in ("a", "b", "alpha", "Cd"))
    t1, t2, T = (example[name] for name in ("t1", "t2", "T"))

    def cost_until(end: float) -> float:
        return Cd * alpha * quad(lambda t: float(eq_4(t, T, a, b, alpha)), t1, end)[0]

    return Finding(
        id="wrong-limit",
        kind="misprint",
        where="Equation (8)",
        effect=gap,
        consequence="No result changes: in our copy one integral has the wrong upper limit.",
        summary=(
            "In our copy, the cost of spoilage is integrated up to $t_2$; the closed form beside "
            "it and every number go up to the end of the cycle, $T = t_1 + t_2$. The paper's list "
            "of symbols also uses $t_2$ for that end, so this may be only a matter of notation."
        ),
        evidence={
            "the integral up to $t_2$": cost_until(t2),
            "the integral up to $T$": cost_until(T),
            "the printed closed form": float(eq_8(t2, a, b, alpha, Cd)),
        },
    )


def _damaged_table(study: Study, numbers: Numbers) -> Finding:
    cells = numbers.select(where="Table 1")
    lost = [row.inputs for row in study.rows if row.where == "Table 1" and "TP" not in row.printed]
    return Finding(
        id="damaged-table",
        kind="source_copy",
        where="Table 1",
        consequence=f"We could not check {len(lost)} of the table's profits.",
        summary=(
            f"Our copy shifts the row labels and lacks {len(lost)} values of profit; "
            "we put each label back beside the values of its parameter."
        ),
        evidence={
            "legible cells": len(cells),
            "cells that match with the labels put back": cells.counts("exact")["match"],
            **{
                f"profit for $a = {inputs['a']:g}$, recomputed": outcome.values["TP"]
                for inputs, outcome in zip(lost, study.recompute(lost), strict=True)
            },
        },
    )
