"""Read a study file."""

import os
from collections.abc import Collection, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from invlib.audit.equations import Equation, read_equations, refuse_unused
from invlib.audit.rows import read_rows
from invlib.audit.statement import Statement
from invlib.audit.symbols import Definitions, meaning, named, read_results, result_names
from invlib.errors import InputError, UnknownSymbol, suggest
from invlib.files import PathLike, read_toml
from invlib.formula import normalise_name
from invlib.model import Model

STUDY_FILE = "study.toml"
STAND_INS = (1, 1e3, 1e-3, 1e6, 1e-6, 1e9)
ESTIMATED = "estimated from the printed numbers"


def study_file(path: PathLike) -> Path:
    """Return the path itself or, for a folder, its study file."""
    # Unlike Path.is_dir, this raises nothing for a name that is too long.
    return Path(path) / STUDY_FILE if os.path.isdir(path) else Path(path)  # noqa: PTH112


def read_study(path: PathLike, equations: Mapping[str, Equation] | None) -> Statement:
    """Return what a file states, with any `equations` that are Python functions."""
    file = study_file(path)
    tables = read_toml(file)
    try:
        paper = tables.get("paper", {})
        if not isinstance(paper, Mapping):
            raise InputError('[paper] must be a table, with a line such as title = "...".')
        missing = _set_missing_aside(tables)
        model = _read_model(tables, missing)
        results = read_results(tables.get("results", {}), model)
        written = tables.get("equations", {})
        if equations and isinstance(written, Mapping):
            written = {**written, **equations}
        own = read_equations(written, model, results)
        refuse_unused(own, [*result_names(model), *results])
        # A paper's folder may keep its equations in Python, and its file be read without them.
        elsewhere = [] if written else [*result_names(model), *results, "condition"]
        ours = dict.fromkeys(missing, ESTIMATED) | _read_ours(
            paper.get("ours", {}), [*model.definitions, *own], results, elsewhere
        )
        rows, sources = read_rows(tables.get("printed", []), model, results, file.parent, missing)
    except InputError as error:
        raise InputError(f"{file}: {error}") from None
    name = file.resolve().parent.name if file.name == STUDY_FILE else file.stem
    files = (file, *sources)
    return Statement(name, model, paper, results, own, tuple(rows), missing, files, ours=ours)


def _read_model(tables: Mapping[str, Any], missing: Collection[str]) -> Model:
    """Read the model. Bounds that are formulas may refuse a 1 that stands in for an input."""
    for value in STAND_INS if missing else ():
        written = tables["parameters"].items()
        parameters = {n: value if normalise_name(n) in missing else x for n, x in written}
        with suppress(InputError):
            return Model.from_tables({**tables, "parameters": parameters})
    try:
        return Model.from_tables(tables)
    except UnknownSymbol as error:
        name = error.name if error.name.isascii() else f'"{error.name}"'
        raise InputError(
            f'{error} If the paper omits its value, add {name} = "?" to [parameters].'
        ) from None


def _read_ours(
    table: object, valid: Collection[str], results: Definitions, elsewhere: Collection[str]
) -> dict[str, str]:
    """Read `[paper.ours]`: the equations and inputs that are not the paper's own, and why.

    Those that are `elsewhere`, in Python code that was not given, are left out.
    """
    ours = {}
    for written, why in named(table, "[paper.ours]"):
        name = written if written in valid else meaning(written, results)
        if name not in valid and written not in elsewhere:
            raise InputError(
                f"[paper.ours] {written}: it is neither a parameter nor one of the equations. "
                f"{suggest(written, valid)}"
            )
        if not isinstance(why, str):
            raise InputError(
                f'[paper.ours] {written}: say in quotes what was done, as in "fitted to Table 1".'
            )
        if name in valid:
            ours[name] = why
    return ours


def _set_missing_aside(tables: dict[str, Any]) -> tuple[str, ...]:
    """Return the parameters that are written as "?", and give each a value to stand in."""
    parameters = tables.get("parameters")
    if not isinstance(parameters, dict):
        return ()
    missing = [name for name, value in parameters.items() if value == "?"]
    parameters.update(dict.fromkeys(missing, 1))
    return tuple(map(normalise_name, missing))
