"""One seeded paper for each kind of fault in the benchmark."""

from benchmarks.diagnosis import KINDS, run


def test_plain_faults_are_named_and_nothing_else_is(tmp_path):
    trials = {name: run(kind, f"7 {name} 0", tmp_path) for name, kind in KINDS.items()}
    assert [finding for trial in trials.values() for finding in trial.wrong] == []
    plain = [name for name, kind in KINDS.items() if kind.scored and not kind.faint]
    missed = [name for name in plain if not trials[name].is_named]
    # Three or four short numbers may be too little evidence, but a table never is.
    assert len(missed) <= 2, missed
    assert [name for name in missed if trials[name].paper.rows[1:]] == []
