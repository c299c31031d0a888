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
# # Production with backlog and imperfect quality
#
# A factory can let customers wait, as a shop can, but it has to work its backlog off while new
# orders keep coming. And some of what it makes is faulty, or spoils. This chapter shows that all
# three draw on the same thing, the line's spare capacity. The usual short cuts are harmless while
# there is plenty of it, and fail when there is little.
#
# **You need** the [EPQ](eoq.ipynb), a constant rate of [deterioration](deterioration.ipynb) and
# the full backlog of [shortages](shortages.ipynb).

# %%
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from numpy.testing import assert_allclose
from scipy.optimize import brentq

import invlib
from invlib import report
from invlib.style import BLUE, GREEN, GREY, ORANGE

report.use_style()

# %% [markdown]
# ## A works that makes glue
#
# Here is a made-up problem. A works fills tubs of glue on one line. Its customers are builders'
# merchants, who will all wait for an order in return for a rebate.
#
# | symbol | meaning | value |
# |---|---|---|
# | $D$ | demand | 300 tubs a week |
# | $P$ | production rate | 500 tubs a week |
# | $A$ | cost of setting up the line | £360 |
# | $h$ | holding cost | £0.50 per tub per week |
# | $s$ | shortage cost: the rebate | £1.50 per tub per week |
# | $c$ | cost of making a tub | £6 |
#
# We start the clock when the line is running and there is neither stock nor backlog. A cycle then
# has four phases.
#
# 1. Stock builds up until the line stops, at the production time $t_p$.
# 2. Stock runs down until the stock-out time $t_1$.
# 3. A backlog builds up until the line starts again, at the **restart time** $t_r$.
# 4. The line works the backlog off, and has cleared it at $T$.

# %% tags=["hide-input"]
corners, levels = np.array([0, 2.4, 4, 5.2, 7]), np.array([0, 480, 0, -360, 0])
fig, ax = plt.subplots()
for start, stop in [(0, 2.4), (5.2, 7)]:
    ax.axvspan(start, stop, color=GREEN, alpha=0.1, linewidth=0)
    ax.text((start + stop) / 2, 560, "line on", ha="center")
ax.plot(corners[:3], levels[:3], color=BLUE)
ax.plot(corners[2:], levels[2:], "--", color=ORANGE)
ax.axhline(0, color=GREY, linewidth=0.8)
ax.text(2.2, 120, "stock", ha="center")
ax.text(5.35, -130, "backlog", ha="center")
ax.set_xticks(corners, ["0", "$t_p$", "$t_1$", "$t_r$", "$T$"])
ax.set(xlabel="time", ylabel="stock (tubs)", xlim=(0, 7), ylim=(-420, 660))
report.show(
    "One cycle in four phases. Stock rises while the line is on and falls when it is off, making "
    "a triangle above the axis. A backlog then grows and is worked off, making a triangle below."
)

# %% [markdown]
# The fourth phase runs straight on into the next cycle's first. So the line starts only once in a
# cycle, at $t_r$, and $A$ is paid once.
#
# ## Four phases, two decisions
#
# Stock rises at the rate $P - D$ while the line is on, and falls at the rate $D$ while it is off.
# It cannot jump, so each triangle must come down as far as it went up:
#
# $$
# \begin{aligned}
# (P - D)\,t_p &= D\,(t_1 - t_p), \\
# D\,(t_r - t_1) &= (P - D)(T - t_r).
# \end{aligned}
# $$
#
# Write $\tau = T - t_1$ for the length of the shortage. The two balances give
#
# $$
# t_p = \frac DP\,t_1, \qquad T - t_r = \frac DP\,\tau.
# \tag{10.1}
# $$
#
# Of the four times, only two are free. In each triangle the line is on for a share $D/P$ of the
# time. The rest,
#
# $$
# \psi = 1 - \frac DP,
# $$
#
# is its **spare capacity**. The peak stock is $I_{\max} = \psi Dt_1$, and the deepest backlog is
# $B_{\max} = \psi D\tau$. Charge $h$ on the area of one triangle and $s$ on that of the other.
# Making the glue costs $cD$ a week under any policy, so we minimise the variable cost
#
# $$
# V = \frac1T\left[A + \frac{h\psi Dt_1^2}{2} + \frac{s\psi D\tau^2}{2}\right].
# \tag{10.2}
# $$
#
# This is the shop's cost (4.1), with $\psi D$ in place of $D$. So the best share of the cycle with
# stock is still $k = t_1/T = s/(h + s)$, and (4.3) becomes
#
# $$
# \begin{aligned}
# T^* &= \sqrt{\frac{2A}{hk\psi D}}, \\[1ex]
# V^* &= \sqrt{2Ahk\psi D}.
# \end{aligned}
# \tag{10.3}
# $$
#
# With $k = 1$ this is the EPQ, and with $\psi = 1$ too it is the EOQ.
#
# In `invlib`, give both `production` and `backlog`. We leave room for two things that come later:
# a rate of spoilage `theta`, and a faulty share `q`. Both are zero for now.

# %%
D, P, A, h, s, c = 300, 500, 360, 0.5, 1.5, 6

psi, k = 1 - D / P, s / (h + s)
T_star = np.sqrt(2 * A / (h * k * psi * D))
V_star = np.sqrt(2 * A * h * k * psi * D)

glue = invlib.Model(
    demand=D,
    production="P * (1 - q)",
    backlog=1,
    deterioration="theta",
    ordering_cost=A,
    holding_cost=h,
    shortage_cost=s,
    deterioration_cost=c,  # a spoiled tub has to be made again
    parameters={"P": P, "q": 0, "theta": 0},
)
best = glue.solve()

assert_allclose([best.cycle_time, best.stockout_time], [T_star, k * T_star])
assert_allclose(best.production_time, D / P * k * T_star)
assert_allclose(best.restart_time, T_star - D / P * (1 - k) * T_star)
assert_allclose(best.objective, V_star)
report.say(
    f"The works should make **{best.order_quantity:,.0f} tubs every {T_star:.0f} weeks**. It stops "
    f"the line when stock reaches {best.max_stock:.0f} tubs, and starts it when it owes "
    f"{best.max_backlog:.0f}. The variable cost is £{V_star:.0f} a week."
)

# %% [markdown]
# ## When the glue sets
#
# Now let a share $\theta$ of the stock set in the tub each week. A backlog cannot spoil, so only
# the first two phases change:
#
# $$
# \frac{dI}{dt} =
# \begin{cases}
# P - D - \theta I, & 0 < t < t_p, \\
# -D - \theta I, & t_p < t < t_1.
# \end{cases}
# $$
#
# Solve the first line forwards from $I(0) = 0$, and the second backwards from $I(t_1) = 0$. Each
# gives the stock at $t_p$:
#
# $$
# \begin{aligned}
# I_{\max} &= \frac{P - D}{\theta}\left(1 - e^{-\theta t_p}\right) \\[1ex]
#          &= \frac D\theta\left(e^{\theta(t_1 - t_p)} - 1\right).
# \end{aligned}
# \tag{10.4}
# $$
#
# Multiply both by $\theta e^{\theta t_p}$ and collect terms. The balance that replaces (10.1) is
#
# $$
# P\left(e^{\theta t_p} - 1\right) = D\left(e^{\theta t_1} - 1\right).
# \tag{10.5}
# $$
#
# We can find the area $J$ under the stock without integrating. What is made and not sold has
# spoiled, so $\theta J = Pt_p - Dt_1$. Each unit of that area costs $h_e = h + c\theta$, as in
# (2.5), and a cycle costs
#
# $$
# K = A + h_eJ + \tfrac12 s\psi D\tau^2.
# $$
#
# ### The two peaks cost the same
#
# There are two ways to stretch the cycle: more time with stock, or more time without. By (1.6),
# the marginal cost of each must equal the average cost $V$.
#
# For the shortage, $\partial K/\partial\tau = s\psi D\tau = sB_{\max}$. For the stock,
# differentiating (10.5) gives $P\,dt_p/dt_1 = De^{\theta(t_1 - t_p)}$. Hence
#
# $$
# \frac{dJ}{dt_1} = \frac{De^{\theta(t_1 - t_p)} - D}{\theta} = I_{\max},
# $$
#
# and at the optimum
#
# $$
# h_eI_{\max} = sB_{\max} = V^*.
# \tag{10.6}
# $$
#
# *Stop the line when the stock is costing as much a week as the whole policy does on average.
# Start it when the backlog is.* This is also a quick test of a printed optimum.
#
# It leaves one unknown. Guess $V$; then (10.6) gives both peaks, (10.4) gives the times, and the
# guess is right if the cycle really costs $VT$. SciPy's `brentq` finds where a function crosses
# zero between two limits. The upper limit is there because, by (10.4), the stock never reaches
# $(P - D)/\theta$.

# %%
theta = 0.1
h_e = h + c * theta


def surplus(V: float) -> float:
    """Return K - VT for the cycle whose two peaks each cost V a week."""
    t_p = -np.log(1 - theta * V / h_e / (P - D)) / theta
    t_1 = t_p + np.log(1 + theta * V / h_e / D) / theta
    tau = V / (s * psi * D)
    area = (P * t_p - D * t_1) / theta
    return A + h_e * area + s * psi * D * tau**2 / 2 - V * (t_1 + tau)


V_set = brentq(surplus, 0, 0.999 * h_e * (P - D) / theta)
setting = glue.solve(theta=theta)

assert_allclose(setting.objective, V_set)
assert_allclose([h_e * setting.max_stock, s * setting.max_backlog], V_set, rtol=1e-6)
report.say(
    f"At $\\theta = {theta}$ the cost rises to £{V_set:.2f} a week. The works now stops at "
    f"{setting.max_stock:.0f} tubs and lets the backlog reach {setting.max_backlog:.0f}: "
    f"spoilage moves the cycle from stock towards backlog."
)

# %% [markdown]
# ### The usual approximation
#
# The usual short cut is to put $e^x \approx 1 + x$ in (10.5). That brings back (10.1) and the
# triangles, and so gives (10.3) with $h_e$ in place of $h$. Let us take $T$ and $t_1$ from that
# formula, run the line for as long as they really need, and see what it costs as the line gets
# slower.

# %%
k_e = s / (h_e + s)
rows = []
for speed in [500, 350, 310, 303, 301]:
    plant = glue.replace(P=speed, theta=theta)
    cycle = np.sqrt(2 * A / (h_e * k_e * (1 - D / speed) * D))
    cost = plant.solve(T=cycle, stockout_time=k_e * cycle).objective
    try:
        optimum = plant.solve()
        best_cycle, least = f"{optimum.cycle_time:.1f}", optimum.objective
    except invlib.NoOptimum:
        best_cycle, least = "never stop", h_e * (speed - D) / theta
    rows.append((speed, cycle, best_cycle, cost - least, 100 * (cost / least - 1)))

losses = pd.DataFrame(rows, columns=["$P$", "formula's $T$", "best $T$", "loss (£)", "loss (%)"])
assert losses["loss (%)"].is_monotonic_increasing
assert losses["best $T$"].iloc[-1] == "never stop"
report.table(losses, {"formula's $T$": 1, "loss (£)": 2, "loss (%)": 2})

# %% [markdown]
# The loss is in variable cost per week. On a fast line the formula is as good as exact. On a slow
# one the runs are long, and the triangle is the wrong shape: stock levels off at $(P - D)/\theta$,
# where the whole surplus spoils. A line that never stops therefore costs only $h_e(P - D)/\theta$ a
# week. In the last row that beats every cycle, and the model has **no optimum**. The formula gives
# no warning of this. Even there the loss is only a few pounds, because a line that barely outruns
# demand has little variable cost to lose.

# %% tags=["hide-input"]
slow = 303
exact = glue.solve(P=slow, theta=theta)
supposed = glue.solve(P=slow, holding_cost=h_e)
fig, ax = plt.subplots()
ax.plot(*exact.stock_curve(), color=BLUE, label="exact optimum")
ax.plot(*supposed.stock_curve(), "--", color=ORANGE, label="what the formula supposes")
ax.axhline((slow - D) / theta, color=GREY, linestyle=":", label=r"ceiling, $(P - D)/\theta$")
ax.axhline(0, color=GREY, linewidth=0.8)
ax.set(xlabel="time $t$ (weeks)", ylabel="stock (tubs)", title=f"A line of {slow} tubs a week")
ax.set_ylim(-28, 58)
ax.legend(loc="upper right")
report.show(
    "Stock on a slow line. The formula supposes a straight rise to a peak above the ceiling. The "
    "true stock bends over beneath the ceiling, and its best cycle is much longer."
)

# %% [markdown]
# ## Faulty output
#
# Go back to glue that keeps. Suppose that a share $q$ of the tubs are badly sealed, and are thrown
# out as they leave the line. Good tubs come at the rate $P(1 - q)$, so (10.3) holds with
#
# $$
# \psi = 1 - \frac{D}{P(1 - q)}.
# \tag{10.7}
# $$
#
# Making the glue now costs $cD/(1 - q)$ a week. That is a large bill, but no choice of cycle
# changes it. The line keeps up with demand only if
#
# $$
# q < 1 - \frac DP.
# \tag{10.8}
# $$
#
# The usual fix is a **scrap allowance**: keep the cycle, and divide the batch by $1 - q$. It makes
# the right number of good tubs. But it overlooks that a slower flow of them builds less stock, so
# that a longer cycle has become cheap. The old cycle is $x = \sqrt{\psi/\psi_0}$ times the best,
# where $\psi_0$ is the spare capacity without faults, and (1.7) gives the penalty.

# %%
shares = np.array([0.05, 0.1, 0.2, 0.3, 0.38])
x = np.sqrt((1 - D / (P * (1 - shares))) / psi)

replanned = glue.sweep(q=shares)
allowance = glue.sweep(q=shares, T=[T_star])
penalty = allowance["objective"] / replanned["objective"] - 1

assert_allclose(replanned["cycle_time"], T_star / x)
assert_allclose(penalty, (x - 1) ** 2 / (2 * x))
columns = {
    "$q$": shares,
    "best $T$": replanned["cycle_time"],
    "loss (£)": allowance["objective"] - replanned["objective"],
    "loss (%)": 100 * penalty,
}
report.table(pd.DataFrame(columns), digits=2)

# %% [markdown]
# What matters is not whether $q$ is small, but whether it is small beside the spare capacity.
#
# ## Faults that have to be found
#
# The works could buy its glue instead, in lots of $Q$ tubs at an ordering cost $A$, with no
# backlog. A share $q$ of each lot is faulty, and it takes an inspector to tell which. She
# **screens** $R$ tubs a week, so she finishes at $t_s = Q/R$. The faulty tubs then go back to the
# supplier together.
#
# Think of two stocks. The $(1 - q)Q$ good tubs make the usual triangle, and last for
# $T = (1 - q)Q/D$. The $qQ$ faulty ones make a rectangle of width $t_s$. So
#
# $$
# J = \frac{(1 - q)^2Q^2}{2D} + \frac{qQ^2}{R}.
# \tag{10.9}
# $$
#
# The variable cost $(A + hJ)/T$ has one term in $1/Q$ and one in $Q$. As for the EOQ, it is least
# where they are equal, that is where $hJ = A$:
#
# $$
# Q^* = \sqrt{\frac{2AD}{h\left[(1 - q)^2 + 2qD/R\right]}}.
# \tag{10.10}
# $$
#
# Only screened tubs may be sold, so we need $R(1 - q) \ge D$. This is (10.8) again, with the
# inspector as the line.
#
# No key of `invlib.Model` describes screening, so we write the equations themselves, in the
# [long form](../guide/models.md). Each stock has an interval and a slope. The time `te` at which
# the good tubs run out is defined nowhere, so `invlib` finds it from the conditions.

# %%
q, R = 0.2, 600

bought = invlib.Model(
    parameters={"D": D, "A": A, "h": h, "q": q, "R": R},
    terms={"ts": "Q / R", "K": "A + h * integral(good + faulty, 0, te)"},
    stocks={
        "good": {"over": [0, "te"], "slope": "-D"},
        "faulty": {"over": [0, "ts"], "slope": 0},
    },
    conditions=["good(0) = (1 - q) * Q", "good(te) = 0", "faulty(0) = q * Q"],
    minimise="K / te",
    decide={"Q": (100, 3000)},
)
lot = bought.solve()

Q_star = np.sqrt(2 * A * D / (h * ((1 - q) ** 2 + 2 * q * D / R)))
Q_allowed = np.sqrt(2 * A * D / h) / (1 - q)

assert R * (1 - q) >= D
assert_allclose(lot.decided["Q"], Q_star)
assert_allclose(lot.terms["K"], 2 * A)
report.say(
    f"With $q = {q}$ and $R = {R}$, the best lot is **{Q_star:.0f} tubs**, for "
    f"£{lot.objective:.2f} a week. The EOQ with a scrap allowance is {Q_allowed:.0f} tubs, and "
    f"costs {bought.solve(Q=Q_allowed).objective / lot.objective - 1:.1%} more."
)

# %% [markdown]
# Here the allowance errs the other way. Faults that leave at once lighten the store and call for a
# longer cycle. Faults that sit in it call for a shorter one.
#
# ## Explore
#
# Move the slider to change the faulty share on the glue line. The scrap allowance keeps the cycle
# that was best without faults. Watch the two triangles flatten as the spare capacity goes, and see
# what happens beyond the limit (10.8).

# %% tags=["hide-input"]
report.explorer(
    glue.replace(q=0.3),
    "q",
    [0, 0.1, 0.2, 0.25, 0.3, 0.35, 0.38, 0.45],
    printed={"T": T_star},
    label="faulty share q",
    rival="Scrap allowance",
)

# %% [markdown]
# ## Where the papers use this
#
# None of the five has faulty output, or production with a backlog. Two meet this chapter's traps.
#
# - [weibull-epq](../../notebooks/weibull-epq.ipynb) has examples in which production is slower
#   than demand. Its spare capacity is negative, so no cycle is possible.
# - [linear-decay-epq](../../notebooks/linear-decay-epq.ipynb) prints times that obey the balance
#   (10.1), which leaves nothing over for what spoils. [Exercise 10.3](#exercises) shows what that
#   does to the glue.
#
# ## Summary
#
# - A cycle of production with backlog has four phases, but two decisions and one set-up.
# - Without spoilage, it is the EOQ with $h$ multiplied by $k$ and by the spare capacity $\psi$.
# - With a constant rate of spoilage or none, peak stock and peak backlog each cost $V^*$ a week.
# - Faults use up spare capacity. Check that some is left before you optimise.
# - The short cuts fail when little is left. It may then be best never to stop the line.
#
# [The next chapter](pricing.ipynb) returns to the shop, and lets the price change as goods age.
#
# ## Exercises

# %% [markdown]
# ### Exercise 1 (pencil): A brickworks
#
# A kiln fires 80 pallets of bricks a week, and builders order 60. Lighting it costs £720. A pallet
# costs £4 a week to hold, and £8 a week to owe. Find the best cycle, the times $t_p$, $t_1$ and
# $t_r$, and the variable cost. Check your answer with (10.6), where $h_e = h$.

# %% [markdown]
# #### Solution

# %% [markdown]
# Here $\psi = 1/4$ and $k = 2/3$, so $hk\psi D = 40$. Use (10.3) for the cycle and the cost, then
# $t_1 = kT$, and (10.1) for the other two times.

# %%
kiln = invlib.Model(
    demand=60, production=80, backlog=1, ordering_cost=720, holding_cost=4, shortage_cost=8
).solve()
times = [kiln.production_time, kiln.stockout_time, kiln.restart_time, kiln.cycle_time]

assert_allclose(times, np.sqrt(2 * 720 / 40) * np.array([1 / 2, 2 / 3, 3 / 4, 1]))
assert_allclose([4 * kiln.max_stock, 8 * kiln.max_backlog], kiln.objective)
report.say(
    f"$t_p = {times[0]:.0f}$, $t_1 = {times[1]:.0f}$, $t_r = {times[2]:.1f}$ and "
    f"$T = {times[3]:.0f}$ weeks. The peaks are {kiln.max_stock:.0f} pallets held and "
    f"{kiln.max_backlog:.0f} owed. Each costs £{kiln.objective:.0f} a week, which is $V^*$."
)

# %% [markdown]
# ### Exercise 2 (pencil): A worn seal
#
# A quarter of the tubs from the glue line are faulty, and are thrown out at once. Nothing spoils.
#
# 1. Find the best cycle, and the number of tubs, good and bad, to make in it.
# 2. The variable cost has fallen. Are faults a good thing?

# %% [markdown]
# #### Solution

# %% [markdown]
# Good tubs come at $375$ a week, so (10.7) gives $\psi = 1/5$, half of what it was. By (10.3) the
# cycle is multiplied by $\sqrt2$, and the variable cost is divided by it. The batch is
# $DT/(1 - q)$. But the variable cost leaves out the making of the faulty tubs, $cDq/(1 - q)$ a
# week. A cost that does not affect the cycle still matters when two lines are compared.

# %%
worn = glue.solve(q=0.25)
scrap = c * D * 0.25 / 0.75

assert_allclose([worn.cycle_time, worn.objective], [T_star * np.sqrt(2), V_star / np.sqrt(2)])
assert scrap > V_star - worn.objective
report.say(
    f"1. Make {worn.order_quantity / 0.75:,.0f} tubs every {worn.cycle_time:.2f} weeks.\n"
    f"2. No. They save £{V_star - worn.objective:.0f} a week, and waste £{scrap:.0f}."
)

# %% [markdown]
# ### Exercise 3 (computer): A run that is too short
#
# Solve `glue` for $\theta = 0.3$. A foreman aims at the same stock-out time $t_1$, but takes the
# length of the run from (10.1).
#
# 1. How much too short is his run?
# 2. Use (10.5) to find when his stock really runs out.
# 3. An auditor takes the spoilage to be $Pt_p - Dt_1$, with the planned times. What does she find?

# %% [markdown]
# #### Solution

# %% [markdown]
# Solved for the stock-out time, (10.5) is
#
# $$
# t_1 = \frac1\theta\ln\left[1 + \frac PD\left(e^{\theta t_p} - 1\right)\right].
# $$
#
# The auditor finds no spoilage at all, since (10.1) says that $Pt_p = Dt_1$. A paper whose printed
# times obey that balance has made no glue to replace what sets.

# %%
aim = glue.solve(theta=0.3)
run = D * aim.stockout_time / P
runs_out = np.log(1 + P / D * np.expm1(0.3 * run)) / 0.3

assert_allclose(
    glue.solve(theta=0.3, T=aim.cycle_time, stockout_time=runs_out).production_time, run
)
assert_allclose(P * aim.production_time - D * aim.stockout_time, aim.deteriorated)
report.say(
    f"1. By {aim.production_time - run:.3f} weeks: he stops at {run:.3f} instead of "
    f"{aim.production_time:.3f}.\n"
    f"2. At {runs_out:.3f} weeks instead of {aim.stockout_time:.3f}.\n"
    f"3. None. The right run allows for {aim.deteriorated:.1f} spoiled tubs."
)

# %% [markdown]
# ### Exercise 4 (pencil): A line that drifts
#
# The glue line is perfect when it starts, but drifts: after running for a time $u$, it seals a
# share $0.02u$ of its tubs badly. Each is resealed on the spot for £3, so none is lost and the line
# is not slowed. Nothing spoils.
#
# Find the cost of resealing in one cycle. Remember where the run begins. Does the best share $k$
# change? Find the best cycle.

# %% [markdown]
# #### Solution

# %% [markdown]
# The run begins at $t_r$ and goes on into the next cycle. By (10.1) it lasts for $L = DT/P$,
# whatever $t_1$ is. Resealing costs
#
# $$
# \int_0^L 3 \times 0.02u\,P\,du = \frac{0.06D^2T^2}{2P}.
# $$
#
# So $k$ is unchanged, and $hk\psi$ in (10.3) becomes $hk\psi + 0.06D/P$. A set-up now also resets
# the line, which is a reason to have more of them.

# %%
drifting = glue.replace(other_cost="0.06 * P * (production_time + T - restart_time)^2 / 2").solve()

assert_allclose(drifting.cycle_time, np.sqrt(2 * A / ((h * k * psi + 0.06 * D / P) * D)))
assert_allclose(drifting.stockout_time, k * drifting.cycle_time)
report.say(f"The cycle falls from {T_star:.0f} weeks to {drifting.cycle_time:.2f}.")

# %% [markdown]
# ### Exercise 5 (computer): Some go elsewhere
#
# While the line is off, only 80% of the merchants will wait. While it is on, all do. Each lost sale
# costs $c_l$ in forgone margin. Start from `glue.replace(backlog=0.8, lost_sale_cost=1)`.
#
# 1. Find the length of the best shortage for $c_l = 1, 2, \ldots, 10$.
# 2. Work out what a very short shortage costs for each week that it lasts. Use this to find the
#    exact $c_l$ above which it is best to have none.

# %% [markdown]
# #### Solution

# %% [markdown]
# In a very short shortage nobody waits for long, so only the lost sales count. They cost $0.2Dc_l$
# a week while the line is off. The backlog grows at $0.8D$ and is cleared at $P - D$, so the line
# is off for a share $(P - D)/(P - D + 0.8D)$ of the shortage. Adding a shortage pays only if the
# product of the two is below the average cost without one, which is the EPQ's (1.11).

# %%
leaving = glue.replace(backlog=0.8, lost_sale_cost=1).sweep(lost_sale_cost=range(1, 11))
shortage = (leaving["cycle_time"] - leaving["stockout_time"]).to_numpy()
lost_weekly = 0.2 * D * (P - D) / (P - D + 0.8 * D)
V_epq = np.sqrt(2 * A * h * psi * D)
limit = V_epq / lost_weekly

assert list(shortage > 1e-6) == [margin < limit for margin in range(1, 11)]
report.say(
    f"1. The shortages last {', '.join(f'{abs(weeks):.2f}' for weeks in shortage)} weeks.\n"
    f"2. A very short one costs ${lost_weekly:.2f}c_l$ a week, against £{V_epq:.2f} for the EPQ. "
    f"So none pays above $c_l = {limit:.2f}$."
)

# %% [markdown]
# ### Exercise 6 (pencil): When never to stop
#
# Let the glue set at $\theta = 0.1$. As the run grows without limit, $V$ in (10.6) tends to
# $V_\infty = h_e(P - D)/\theta$. Use $K = VT$ to write the set-up cost $A$ for which a given cycle
# is the best, and take the limit. You will need the limit of $t_1 - t_p$, from (10.5). Above what
# $A$ should a line with $P = 305$ never stop?

# %% [markdown]
# #### Solution

# %% [markdown]
# With $\tau = V/(s\psi D)$, the equation $K = V(t_1 + \tau)$ gives
#
# $$
# A = Vt_1 - h_eJ + \frac{V^2}{2s\psi D}.
# $$
#
# Put in $V_\infty$ and $\theta J = Pt_p - Dt_1$. (The gap $V_\infty - V$ shrinks exponentially, so
# even its product with $t_1$ vanishes.) The first two terms become $h_eP(t_1 - t_p)/\theta$. By
# (10.5), $t_1 - t_p$ tends to $\ln(P/D)/\theta$. So the limit is
#
# $$
# A_\infty = \frac{h_eP}{\theta^2}\ln\frac PD + \frac{V_\infty^2}{2s\psi D}.
# $$

# %%
V_limit = h_e * (305 - D) / theta
A_limit = h_e * 305 * np.log(305 / D) / theta**2 + V_limit**2 / (2 * s * (1 - D / 305) * D)
around = glue.replace(P=305, theta=theta).sweep(ordering_cost=[0.99 * A_limit, 1.01 * A_limit])

assert list(around["status"]) == ["optimal", "no_optimum"]
report.say(f"It should never stop if a set-up costs more than £{A_limit:.0f}.")

# %% [markdown]
# ### Exercise 7 (computer): Good lots and bad lots
#
# Half of the bought lots have no faults, and half have $q = 0.4$. The works cannot tell which kind
# it is ordering. Take the best lot for the mean share, `lot.decided["Q"]`, and use `bought.solve`
# to find its cost `terms["K"]` and its cycle `terms["te"]` for each kind.
#
# Three analysts report the weekly cost. One uses the mean share, $q = 0.2$. One averages the two
# values of $K/T$. One divides the mean $K$ by the mean $T$. Who is right?

# %% [markdown]
# #### Solution

# %% [markdown]
# Over many lots, the cost per week is all the money divided by all the time. That is the mean $K$
# over the mean $T$, so the third is right. The second gives a bad lot the same weight as a good
# one, though it lasts a shorter time. The first misses that $J$ is curved in $q$.
#
# A model can list several values of an input as [scenarios](../guide/models.md#scenarios). It then
# takes the mean of the objective, as the second analyst does. Use them where one scenario will hold
# for ever, not where each cycle draws its own.

# %%
kinds = [bought.solve(Q=Q_star, q=share).terms for share in (0, 0.4)]
money, weeks = (np.array([kind[name] for kind in kinds]) for name in ("K", "te"))
long_run = money.sum() / weeks.sum()

mean_area = Q_star**2 * ((1 + 0.6**2) / 2 / (2 * D) + 0.2 / R)
assert_allclose(long_run, (A + h * mean_area) / (0.8 * Q_star / D))
either = bought.replace(scenarios={"weights": [1, 1], "q": [0, 0.4]})
assert_allclose(either.solve(Q=Q_star).objective, np.mean(money / weeks))
report.say(
    f"They report £{lot.objective:.2f}, £{np.mean(money / weeks):.2f} and **£{long_run:.2f}**."
)

# %% [markdown]
# ### Exercise 8 (computer): How fast should the line run?
#
# *Open-ended.* By (10.3), a slower line is always cheaper, down to $P = D$. Real works keep
# capacity in hand. Add to `glue` something that gives speed a value, make $P$ a decision with
# `decide={"P": (310, 900)}`, and see whether the best speed lies inside that range. You might
# charge wages, as an `other_cost` per cycle, for the time that the line is on. That is $DT/P$:
# `production_time` counts only the first phase. What does your model still leave out?

# %% [markdown]
# #### Solution

# %% [markdown]
# One answer. The line is on for a share $D/P = 1 - \psi$ of the time, so wages of $W$ a week make
# the least cost
#
# $$
# \sqrt{2AhkD}\,\sqrt\psi + W(1 - \psi).
# $$
#
# This curve bends downwards, so its stationary point is a *maximum*: the best speed is at one end
# of the range. Setting the derivative to zero would find the worst speed of all. A best speed
# inside the range needs another cost, one that rises with speed, such as wear. Below we add
# $(P/50)^2$ pounds a week for it.

# %%
staffed = glue.replace(
    other_cost=f"(W * {D} / P + wear * (P / 50)^2) * T",
    parameters={"W": 0, "wear": 0},
    decide={"P": (310, 900)},
)
cases = [(200, 0), (600, 0), (1000, 1)]
speeds = [staffed.solve(W=wages, wear=wear).decided["P"] for wages, wear in cases]

assert_allclose(speeds[:2], [310, 900])
assert 320 < speeds[2] < 890
report.table(pd.DataFrame(cases, columns=["wages", "wear"]).assign(speed=speeds), digits=0)

# %% [markdown]
# The model still knows its demand exactly, and its line never breaks down. Those are the usual
# reasons for spare capacity, and a model without chance in it cannot put a value on them.

# %% [markdown]
# ## Notes on sources
#
# The batch and the backlog that follow from (10.3) agree with the formulas of the function `EPQ`
# in the R package Inventorymodel.
#
# The model of a screened lot, whose faulty units leave in one batch, is credited to Salameh and
# Jaber (2000) in our copy of Wikipedia's article "Economic order quantity". We have not consulted
# their paper, and derived (10.10) for a fixed faulty share ourselves.
