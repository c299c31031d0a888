"""What was written for the first release runs unchanged. The JSON files are its output."""

import inspect
import json
from pathlib import Path
from pkgutil import resolve_name

import pytest
from pytest import approx

from tests.released.program import PARTS

RESULTS, NAMES = (
    json.loads(Path(__file__).with_name(f"{name}.json").read_text())
    for name in ("results", "names")
)


def assert_kept(new, old, path):
    """A later version may add keys, but must keep each with its value."""
    if isinstance(old, dict):
        for key, value in old.items():
            assert key in new, f"{path}.{key}"
            assert_kept(new[key], value, f"{path}.{key}")
    elif isinstance(old, list):
        assert len(new) == len(old), path
        for at, pair in enumerate(zip(new, old, strict=True)):
            assert_kept(*pair, f"{path}[{at}]")
    else:
        assert new == (approx(old, rel=1e-6, abs=1e-9) if isinstance(old, float) else old), path


@pytest.mark.parametrize("part", PARTS)
def test_the_program_gives_the_same_results(part):
    assert_kept(json.loads(json.dumps(part())), RESULTS[part.__name__], part.__name__)


def test_every_public_name_keeps_its_path_and_its_arguments():
    for path, arguments in NAMES.items():
        home, _, name = path.rpartition(".")
        owner = resolve_name(home)
        assert hasattr(owner, name) or name in owner.__dataclass_fields__, path
        if arguments:
            now = inspect.signature(getattr(owner, name)).parameters
            assert [x for x in now if x in arguments] == arguments, path
            assert all(x.default is not x.empty for x in now.values() if x.name not in arguments)
