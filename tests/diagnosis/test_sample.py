"""One seeded paper for each kind of fault in the benchmark."""

from benchmarks.diagnosis import KINDS, run


def test_nine_in_ten_planted_faults_are_named_and_nothing_else_is(tmp_path):
    trials = {name: run(kind, f"7 {name} 0", tmp_path) for name, kind in KINDS.items()}
    assert [finding for trial in trials.values() for finding in trial.wrong] == []
    plain = [name for name, kind in KINDS.items() if kind.scored and not kind.faint]
    missed = [name for name in plain if not trials[name].is_named]
    assert 10 * len(missed) <= len(plain), missed
