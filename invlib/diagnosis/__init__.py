"""Find why printed numbers differ. Each cause has a file in `causes`, and `cause` says what it is.

A cause is named only when chance is a poor explanation of the evidence for it: a false
accusation is worse than ``unexplained``.
"""

from collections.abc import Callable, Iterable
from dataclasses import replace

import numpy as np

from invlib.audit.checking import unchecked
from invlib.audit.findings import Finding
from invlib.audit.numbers import Numbers
from invlib.audit.study import Study
from invlib.diagnosis.causes.missing_input import missing_inputs
from invlib.diagnosis.grouping import condense
from invlib.diagnosis.inquiry import Inquiry
from invlib.diagnosis.procedure import find_causes


def diagnose(
    study: Study,
    numbers: Numbers,
    open_numbers: Numbers,
    estimated: Iterable[str] = (),
    tell: Callable[[str], object] = lambda _: None,
) -> list[Finding]:
    """Return findings for the `open_numbers`. The rest of the `numbers` serve as evidence.

    `estimated` names the inputs that were already fitted to these numbers. `tell` is given the
    name of each cause as it is tried.
    """
    with np.errstate(all="ignore"):
        inquiry = Inquiry.of(replace(study, missing=tuple(estimated)), numbers, open_numbers)
        findings = condense(find_causes(inquiry, tell))
    return [
        replace(_as_written(inquiry, f), explains=[numbers[number.index] for number in f.explains])
        for f in findings
    ]


def estimate(study: Study) -> tuple[dict[str, float], list[Finding]]:
    """Return values for the inputs that a study marks as missing, and a finding for each."""
    numbers = unchecked(study, "")
    with np.errstate(all="ignore"):
        inquiry = Inquiry.of(study, numbers, numbers)
        values, findings = missing_inputs(inquiry)
    return values, [_as_written(inquiry, finding) for finding in findings]


def _as_written(inquiry: Inquiry, finding: Finding) -> Finding:
    """Return a finding with none of the names that diagnosis gave to a model's bare numbers."""
    text = inquiry.as_written
    evidence = {text(k): text(x) if isinstance(x, str) else x for k, x in finding.evidence.items()}
    return replace(finding, summary=text(finding.summary), evidence=evidence)
