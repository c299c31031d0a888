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
# # Shortages: backlog and lost sales
#
# So far the shelf has never been empty. Yet if customers will wait, a seller may do better to run
# out on purpose: goods that have not arrived need no space and cannot spoil. This chapter finds how
# long the shortage should last when every customer waits, when some give up, and when none will
# wait at all. One picture answers all three questions.
#
# **You need** the EOQ of [chapter 1](eoq.ipynb), and for the last model the constant deterioration
# of [chapter 2](deterioration.ipynb). There are now two decisions, but we shall differentiate with
# respect to only one at a time.

# %%
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from numpy.testing import assert_allclose, assert_raises
from scipy.optimize import brentq

import invlib
from invlib import report
from invlib.style import BLUE, GREEN, GREY, ORANGE, SKY

report.use_style()

# %% [markdown]
# ## A merchant's tea
#
# Here is a made-up problem. A merchant supplies cafés with tea. If there is none in stock, a
# café can leave its order, to be filled from the next delivery. The unfilled orders are the
# **backlog**, and the merchant gives a rebate for the delay.
#
# | symbol | meaning | value |
# |---|---|---|
# | $D$ | demand | 100 kg a week |
# | $A$ | ordering cost | £180 |
# | $h$ | holding cost | £0.30 per kg per week in stock |
# | $s$ | shortage cost: the rebate | £0.90 per kg per week of waiting |
# | $c$ | unit cost | £8 a kg |
#
# Keeping a kilogram waiting costs three times as much as keeping it in stock. Should the merchant
# ever run out?
#
# A policy now has two parts: the cycle $T$, and the **stock-out time** $t_1$ at which the stock is
# gone. The shortage lasts for the rest of the cycle, $\tau = T - t_1$. We draw a backlog as
# negative stock.

# %% tags=["hide-input"]
times = np.array([0, 4, 4, 8, 8])
stock = np.array([250, -150, 250, -150, 250])
fig, ax = plt.subplots()
ax.plot(times, stock, color=BLUE)
for start in (0, 4):
    ax.fill_between([start, start + 2.5], [250, 0], color=BLUE, alpha=0.15)
    ax.fill_between([start + 2.5, start + 4], [0, -150], color=ORANGE, alpha=0.25)
ax.axhline(0, color=GREY, linewidth=1)
ax.text(0.8, 55, "stock", ha="center")
ax.annotate("backlog", (3.6, -50), (1.6, -100), arrowprops={"arrowstyle": "-", "color": GREY})
ax.annotate("", (8.25, -150), (8.25, 250), arrowprops={"arrowstyle": "<->", "color": GREY})
ax.text(8.35, 50, "order $Q$", rotation=90, va="center")
ax.set_xticks([0, 2.5, 4, 6.5, 8], ["0", "$t_1$", "$T$", "$T + t_1$", "$2T$"])
ax.set(xlabel="time $t$", ylabel="stock $I(t)$ (kg)", xlim=(-0.2, 8.8))
report.show(
    "Two cycles with a backlog. Stock falls in a straight line, passes zero at the stock-out time "
    "and goes on falling. Each delivery clears the backlog and refills the store. A triangle of "
    "stock lies above the axis and a smaller triangle of backlog below it."
)

# %% [markdown]
# ## When everyone waits
#
# ### Cost
#
# Demand runs the stock down, or the backlog up, at the same rate. So $dI/dt = -D$ throughout, and
# with $I(t_1) = 0$,
#
# $$
# I(t) = D(t_1 - t).
# $$
#
# The triangle above the axis has base $t_1$ and height $Dt_1$; each unit of its area costs $h$. The
# triangle below has base $T - t_1$ and height $D(T - t_1)$; each unit of its area costs $s$. Every
# kilogram demanded is bought sooner or later, so purchases cost $cD$ a week under any policy. We
# leave them out, and minimise the variable cost per week:
#
# $$
# V = \frac1T\left[A + \frac{hDt_1^2}{2} + \frac{sD(T - t_1)^2}{2}\right].
# \tag{4.1}
# $$
#
# ### First decision: when to run out
#
# Hold $T$ fixed and differentiate with respect to $t_1$. The sign $\partial$ is a reminder that the
# other variable is held fixed.
#
# $$
# \frac{\partial V}{\partial t_1} = \frac DT\bigl[ht_1 - s(T - t_1)\bigr].
# $$
#
# This rises with $t_1$, from negative at $t_1 = 0$ to positive at $t_1 = T$. The minimum is where
# it is zero, that is where $(h + s)t_1 = sT$:
#
# $$
# \frac{t_1}{T} = \frac{s}{h + s}.
# \tag{4.2}
# $$
#
# Call this fraction $k$. It is the share of demand that is served from stock, and it is less than
# $1$ however large $s$ is. So the merchant *should* run out. The first moments of a shortage are
# almost free, since those customers hardly wait, and they save the dearest sales of all: those of
# tea that would have been stored for the whole cycle.
#
# ### Second decision: the cycle
#
# Put $t_1 = kT$ and $T - t_1 = (1 - k)T$ in (4.1):
#
# $$
# V = \frac AT + \bigl[hk^2 + s(1 - k)^2\bigr]\frac{DT}{2}.
# $$
#
# Since $1 - k = h/(h + s)$, the bracket is
#
# $$
# \frac{hs^2 + sh^2}{(h + s)^2} = \frac{hs}{h + s} = hk.
# $$
#
# We are back at the EOQ, with $hk$ in place of $h$, and can read off the answer:
#
# $$
# T^* = \sqrt{\frac{2A}{hkD}}, \qquad V^* = \sqrt{2AhkD}.
# \tag{4.3}
# $$
#
# A backlog multiplies the least cost by $\sqrt k$, and divides the cycle by it. As $s$ grows, $k$
# tends to $1$ and the EOQ returns.
#
# In `invlib`, `backlog=1` says that all of the unmet demand waits. The solver then searches over
# both decisions, knowing nothing of (4.2) or (4.3).

# %%
D, A, h, s, c = 100, 180, 0.30, 0.90, 8

k = s / (h + s)
T_star = np.sqrt(2 * A / (h * k * D))
V_star = np.sqrt(2 * A * h * k * D)
V_eoq = np.sqrt(2 * A * h * D)

tea = invlib.Model(demand=D, ordering_cost=A, holding_cost=h, shortage_cost=s, backlog=1)
best = tea.solve()

assert_allclose([best.cycle_time, best.stockout_time], [T_star, k * T_star])
assert_allclose(best.objective, V_star)
report.say(
    f"The merchant should order **{best.order_quantity:.0f} kg every {T_star:.0f} weeks** and run "
    f"out after {best.stockout_time:.0f}, letting the backlog reach {best.max_backlog:.0f} kg. "
    f"This costs £{V_star:.2f} a week, against £{V_eoq:.2f} for the best policy with no shortage."
)

# %% [markdown]
# ## The cost of one customer
#
# Triangles will not serve once customers give up or goods spoil. A better way to count is customer
# by customer, each wanting one unit, as in (2.12). Stand at a delivery and look both ways.
#
# - A customer who comes a time $t$ *after* the delivery is served from stock. Call the cost of that
#   $f(t)$. Here the unit was stored for a time $t$, so $f(t) = ht$.
# - A customer who comes a time $u$ *before* the delivery finds no stock. Call the cost of that
#   $g(u)$. Here the customer waits for a time $u$, so $g(u) = su$.
#
# In a short time $dt$ there are $D\,dt$ customers. One delivery looks after those who come up to
# $t_1$ after it and up to $\tau$ before it, so
#
# $$
# \begin{aligned}
# VT = A &+ D\int_0^{t_1} f(t)\,dt \\
# &+ D\int_0^{\tau} g(u)\,du.
# \end{aligned}
# \tag{4.4}
# $$
#
# With $f = ht$ and $g = su$ this is (4.1) again. The graphs of $g$ and $f$, set back to back, form
# a basin. Imagine filling it with water to a level $\lambda$.

# %% tags=["hide-input"]
level = V_star / D
before, after = np.array([0, 1.6]), np.array([0, 4.0])
fig, ax = plt.subplots()
ax.fill([-level / s, 0, level / h], [level, 0, level], color=SKY, alpha=0.35, linewidth=0)
ax.plot(-before, s * before, "--", color=ORANGE, label="no stock: $g(u) = su$")
ax.plot(after, h * after, color=BLUE, label="from stock: $f(t) = ht$")
ax.hlines(level, -level / s, level / h, color=GREY, linewidth=1)
ax.vlines([-level / s, level / h], 0, level, color=GREY, linestyle=":")
ax.text(0.45, 0.58, "area $S = A/D$", ha="center")
ax.text(0.9, level + 0.03, r"level $\lambda$", ha="center")
ax.text(-level / s - 0.06, 0.04, r"$-\tau$", ha="right")
ax.text(level / h + 0.06, 0.04, "$t_1$")
ax.set(xlabel="customer's arrival, from the delivery (weeks)", ylabel="cost (£ a kg)")
ax.set(ylim=(0, 1.5))
ax.legend(loc="upper center")
report.show(
    "The cost of one customer against arrival time makes a V, steep before the delivery and "
    "gentle after it. The V is filled like a basin to a level lambda. The water's left edge "
    "marks the start of the shortage and its right edge the stock-out time."
)

# %% [markdown]
# The water meets the sides where
#
# $$
# f(t_1) = g(\tau) = \lambda,
# \tag{4.5}
# $$
#
# and its area in the picture is
#
# $$
# \begin{aligned}
# S(\lambda) = {} & \int_0^{t_1}(\lambda - f)\,dt \\
# & + \int_0^{\tau}(\lambda - g)\,du.
# \end{aligned}
# \tag{4.6}
# $$
#
# > **The basin rule.** Suppose that $f$ and $g$ each cross the level $\lambda$ just once, from
# > below. If $S(\lambda) = A/D$, then the water's edges are the best policy, and $V^* = \lambda D$.
#
# To prove it, take *any* policy $(t_1, \tau)$. Subtract $\lambda DT = \lambda Dt_1 + \lambda D\tau$
# from both sides of (4.4), and divide by $D$:
#
# $$
# \begin{aligned}
# \left(\frac VD - \lambda\right)T = \frac AD &- \int_0^{t_1}(\lambda - f)\,dt \\
# &- \int_0^{\tau}(\lambda - g)\,du.
# \end{aligned}
# $$
#
# Each integrand is positive up to the water's edge and negative beyond it, so each integral is
# greatest if it stops at the edge. The two together are therefore at most $S(\lambda) = A/D$. Hence
# $V \ge \lambda D$ for every policy, with equality for the one at the edges.
#
# In words, $\lambda$ is the average cost per customer, and a delivery should take on every customer
# who costs less than that. It is chapter 1's rule that marginal cost equals average cost, applied
# at both ends of the cycle.
#
# For the merchant, (4.5) gives $t_1 = \lambda/h$ and $\tau = \lambda/s$. The water is a triangle of
# height $\lambda$, so
#
# $$
# S = \frac\lambda2\left(\frac\lambda h + \frac\lambda s\right) = \frac{\lambda^2}{2hk}.
# $$
#
# Setting this equal to $A/D$ gives $\lambda D = \sqrt{2AhkD}$, as in (4.3). For each new model we
# now need only find $f$ and $g$.
#
# ## When some give up
#
# A café that is told "tomorrow" will wait. One that is told "next month" will buy elsewhere. Let
# $B(u)$ be the share who accept a wait of $u$. This is **partial backlog**, and a convenient form
# is
#
# $$
# B(u) = \frac{1}{1 + \delta u}.
# \tag{4.7}
# $$
#
# The **impatience** $\delta$ is easy to read: half the customers refuse a wait of $1/\delta$. Those
# who refuse are **lost sales**, at a cost of $c_l$ each. Because $V$ leaves out purchases and
# takings, $c_l$ must hold the profit that the sale would have made, as well as any ill will.
# [Exercise 4.4](#exercises) shows what goes wrong otherwise.
#
# Of the customers who face a wait $u$, a share $B$ cost $su$ each, and a share
# $1 - B = \delta u/(1 + \delta u)$ cost $c_l$ each. On average,
#
# $$
# g(u) = Bsu + (1 - B)c_l = \frac{\sigma u}{1 + \delta u},
# \tag{4.8}
# $$
#
# where $\sigma = s + \delta c_l$. For short waits $g \approx \sigma u$: impatience acts like a
# higher shortage cost. For long ones $g$ flattens towards $\sigma/\delta$.
#
# The backlog at the delivery counts all who chose to wait:
#
# $$
# D\int_0^\tau \frac{du}{1 + \delta u} = \frac D\delta\ln(1 + \delta\tau).
# \tag{4.9}
# $$
#
# The rest of the $D\tau$ units demanded are lost. To integrate $g$, notice that
# $g = (\sigma/\delta)(1 - B)$, so the same logarithm appears:
#
# $$
# \int_0^\tau g\,du = \frac\sigma\delta\left[\tau - \frac{\ln(1 + \delta\tau)}{\delta}\right].
# $$
#
# The left edge of the water is where $\sigma\tau = \lambda(1 + \delta\tau)$. The right side of the
# basin has not changed, so
#
# $$
# \tau = \frac{\lambda}{\sigma - \delta\lambda}, \qquad t_1 = \frac\lambda h.
# \tag{4.10}
# $$
#
# The equation $S(\lambda) = A/D$ now mixes $\lambda$ with a logarithm, and we solve it numerically.
# $S$ starts at zero and rises with $\lambda$, without limit as $\lambda$ nears $\sigma/\delta$ and
# $\tau$ grows, so there is exactly one root. We find it with `brentq`, as in chapter 2.
# Take $\delta = 0.5$ per week and $c_l$ = £3.

# %%
delta, c_l = 0.5, 3
sigma = s + delta * c_l


def shortage_side(level: float) -> tuple[float, float]:
    """The length of the shortage, and the area of water before the delivery."""
    tau = level / (sigma - delta * level)
    under_g = sigma / delta * (tau - np.log(1 + delta * tau) / delta)
    return tau, level * tau - under_g


highest = 0.999 * sigma / delta
level = brentq(lambda x: x**2 / (2 * h) + shortage_side(x)[1] - A / D, 0, highest)
t_1, tau = level / h, shortage_side(level)[0]

# %% [markdown]
# In `invlib` the share who wait is a formula in the time $t$ since the last delivery. The wait is
# then $u = T - t$.

# %%
impatient = tea.replace(backlog=f"1 / (1 + {delta} * (T - t))", lost_sale_cost=c_l)
partial = impatient.solve()
backlog = D / delta * np.log(1 + delta * tau)

assert_allclose([partial.stockout_time, partial.cycle_time], [t_1, t_1 + tau])
assert_allclose(partial.objective, level * D)
assert_allclose([partial.max_backlog, partial.lost_sales], [backlog, D * tau - backlog], rtol=1e-5)
report.say(
    f"The shortage shrinks from {7 * (1 - k) * T_star:.1f} days to **{7 * tau:.1f} days**, and the "
    f"cost rises to £{partial.objective:.2f} a week. In each cycle {backlog:.1f} kg are backlogged "
    f"and {partial.lost_sales:.1f} kg of sales are lost."
)

# %% [markdown]
# How much does patience matter? Give the impatience a name, and `sweep` solves for many values.

# %%
any_patience = impatient.replace(backlog="1 / (1 + delta * (T - t))", parameters={"delta": delta})
swept = any_patience.sweep(delta=4 * np.linspace(0, 1, 21) ** 2)

assert_allclose(swept["objective"][0], V_star)
assert (swept["objective"] < V_eoq).all()

# %% tags=["hide-input"]
fig, (left, right) = plt.subplots(1, 2, figsize=(7, 3.3))
left.plot(swept["delta"], 7 * (swept["cycle_time"] - swept["stockout_time"]), color=BLUE)
left.set(xlabel=r"impatience $\delta$ (per week)", ylabel="best shortage (days)", ylim=(0, None))
right.plot(swept["delta"], swept["objective"], color=BLUE)
for cost, name in [(V_eoq, "no shortage"), (V_star, "everyone waits")]:
    right.axhline(cost, color=GREY, linestyle=":")
    right.text(4, cost + 0.4, name, ha="right")
right.set(xlabel=r"impatience $\delta$ (per week)", ylabel="least cost (£ a week)", ylim=(88, 106))
report.show(
    "Two panels against impatience. The best shortage falls steeply and then levels off near "
    "zero. The least cost climbs from its value when everyone waits towards its value with no "
    "shortage, and stays below it."
)

# %% [markdown]
# A little impatience removes much of the gain. Some shortage always pays, though, because $g$
# starts from zero: almost everyone accepts a very short wait.
#
# ## When nobody waits
#
# With $B = 0$ every customer who finds no stock is lost, and $g(u) = c_l$. The left side of the
# basin is a wall of height $c_l$, with a level plain behind it. The water against the wall is a
# triangle of area $\lambda^2/(2h)$, so it would stand at $\lambda = \sqrt{2Ah/D}$. There are two
# cases.
#
# - If $\sqrt{2Ah/D} < c_l$, the wall holds. The left edge is at $\tau = 0$: never run out, and
#   order the EOQ.
# - If $\sqrt{2Ah/D} > c_l$, the water spills over the plain. Losing a customer is cheaper than the
#   average cost of serving one, so every extra week of shortage lowers $V$ towards $c_lD$. No cycle
#   is best: the product is not worth stocking.

# %% tags=["hide-input"]
fig, panels = plt.subplots(1, 2, figsize=(7, 3), sharey=True)
for ax, wall, title in zip(panels, [1.4, 0.7], ["the wall holds", "the water spills"], strict=True):
    water = min(wall, np.sqrt(2 * A * h / D))
    ax.fill([0, 0, water / h], [water, 0, water], color=SKY, alpha=0.35, linewidth=0)
    ax.plot([-3, 0, 0], [wall, wall, 0], "--", color=ORANGE)
    ax.plot([0, 5], [0, 5 * h], color=BLUE)
    ax.text(-2.9, wall - 0.15, "$g = c_l$")
    ax.text(3.3, 0.7, "$f = ht$")
    ax.set(title=title, xlabel="customer's arrival (weeks)", ylim=(0, 1.6))
panels[0].set_ylabel("cost (£ a kg)")
panels[1].annotate("", (-2.8, 0.82), (1, 0.82), arrowprops={"arrowstyle": "->", "color": GREY})
report.show(
    "Two basins with a vertical wall on the left. In the first the wall is higher than the water. "
    "In the second the water reaches the top of a lower wall, and an arrow shows it spilling away "
    "to the left."
)

# %% [markdown]
# With pure lost sales it is all or nothing. In the second case `invlib` raises `NoOptimum`, rather
# than return some very long cycle.

# %%
no_waiting = tea.replace(backlog=0, lost_sale_cost=c_l)
break_even = np.sqrt(2 * A * h / D)

worth_it = no_waiting.solve(lost_sale_cost=1.05 * break_even)
assert_allclose(worth_it.stockout_time, worth_it.cycle_time)
assert_allclose(worth_it.objective, V_eoq)

with assert_raises(invlib.NoOptimum) as caught:
    no_waiting.solve(lost_sale_cost=0.95 * break_even)
report.say(
    f"The break-even $c_l$ is £{break_even:.2f}. Just above it `invlib` returns the EOQ. Just "
    f"below it, it says: *{caught.exception.reason}*"
)

# %% [markdown]
# ## When the goods spoil too
#
# Return to partial backlog, and let the stock deteriorate at a constant rate $\theta$. A backlog
# cannot spoil, so $g$ is unchanged. Only $f$ is new.
#
# To have one unit left at time $t$, the merchant must hold $e^{\theta(t - v)}$ units at each
# earlier time $v$. Each unit held costs $h$ a week, and spoils at the rate $\theta$, wasting its
# cost $c$ and any disposal cost $c_d$. That makes $h_e = h + (c + c_d)\theta$ in all, the
# effective holding cost of chapter 2. So
#
# $$
# \begin{aligned}
# f(t) &= \int_0^t h_e\,e^{\theta(t - v)}\,dv \\
# &= \frac{h_e}{\theta}\bigl(e^{\theta t} - 1\bigr).
# \end{aligned}
# \tag{4.11}
# $$
#
# This is the full cost of a sale, (2.11), less the purchase $c$. Solving $f(t_1) = \lambda$ gives
# the right edge:
#
# $$
# t_1 = \frac1\theta\ln\left(1 + \frac{\theta\lambda}{h_e}\right).
# \tag{4.12}
# $$
#
# The area under $f$ is
#
# $$
# \int_0^{t_1} f\,dt = \frac{h_e}{\theta}\left(\frac{e^{\theta t_1} - 1}{\theta} - t_1\right)
# = \frac{\lambda - h_et_1}{\theta},
# $$
#
# where the last step uses $f(t_1) = \lambda$. Suppose that the tea goes stale at
# $\theta = 0.05$ a week, with nothing to pay for disposal.

# %%
theta = 0.05
h_e = h + c * theta


def stock_side(level: float) -> tuple[float, float]:
    """The stock-out time, and the area of water after the delivery."""
    t_1 = np.log(1 + theta * level / h_e) / theta
    return t_1, level * t_1 - (level - h_e * t_1) / theta


level = brentq(lambda x: stock_side(x)[1] + shortage_side(x)[1] - A / D, 0, highest)
t_1, tau = stock_side(level)[0], shortage_side(level)[0]

# V leaves out purchases, so the price of spoiled tea is charged as a deterioration cost.
stale = impatient.replace(deterioration=theta, deterioration_cost=c).solve()

assert_allclose([stale.stockout_time, stale.cycle_time], [t_1, t_1 + tau])
assert_allclose(stale.objective, level * D)

# %% tags=["hide-input"]
fig, ax = plt.subplots()
for solution, colour, line, name in [
    (best, GREY, ":", "everyone waits"),
    (partial, GREEN, "--", "some give up"),
    (stale, BLUE, "-", "some give up, and tea spoils"),
]:
    ax.plot(*solution.stock_curve(), line, color=colour, label=name)
ax.axhline(0, color=GREY, linewidth=1)
ax.set(xlabel="time $t$ (weeks)", ylabel="stock $I(t)$ (kg)")
ax.legend(loc="upper right")
report.show(
    "One optimal cycle of three models. When everyone waits the cycle is longest and the backlog "
    "deepest. When some give up, stock lasts longer and the backlog is shallow. When tea also "
    "spoils, stock is lowest and runs out soonest, and the backlog deepens again."
)
report.table(
    pd.DataFrame(
        [
            (x.cycle_time, x.stockout_time, x.order_quantity, x.lost_sales, x.objective)
            for x in (best, partial, stale)
        ],
        index=["everyone waits", "some give up", "and tea spoils"],
        columns=["$T$", "$t_1$", "$Q$", "lost sales", "$V$"],
    ),
    digits=2,
)

# %% [markdown]
# Spoilage steepens the right side of the basin. The same area of water then stands higher, and
# reaches further up the left side. So the more perishable the goods, the *longer* the best
# shortage, although the cycle here is shorter.

# %% [markdown]
# ## Explore
#
# Move the slider to make the cafés less patient. Nothing spoils here. The curve of cost gives each
# cycle its best stock-out time, so a policy that runs out too early lies above it.

# %% tags=["hide-input"]
report.explorer(
    any_patience,
    "delta",
    [0, 0.1, 0.25, 0.5, 1, 2, 4],
    printed={"T": T_star, "stockout_time": k * T_star},
    label="impatience δ (per week)",
    rival="Plan if all wait",
)

# %% [markdown]
# ## Where the papers use this
#
# - [inflation-shortages](../../notebooks/inflation-shortages.ipynb) backlogs all unmet demand, and
#   decides the same fraction $k = t_1/T$. It also discounts its costs, so we return to it in the
#   [next chapter](discounting.ipynb).
# - [preservation-eoq](../../notebooks/preservation-eoq.ipynb) mentions partial backlogging, but its
#   cycle ends when the stock reaches zero. To learn what a paper models, read its equations.
# - The other three papers rule shortages out, which is the limit of this chapter as $s$ grows.
#
# ## Summary
#
# - If everyone waits, serve a share $k = s/(h + s)$ from stock, and use the EOQ with $hk$ for $h$.
# - At the optimum, the last customer served from stock costs as much as the first who finds none,
#   and as much as the average customer once the order's cost is shared out.
# - Impatience shortens the best shortage when lost sales are dear. Deterioration lengthens it.
# - If nobody waits, either never run out or do not stock the product.
#
# [The next chapter](discounting.ipynb) puts a date on every payment.
#
# ## Exercises

# %% [markdown]
# ### Exercise 1 (pencil): A textbook case
#
# Demand is 1,300 units a year, an order costs 8, and holding and shortage cost 0.225 and 5 per unit
# per year. Everyone waits. Find the order, the largest backlog and the variable cost per year. What
# percentage does the backlog save?

# %% [markdown]
# #### Solution

# %% [markdown]
# By (4.2), $k = 5/5.225$. Equation (4.3) gives $T^*$ and $V^*$. The order is $DT^*$, of which a
# share $1 - k$ goes to the backlog. The cost is $\sqrt k$ times that of the EOQ.

# %%
served = 5 / 5.225
order = 1300 * np.sqrt(2 * 8 / (0.225 * served * 1300))
textbook = tea.solve(demand=1300, ordering_cost=8, holding_cost=0.225, shortage_cost=5)

assert_allclose(textbook.order_quantity, order)
assert_allclose(textbook.max_backlog, (1 - served) * order, rtol=1e-5)
assert_allclose([order, textbook.objective], [310.812555, 66.921364])  # as published
report.say(
    f"The order is {order:.1f} units, the largest backlog {textbook.max_backlog:.1f} and the cost "
    f"{textbook.objective:.2f} a year. With shortages so dear, the saving is only "
    f"{1 - np.sqrt(served):.1%}."
)

# %% [markdown]
# ### Exercise 2 (pencil): What a promise implies
#
# Shortage costs are hard to measure, so managers often set a target instead. The tea merchant,
# whose customers all wait, promises to serve 95% of demand from stock.
#
# 1. What shortage cost would make this target optimal?
# 2. Under that shortage cost, what is the longest that any café waits?

# %% [markdown]
# #### Solution

# %% [markdown]
# Solving (4.2) for $s$ gives $s = hk/(1 - k)$, which at $k = 0.95$ is $19h$. The longest wait is
# that of the first café to find no stock: $\tau = (1 - k)T^*$, with $T^*$ from (4.3).

# %%
target = 0.95
implied = h * target / (1 - target)
longest = (1 - target) * np.sqrt(2 * A / (h * target * D))
promised = tea.replace(shortage_cost=implied).solve()

assert_allclose(promised.stockout_time / promised.cycle_time, target)
assert_allclose(promised.cycle_time - promised.stockout_time, longest, rtol=1e-5)
report.say(
    f"The promise values a delay at £{implied:.2f} per kg per week, {implied / s:.1f} times the "
    f"rebate. No café waits more than {7 * longest:.1f} days."
)

# %% [markdown]
# ### Exercise 3 (pencil): A fixed share waits
#
# Suppose that a fixed share $B$ of customers wait, however long the delay, with $0 < B < 1$.
# Nothing spoils.
#
# 1. Find $g(u)$ and sketch the basin.
# 2. Show that a shortage pays only if $(1 - B)c_l < \sqrt{2Ah/D}$.
# 3. For the tea, with $c_l$ = £3, how large must $B$ be? Find the best policy at $B = 0.8$.

# %% [markdown]
# #### Solution

# %% [markdown]
# Now $g(u) = g_0 + Bsu$, where $g_0 = (1 - B)c_l$. The left side of the basin is a wall of height
# $g_0$ with a slope above it. Held by a wall alone, the water would stand at $\sqrt{2Ah/D}$. It
# reaches the slope, so that $\tau > 0$, only if that is above $g_0$.
#
# In that case $t_1 = \lambda/h$ and $\tau = (\lambda - g_0)/(Bs)$, and the water is two triangles:
#
# $$
# \frac{\lambda^2}{2h} + \frac{(\lambda - g_0)^2}{2Bs} = \frac AD.
# $$
#
# Multiply by $2hBs$ to get a quadratic in $\lambda$, and take its larger root:
#
# $$
# (Bs + h)\lambda^2 - 2hg_0\lambda + hg_0^2 - \frac{2AhBs}{D} = 0.
# $$

# %%
B = 0.8
g_0 = (1 - B) * c_l
root = max(np.roots([B * s + h, -2 * h * g_0, h * g_0**2 - 2 * A * h * B * s / D]))
least_share = 1 - break_even / c_l
fixed = no_waiting.replace(backlog=B).solve()
too_few = no_waiting.replace(backlog=least_share - 0.02).solve()

assert_allclose(fixed.stockout_time, root / h)
assert_allclose(fixed.cycle_time, root / h + (root - g_0) / (B * s))
assert_allclose(too_few.stockout_time, too_few.cycle_time)
report.say(
    f"A shortage pays only if $B$ exceeds {least_share:.3f}. At $B = {B}$ the merchant orders "
    f"every {fixed.cycle_time:.2f} weeks, runs out after {fixed.stockout_time:.2f}, and pays "
    f"£{root * D:.2f} a week."
)

# %% [markdown]
# ### Exercise 4 (computer): A reward for losing customers
#
# The tea costs £8 a kilogram and sells for £11, so $c_l$ = £3 is exactly the profit on a sale. A
# student wants the *total* cost, and adds `unit_cost=8` to the model `impatient`.
#
# 1. Solve that model. What has gone wrong?
# 2. Mend it in two ways: by changing `lost_sale_cost` alone, and by also giving a `price`, so that
#    `invlib` maximises profit. What must `lost_sale_cost` be in each? Check that both give the
#    policy `partial` of the text.

# %% [markdown]
# #### Solution

# %% [markdown]
# A lost sale is never bought, so in the student's model it costs £3 and saves £8. The model counts
# the saving but not the takings that go with it, and finds it cheapest to serve nobody.
#
# If purchases are counted, a lost sale must be charged its whole price, £11. If takings are counted
# too, the lost profit is already there, and `lost_sale_cost` is for ill will alone.

# %%
p = c + c_l
careless = impatient.replace(unit_cost=c)
with assert_raises(invlib.NoOptimum) as caught:
    careless.solve()

by_cost = careless.replace(lost_sale_cost=p).solve()
by_profit = careless.replace(lost_sale_cost=0, price=p).solve()

for mended in (by_cost, by_profit):
    assert_allclose(mended.cycle_time, partial.cycle_time, rtol=1e-6)
    assert_allclose(mended.stockout_time, partial.stockout_time, rtol=1e-6)
assert_allclose(by_cost.objective, c * D + partial.objective)
assert_allclose(by_profit.objective, (p - c) * D - partial.objective)
report.say(
    f"The student's model has no optimum: *{caught.exception.reason}* "
    f"Both mended models order every {by_cost.cycle_time:.2f} weeks. Their objectives are the "
    f"total cost $cD + V$ = £{by_cost.objective:.2f} and the profit $(p - c)D - V$ = "
    f"£{by_profit.objective:.2f} a week."
)

# %% [markdown]
# ### Exercise 5 (pencil): A ship every six weeks
#
# The tea now comes by a ship that calls every 6 weeks, so the cycle is not the merchant's to
# choose. Everyone waits.
#
# 1. When should the stock run out, and what is the variable cost?
# 2. What would it be with no shortage? Compare the saving with the one in the text.

# %% [markdown]
# #### Solution

# %% [markdown]
# Equation (4.2) was derived for any fixed $T$, so $t_1 = kT$ still, and $V = A/T + hkDT/2$. With no
# shortage, put $1$ for $k$. The saving, $h(1 - k)DT/2$, grows with the cycle: a backlog is worth
# most to a merchant who is forced to order seldom.

# %%
shipped = tea.solve(T=6)
never_out = tea.solve(T=6, stockout_time=6)

assert_allclose([shipped.stockout_time, shipped.objective], [6 * k, A / 6 + h * k * D * 6 / 2])
assert_allclose(never_out.objective, A / 6 + h * D * 6 / 2)
report.say(
    f"Run out after {shipped.stockout_time:.1f} weeks, for £{shipped.objective:.2f} a week against "
    f"£{never_out.objective:.2f}. That saves £{never_out.objective - shipped.objective:.2f}, where "
    f"a merchant who is free to choose the cycle saves £{V_eoq - V_star:.2f}."
)

# %% [markdown]
# ### Exercise 6 (pencil): A limit on waiting
#
# Everyone waits, but the merchant promises that no café will wait more than half a week, and is
# again free to choose the cycle.
#
# 1. Sketch the basin. What does the promise do to its left side?
# 2. Find the level of the water, the best policy, and what the promise costs a week.

# %% [markdown]
# #### Solution

# %% [markdown]
# The promise is a wall at $u = \tau = 0.5$. Without it the water reached further, so it now stands
# against the wall, and is a triangle after the delivery and a trapezium before it:
#
# $$
# \frac{\lambda^2}{2h} + \lambda\tau - \frac{s\tau^2}{2} = \frac AD.
# $$
#
# Take the positive root of this quadratic. As before, $t_1 = \lambda/h$ and $V = \lambda D$. The
# proof of the basin rule still holds, since the integral on the left is greatest if it stops at the
# wall.

# %%
wait = 0.5
depth = max(np.roots([1 / (2 * h), wait, -s * wait**2 / 2 - A / D]))
stockouts = depth / h + np.array([0, -0.01, 0.01])
kept = tea.solve_rows({"stockout_time": stockouts, "T": stockouts + wait})["objective"]

assert_allclose(kept[0], depth * D)
assert kept.idxmin() == 0
report.say(
    rf"The level is $\lambda = {depth:.3f}$. Order every {depth / h + wait:.2f} weeks and run out "
    f"after {depth / h:.2f}. The promise costs £{depth * D - V_star:.2f} a week."
)

# %% [markdown]
# ### Exercise 7 (computer): Two ways to be wrong
#
# The merchant does not know $\delta$, and weighs two simple plans: the best policy for customers
# who all wait, and the EOQ with no shortage. A lost sale costs £3.
#
# 1. Price both in the model `any_patience`, at $\delta = 0.5$. Give `solve` a `T` and a
#    `stockout_time`.
# 2. Use `brentq` to find the $\delta$ above which the EOQ is the better of the two.
# 3. If $\delta$ may be anywhere from 0 to 4, which plan can lose more against the best policy?

# %% [markdown]
# #### Solution

# %% [markdown]
# The EOQ never runs out, so its cost does not depend on $\delta$. The cost of the other plan rises
# with $\delta$. To judge the risk, compare each with the least cost for the same $\delta$, which
# the text found in `swept`.


# %%
def trusting(impatience: float) -> float:
    """The cost of planning as if everyone waits."""
    return any_patience.solve(delta=impatience, T=T_star, stockout_time=k * T_star).objective


crossing = brentq(lambda x: trusting(x) - V_eoq, 0, 4)
trust_risk = max(swept["delta"].map(trusting) - swept["objective"])
eoq_risk = max(V_eoq - swept["objective"])

gap = (1 - k) * T_star
under_g = sigma / delta * (gap - np.log(1 + delta * gap) / delta)
assert_allclose(trusting(delta), (A + h * D * (k * T_star) ** 2 / 2 + D * under_g) / T_star)
assert trust_risk > eoq_risk
report.say(
    f"1. Trusting the cafés costs £{trusting(delta):.2f} a week, and the EOQ £{V_eoq:.2f}.\n"
    rf"2. The EOQ is better above $\delta = {crossing:.2f}$."
    f"\n3. Trust risks more: up to £{trust_risk:.2f} a week, against £{eoq_risk:.2f}."
)

# %% [markdown]
# ### Exercise 8 (computer): Does the form of impatience matter?
#
# *Open-ended.* Another natural choice is $B(u) = e^{-\delta u}$, which agrees with (4.7) for short
# waits. Compare the two in the model `impatient`. Then raise the ordering cost, as far as £3,000.
# Can either model cease to have an optimum? Explain what you find with the basin, and say when a
# modeller needs to know the true form of $B$.

# %% [markdown]
# #### Solution

# %% [markdown]
# Under (4.7) the basin holds any amount of water, so there is always an optimum. With the
# exponential,
#
# $$
# g(u) = c_l - (c_l - su)e^{-\delta u}.
# $$
#
# This rises to $c_l$ at $u = c_l/s$, goes above it, and sinks back towards $c_l$ for ever. A very
# long shortage therefore costs about $c_l$ per customer, and a finite cycle is best only if it does
# as well. So the basin can be filled to $\lambda = c_l$ and no further. Integrating by parts, it
# then holds
#
# $$
# \begin{aligned}
# S &= \frac{c_l^2}{2h} + \int_0^{c_l/s}(c_l - su)e^{-\delta u}\,du \\
# &= \frac{c_l^2}{2h} + \frac{c_l}{\delta} - \frac{s}{\delta^2}\bigl(1 - e^{-\delta c_l/s}\bigr),
# \end{aligned}
# $$
#
# and there is no optimum once $A > DS$.

# %%
A_most = D * (c_l**2 / (2 * h) + c_l / delta - s / delta**2 * (1 - np.exp(-delta * c_l / s)))
exponential = impatient.replace(backlog=f"exp(-{delta} * (T - t))")
brimful = exponential.replace(ordering_cost=A_most).solve(
    T=c_l / h + c_l / s, stockout_time=c_l / h
)

charges = [A, 1000, 1800, 1820, 3000]
slow = impatient.sweep(ordering_cost=charges)
fast = exponential.sweep(ordering_cost=charges)

assert_allclose(brimful.objective, c_l * D)
assert (slow["status"] == "optimal").all()
assert list(fast["status"]) == ["optimal" if x < A_most else "no_optimum" for x in charges]
assert slow["objective"].iloc[-1] > c_l * D
report.say(
    f"With the exponential, the optimum is lost at $A$ = £{A_most:,.0f}, where the least cost "
    f"reaches the £{c_l * D} a week of losing every sale. A dash marks no optimum."
)
least = {"$V^*$, (4.7)": slow["objective"], "$V^*$, exponential": fast["objective"]}
report.table(pd.DataFrame({"$A$": charges} | least), digits=2)

# %% [markdown]
# At the merchant's own ordering cost the two forms all but agree, since the shortage is short and
# only the slope of $B$ at zero matters. They differ in what they say about long waits, which is
# where data are scarcest. A result that depends on those deserves little trust. In the last row,
# (4.7) still reports an optimum, but it is dearer than closing the shop: that model keeps taking
# orders, and paying rebates on them, however long the wait.

# %% [markdown]
# ## Notes on sources
#
# Equations (4.2) and (4.3) agree with those in the documentation of the Python package stockpyl,
# which follows Snyder and Shen's *Fundamentals of Supply Chain Theory* (2nd edition, 2019). It
# writes $p$ for our $s$, and $x$ for $1 - k$. Exercise 4.1 is that book's example 3.8, with
# the data and results as stockpyl gives them; we have not consulted the book itself.
#
# [Tripathi (2015)](../references.md#tripathi2015) surveys work on shortages of deteriorating goods
# in its introduction. [Palani and Maragatham](../references.md#palani) list several papers on
# partial backlogging.
