# ---
# jupyter:
#   jupytext:
#     cell_metadata_filter: tags,-all
#     formats: ipynb,py:percent
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Tutorial: a paper on trade credit
#
# Most papers assume something for which a [model file](models.md) has no key. This page starts from
# a recipe of the [gallery](gallery.ipynb), and takes such a paper from its assumptions to verdicts.
# It follows on from the [first tutorial](tutorial.ipynb).
#
# ## The paper
#
# > **This paper is made up**, and so are its mistakes.
#
# A retailer sells $D = 1800$ units a year at the price $p = 14$, and stock decays at the rate
# $\theta = 0.2$. An order costs $A = 130$, a unit costs $c = 9$, and holding a unit for a year
# costs $h = 1.6$. The supplier is paid $M = 0.1$ years after each delivery. Until then, takings
# earn interest at the rate $I_e = 0.06$. After that, unsold stock is financed at $I_c = 0.15$.
#
# The paper cuts its series short, and writes the yearly cost without interest as
#
# $$
# C = \frac{A}{T} + cD + \frac{(h + c\theta)DT}{2}.
# $$
#
# It then has two cases, the first for $T \ge M$ and the second for $T < M$:
#
# $$
# \begin{aligned}
# TC_1 &= C + \frac{cI_cD(T - M)^2}{2T} - \frac{pI_eDM^2}{2T}, \\
# TC_2 &= C - pI_eD\left(M - \frac{T}{2}\right).
# \end{aligned}
# $$
#
# Its order is $Q = DT(1 + \theta T/2)$. Example 1 gives $T = 0.1774$, $Q = 325.05$ and
# $TC = 17474.07$, and says that each cycle earns 7.56 in interest. Table 1 varies the credit:
#
# | $M$ | $T$ | $Q$ | $TC$ |
# |--:|--:|--:|--:|
# | 0.05 | 0.1752 | 320.79 | 17576.04 |
# | 0.15 | 0.1812 | 332.03 | 17384.56 |
# | 0.30 | 0.2002 | 367.54 | 17182.55 |
#
# ## Start from a recipe
#
# As before, `run` stands for typing a command, and `save` and `add` for work in your editor.
# `invlib new --list` names the recipes, and one of them is the model that we need.

# %% tags=["hide-input"]
import contextlib
import shlex
import tempfile
from pathlib import Path

import invlib
from invlib.cli import main

scratch = tempfile.TemporaryDirectory()


def run(command: str) -> None:
    with contextlib.chdir(scratch.name):
        assert main(shlex.split(command)[1:]) == 0


def save(name: str, text: str) -> None:
    Path(scratch.name, name).write_text(text, encoding="utf-8")


def add(name: str, text: str) -> None:
    save(name, Path(scratch.name, name).read_text(encoding="utf-8") + text)


# %%
run("invlib new credit --from trade-credit")

# %% [markdown]
# ## State the assumptions
#
# Read the recipe against the paper's *words*, and leave its algebra for later. The recipe has two
# [terms](models.md#terms), each the interest of one cycle.
#
# - **Charged.** A unit that is still in stock after $M$ is financed at its cost, so the charge is
#   $cI_c$ times the area under the stock curve from $M$ on. If $T < M$ there is no such area.
# - **Earned.** A sale at time $t$ brings in $p$, which earns interest for $M - t$. This goes for
#   every sale until $M$ or $T$, whichever comes first.
#
# So `min` and `max` do the work of the paper's two cases. Papers differ here: some earn interest on
# the cost and not the price, or go on earning it until $T$. Ours agrees with the recipe, so only
# the numbers change. The interest earned is a term, and can be checked under its own name.

# %%
save(
    "credit/study.toml",
    """
[paper]
title = "A made-up paper on trade credit"

[parameters]
D = 1800
M = 0.1
theta = 0.2
A = 130
c = 9
h = 1.6
p = 14
Ic = 0.15
Ie = 0.06

[terms]
IC = "c*Ic*integral(I, M, max(M, T))"
IE = "p*Ie*integral(D*(M - t), 0, min(M, T))"

[model]
demand = "D"
deterioration = "theta"
ordering_cost = "A"
other_cost = "IC - IE"
unit_cost = "c"
holding_cost = "h"

[results]
Q = "order_quantity"
TC = "objective"

[[printed]]
where = "Example 1"
T = "0.1774"
Q = "325.05"
TC = "17474.07"
IE = "7.56"
""",
)
run("invlib solve credit/study.toml")

# %% [markdown]
# The exact optimum is near the printed one, and the interest earned is the same. That is a sign
# that we have read the assumptions as the paper meant them. Had they been far apart, the first
# thing to doubt would be our own terms.
#
# ## Add the paper's equations
#
# Type each case as it is printed, and join the two with `if`.

# %%
add(
    "credit/study.toml",
    """
[equations]
Q = "D*T*(1 + theta*T/2)"
C = "A/T + c*D + (h + c*theta)*D*T/2"
TC1 = "C + c*Ic*D*(T - M)^2/(2*T) - p*Ie*D*M^2/(2*T)"
TC2 = "C - p*Ie*D*(M - T/2)"
objective = "if(T >= M, TC1, TC2)"
""",
)
run("invlib check credit")

# %% [markdown]
# The example follows from the paper's equations. It is a little off the exact model because of the
# series, and following it loses next to nothing.
#
# ## Add the table

# %%
save(
    "credit/table1.csv",
    """
M,    T,      Q,      TC
0.05, 0.1752, 320.79, 17576.04
0.15, 0.1812, 332.03, 17384.56
0.30, 0.2002, 367.54, 17182.55
""",
)
add(
    "credit/study.toml",
    """
[[printed]]
where = "Table 1"
table = "table1.csv"
""",
)
run("invlib check credit")

# %% [markdown]
# ## Find the cause
#
# Only the last row fails by the paper's own equations. It is also the only row with $T < M$, which
# belongs to the second case. The report names the cause: the formulas for $T > M$ give that row.
#
# Confirm a finding before you pass it on.
# You could change `objective` to `"TC1"`, delete `TC2` and check again. In Python it is this:

# %%
study = invlib.Study.from_file(Path(scratch.name, "credit"))
first_case = study.with_equations(objective="TC1", TC2=None)

for label, one in [("both cases", study), ("first case only", first_case)]:
    numbers = one.numbers()
    print(f"{label}: {len(numbers.differing('equations'))} of {len(numbers)} numbers differ")

# %% tags=["remove-cell"]
assert {number.inputs["M"] for number in study.numbers().differing("equations")} == {0.3}
assert {n.inputs["M"] for n in study.check().finding("wrong-case").explains} == {0.3}
assert not first_case.numbers().differing("equations")
assert study.numbers().one(name="IE").by_exact.holds

# %% [markdown]
# So the row is the minimum of $TC_1$, at a cycle for which $TC_1$ does not apply. What does
# that cost a retailer who orders the printed quantity?

# %%
run("invlib solve credit/study.toml --set M=0.3 --at Q=367.54")

# %%
run("invlib solve credit/study.toml --set M=0.3")

# %% tags=["remove-cell"]
advised, best = (study.model.solve(M=0.3, **at) for at in ({"order_quantity": 367.54}, {}))
assert 0.09 < 367.54 / best.order_quantity - 1 < 0.1
assert advised.objective / best.objective - 1 < 0.001
scratch.cleanup()

# %% [markdown]
# ## The verdict
#
# The example and two rows of the table follow from the paper's equations, and are close to exact.
# The last row uses the first case outside its range. Its order is nearly a tenth too large, but the
# cost is so flat that following it loses less than 0.1%.
#
# If a paper has several stocks or phases, start from a recipe in the [long form](long-form.md),
# such as `two-warehouses`. The steps are the same.
