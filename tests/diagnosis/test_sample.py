"""A small seeded sample of the benchmark."""

import pytest

from benchmarks.diagnosis import run
from benchmarks.diagnosis_faults import LISTED, OTHERS, no_fault

EACH = 3


def test_planted_faults_are_named_and_nothing_else_is(tmp_path):
    trials = [
        run(f, f"7 {name} {at}", tmp_path) for name, f in LISTED.items() for at in range(EACH)
    ]
    assert sum(bool(trial.right) for trial in trials) >= 0.9 * len(trials)
    assert [finding for trial in trials for finding in trial.wrong] == []


@pytest.mark.parametrize("name", OTHERS)
def test_other_faults_bring_no_false_accusation(tmp_path, name):
    for at in range(EACH):
        trial = run(OTHERS[name], f"7 {name} {at}", tmp_path)
        assert trial.audit.findings
        assert trial.wrong == []


def test_correct_studies_have_no_findings(tmp_path):
    for at in range(EACH * len(LISTED)):
        assert run(no_fault, f"7 {at}", tmp_path).audit.findings == ()
