"""The examples in the README and in the guide to model files."""

import doctest
import re
import tomllib
from pathlib import Path

import matplotlib.pyplot as plt
from pytest import approx

from invlib import Model, gallery
from invlib.model import keys
from invlib.model.keys import KEYS
from invlib.model.meanings import MAX_NESTING
from tests.model.reference import evaluate

ROOT = Path(__file__).parents[1]
GUIDE = (ROOT / "book/guide/models.md").read_text("utf-8")


def first_blocks(page):
    return dict(reversed(re.findall(r"```(toml|python)\n(.*?)```", page, flags=re.DOTALL)))


def test_the_readme():
    result = doctest.testfile(str(ROOT / "README.md"), module_relative=False, encoding="utf-8")
    assert result.attempted and not result.failed


def test_the_guide_to_model_files_runs(tmp_path, monkeypatch):
    blocks = first_blocks(GUIDE)
    monkeypatch.chdir(tmp_path)
    Path("model.toml").write_text(blocks["toml"])
    names = {}
    exec(blocks["python"], names)
    plt.close("all")
    model = names["model"]
    best = model.solve()
    truth = evaluate(model.formulas, best.cycle_time, **{**model.parameters, **best.decided})
    assert best.objective == approx(truth["objective"], rel=1e-9)


def test_the_guide_has_every_key():
    assert not [key for key in KEYS if f"`{key}`" not in GUIDE]


def test_the_guide_gives_the_limits_that_the_code_has():
    stated = re.findall(r"(?m)^\| .+ \| ([\d,]+) \|$", GUIDE.partition("## Limits")[2])
    limits = [value for name, value in vars(keys).items() if name.startswith("MAX_")]
    assert [int(text.replace(",", "")) for text in stated] == [*limits, MAX_NESTING]


def test_the_guide_to_the_long_form_states_two_warehouses():
    text = first_blocks((ROOT / "book/guide/long-form.md").read_text("utf-8"))["toml"]
    best = Model.from_tables(tomllib.loads(text)).solve()
    assert best.objective == approx(gallery.load("two-warehouses").solve().objective, rel=1e-9)
