"""Diagnose the book's papers without their findings, and set the result beside those.

Run it from the top of the checkout: python -m benchmarks.diagnosis_blind
"""

from collections.abc import Sequence
from dataclasses import replace

from invlib import papers
from invlib.audit import Finding


def recovered(own: Finding, found: Sequence[Finding]) -> bool:
    """Say whether findings of the same kind explain over half of a finding's numbers."""
    explained = {n.index for each in found if each.kind == own.kind for n in each.explains}
    return 2 * sum(number.index in explained for number in own.explains) > len(own.explains)


def main() -> None:
    print("| Paper | Finding | Kind | Blind | With its equations |\n|:--|:--|:--|:--|:--|")
    for name in papers.names():
        study = papers.load(name)
        own = [f for f in study.check().findings if f.explains and f.kind != "unexplained"]
        with_equations = replace(study, findings=None)
        runs = [
            each.check().findings
            for each in (replace(with_equations, equations={}), with_equations)
        ]
        for finding in own:
            marks = " | ".join("yes" if recovered(finding, found) else "no" for found in runs)
            print(f"| {name} | {finding.id} | {finding.kind} | {marks} |", flush=True)
        for how, found in zip(("blind", "with its equations"), runs, strict=True):
            for finding in found:
                print(f"  {how}, {finding.id}: {finding.summary}")


if __name__ == "__main__":
    main()
