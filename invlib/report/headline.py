"""What every report says first: what a study's errors cost, and how many of its results hold."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from invlib.audit import Audit, Cost
from invlib.audit.cost import MEASURES, Measure, Share, leader, leading, warnings
from invlib.audit.findings import SEVERITIES
from invlib.audit.numbers import describe
from invlib.audit.wording import listed, percent
from invlib.report import wording
from invlib.report.page import number

COST_COLUMNS = ("Standing", "Its policy loses", "Its cost or profit is off by", "Can it be run?")
COUNT_COLUMNS = (
    "Results",
    "Reproduce by its own equations",
    "Reproduce by those we rebuilt",
    "Exact",
    "Inputs and repeats, not counted",
)
ERROR_COLUMNS = ("Major errors", "Minor errors")
WARNING = "Warning:"
MOST_REASONS = 4
OUR_INPUTS = f"{wording.OURS} Rests on inputs that we inferred."
_UNMEASURED = {
    "policy_loss": "The loss from following the printed policy has no value.",
    "objective_error": "The error of the printed {} has no value.",
}
_MEASURED = {
    "policy_loss": "Following the printed {policy} loses {size}{proviso}.",
    "objective_error": "The printed {goal} is off by {size}.",
}


@dataclass(frozen=True)
class Score:
    """How many results a study prints, and how many hold. Without equations none can reproduce."""

    results: int
    as_printed: int | None
    under_ours: int | None
    exact: int
    apart: int

    @classmethod
    def of(cls, audit: Audit) -> "Score":
        """Count an audit's results. The numbers that are none are `apart`."""
        results = audit.numbers.results()
        ours = Counter(bool(n.by_equations.rests_on) for n in results if n.by_equations.holds)
        printed, fitted = (ours[False], ours[True]) if audit.study.has_equations else (None, None)
        exact = sum(result.by_exact.holds for result in results)
        return cls(len(results), printed, fitted, exact, len(audit.numbers) - len(results))


def objective(audit: Audit) -> str:
    """Return what the study's objective is."""
    return "profit" if audit.study.model.maximises else "cost"


def size(share: Share) -> str:
    """Return a share as a percentage, or a dash."""
    return "–" if share.value is None else percent(share.value)


def our_inputs(audit: Audit) -> list[str]:
    """Return the inputs of the exact model that we supplied, on which the costs rest."""
    return [name for name in audit.study.ours if name in audit.study.model.definitions]


def sizes(audit: Audit) -> list[str]:
    """Return a study's two shares, marked if they rest on our inputs."""
    shares = [leading(audit.costs, measure) for measure in MEASURES]
    mark = wording.OURS if our_inputs(audit) else ""
    return [size(share) + mark * (share.value is not None) for share in shares]


def proviso(audit: Audit) -> str:
    """Return the words that must follow the policy's loss, if it sets a printed quantity aside."""
    example = leader(audit.costs, "policy_loss")
    if example is None or example.policy_loss.value is None or not example.rivals:
        return ""
    return f", with the {listed(example.rivals)} put right"


def cost_cells(audit: Audit) -> list[str]:
    """Return a study's entries under `COST_COLUMNS`."""
    loss, error = sizes(audit)
    return [audit.standing, loss + proviso(audit), error, runnable(audit.costs)]


def count_cells(audit: Audit) -> list[str]:
    """Return a study's entries under `COUNT_COLUMNS`. A dash means that none could be tried."""
    score = Score.of(audit)
    ours = sum(bool(result.by_equations.rests_on) for result in audit.numbers.results())
    reproduced = [
        f"{held:,} of {tried:,}" if tried and held is not None else "–"
        for held, tried in ((score.as_printed, score.results - ours), (score.under_ours, ours))
    ]
    return [f"{score.results:,}", *reproduced, f"{score.exact:,}", f"{score.apart:,}"]


def error_cells(audit: Audit) -> list[str]:
    """Return a study's entries under `ERROR_COLUMNS`."""
    errors = Counter(finding.severity for finding in audit.findings)
    return [f"{errors['major']:,}", f"{errors['minor']:,}"]


def cost_rows(costs: Sequence[Cost]) -> list[list[str]]:
    """Return a row of headings, and a row for each example."""
    rows = [["", "policy loses", "objective off by", "printed", "exact there", "exact optimum"]]
    for cost in costs:
        values = (cost.printed_objective, cost.at_printed, cost.optimum)
        place = f"{cost.where}: {describe(cost.inputs)}" if cost.inputs else cost.where
        rows.append(
            [place, size(cost.policy_loss), size(cost.objective_error)]
            + ["–" if value is None else number(value) for value in values]
        )
    return rows


def cost_notes(costs: Sequence[Cost]) -> list[str]:
    """Return the warnings on these examples, and the reasons for their dashes."""
    reasons = (cost.share(m).reason for cost in costs for m in MEASURES if not cost.obstacle)
    further = costs[0].other_policies[1:] if len(costs) == 1 else ()
    return [*warnings(costs), *further, *list(dict.fromkeys(filter(None, reasons)))[:MOST_REASONS]]


def runnable(costs: Sequence[Cost]) -> str:
    """Say whether these examples can be run as printed."""
    if stopped := [cost for cost in costs if cost.obstacle]:
        answer = "No" if costs[0].obstacle else f"Not {stopped[0].place}"
        cause = re.sub(r"^[^:]* admissible: ", "", stopped[0].obstacle)
        reason = re.sub(r"^[A-Z](?=[a-z]+ [a-z])", lambda m: m[0].lower(), cause)
        return f"{answer}: {reason}"
    if all(cost.at_printed is None for cost in costs):
        return "Not known."
    if rivals := list(dict.fromkeys(name for cost in costs for name in cost.rivals)):
        verb = "does" if len(rivals) == 1 else "do"
        return f"Yes, but the printed {listed(rivals)} {verb} not fit the printed cycle."
    return "Yes."


def statements(audit: Audit) -> list[tuple[str, str]]:
    """Return what the errors cost, and the warnings: each a claim and its detail."""
    shares = [leading(audit.costs, measure) for measure in MEASURES]
    lines = [_statement(audit, measure) for measure in MEASURES]
    if audit.standing == "holds" and all(share.value is not None for share in shares):
        loss, error = map(size, shares)
        detail = (
            f"Following the printed policy loses {loss}, and the printed {objective(audit)} is "
            f"off by {error}. That is only rounding."
        )
        lines = [("Every number that we checked is exact.", detail)]
    elif all(share.value is None for share in shares) and shares[0].reason == shares[1].reason:
        is_said = any(shares[0].reason in warning for warning in audit.warnings)
        claim = f"Neither the policy's loss nor the error of the {objective(audit)} has a value."
        lines = [(claim, "" if is_said else shares[0].reason)]
    cautions = [(WARNING, warning) for warning in audit.warnings]
    is_stopped = bool(audit.costs and audit.costs[0].obstacle)
    return [*cautions[:is_stopped], *lines, *cautions[is_stopped:]]


def _statement(audit: Audit, measure: Measure) -> tuple[str, str]:
    goal, share = objective(audit), leading(audit.costs, measure)
    example = leader(audit.costs, measure)
    if example is None or share.value is None:
        return _UNMEASURED[measure].format(goal), share.reason
    policy = "cycle" if audit.study.model.decisions == ("T",) else "policy"
    exact = number(example.at_printed or 0)
    if measure == "policy_loss":
        needs = f", with the {listed(example.rivals)} that it needs," if example.rivals else ""
        best = number(example.optimum or 0)
        detail = f"Its exact {goal}{needs} is {exact}, against {best} at the exact optimum"
    else:
        printed = f"{example.printed_objective:,.12g}".replace("-", "−")
        detail = f"It is {printed}, where the exact {goal} of the printed {policy} is {exact}"
    detail += f" ({example.place})."
    worst = max(audit.costs, key=lambda cost: cost.share(measure).value or 0)
    if size(worst.share(measure)) != size(share):
        detail += f" The worst row has {size(worst.share(measure))} ({worst.place})."
    words = {"policy": policy, "goal": goal, "size": size(share), "proviso": proviso(audit)}
    return _MEASURED[measure].format(**words), detail


def severities(audit: Audit) -> str:
    """Return the count of findings by severity."""
    counts = Counter(finding.severity for finding in audit.findings)
    parts = [
        wording.counted(counts[name], name if name == "remark" else f"{name} finding")
        for name in SEVERITIES
        if counts[name]
    ]
    return listed(parts) if parts else "no findings"


def qualifications(audit: Audit) -> Iterator[str]:
    """Say which numbers are counted apart, and how many rest on our own equations or inputs."""
    kinds = Counter[str](number.counts_as for number in audit.numbers)
    apart = [
        f"{kinds[kind]:,} that {verb}{'s' * (kinds[kind] == 1)} {what}"
        for kind, verb, what in (
            ("input", "only restate", "inputs"),
            ("repeat", "repeat", "an earlier number"),
        )
        if kinds[kind]
    ]
    if apart:
        others = [number for number in audit.numbers if not number.is_result]
        exact = sum(number.by_exact.holds for number in others)
        yield (
            f"Of {wording.counted(len(audit.numbers), 'printed number')}, we check but count apart "
            f"{listed(apart)}. Exact among them: {exact:,}."
        )
    if (score := Score.of(audit)).under_ours:
        yield (
            f"Results that reproduce: {score.as_printed:,} as printed, and {score.under_ours:,} "
            "under equations or inputs that we rebuilt or fitted."
        )
    if names := our_inputs(audit):
        yield f"The exact values, and so the costs, rest on our values of {listed(names)}."
