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
# # Tutorial: check a paper
#
# This page takes a small paper from an empty folder to the cause of each wrong number. You need
# a terminal and a text editor, and no programming. To install the command, run `pip install .` in
# the project's folder, with Python 3.11 or later.
#
# ## The paper
#
# > **This paper is made up**, and so are its mistakes.
#
# A shop sells $D = 600$ units a year of an item that decays at the rate $\theta = 0.3$ a year. An
# order costs $A = 80$, a unit costs $c = 5$, and holding a unit for a year costs $h = 1.8$. There
# are no shortages. The paper expands $e^{\theta T}$ as a series, and reaches the order quantity and
# the yearly cost for a cycle of length $T$:
#
# $$
# Q = DT\left(1 + \frac{\theta T}{2}\right), \qquad
# TC = \frac{A}{T} + cD + \frac{(h + c\theta)DT}{2}.
# $$
#
# Its Example 1 gives the optimum as $T = 0.3086$, $Q = 193.74$ and $TC = 3518.46$. Its Table 1
# varies the demand:
#
# | $D$ | $T$ | $TC$ |
# |--:|--:|--:|
# | 400 | 0.3780 | 2,423.32 |
# | 800 | 0.2673 | 4,589.67 |
#
# ## Start a study
#
# This page does your part in a temporary folder. Where it says `run`, type the command in a
# terminal. Where it says `save`, `add` or `edit`, use your editor to write the file, add to its end
# or change a line.

# %% tags=["hide-input"]
import contextlib
import shlex
import tempfile
from pathlib import Path

from invlib.cli import main

scratch = tempfile.TemporaryDirectory()


def run(command: str) -> None:
    with contextlib.chdir(scratch.name):
        assert main(shlex.split(command)[1:]) == 0


def save(name: str, text: str) -> None:
    Path(scratch.name, name).write_text(text, encoding="utf-8")


def add(name: str, text: str) -> None:
    save(name, Path(scratch.name, name).read_text(encoding="utf-8") + text)


def edit(name: str, old: str, new: str) -> None:
    save(name, Path(scratch.name, name).read_text(encoding="utf-8").replace(old, new))


# %%
run("invlib new shop")

# %% [markdown]
# `study.toml` holds a complete example, with a comment on each key. Replace it with our paper: the
# parameters, the assumptions, the paper's symbols for its results, and what it printed. Type each
# result with exactly the digits that it has in the paper, because they set the tolerance.

# %%
save(
    "shop/study.toml",
    """
[paper]
title = "A made-up paper on a shop with decaying stock"

[parameters]
D = 600
theta = 0.3
A = 80
c = 5
h = 1.8

[model]
demand = "D"
deterioration = "theta"
ordering_cost = "A"
unit_cost = "c"
holding_cost = "h"

[results]
Q = "order_quantity"
TC = "objective"

[[printed]]
where = "Example 1"
T = "0.3086"
Q = "193.74"
TC = "3518.46"
""",
)

# %% [markdown]
# ## Are its numbers exact?
#
# `invlib check` solves the assumptions exactly, with no series, and compares.

# %%
run("invlib check shop/study.toml")

# %% [markdown]
# The report opens with what matters to the shop: what following the printed cycle would lose, and
# how far the printed cost is from that cycle's true cost. The numbers differ, but that alone is no
# error: the paper never claimed to be exact.
#
# ## Do they follow from its own equations?
#
# Add the paper's two equations to the end of the file. `invlib` minimises the `objective` itself.

# %%
add(
    "shop/study.toml",
    """
[equations]
Q = "D*T*(1 + theta*T/2)"
objective = "A/T + c*D + (h + c*theta)*D*T/2"
""",
)
run("invlib check shop/study.toml")

# %% [markdown]
# They do not, and the report names the cause. One change to one input, the holding cost, brings all
# three numbers into line with the paper's equations. One value was fitted and three numbers agree,
# so this is unlikely to be chance: the text most likely misprints $h$, and the results were
# computed with the value in the finding.
#
# The second finding is of another kind. Even with that value the equations are a little off the
# exact model, because the series was cut short. The finding says what that costs the shop.
#
# ## Add the table
#
# Put the value that was really used in the study, and type the table as the paper has it. A column
# that names a parameter sets it, and a column that names a result is checked. A
# [spreadsheet](tables.md) would do as well.

# %%
edit("shop/study.toml", "h = 1.8", "h = 1.3")
save(
    "shop/table1.csv",
    """
D,   T,      TC
400, 0.3780, "2,423.32"
800, 0.2673, "4,589.67"
""",
)
add(
    "shop/study.toml",
    """
[[printed]]
where = "Table 1"
table = "table1.csv"
""",
)
run("invlib check shop/study.toml --html shop/report.html")

# %% [markdown]
# Now every number reproduces but one, in which two digits have changed places. Before you report a
# misprint, make sure that it is the paper's and not your own typing. `shop/report.html` has the
# same report with figures, in one file that you can send.
#
# ## Ask the model yourself
#
# What is the true optimum, and what does the printed cycle really cost?

# %%
run("invlib solve shop/study.toml")

# %%
run("invlib solve shop/study.toml --at T=0.3086")

# %% [markdown]
# The two objectives are close: the printed cycle is a little too long, but following it
# loses very little. A sweep gives a sensitivity table that the paper does not have.

# %%
run("invlib sweep shop/study.toml theta=0:0.6:4")

# %% tags=["remove-input"]
scratch.cleanup()

# %% [markdown]
# ## Next
#
# [The next tutorial](credit-tutorial.ipynb) checks a paper on trade credit.
# [The model file](models.md) covers shortages, production, prices and discounting.
# [The study file](studies.md) covers rounded inputs and inputs that a paper omits, and
# [diagnosis](diagnosis.md) lists the causes that are tried.
# [Commands](commands.md) has every option.
