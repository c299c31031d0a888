"""Findings about the paper's algebra and series, measured at its own example."""

from collections.abc import Mapping
from dataclasses import dataclass

from invlib.audit import Finding, Number, Numbers, Study
from invlib.papers.inflation_shortages import mends
from invlib.papers.inflation_shortages.equations import eq_17
from invlib.papers.inflation_shortages.mends import MENDS, all_but, through


@dataclass(frozen=True)
class Harm:
    """What one fault does alone, when it is put into a profit that is otherwise exact.

    The profits are those of the printed policy. The shares are the best k for the printed m.
    """

    profit: float
    exact_profit: float
    share: float
    exact_share: float

    @property
    def misstated(self) -> float:
        """The share by which the profit is off."""
        return abs(self.profit / self.exact_profit - 1)

    @property
    def effect(self) -> float:
        """The larger of the shares by which the profit and the best k are off."""
        return max(self.misstated, abs(self.share / self.exact_share - 1))

    @property
    def moved(self) -> str:
        """What becomes of the best k, as a sentence."""
        return (
            "This slip alone would move the best share of the cycle in stock from "
            f"{self.exact_share:.0%} to {self.share:.0%}."
        )

    @property
    def evidence(self) -> dict[str, float | str]:
        """Both comparisons, for a finding."""
        return {
            "printed policy's profit, with this fault alone": round(self.profit),
            "its exact profit": round(self.exact_profit),
            "best share of the cycle in stock, with this fault alone": round(self.share, 4),
            "its exact value": round(self.exact_share, 4),
        }


@dataclass(frozen=True)
class Example:
    """The printed policy of Section 5, and the printed numbers that the exact model contradicts."""

    inputs: Mapping[str, float]
    m: float
    k: float
    profits: list[Number]
    policies: list[Number]

    @classmethod
    def of(cls, study: Study, numbers: Numbers) -> "Example":
        """Read the example from the paper's checked numbers."""
        printed = numbers.select(where="Section 5")
        m, k = (float(printed.one(name=name).printed.value) for name in ("m", "k"))
        wrong = numbers.differing("exact")
        # The tables hold m fixed, so only Section 5 decides m and T.
        decided = wrong.select(where="Section 5", name=("m", "T", "T1"))
        policies = [*decided, *wrong.select(name=("k", "Q"))]
        return cls(study.model.parameters, m, k, [*wrong.select(name="TP")], policies)

    def cost(self, name: str, last_mend: str | None) -> float:
        """One cost of the first cycle, with the mends made up to the one named."""
        mended = through(last_mend) if last_mend else ()
        return float(mends.first_cycle(self.m, self.k, self.inputs, mended)[name])

    def harm(self, mend: str) -> Harm:
        """What the fault that this mend removes does alone."""
        versions = (all_but(mend), MENDS)
        return Harm(
            *(float(mends.profit(self.m, self.k, self.inputs, mended)) for mended in versions),
            *(mends.best_share(self.m, self.inputs, mended) for mended in versions),
        )


def horizon_series(example: Example) -> Finding:
    """The second-order series is used far outside its range."""
    inputs, harm = example.inputs, example.harm("horizon-series")
    approximate = float(mends.sum_over_cycles(example.m, inputs, mends.series))
    true = float(mends.sum_over_cycles(example.m, inputs))
    return Finding(
        id="horizon-series",
        kind="truncation",
        where="Equation (20)",
        consequence=(
            f"An approximation to the discounting takes {harm.misstated:.0%} off the profit."
        ),
        summary=(
            "In our fitted reading, the discount over the whole horizon, $e^{-rH}$, is replaced "
            f"by a series that is good only for small $rH$. Here $rH = "
            f"{inputs['r'] * inputs['H']:g}$, so {example.m:g} cycles count as {approximate:.2f} "
            f"times the first, where they are worth {true:.2f} times."
        ),
        evidence=harm.evidence,
        effect=harm.effect,
        explains=example.profits,
    )


def shortage_integral(example: Example) -> Finding:
    """Equation (10) is not the integral that it stands for."""
    printed = example.cost("SC", "holding-term")
    true = example.cost("SC", "shortage-integral")
    harm = example.harm("shortage-integral")
    return Finding(
        id="shortage-integral",
        kind="algebra",
        where="Equation (10)",
        consequence=(
            f"The cost of keeping customers waiting comes to {printed:,.0f} a cycle, where its "
            f"own integral gives {true:,.0f}, and no longer balances the cost of stock."
        ),
        summary=(
            "As we read it, the formula is not the integral that the paper sets up. In effect it "
            "counts each wait from the start of the cycle to the customer's arrival, and not from "
            f"the arrival to the next delivery. {harm.moved}"
        ),
        evidence=harm.evidence,
        effect=harm.effect,
        explains=[*example.profits, *example.policies],
    )


def backlog_bought(example: Example) -> Finding:
    """Equation (20) loses a factor that (11) has."""
    harm = example.harm("backlog-bought")
    return Finding(
        id="backlog-bought",
        kind="algebra",
        where="Equation (20)",
        consequence=(
            "As we read the paper's profit, goods sold from stock are paid for twice. That takes "
            f"{harm.misstated:.0%} off it, and makes too few orders look best."
        ),
        summary=(
            "Equation (11) rightly buys for the waiting customers only their share, $1 - k$, of "
            f"a cycle's demand. In our fitted reading, (20) lacks that factor. {harm.moved}"
        ),
        evidence=harm.evidence,
        effect=harm.effect,
        # (20) chooses m, and so the example's policy; the tables' k and Q come from (19) and (21).
        explains=[*example.profits, *(n for n in example.policies if n.where == "Section 5")],
    )


def holding_term(example: Example) -> Finding:
    """Equation (9) lacks a term."""
    printed = example.cost("HC", "cycle-series")
    true = example.cost("HC", "holding-term")
    harm = example.harm("holding-term")
    return Finding(
        id="holding-term",
        kind="algebra",
        where="Equation (9)",
        consequence=(
            f"The cost of holding stock comes to {printed:,.0f} a cycle instead of {true:,.0f}."
        ),
        summary=(
            r"As we read it, the integral of the stock lacks the term $-(h/\theta)(a - b/\theta)"
            "(1 - e^{-rT_1})/r$, which would cancel most of the rest. " + harm.moved
        ),
        evidence=harm.evidence,
        effect=harm.effect,
        explains=[*example.profits, *example.policies],
    )


def condition_series(study: Study, example: Example) -> Finding:
    """Equation (19) is not the series of (17)."""
    root = study.with_equations(condition=eq_17).by_equations(m=example.m)["k"]
    return Finding(
        id="condition-series",
        kind="algebra",
        where="Equation (19)",
        consequence=(
            f"The paper keeps stock for {example.k:.0%} of each cycle, where its own condition "
            f"for an optimum, (17) as we read it, gives {root:.0%}."
        ),
        summary=(
            "In our fitted reading, the series for that condition has $c/m$ in place of $cH/m$, "
            "which makes its purchase term $H$ times too small, and two lesser slips."
        ),
        evidence={"root of (17)": root, "printed $k$, the root of (19)": example.k},
        effect=abs(example.k / root - 1),
        explains=example.policies,
    )


def last_order(example: Example) -> Finding:
    """Equation (15) counts a cost as income."""
    harm = example.harm("last-order")
    return Finding(
        id="last-order",
        kind="algebra",
        where="Equation (15)",
        consequence=f"A cost is counted as income, which adds {harm.misstated:.2%} to the profit.",
        summary=(
            "In our copy the cost of the last order, $Ae^{-rH}$, is added to profit instead of "
            "being subtracted, and our reading of (16) agrees. Its size rests on the ordering "
            "cost that we inferred."
        ),
        evidence=harm.evidence,
        effect=harm.effect,
        explains=example.profits,
    )


def backlog_level(example: Example) -> Finding:
    """Equation (4) does not solve (2)."""
    harm = example.harm("backlog-level")
    return Finding(
        id="backlog-level",
        kind="algebra",
        where="Equation (4)",
        consequence=(
            f"The backlog is slightly overstated, which takes {harm.misstated:.2%} off the profit."
        ),
        summary=(
            "In our copy the formula has $T + T_1$ where solving (2) gives $t + T_1$, so it is "
            "right only at the two ends of the shortage. The shortage cost (10) carries the same "
            "factor."
        ),
        evidence=harm.evidence,
        effect=harm.effect,
        explains=example.profits,
    )
