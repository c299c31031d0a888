"""One seeded paper for each kind of fault in the benchmark."""

import pytest

from benchmarks.diagnosis import KINDS, run


@pytest.mark.parametrize("name", KINDS)
def test_a_planted_fault_is_named_and_nothing_else_is(tmp_path, name):
    trial = run(KINDS[name], f"7 {name} 0", tmp_path)
    assert trial.wrong == []
    assert trial.is_named if trial.kind.scored and not trial.kind.faint else trial.audit.findings
