"""Say whether a finding names a fault that was planted."""

import math
import re

from invlib.audit import Finding
from invlib.diagnosis.factors import FACTORS
from invlib.madeup.families import PART_NAMES
from invlib.madeup.faults import Planted

# What else a finding may call a part: the input that is the whole of it, or its term.
ALIASES = {"OC": ("A", "n*A"), "SU": ("S",), "LC": ("lost sales cost",)}
SUMS = {0: "without", 2: "twice", -1: "sign"}


def blames(finding: Finding) -> bool:
    """What is impossible, has no optimum or is not optimal is so whatever the cause."""
    if finding.kind == "missing_input":
        return "lowest" in finding.evidence
    is_fact = finding.kind in ("unexplained", "infeasible") or finding.id.startswith(
        ("no-optimum", "equations-no-optimum", "not-optimal", "nearly-optimal")
    )
    return not is_fact


def mentions(text: str, word: str) -> bool:
    return bool(re.search(rf"(?<![\w.]){re.escape(word)}(?!\w)", text))


def inputs_named(finding: Finding, planted: Planted, aliases: dict[str, str]) -> set[str]:
    """Return the misprinted or omitted inputs for which a finding's range holds the true value."""
    named = set()
    for name, value in planted.inputs.items():
        text = finding.evidence.get(f"{aliases.get(name, name)}, range", "nan to nan")
        low, high = map(float, str(text).split(" to "))
        if "lowest" in finding.evidence and math.isfinite(float(finding.evidence["highest"])):
            low, high = float(finding.evidence["lowest"]), float(finding.evidence["highest"])
        if low <= value <= high or f"{aliases.get(name, name)} is {value:g}" in finding.summary:
            named.add(name)
    return named


def names(finding: Finding, planted: Planted, aliases: dict[str, str]) -> bool:
    """Say whether a finding gives a fault's cause, alone or among some that fit as well."""
    cells = {(number.row, number.name) for number in finding.explains}
    text = f"{finding.summary} or if {finding.evidence.get('they would also agree if', '')}"
    clauses = re.split(r", or if |The same would follow if | or if ", text)
    says_all = any(all(mentions(clause, x) for x in planted.symbols) for clause in clauses)
    match planted.cause:
        case "misprinted input" | "omitted input" | "exchanged inputs":
            return bool(inputs_named(finding, planted, aliases))
        case "exchanged rows":
            return finding.id.startswith("exchanged-rows") and cells <= set(planted.cells)
        case "exchanged columns":
            return finding.id.startswith("exchanged-columns") and says_all
        case "reading":
            return finding.kind == "reading" and says_all
        case "truncation":
            is_series = finding.id.startswith("truncation") or " order in " in text
            return is_series or "is its series" in text
        case "wrong equation":
            blamed = re.findall(r"equation for (\w+)", finding.summary)
            return finding.kind == "algebra" and blamed == list(planted.symbols)
        case "wrong factor":
            (part,) = planted.symbols
            called = (part, PART_NAMES[part], *ALIASES.get(part, ()))
            ways = FACTORS[planted.value][0], SUMS.get(int(planted.value * 2) / 2, "?")
            return any(
                any(mentions(clause, x) for x in called) and any(way in clause for way in ways)
                for clause in clauses
            )
        case "other symbol":
            return "{1} stands in place of {0}".format(*planted.symbols) in text
        case "slip":
            return finding.kind == "misprint" and cells >= set(planted.cells)
        case "not optimal":
            true = [x for label, x in finding.evidence.items() if label.startswith("true ")]
            is_there = {row for row, _ in cells} == {row for row, _ in planted.cells}
            is_priced = bool(true) and math.isclose(float(true[0]), planted.value, rel_tol=1e-3)
            return finding.id.startswith("not-optimal") and is_there and is_priced
        case "loose":
            return finding.id.startswith(("nearly-optimal", "rounded-policy"))
        case "impossible":
            return finding.kind == "infeasible" and cells >= set(planted.cells)
        case "local optimum":
            return finding.id.startswith("local-optimum")
    return False
