"""Files as Notepad saves them, and writes that lose nothing."""

import csv
import math
import os
import re

import pytest

from invlib import InputError, files


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    ("mark", "encoding"),
    [
        ("", "utf-8"),
        ("", "cp1252"),
        ("", "utf-16-le"),
        ("", "utf-16-be"),
        *[("\ufeff", name) for name in ["utf-8", "utf-16-le", "utf-16-be", "utf-32-le"]],
    ],
)
def test_toml_in_any_encoding_keeps_its_digits(tmp_path, mark, encoding, newline):
    path = tmp_path / "study.toml"
    path.write_bytes(f'{mark}title = "Café – £"{newline}Q = 1.50{newline}'.encode(encoding))
    content = files.read_toml(path)
    assert (content["title"], str(content["Q"])) == ("Café – £", "1.50")


@pytest.mark.parametrize(
    ("line", "hint"),
    [
        ("demand = “a + b*t”", "curly quotes"),
        ('demand = "a + b*t”', "curly quotes"),
        ("given = [‘m’]", "curly quotes"),
        ("demand = a + b*t", "in quotes"),
        ("demand = 2*a", "in quotes"),
        ("b = −2", "in quotes"),
        ("θ = 0.1", '"θ" = 0.1'),
        ("h = 0,5", "decimal point"),
        ("h = .5", "as in 0.5"),
        ('table = "C:\\Users\\table.csv"', "Write /"),
        ('demand = "a + b', "closing quote"),
        ("h =", "value is missing"),
        ("holding cost", "name = value"),
        ("a = 2", "given twice"),
        ("[model", "Expected ']'"),
    ],
)
def test_bad_toml_names_the_line_and_the_fix(tmp_path, line, hint):
    path = tmp_path / "study.toml"
    path.write_text(f"a = 1\n{line}\n", encoding="utf-8")
    with pytest.raises(InputError, match=rf"study\.toml, line 2: .*{re.escape(hint)}"):
        files.read_toml(path)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR", "not a text file"),
        (b"\xff\xfea", "not a text file"),
        (b"a = " + b"[" * 5000, "nested too deeply"),
        (b"a = " + b"9" * 5000, "too large"),
        (b"a = 1e" + b"9" * 30, "too large"),
        (b" " * (files.MAX_BYTES + 1), "limit is 20 MB"),
    ],
    ids=range(6),
)
def test_unreadable_content(tmp_path, content, message):
    (tmp_path / "x.toml").write_bytes(content)
    with pytest.raises(InputError, match=rf"x\.toml: .*{message}"):
        files.read_toml(tmp_path / "x.toml")


def test_pasted_spaces_and_mixed_encodings(tmp_path):
    path = tmp_path / "study.toml"
    path.write_bytes('"θ"\u00a0=\u20091\n'.encode() + 'title = "Café"'.encode("cp1252"))
    assert files.read_toml(path) == {"θ": 1, "title": "Café"}


def test_missing_files(tmp_path):
    (tmp_path / "study.toml.txt").touch()
    with pytest.raises(InputError, match=r"no such file. There is a study\.toml\.txt"):
        files.read_text(tmp_path / "study.toml")
    with pytest.raises(InputError, match="a folder"):
        files.read_text(tmp_path)


@pytest.mark.parametrize(
    ("failure", "raised"),
    [(OSError(28, "No space left on device"), InputError), (KeyboardInterrupt, KeyboardInterrupt)],
)
def test_a_failed_write_leaves_the_old_file_and_nothing_else(
    tmp_path, monkeypatch, failure, raised
):
    def fail(_):
        raise failure

    path = tmp_path / "out.csv"
    path.write_text("good")
    monkeypatch.setattr(os, "fsync", fail)
    with pytest.raises(raised, match="no space left" if raised is InputError else None):
        files.write_atomically(path, "new")
    assert path.read_text() == "good"
    assert list(tmp_path.iterdir()) == [path]


@pytest.mark.skipif(os.name == "nt", reason="needs links and file modes")
def test_writing_keeps_links_and_permissions(tmp_path):
    target, link = tmp_path / "target", tmp_path / "link"
    target.touch(mode=0o600)
    link.symlink_to(target)
    files.write_atomically(link, "new")
    assert link.is_symlink()
    assert (target.read_text(), target.stat().st_mode & 0o777) == ("new", 0o600)


def test_text_stays_text_in_a_spreadsheet(tmp_path):
    row = ["=1+1", " @x", "-a+b", "+1+1", "\t=1", "a\r=1", "-1.50", -2.5, None, math.nan, "θ"]
    files.write_csv(tmp_path / "out.csv", ["=h"], [row])
    text = (tmp_path / "out.csv").read_text(encoding="utf-8")
    assert list(csv.reader(text.splitlines())) == [
        ["\ufeff'=h"],
        ["'=1+1", "' @x", "'-a+b", "'+1+1", "' =1", "a =1", "-1.50", "-2.5", "", "", "θ"],
    ]


def test_printable_shows_control_characters():
    assert files.printable("θ\x9b\u202e\r\x07") == r"θ\x9b\u202e \x07"


@pytest.mark.parametrize(
    "line",
    [
        r'h = "\frac{A}{50}"',
        r'h = "$\alpha t$"',
        r'h = "$a\nu$"',
        r'"\theta" = 0.1',
        r'conditions = ["a", "D \times T < 1"]',
        r'h = """$\beta$"""',
        r"h = $\beta$",
    ],
)
def test_latex_outside_single_quotes_is_refused(tmp_path, line):
    (tmp_path / "model.toml").write_text(f"[model]\n{line}\n")
    with pytest.raises(InputError, match=r"line 2: .*LaTeX in single quotes"):
        files.read_toml(tmp_path / "model.toml")


def test_backslashes_that_are_meant_stay(tmp_path):
    (tmp_path / "model.toml").write_text(
        r"""title = "Effect of $\theta$"  # "\beta"
        a = '$\theta$ "\beta"'
        b = "$\\theta$"
        c = "a +\nu +\tb\u2062t"
        """
    )
    assert files.read_toml(tmp_path / "model.toml") == {
        "title": r"Effect of $\theta$",
        "a": r'$\theta$ "\beta"',
        "b": r"$\theta$",
        "c": "a +\nu +\tb\u2062t",
    }
