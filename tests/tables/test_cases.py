"""One study's results in many layouts, each with one wrong cell, and tables as people type them."""

import json
import shutil
from pathlib import Path

import pytest

from invlib import InputError, Study

CASES = Path(__file__).parents[1] / "cases"
LAYOUTS = json.loads((CASES / "tables/expected.json").read_text("utf-8"))
AS_TYPED = json.loads((CASES / "as-typed/expected.json").read_text("utf-8"))
REFUSED = {
    "comma-spills-into-note": "row 2: TC is 1 and its note 200.00. If a comma has split a number",
    "short-row": r'row 3: the row is short, and seems to lack A\. .* fill_down = \["A"\]',
}


def layout(folder, name, **keys):
    shutil.copy(CASES / "tables" / name, folder)
    lines = [f"{key} = {json.dumps(value)}" for key, value in {"table": name, **keys}.items()]
    text = (CASES / "tables/study.toml").read_text("utf-8")
    (folder / "study.toml").write_text("\n".join([text, "[[printed]]", *lines]), "utf-8")
    return Study.from_file(folder)


@pytest.mark.parametrize("name", [name for name in LAYOUTS if "group-value-once." not in name])
def test_a_layout_gives_its_numbers_and_flags_one(tmp_path, name):
    study = layout(tmp_path, name, **LAYOUTS[name].get("keys", {}))
    numbers = study.numbers()
    assert len(numbers) == LAYOUTS[name]["numbers"]
    assert [n.printed.text for n in numbers if not n.by_exact.holds] == [LAYOUTS[name]["wrong"]]
    assert [note for note in study.tables[0].content.notes if note.warning] == []


def test_a_blank_under_a_group_is_the_base_value_with_a_warning(tmp_path):
    study = layout(tmp_path, "group-value-once.csv")
    assert study.rows[1].inputs == {"theta": 0.075}
    (note,) = study.tables[0].content.notes
    assert note.warning and 'fill_down = ["A"]' in note.text
    assert layout(tmp_path, "group-value-once.csv", fill_down=[]).tables[0].content.notes == ()


@pytest.mark.parametrize(
    "name", [name for name in AS_TYPED if (CASES / "as-typed" / name / "study.toml").exists()]
)
def test_as_typed(name):
    if name in REFUSED:
        with pytest.raises(InputError, match=REFUSED[name]):
            Study.from_file(CASES / "as-typed" / name)
        return
    numbers = Study.from_file(CASES / "as-typed" / name).numbers()
    assert len(numbers) == AS_TYPED[name]["numbers"]
    assert len(numbers.differing()) == AS_TYPED[name]["differs"]
