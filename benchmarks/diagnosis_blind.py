"""Diagnose the book's papers without their findings, and set the result beside those.

Run it from the top of the checkout: python -m benchmarks.diagnosis_blind
"""

from collections.abc import Sequence
from dataclasses import replace

import sympy

from invlib import papers
from invlib.audit import Finding, Study

WRITTEN_OUT = ("preservation-eoq", "weibull-epq")  # whose equations take SymPy symbols


def recovered(own: Finding, found: Sequence[Finding]) -> bool:
    """Say whether findings of the same kind explain over half of a finding's numbers.

    That the equations depart from the model names no cause. A symbol for another is algebra.
    """
    kinds = {f.id: "algebra" if f.id == "other-symbol" else f.kind for f in found}
    alike = [f for f in found if kinds[f.id] == own.kind and f.id != "equations-depart"]
    explained = {number.index for finding in alike for number in finding.explains}
    return 2 * sum(number.index in explained for number in own.explains) > len(own.explains)


def in_formulas(study: Study) -> Study:
    """Return a study with its Python equations written out, so that their terms can be edited."""
    texts = {
        name: str(each({n: sympy.Symbol(n) for n in each.names})).replace("1.0*", "")
        for name, each in study.equations.items()
    }
    return study.with_equations(**texts)


def main() -> None:
    for name in papers.names():
        study = papers.load(name)
        own = [finding for finding in study.check().findings if finding.explains]
        bare = replace(study, findings=None)
        runs = {"blind": replace(bare, equations={}), "with its equations": bare}
        if any(finding.kind == "unexplained" for finding in own) and name in WRITTEN_OUT:
            runs["with them written out"] = in_formulas(bare)
        print(f"{name}: {', '.join(f'{f.id} ({f.kind})' for f in own) or 'no number differs'}")
        causes = [finding for finding in own if finding.kind != "unexplained"]
        for how, each in runs.items():
            found = each.check().findings
            ids = [finding.id for finding in causes if recovered(finding, found)]
            print(f"  {how}: recovers {len(ids)} of {len(causes)} {ids}", flush=True)
            for finding in found:
                print(f"    {finding.id}: {finding.summary}")


if __name__ == "__main__":
    main()
