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
# # Refereeing a paper
#
# An editor sends you a manuscript and asks whether it is right. Finding a number that differs is
# the easy part. This chapter is about what comes next: finding the cause, knowing how sure you
# are, working out whether it matters, and writing it down so that the authors can act on it.
#
# **You need** [deterioration](deterioration.ipynb), and the checklist and the study file of
# [truncated series](truncation.ipynb).

# %%
import contextlib
import io
from pathlib import Path
from tempfile import TemporaryDirectory

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from numpy.testing import assert_allclose
from scipy.optimize import brentq, minimize_scalar

import invlib
from invlib import gallery, report
from invlib.cli import main
from invlib.style import BLUE, ORANGE

report.use_style()

# %% [markdown]
# ## A manuscript on cheese
#
# The manuscript is made up, and so are its mistakes. It concerns a wholesaler of soft cheese, who
# must never run out.
#
# | symbol | meaning | value as stated |
# |---|---|---|
# | $D$ | demand | 400 kg a month |
# | $A$ | ordering cost | £150 |
# | $c$ | unit cost | £5 a kg |
# | $h$ | holding cost | £0.40 per kg per month |
# | $\theta$ | deterioration rate | 0.08 a month |
#
# It cuts its series short, writes $h_e = h + c\theta$, and reaches
#
# $$
# \begin{aligned}
# \hat Q &= DT(1 + \theta T/2), \\
# \hat C &= A/T + cD + h_eDT/2.
# \end{aligned}
# \tag{13.1}
# $$
#
# It minimises $\hat C$, and prints an example and a table.
#
# | where | $\theta$ | $T$ | $Q$ | $C$ |
# |---|--:|--:|--:|--:|
# | Example | 0.08 | 1.3056 | 549.51 | 2229.78 |
# | Table 1 | 0.04 | 1.7678 | 732.11 | 2169.71 |
# | | 0.16 | 0.9449 | 406.54 | 2371.49 |
# | | 0.32 | 0.6763 | 299.77 | 2443.62 |
#
# It concludes that faster decay calls for shorter cycles, and that (13.1) gives the cost to within
# 1% for any $\theta$ below 1.
#
# Begin with the assumptions alone, before the authors' algebra can lead you. State them as a model,
# and draw the printed policy beside the best one.

# %%
D, A, c, h, theta = 400, 150, 5, 0.4, 0.08
T_printed, Q_printed, C_printed = 1.3056, 549.51, 2229.78

cheese = gallery.load("constant-decay").replace(D=D, A=A, c=c, h=h, theta=theta)
best, advised = cheese.solve(), cheese.solve(T=T_printed)

# %% tags=["hide-input"]
fig, ax = plt.subplots()
ax.plot(*advised.stock_curve(), "--", color=ORANGE, label="printed cycle")
ax.plot(*best.stock_curve(), color=BLUE, label="best cycle for the stated inputs")
ax.set(xlabel="time (months)", ylabel="stock (kg)")
ax.legend()
report.show(
    "Stock over one cycle. The printed cycle is over a third longer than the best one, and "
    "starts with more stock."
)

# %% [markdown]
# ## First, doubt yourself
#
# The two are far apart, and the likeliest culprit is the newest piece of work: yours. Compare your
# inputs with the manuscript's once more. Then confirm one result by another route. Here the stock
# equation has a closed form,
#
# $$
# \begin{aligned}
# Q &= \frac{D}{\theta}\left(e^{\theta T} - 1\right), \\
# C &= \frac{1}{T}\left[A + cQ + \frac{h}{\theta}(Q - DT)\right].
# \end{aligned}
# \tag{13.2}
# $$


# %%
def exact_cost(T: float) -> float:
    Q = D / theta * np.expm1(theta * T)
    return (A + c * Q + h * (Q - D * T) / theta) / T


by_hand = minimize_scalar(exact_cost, bracket=(0.5, 1, 2))
assert_allclose([best.cycle_time, best.objective], [by_hand.x, by_hand.fun], rtol=1e-6)
report.say(
    f"Both routes give $T = {best.cycle_time:.4f}$ months and £{best.objective:,.2f} a month. "
    f"The printed cycle is {T_printed / best.cycle_time - 1:.0%} longer."
)

# %% [markdown]
# Could the series be to blame? At the printed cycle $\theta T$ is about 0.1, and
# [chapter 6](truncation.ipynb) showed that this moves the cycle by a few percent. Something else is
# wrong.
#
# ## Work backwards with a pencil
#
# Printed results carry the inputs that made them. At the minimum of (13.1), the ordering and the
# holding terms are equal, as in [chapter 1](eoq.ipynb). Each is therefore half of $\hat C - cD$,
# and so
#
# $$
# A = \frac{(\hat C - cD)\,T}{2}, \qquad h_e = \frac{\hat C - cD}{DT}.
# \tag{13.3}
# $$

# %%
A_used = (C_printed - c * D) * T_printed / 2
h_used = (C_printed - c * D) / (D * T_printed) - c * theta

assert (round(A_used), round(h_used, 3)) == (A, 0.04)
report.say(
    f"The example implies $A = {A_used:.1f}$, as stated. But it implies $h = {h_used:.3f}$, "
    f"where the text says {h:.2f}."
)

# %% [markdown]
# That is a suspect: a decimal point in the wrong place. It is not yet a proof.
#
# ## How sure can you be?
#
# Almost any input can be bent until one number fits. Below, each of three inputs in turn is fitted
# to the printed cycle, and then asked to predict the printed cost.

# %%
stated = {"A": A, "c": c, "h": h}
h_e = 2 * A / (D * T_printed**2)  # what the printed cycle needs, if A is right
fitted = {"A": (h + c * theta) * D * T_printed**2 / 2, "c": (h_e - h) / theta, "h": h_e - c * theta}

rows = []
for name, value in fitted.items():
    x = stated | {name: value}
    cost = x["c"] * D + np.sqrt(2 * x["A"] * D * (x["h"] + x["c"] * theta))
    rows.append({"input": f"${name}$", "fitted to $T$": value, "predicts $C$": cost})

assert [abs(row["predicts $C$"] - C_printed) < 0.02 for row in rows] == [False, False, True]
report.table(pd.DataFrame(rows), digits=2)

# %% [markdown]
# All three explain the cycle, and only $h$ goes on to explain the cost. **The evidence is in the
# numbers that you did not fit.**
#
# You can put a rough size on it. Suppose that a spare number was off by $g$, and that after the fit
# it is within $u$, one unit of its last digit. If a false explanation would leave it anywhere
# within $\pm g$, it lands so near with a chance of about $u/g$. If you tried $n$ explanations, the
# chance that one of them does so by luck is at most about
#
# $$
# n\,\frac{u}{g}.
# \tag{13.4}
# $$
#
# Here $u$ is a penny and $g$ is some £80, so luck is out of the question. With a cost printed to
# the nearest £10 it would not be. Count every explanation that you tried, the failures too.
#
# ## Check every number
#
# A study file puts the same questions to the whole manuscript. Each printed number gets a verdict.
# It is a `match` if the recomputed value is within half a unit of its last digit, `last_digit` if
# within one unit, and otherwise it `differs`. The [method page](../method.md#verdicts) has the
# details.

# %%
STUDY = """
[paper]
title = "A made-up manuscript on cheese"

[parameters]
D = 400
A = 150
c = 5
h = 0.4
theta = 0.08

[model]
demand = "D"
deterioration = "theta"
ordering_cost = "A"
unit_cost = "c"
holding_cost = "h"

[results]
Q = "order_quantity"
C = "objective"

[equations]
Q = "D*T*(1 + theta*T/2)"
objective = "A/T + c*D + (h + c*theta)*D*T/2"

[[printed]]
where = "Example"
T = "1.3056"
Q = "549.51"
C = "2229.78"

[[printed]]
where = "Table 1"
table = "table1.csv"
"""
TABLE = """
theta, T,      Q,      C
0.04,  1.7678, 732.11, 2169.71
0.16,  0.9449, 406.54, 2371.49
0.32,  0.6763, 299.77, 2443.62
"""


def load(text: str) -> invlib.Study:
    """Read a study from text, with the table beside it."""
    with TemporaryDirectory() as folder:
        Path(folder, "table1.csv").write_text(TABLE)
        Path(folder, "cheese.toml").write_text(text)
        return invlib.Study.from_file(Path(folder, "cheese.toml"))


study = load(STUDY)
audit = study.check()

assert len(audit.numbers.differing("equations")) == len(audit.numbers)
assert [(x.parameter, x.value) for x in audit.findings if x.parameter] == [("h", 0.04)]
report.finding(audit, "misprinted-input")

# %% [markdown]
# As stated, not one number follows from the manuscript's own equations. It would be true, and
# useless, to report twelve errors. Mend the one cause, and see what is left.

# %%
MENDED = STUDY.replace("h = 0.4", "h = 0.04")
mended = load(MENDED).check()

(slip,) = mended.numbers.differing("equations")
assert (slip.printed.text, round(slip.by_equations.value, 2)) == ("2371.49", 2317.49)
report.side_by_side(mended, "Table 1")

# %% [markdown]
# One cost has two digits exchanged. Every other number now follows from (13.1), and differs from
# the exact model by the small gap that the series leaves. So the manuscript has three separate
# things to report: an input, a slip and an approximation.
#
# ## Does it matter?
#
# A reader may use the paper in two ways: to choose a cycle, and to budget for it. With $T^*$ the
# exact optimum and $\hat T$ the printed cycle, the two risks are
#
# $$
# \begin{aligned}
# \text{policy loss} &= \frac{C(\hat T) - C(T^*)}{C(T^*)}, \\
# \text{objective error} &= \frac{|\hat C - C(\hat T)|}{C(\hat T)}.
# \end{aligned}
# \tag{13.5}
# $$
#
# The numbers show which $h$ the authors *used*. They cannot show which they *meant*: either the
# text or the program could hold the slip. So work out both.

# %%
loss = exact_cost(T_printed) / by_hand.fun - 1
error = 1 - C_printed / exact_cost(T_printed)
assert_allclose([audit.policy_loss, audit.objective_error], [loss, error], rtol=1e-6)

shares = [
    {
        "the true $h$": one.study.model.parameters["h"],
        "policy loss (%)": 100 * one.policy_loss,
        "objective error (%)": 100 * one.objective_error,
    }
    for one in (audit, mended)
]
report.table(pd.DataFrame(shares), digits=3)

# %%
extra = advised.objective - best.objective
assert loss < 0.01 < 0.05 < extra / (best.objective - c * D)
report.say(
    f"Even if the text is right, the printed cycle loses only {loss:.1%}, or £{extra:.0f} a month. "
    f"Say what such a share is a share of. Most of the cost is the £{c * D:,} spent on the cheese "
    f"that is sold, which no policy changes. Of the rest, the loss is "
    f"{extra / (best.objective - c * D):.1%}."
)

# %% [markdown]
# ## Test the words
#
# Readers remember conclusions, not tables. Test each claim on the exact model, over all the range
# that it speaks of and not only at the printed rows. Give the authors their own $h$.

# %%
as_used = cheese.replace(h=0.04)
rates = np.linspace(0.01, 0.99, 50)
assert as_used.sweep(theta=rates)["cycle_time"].is_monotonic_decreasing


def series_error(rate: float) -> float:
    """Return the share by which (13.1) understates the cost of its own best cycle."""
    paper = study.by_equations(h=0.04, theta=rate)
    return 1 - paper["C"] / as_used.solve(theta=rate, T=paper["T"]).objective


limit = brentq(lambda rate: series_error(rate) - 0.01, 0.32, 0.99, xtol=1e-4)
assert series_error(0.32) < 0.01
report.say(
    f"The first claim is true at all {len(rates)} rates tried. The second is true in every "
    f"printed row, but fails from $\\theta = {limit:.2f}$ on. At $\\theta = 0.99$ the cost is "
    f"understated by {series_error(0.99):.1%}."
)

# %% [markdown]
# One counter-example refutes a claim. Fifty agreeing examples only support it, so write "we found
# no exception", and keep "holds" for what you have proved.
#
# ## Explore
#
# Suppose that the wholesaler follows the manuscript, and that the true holding cost is the one on
# the slider. Watch the best cycle move away from the printed one, and see how the loss grows.

# %% tags=["hide-input"]
report.explorer(
    cheese,
    "h",
    [0.04, 0.1, 0.2, 0.4, 0.7, 1, 1.5],
    printed={"T": T_printed},
    label="true holding cost h (£ per kg per month)",
    rival="Manuscript's cycle",
)

# %% [markdown]
# ## Write the report
#
# Put the verdict first, and say what holds. Then give the findings in order of consequence, each
# with its place, its evidence, its cost and a request. Write about equations and numbers, and never
# about care or competence.

# %%
agree = len(mended.numbers) - len(mended.numbers.differing("equations"))
report.say(
    f"""
    > The derivation is sound for slow decay, and we found no exception to the claim on shorter
    > cycles. The results do not follow from the inputs as stated, but one change accounts for
    > {agree} of the {len(mended.numbers)}. We recommend a revision.
    >
    > 1. **The holding cost** is given as 0.40, but the results agree with 0.04. Which is meant? If
    >    it is 0.40, the example's cycle loses {loss:.1%}, its cost is understated by {error:.1%},
    >    and the table needs recomputing.
    > 2. **The claim of 1% accuracy** fails for $\\theta$ above {limit:.2f}, taking $h = 0.04$.
    >    Please narrow it, or use the exact cost, which has a closed form.
    > 3. **In Table 1**, at $\\theta = 0.16$, we obtain {slip.by_equations.value:.2f} for the
    >    printed {slip.printed.text}. Two digits seem to have changed places.
    >
    > We attach the study file, so that each figure can be recomputed.
    """
)

# %% [markdown]
# If you cannot find a cause, say "unexplained" and list what you tried. A guess presented as
# a finding sends the authors after the wrong thing.
#
# Remember too what `invlib check` does not do. It does not read proofs, or judge whether the
# assumptions are sensible or the idea is new. Its "exact" is exact for your reading of the paper.
#
# ## Where the papers use this
#
# Each of the book's five replications is such a report.
# [stock-dependent-demand](../../notebooks/stock-dependent-demand.ipynb) shows how to write up a
# paper that holds, and [inflation-shortages](../../notebooks/inflation-shortages.ipynb) one that
# rests on inputs we had to infer. The [errata](../errata.md) rank all the findings, and the
# [right of reply](../reply.md) says how to contest one.
#
# ## Summary
#
# - State the assumptions before you read the algebra, and confirm your result by a second route.
# - Ask of each number whether it follows from the equations, and whether it is exact.
# - A cause is shown by the numbers that it explains without being fitted to them.
# - Report causes, not symptoms. Mend one, and look again.
# - Price each fault, under every reasonable reading, and say what the share is a share of.
# - Test the conclusions over their whole range, and say what holds as readily as what does not.
#
# ## Exercises

# %% [markdown]
# ### Exercise 1 (pencil): Give the verdict
#
# A paper prints a cycle of 2.50. Give the verdict, `match`, `last_digit` or `differs`, if you
# recompute 2.504, 2.508 or 2.53. What would the three verdicts be if it had printed 2.5?

# %% [markdown]
# #### Solution

# %% [markdown]
# For 2.50 a unit of the last digit is 0.01. A value within half a unit is a `match`, and one within
# a whole unit is `last_digit`. So the verdicts are `match`, `last_digit` and `differs`. For 2.5 the
# unit is 0.1, and all three match. A trailing zero is a claim, so copy it.

# %%
gaps = np.array([2.504, 2.508, 2.53]) - 2.5
assert np.digitize(gaps / 0.01, [0.5, 1]).tolist() == [0, 1, 2]
assert np.digitize(gaps / 0.1, [0.5, 1]).tolist() == [0, 0, 0]

# %% [markdown]
# ### Exercise 2 (pencil): Wrong on its face
#
# A paper on decaying stock with no shortages has $D = 900$ a year, $A = 200$ and $c = 3$, and its
# cost includes purchases. It prints $T = 0.50$, $Q = 420$ and $C = 2950$ a year, but gives neither
# $h$ nor $\theta$. Show in two ways that no values of them can make it right.

# %% [markdown]
# #### Solution

# %% [markdown]
# The cycle's demand is $DT = 450$, which an order of 420 cannot meet even if nothing decays. And
# ordering and purchases alone cost $A/T + cD = 3100$, which is more than the printed total. Before
# you say so, allow for rounding: $T$ may be anything from 0.495 to 0.505. Both objections survive.

# %%
assert 900 * 0.495 > 420.5
assert 200 / 0.505 + 3 * 900 > 2950.5

# %% [markdown]
# ### Exercise 3 (pencil): Which input?
#
# Another manuscript minimises (13.1). It states $D = 250$, $A = 90$, $c = 8$, $h = 0.6$ and
# $\theta = 0.05$, and prints $T = 0.6928$ and $C = 2173.21$. Use (13.3) to find the input that
# disagrees. How many numbers are left over to confirm your answer?

# %% [markdown]
# #### Solution

# %% [markdown]
# Here $C - cD = 173.21$ and $DT = 173.2$, so $h_e = 1.00$, which is the stated
# $h + c\theta$. But $A = 173.21\,T/2 = 60.0$, and not 90. One input was fitted and two
# numbers agree, so one is left over. That the fitted value is a round number adds to the evidence.

# %%
found = study.by_equations(D=250, A=60, c=8, h=0.6, theta=0.05)
assert (round(found["T"], 4), round(found["C"], 2)) == (0.6928, 2173.21)

# %% [markdown]
# ### Exercise 4 (pencil): Luck
#
# A paper prints only a cycle and a cost of 412, and your own cost is 430. You fit each of its six
# inputs in turn to the cycle, and one of them brings the cost to within 1 of the printed value.
# Use (13.4) to judge the evidence. What if the cost were printed as 412.37, and you came within
# 0.01?

# %% [markdown]
# #### Solution

# %% [markdown]
# With $n = 6$, $u = 1$ and $g = 18$, luck would do as well up to one time in three. That is no
# ground for naming the input, so ask the authors for more digits. With $u = 0.01$ the chance is
# about one in 300, and you may name it.

# %%
assert_allclose([6 * 1 / (430 - 412), 6 * 0.01 / (430 - 412.37)], [1 / 3, 1 / 300], rtol=0.03)

# %% [markdown]
# ### Exercise 5 (computer): An input that is never given
#
# Suppose that the cheese manuscript had stated $h = 0.04$, and left out $A$. In `MENDED`, replace
# `A = 150` by `A = "?"`, then `load` the text and `check` it. Show the finding `"missing-input"`
# with `report.finding`. What value is estimated? Why is the agreement that follows weaker evidence
# than before?

# %% [markdown]
# #### Solution

# %%
blank = load(MENDED.replace("A = 150", 'A = "?"')).check()

assert_allclose(blank.study.model.parameters["A"], A, rtol=1e-4)
report.finding(blank, "missing-input")

# %% [markdown]
# The value was chosen to make the numbers agree, so one of them no longer counts as a test. Here
# many are left. But a fault that only rescales $A$, such as charging each order twice, would now be
# absorbed by the estimate, and no number could reveal it.

# %% [markdown]
# ### Exercise 6 (computer): Causes that cannot be told apart
#
# Suppose that the manuscript had printed only cycles, and that its table had varied $D$ over 200,
# 400 and 800. The values in `fitted` each explain the example's cycle. Use `study.by_equations`, as
# in `study.by_equations(D=200, h=0.04)["T"]`, to see whether that table could tell them apart. Does
# a table that varies $\theta$ do better?

# %% [markdown]
# #### Solution


# %%
def cycles(varied: str, values: list[float]) -> pd.DataFrame:
    columns = {
        f"$T$, fitting ${name}$": [study.by_equations(**{name: x, varied: v})["T"] for v in values]
        for name, x in fitted.items()
    }
    return pd.DataFrame(columns, index=pd.Index(values, name=varied))


by_demand, by_decay = cycles("D", [200, 400, 800]), cycles("theta", [0.04, 0.16, 0.32])
assert np.ptp(by_demand.to_numpy(), axis=1).max() < 1e-6
assert np.diff(np.sort(by_decay.to_numpy())).min() > 0.01
report.table(by_demand, digits=4)
report.table(by_decay, digits=4)

# %% [markdown]
# The cycle is $\sqrt{2A/(h_eD)}$, and all three fits give the same $A/h_e$. So no number of rows in
# $D$ can separate them, and a fair report would list all three. Changing $\theta$ changes $h_e$ by
# an amount that depends on $c$, and each fit then predicts something different.

# %% [markdown]
# ### Exercise 7 (computer): A conclusion that goes too far
#
# A paper has the model and the numbers of `gallery.load("display-demand")`. Its table varies the
# display effect $b$ from 0.1 to 0.5, and it concludes that "the optimal cycle and the profit rise
# with $b$ for all $0 < b < 1$". Test this with `sweep`. Then find where it stops being true with
# `threshold("b", low, high)`, which returns the $b$ in that range at which the optimum vanishes.

# %% [markdown]
# #### Solution

# %%
shop = gallery.load("display-demand")
table = shop.sweep(b=np.linspace(0.1, 0.9, 9))
solved = table[table["status"] == "optimal"]
edge, v = shop.threshold("b", 0.5, 0.9), shop.parameters

assert solved["cycle_time"].is_monotonic_increasing and solved["objective"].is_monotonic_increasing
assert_allclose(edge, (v["h"] + v["c"] * v["theta"]) / (v["p"] - v["c"]), rtol=1e-4)
report.say(
    f"Both rise over the {len(solved)} values tried that have an optimum. "
    f"But above $b = {edge:.2f}$ there is none: the margin "
    "that a unit on display brings in, $b(p - c)$, exceeds the $h + c\\theta$ that it costs to "
    "keep, as in [chapter 3](demand.ipynb). The table is right, and the claim needs this condition."
)

# %% [markdown]
# ### Exercise 8 (pencil): Be fair
#
# A draft report on the cheese manuscript says: "All twelve results are wrong, and the careless
# calculation makes the policy worthless." Using this chapter's figures, give three objections, and
# write a better sentence.

# %% [markdown]
# #### Solution

# %%
assert agree == len(audit.numbers) - 1 and mended.policy_loss < audit.policy_loss < 0.01
report.say(
    f"It counts symptoms, when one input accounts for {agree} of them. It accuses the authors' "
    "work, when the calculation may be right and the text misprinted. And the policy is far "
    f"from worthless: the example's loses {audit.policy_loss:.1%} at worst. Better: “The results "
    "agree with $h = 0.04$ and not with the stated 0.40. If 0.40 is meant, the printed cycle "
    f"costs {audit.policy_loss:.1%} more than the best.”"
)

# %% [markdown]
# ### Exercise 9 (computer): A manuscript of your own
#
# *Open-ended.* In a terminal, run
#
# ```text
# invlib exercise manuscript --seed 13
# ```
#
# This writes a made-up paper with planted faults, `manuscript/paper.md`, and its study file. Leave
# the answer key, `manuscript-key.md`, unopened. Look for the faults with a pencil and with
# `invlib solve manuscript/study.toml` first, and only then run `invlib check manuscript`. Write a
# report of one page, and compare it with the key. Any other seed gives another paper.

# %% [markdown]
# #### Solution

# %% [markdown]
# Here is what the check finds. A good report confirms each cause by a computation of its own, says
# which numbers hold once it is mended, and names any other cause that would fit as well.

# %%
with TemporaryDirectory() as folder, contextlib.redirect_stdout(io.StringIO()):
    assert main(["exercise", f"{folder}/manuscript", "--seed", "13"]) == 0
    refereed = invlib.Study.from_file(f"{folder}/manuscript").check()

assert refereed.findings and all(x.kind != "unexplained" for x in refereed.findings)
report.say(
    f"The paper is {refereed.standing}.\n\n"
    + "\n".join(f"- {x.where}: {x.summary}" for x in refereed.findings)
)

# %% [markdown]
# ## Notes on sources
#
# The procedure is this book's own, as set out in the [method](../method.md). The estimate (13.4) is
# a rule of thumb; [diagnosis](../guide/diagnosis.md) gives the rules that `invlib check` applies,
# and how often they are right. We have not consulted any journal's guidance for referees. Follow
# your editor's, above all on keeping a manuscript confidential.
