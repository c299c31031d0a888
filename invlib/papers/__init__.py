"""The papers that the book replicates. Each is a folder here with a study.toml."""

from dataclasses import replace
from functools import partial
from importlib import import_module
from pathlib import Path

from invlib.audit import Finding, Numbers, Study
from invlib.audit.study import Findings
from invlib.errors import InputError, suggest

__all__ = ["load", "names"]

_HERE = Path(__file__).parent


def names() -> list[str]:
    """Return the names of the papers, in alphabetical order.

    >>> "weibull-epq" in names()
    True
    """
    return sorted(file.parent.name.replace("_", "-") for file in _HERE.glob("*/study.toml"))


def load(name: str) -> Study:
    """Return a paper's study, with the equations and findings of its folder, if it has them.

    >>> load("weibull-epq").model.parameters["P"]
    100.0
    """
    if name not in names():
        raise InputError(f"There is no paper {name!r}. {suggest(name, names())}")
    folder = _HERE / name.replace("-", "_")
    code = {
        module: getattr(import_module(f"{__name__}.{folder.name}.{module}"), attribute)
        for module, attribute in (("equations", "EQUATIONS"), ("findings", "findings"))
        if (folder / f"{module}.py").is_file()
    }
    if "findings" in code:
        code["findings"] = partial(_typeset, code["findings"])
    return replace(Study.from_file(folder, **code), name=name)


def _typeset(findings: Findings, study: Study, numbers: Numbers) -> list[Finding]:
    """The papers write the symbols of their findings between dollar signs."""
    return [replace(finding, typeset=True) for finding in findings(study, numbers)]
