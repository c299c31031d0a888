"""Findings that are no errors: a choice of model, two cautions and the state of our copy."""

from collections.abc import Mapping

from scipy.optimize import brentq

from invlib.audit import Finding, Study
from invlib.model import Model, Solution
from invlib.papers.weibull_epq import equations as paper
from invlib.papers.weibull_epq import mends


def not_weibull(feasible: Model, best: Solution) -> Finding:
    """The results are for the special case of a constant rate."""
    beta = mends.TITLE_INPUTS["beta"]
    growing = mends.dip(feasible.replace(beta=beta))
    return Finding(
        id="not-weibull",
        kind="modelling",
        where="Title and Section 4",
        consequence="The results are for goods that spoil at a constant rate, whatever their age.",
        summary=(
            r"From (4.5) on the paper takes the Weibull shape $\beta = 1$, as it says and as its "
            rf"assumptions allow. We compare it with our own $\beta = {beta:g}$, with the rates of "
            "production and demand exchanged."
        ),
        evidence={
            r"exact optimum, $\beta = 1$": mends.in_words(best),
            rf"best local optimum, $\beta = {beta:g}$": mends.in_words(growing),
        },
        effect=mends.gap(growing, best),
        remark=True,
    )


def no_unique_optimum(study: Study, feasible: Model) -> Finding:
    """A unique optimum is announced, and need not exist."""
    rates = {name: feasible.parameters[name] for name in ("P", "R")}
    titled = feasible.replace(**mends.TITLE_INPUTS)
    dip = mends.dip(titled)
    rival = mends.rival_cycle(titled, dip.objective)
    a, beta = mends.TITLE_INPUTS["a"], mends.TITLE_INPUTS["beta"]
    return Finding(
        id="no-unique-optimum",
        kind="no_optimum",
        where="Section 1 and equation (4.10)",
        consequence=(
            "A best cycle need not exist. We found this only with inputs of our own: in each of "
            "the paper's cases, its cost formula has just one minimum."
        ),
        summary=(
            "The paper announces a unique optimum, and gives a test that is only local. With the "
            "rates of production and demand exchanged, (4.6) falls without limit. With our "
            rf"$a = {a:g}$ and $\beta = {beta:g}$ too, the exact cost has a dip that is beaten, "
            f"but only by cycles of about {round(rival, -3):,.0f} years or more."
        ),
        evidence={
            **{
                f"(4.6) with the rates exchanged, $T = {T}$": study.by_equations(T=T, **rates)["TC"]
                for T in (10, 20)
            },
            "the dip in the exact cost, with our inputs": mends.in_words(dip),
            "shortest cycle that beats it, years": round(rival, -1),
        },
        remark=True,
    )


def five_inputs_at_once(study: Study, example: Mapping[str, float]) -> Finding:
    """Table 1 cannot tell its inputs apart."""
    symbols = {"A": "A", "hs": "h_s", "K": "K"}
    raised = [{"K": example["K"], name: 1.5 * example[name]} for name in symbols]
    base, *outcomes = study.recompute([{"K": example["K"]}, *raised], by="equations")
    return Finding(
        id="five-inputs-at-once",
        kind="claim",
        where="Section 6 and Table 1",
        consequence="Table 1 cannot rank the costs by their effect, nor does the paper say it can.",
        summary=(
            "Every column moves five inputs at once, as the paper says. Moved one at a time in "
            "(4.6), the costs of ordering, set-up and production do each matter, as it concludes."
        ),
        evidence={
            f"rise in the minimum of (4.6) with ${symbol}$ alone up by half, %": round(
                100 * (outcome.values["TC"] / base.values["TC"] - 1), 1
            )
            for symbol, outcome in zip(symbols.values(), outcomes, strict=True)
        },
        remark=True,
    )


def damaged_copy(example: Mapping[str, float]) -> Finding:
    """Small faults that may be the paper's or our copy's."""
    T = example["T"]
    c = paper.coefficients(*(example[x] for x in ("P", "R", "alpha", "A", "hs", "hc", "r", "K")))
    step = 1e-5
    return Finding(
        id="damaged-copy",
        kind="source_copy",
        where="Section 2, and equations (4.8) and (4.9)",
        consequence=(
            "A few symbols are wrong or missing, and we cannot tell whether the paper or only "
            "our copy is at fault. No result is affected."
        ),
        summary=(
            "The second derivative (4.8) lacks a term, and (4.9) a fraction bar. The assumptions "
            r"have $at(t)$ where we read $aI(t)$, and $t$ where we read $\beta$."
        ),
        evidence={
            "root of (4.9), rebuilt": brentq(lambda x: float(paper.eq_4_9(x, c)), T / 2, 2 * T),
            "root of (4.7)": brentq(lambda x: float(paper.eq_4_7(x, c)), T / 2, 2 * T),
            "(4.8) at the printed $T$": round(float(paper.eq_4_8(T, c))),
            "second derivative of (4.6) there": round(
                float(paper.eq_4_7(T + step, c) - paper.eq_4_7(T - step, c)) / (2 * step)
            ),
        },
    )
