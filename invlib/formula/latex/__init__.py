"""Reading a formula that is written in LaTeX.

`atoms` finds what TeX would set, `symbols` finds the file's names in it, and `grammar` and `cases`
give it a meaning. General LaTeX parsers know no names, and choose one reading of `a/2b` or `Cs` in
silence, where this one must refuse.
"""

from invlib.formula.latex.atoms import unwrapped
from invlib.formula.latex.grammar import Reader

__all__ = ["Reader", "unwrapped"]
