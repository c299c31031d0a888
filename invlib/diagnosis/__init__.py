"""Find why printed numbers differ. Each cause has a module, and this one sets their order.

A cause is named only when chance is a poor explanation of the evidence for it: a false
accusation is worse than ``unexplained``.
"""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import TYPE_CHECKING

from invlib.audit.checking import collect
from invlib.audit.findings import Finding
from invlib.audit.numbers import Numbers
from invlib.audit.verdicts import Check
from invlib.audit.wording import condense
from invlib.diagnosis import misprinted_input
from invlib.diagnosis.impossible import impossible_results
from invlib.diagnosis.inquiry import Inquiry
from invlib.diagnosis.left_out import costs_left_out
from invlib.diagnosis.literals import name_literals
from invlib.diagnosis.local_optimum import local_optima
from invlib.diagnosis.misprint import misprints
from invlib.diagnosis.missing_input import missing_inputs
from invlib.diagnosis.policies import Policy, read_policies
from invlib.diagnosis.suboptimal import suboptimal_policies
from invlib.diagnosis.truncation import departures, unused_equations
from invlib.diagnosis.unexplained import unexplained

if TYPE_CHECKING:
    from invlib.audit.study import Study


def diagnose(
    study: "Study", numbers: Numbers, open_numbers: Numbers, estimated: Iterable[str] = ()
) -> list[Finding]:
    """Return findings for the `open_numbers`. The rest of the `numbers` serve as evidence.

    `estimated` names the inputs that were already fitted to these numbers.
    """
    study = replace(study, missing=tuple(estimated))
    findings = _Diagnosis(_inquiry(study, numbers, open_numbers)).run()
    return [
        replace(finding, explains=[numbers[number.index] for number in finding.explains])
        for finding in condense(findings)
    ]


def estimate(study: "Study") -> tuple[dict[str, float], list[Finding]]:
    """Return values for the inputs that a study marks as missing, and a finding for each."""
    unknown = [dict.fromkeys(row.printed, Check(None, "undefined")) for row in study.rows]
    numbers = collect(study.rows, unknown, unknown)
    return missing_inputs(_inquiry(study, numbers, numbers))


def _inquiry(study: "Study", numbers: Numbers, open_numbers: Numbers) -> Inquiry:
    model, shown = name_literals(study.model)
    return Inquiry(replace(study, model=model), numbers, {n.index for n in open_numbers}, shown)


class _Diagnosis:
    """Tries each cause on what those before it have left."""

    def __init__(self, inquiry: Inquiry) -> None:
        self.inquiry = inquiry
        self.findings: list[Finding] = []
        self.policies: dict[int, Policy] = {}
        self._read_policies({case.row for case in inquiry.cases})

    def run(self) -> list[Finding]:
        # Causes that fit nothing come first, then those that reach most numbers for one fit.
        self._explain(unused_equations(self.inquiry))
        self._explain(local_optima(self.inquiry, list(self._open_policies())))
        self._explain(costs_left_out(self.inquiry))
        if len(self.inquiry.cases) > 1:
            self._mend(misprinted_input.in_whole_study(self.inquiry, self.policies))
            self._mend(misprinted_input.in_tables(self.inquiry, self.policies))
        self._explain(misprints(self.inquiry, self.policies))
        self._mend(misprinted_input.in_rows(self.inquiry, self.policies))
        # What is impossible is so whatever its cause, which may yet be found.
        impossible = impossible_results(self.inquiry, self.policies)
        self._explain(suboptimal_policies(self.inquiry, list(self._open_policies())))
        self._explain(departures(self.inquiry, self.policies))
        self._explain(impossible)
        self._explain(unexplained(self.inquiry, self.policies))
        return self.findings

    def _read_policies(self, rows: set[int]) -> None:
        cases = [case for case in self.inquiry.cases if case.open and case.row in rows]
        self.policies = {row: old for row, old in self.policies.items() if row not in rows}
        self.policies |= read_policies(self.inquiry, cases)

    def _open_policies(self) -> Iterator[Policy]:
        for case in self.inquiry.cases:
            if case.open and case.row in self.policies:
                yield replace(self.policies[case.row], case=case)

    def _explain(self, findings: Iterable[Finding]) -> None:
        new = list(findings)
        self.findings += new
        self.inquiry = self.inquiry.without(n for finding in new for n in finding.explains)

    def _mend(self, mends: list[misprinted_input.Mend]) -> None:
        """Go on with the inputs that were found, for the numbers that they leave wrong."""
        changes = {row: new for m in mends if m.decisive for row, new in m.changes.items()}
        before, self.inquiry = self.inquiry, self.inquiry.mended(changes)
        self._read_policies(set(changes))
        left = {number.index for case in self.inquiry.cases for number in case.open}
        for mend in mends:
            rows = (before.cases[row] for row in mend.changes)
            cleared = [n for case in rows for n in case.open if n.index not in left]
            explains = {n.index: n for n in (*mend.finding.explains, *cleared)}
            self.findings.append(replace(mend.finding, explains=list(explains.values())))
