import io
import sys

import pytest

from invlib import progress
from tests.audit.studies import EOQ, study

WRONG = '[[printed]]\nwhere = "Example"\nT = "0.71234"\n'


class Terminal(io.StringIO):
    def isatty(self):
        return True


@pytest.fixture(autouse=True)
def at_once(monkeypatch):
    monkeypatch.setattr(progress, "DELAY", -1)


@pytest.mark.parametrize("wanted", [True, False])
def test_a_check_shows_its_step_in_a_terminal_if_asked(tmp_path, monkeypatch, wanted):
    monkeypatch.setattr(sys, "stderr", terminal := Terminal())
    study(tmp_path, EOQ + WRONG).check(progress=wanted)
    assert ("Recomputing: 0 of 1 rows checked" in terminal.getvalue()) == wanted
    assert "rows solved" not in terminal.getvalue()


def test_nothing_shows_outside_a_terminal(tmp_path, capsys):
    study(tmp_path, EOQ + WRONG).check(progress=True)
    assert capsys.readouterr().err == ""
