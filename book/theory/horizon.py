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
# # Changing demand over a horizon
#
# Until now every cycle has been a copy of the last. That cannot be right for a season that builds
# up, or a product that fades. This chapter plans a whole season, first with equal cycles and then
# with unequal ones. It then reaches the same plan by a different road, the algorithm of Wagner and
# Whitin, which needs no calculus and copes with any pattern of demand.
#
# **You need** the [EOQ](eoq.ipynb), [demand that moves with time](demand.ipynb) and the finite
# horizon of [money over time](discounting.ipynb). Nothing is discounted here.

# %%
from collections.abc import Callable, Sequence
from itertools import pairwise

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from numpy.testing import assert_allclose
from scipy.integrate import quad

import invlib
from invlib import report
from invlib.style import BLUE, GREEN, GREY, ORANGE

report.use_style()

# %% [markdown]
# ## A garden centre's compost
#
# Here is a made-up problem. A garden centre sells compost through the spring. Demand starts from
# nothing and grows every week, until the season ends. The yard is empty at the start and at the
# end, and no customer may be turned away.
#
# | symbol | meaning | value |
# |---|---|---|
# | $H$ | horizon: the length of the season | 12 weeks |
# | $D(t) = bt$ | demand at time $t$ | $20t$ bags a week |
# | $N$ | the season's demand, $bH^2/2$ | 1,440 bags |
# | $A$ | ordering cost | £120 |
# | $h$ | holding cost | £0.50 per bag per week |
#
# In this chapter $t$ is **calendar time**: it does not go back to zero at a delivery. Here is the
# stock with a delivery every three weeks.

# %% tags=["hide-input"]
fig, ax = plt.subplots()
weeks = np.concatenate([np.linspace(start, start + 3, 30) for start in (0, 3, 6, 9)])
stock = 10 * (np.repeat([3, 6, 9, 12], 30) ** 2 - weeks**2)
ax.plot(weeks, stock, color=BLUE)
ax.fill_between(weeks, stock, color=BLUE, alpha=0.15)
ax.set(xlabel="time $t$ (weeks)", ylabel="stock (bags)", xticks=range(0, 13, 3), ylim=(0, None))
report.show(
    "Stock over twelve weeks with four equal cycles. Each tooth is taller than the one before, "
    "and the last has several times the area of the first."
)

# %% [markdown]
# Every tooth costs the same to order, but the last has far more area than the first. Orders seem to
# be wasted early on, and wanted later.
#
# ## The cost of a plan
#
# A **schedule** is a list of order times, $0 = u_0 < u_1 < \dots < u_{m-1}$, and we put $u_m = H$.
# It never pays for an order to arrive before the yard is empty: the bags still in it could have
# come with that order, and saved their storage. So an order at time $x$ covers the demand until the
# next one, at $y$. A bag sold at $t$ waits for $t - x$, and the cycle costs
#
# $$
# K(x, y) = A + h\int_x^y (t - x)\,D(t)\,dt.
# \tag{12.1}
# $$
#
# The same $N$ bags are bought under any schedule, so we leave their price out. The season's cost is
#
# $$
# W = \sum_{j=0}^{m-1} K(u_j, u_{j+1}).
# \tag{12.2}
# $$
#
# ## Equal cycles
#
# For a cycle of length $T$ in which demand is a straight line of slope $b$, the integral in (12.1)
# is $QT/2 + bT^3/12$, where $Q$ is the order. The first term is the EOQ's triangle. The second is
# there because more bags are sold late in the cycle than early. The orders add up to $N$, so $m$
# cycles of length $H/m$ cost
#
# $$
# W_m = mA + \frac{hNH}{2m} + \frac{hbH^3}{12m^2}.
# \tag{12.3}
# $$
#
# The last term is small, and without it this is the EOQ for the *average* demand $N/H$. Equal
# cycles take almost no notice of the trend.
#
# In `invlib`, a `horizon` with a `schedule` makes `t` calendar time.

# %%
H, b, A, h = 12, 20, 120, 0.5
N = b * H**2 / 2

counts = np.arange(1, 13)
equal_costs = counts * A + h * N * H / (2 * counts) + h * b * H**3 / (12 * counts**2)

compost = invlib.Model(
    demand=f"{b} * t", ordering_cost=A, holding_cost=h, horizon=H, schedule="unequal"
)
equal = compost.replace(schedule="equal").solve()

assert equal.cycles == counts[equal_costs.argmin()]
assert_allclose(equal.objective, equal_costs.min())
assert_allclose(equal.cycle_time, np.sqrt(2 * A / (h * N / H)))
report.say(
    f"The best equal plan has **{equal.cycles} orders**, and costs £{equal.objective:,.2f}. Its "
    f"cycle of {equal.cycle_time:.0f} weeks is just the EOQ's for the average demand."
)

# %% [markdown]
# ## Unequal cycles
#
# Keep the number of orders, and delay the one at $u_j$ by a short time $dt$. Two things happen.
#
# - The $Q_j$ bags of that order each wait $dt$ less, which saves $hQ_j\,dt$.
# - The $D(u_j)\,dt$ bags sold meanwhile must come with the order before, and each waits
#   $u_j - u_{j-1}$.
#
# In the best schedule the two cancel:
#
# $$
# Q_j = D(u_j)\,(u_j - u_{j-1}).
# \tag{12.4}
# $$
#
# *Each order is the present rate of demand times the length of the last cycle.* So the first cycle
# fixes the second order, which fixes the second cycle, and so on. Neither $A$ nor $h$ appears:
# they decide only how many orders there are.
#
# For the compost, $Q_j = b(u_{j+1}^2 - u_j^2)/2$, and (12.4) becomes
#
# $$
# u_{j+1} = \sqrt{3u_j^2 - 2u_ju_{j-1}}.
# \tag{12.5}
# $$
#
# Multiplying every time by the same number leaves this true. So start from $u_1 = 1$, take $m - 1$
# steps, and stretch the result until it ends at $H$. Then try each $m$.


# %%
def lot_cost(x: float, y: float) -> float:
    """Return (12.1) for the compost."""
    return A + h * b * (y - x) ** 2 * (2 * y + x) / 6


def schedule(m: int) -> np.ndarray:
    """Return the best times for m orders, followed by the horizon."""
    u = [0.0, 1.0]
    while len(u) <= m:
        u.append(np.sqrt(3 * u[-1] ** 2 - 2 * u[-1] * u[-2]))
    return H * np.array(u) / u[-1]


costs = np.array([sum(lot_cost(x, y) for x, y in pairwise(schedule(m))) for m in counts])
best = compost.solve()

assert best.cycles == counts[costs.argmin()]
assert_allclose(best.order_times, schedule(best.cycles)[:-1], rtol=1e-6)
assert_allclose(best.objective, costs.min())
report.say(
    f"Order at weeks **{', '.join(f'{u:.2f}' for u in best.order_times)}**. The season costs "
    f"£{best.objective:,.2f}. Equal cycles cost {equal.objective / best.objective - 1:.1%} more."
)

# %% tags=["hide-input"]
fig, ax = plt.subplots()
ax.plot(*equal.stock_curve(), "--", color=ORANGE, label="equal cycles")
ax.plot(*best.stock_curve(), color=BLUE, label="unequal cycles")
ax.set(xlabel="time $t$ (weeks)", ylabel="stock (bags)", ylim=(0, None))
ax.legend(loc="upper left")
report.show(
    "Stock under the best equal and unequal schedules. The unequal cycles start long and shorten, "
    "so their teeth grow much less in height over the season."
)

# %% [markdown]
# ## When equal cycles fail
#
# Equal cycles are the usual approximation, and for the compost they do little harm. To see when
# they do more, suppose that demand changes slowly. Near time $t$ the best schedule is then close to
# the EOQ for $D(t)$, whose cost per week is (1.5). Over the season,
#
# $$
# W^* \approx \sqrt{2Ah}\int_0^H \sqrt{D(t)}\,dt.
# \tag{12.6}
# $$
#
# Equal cycles cost about the same with $D(t)$ replaced by its average. The mean of a square root is
# less than the root of the mean, and the more uneven the demand, the wider the gap. Here are four
# seasons that each sell about 1,440 bags.

# %%
demands = {
    "steady": lambda t: 120 + 0 * t,
    "rising": lambda t: b * t,
    "fading": lambda t: 0.4 * N * np.exp(-0.4 * t) / (1 - np.exp(-0.4 * H)),
    "a rush": lambda t: 20 + 480 * np.exp(-((t - 8) ** 2) / 2),
}
growing = compost.replace(
    demand="g * N * exp(g * t) / (exp(g * H) - 1)", parameters={"g": -0.4, "N": N, "H": H}
)
seasons = {
    "steady": compost.replace(demand=120),
    "rising": compost,
    "fading": growing,
    "a rush": compost.replace(demand="20 + 480 * exp(-(t - 8)^2 / 2)"),
}
plans = {name: season.solve() for name, season in seasons.items()}

rows = []
for name, plan in plans.items():
    estimate = quad(lambda t, D=demands[name]: np.sqrt(2 * A * h * D(t)), 0, H)[0]
    extra = seasons[name].replace(schedule="equal").solve().objective / plan.objective - 1
    assert_allclose(estimate, plan.objective, rtol=0.1)
    rows.append((name, plan.cycles, plan.objective, estimate, abs(100 * extra)))

columns = ["demand", "orders", "cost (£)", "(12.6)", "equal: extra (%)"]
report.table(pd.DataFrame(rows, columns=columns), {"cost (£)": 0, "(12.6)": 0, columns[-1]: 1})

# %% tags=["hide-input"]
weeks = np.linspace(0, H, 200)
fig, ax = plt.subplots()
for name, colour, line, mark in [("fading", GREEN, "--", "s"), ("a rush", BLUE, "-", "o")]:
    orders = np.array(plans[name].order_times)
    ax.plot(weeks, demands[name](weeks), line, color=colour, label=name)
    ax.plot(orders, demands[name](orders), mark, color=colour)
ax.axhline(N / H, color=GREY, linestyle=":", label="average")
ax.set(xlabel="time $t$ (weeks)", ylabel="demand (bags a week)")
ax.legend(loc="upper center", bbox_to_anchor=(0.33, 1))
report.show(
    "Demand in the fading season and in the one with a rush, with a mark at each order. The "
    "marks crowd where demand is high: at the start of the one, and around week eight in the other."
)

# %% [markdown]
# The marks are the orders. They crowd where demand is high, which equal cycles cannot do. The
# estimate (12.6) is within a tenth of the cost, even though demand is far from changing slowly.
#
# ### A clock that restarts
#
# There is a worse short cut. It works out the first cycle, with $t$ running from $0$ to $T$, and
# takes the rest to be copies of it. That is right if demand depends on the age of the stock. It is
# wrong for a trend, because it sends the season back to its first day at each delivery. Without a
# `schedule`, `invlib` restarts the clock too.

# %%
restarted = invlib.Model(demand=f"{b} * t", ordering_cost=A, holding_cost=h, horizon=H).solve()
supplied = restarted.cycles * restarted.order_quantity

assert_allclose(supplied, N / restarted.cycles)
report.say(
    f"This plan claims to cost only £{restarted.objective:.0f}. But its {restarted.cycles} orders "
    f"bring {supplied:.0f} bags, for a season that needs {N:,.0f}. Always add up a plan's orders."
)

# %% [markdown]
# ## Wagner and Whitin's algorithm
#
# Now let the lorry come only on Mondays. Order times are whole weeks, so there is nothing to
# differentiate. Each Monday after the first has an order or not, which makes $2^{11}$ schedules,
# and $2^{51}$ for a year. We need not try them all.
#
# Let $F(y)$ be the least cost of meeting demand until $y$, and ending with an empty yard. The last
# order of that plan is at some time $x$. The yard is empty then too, so what comes before must be
# the best plan up to $x$. Hence $F(0) = 0$, and
#
# $$
# F(y) = \min_{x < y}\,\bigl[F(x) + K(x, y)\bigr].
# \tag{12.7}
# $$
#
# Work out $F(1)$, then $F(2)$, and so on to $F(H)$. Building the best answer from the best answers
# to shorter problems is called **dynamic programming**. With $n$ dates it prices only $n(n + 1)/2$
# cycles.


# %%
def wagner_whitin(
    cost: Callable[[float, float], float], dates: Sequence[float]
) -> tuple[float, list[float]]:
    """Return the least cost and its order times. The last of the dates is the horizon."""
    found: dict[float, tuple[float, list[float]]] = {dates[0]: (0, [])}
    for y in dates[1:]:
        found[y] = min((F + cost(x, y), [*orders, x]) for x, (F, orders) in found.items())
    return found[dates[-1]]


weekly_cost, mondays = wagner_whitin(lot_cost, range(H + 1))
report.say(f"Order at weeks **{', '.join(map(str, mondays))}**, for £{weekly_cost:,.2f}.")

# %% [markdown]
# As the lorry comes more often, this must approach the schedule that we found by calculus.

# %%
lorries = {"fortnightly": 6, "weekly": 12, "twice a week": 24, "daily": 84}
rows = []
for name, n in lorries.items():
    cost, _ = wagner_whitin(lot_cost, np.linspace(0, H, n + 1).tolist())
    rows.append((name, cost, cost - best.objective))

assert 0 < rows[-1][-1] < 0.001 * best.objective
report.table(pd.DataFrame(rows, columns=["lorry", "cost (£)", "extra (£)"]), digits=2)

# %% [markdown]
# The two methods complement each other. Equation (12.4) is exact in time, but it only finds
# schedules that no small change improves, and a demand with humps can have several. The algorithm
# is tied to its dates, but is sure to find the best schedule on them. So it makes an independent
# check of the solver. Here it checks the rush, with a daily lorry.


# %%
def costing(demand: Callable[[float], float]) -> Callable[[float, float], float]:
    """Return the function K of (12.1) for any demand."""
    return lambda x, y: A + h * quad(lambda t: (t - x) * demand(t), x, y)[0]


rush = plans["a rush"]
daily_cost, days = wagner_whitin(costing(demands["a rush"]), np.linspace(0, H, 85).tolist())

assert rush.objective < daily_cost < 1.002 * rush.objective
assert_allclose(days, rush.order_times, atol=1 / 7)
report.say(
    f"The algorithm finds £{daily_cost:,.2f}, and `invlib` £{rush.objective:,.2f}. Their order "
    f"times agree to within a day."
)

# %% [markdown]
# Textbooks state the algorithm for a list of demands $d_0, d_1, \ldots$, one for each period, and
# charge $h$ on the stock left at the *end* of a period. Then
#
# $$
# K(x, y) = A + h\sum_{i=x}^{y-1} (i - x)\,d_i.
# \tag{12.8}
# $$
#
# This leaves out the part of a week for which a bag waits in the week that it is sold. That is the
# same under every schedule, so the best one does not change, but the two costs cannot be compared.
#
# ## Explore
#
# Demand now grows at the rate $g$, as $e^{gt}$, and always comes to 1,440 bags. A negative $g$ is a
# fading season. The rival keeps the six orders that suit the average demand, but times them as well
# as it can. Watch the orders crowd to one end. Compare the rival's loss at $g = -0.4$ with that of
# equal cycles in the table: which matters more, how many orders there are or when?

# %% tags=["hide-input"]
report.explorer(
    growing,
    "g",
    [-0.6, -0.4, -0.2, -0.05, 0.05, 0.2, 0.4],
    printed={"cycles": equal.cycles},
    label="growth of demand g (per week)",
    rival="Six orders",
)

# %% [markdown]
# ## Where the papers use this
#
# [inflation-shortages](../../notebooks/inflation-shortages.ipynb) is the only one of the five with
# a horizon. Its cycles are equal, and its demand $a + bt$ starts again from $a$ in each. So it
# describes demand that rises between deliveries, not a market that grows.
#
# ## Summary
#
# - Ask whether a model's clock is the calendar or the age of the stock.
# - Equal cycles see little but the average demand. They lose a few per cent on a straight trend,
#   and much more when demand is concentrated.
# - In the best schedule, each order is the present demand times the last cycle.
# - On a list of dates, dynamic programming finds the best schedule for any demand.
#
# [The next chapter](refereeing.ipynb) puts the whole course to work on somebody else's paper.
#
# ## Exercises

# %% [markdown]
# ### Exercise 1 (pencil): Three lorries
#
# The garden centre can have only three deliveries of compost. Use (12.5) to find when they should
# come, and find the three orders. Check the last two with (12.4).

# %% [markdown]
# #### Solution

# %% [markdown]
# From $0$ and $1$, the next two times are $\sqrt3$ and $\sqrt{9 - 2\sqrt3}$. Multiply all by the
# number that makes the last one 12. An order from $x$ to $y$ is $10(y^2 - x^2)$ bags.

# %%
u = H * np.array([0, 1, np.sqrt(3), np.sqrt(9 - 2 * np.sqrt(3))]) / np.sqrt(9 - 2 * np.sqrt(3))
lots = np.diff(10 * u**2)

assert_allclose(compost.solve(cycles=3).order_times, u[:-1], rtol=1e-6)
assert_allclose(lots[1:], b * u[1:3] * np.diff(u)[:2])
report.say(
    f"Order {lots[0]:.0f} bags at once, {lots[1]:.0f} at week {u[1]:.2f}, and {lots[2]:.0f} at "
    f"week {u[2]:.2f}."
)

# %% [markdown]
# ### Exercise 2 (pencil): The algorithm by hand
#
# The demands of four periods, numbered from 0, are 90, 120, 80 and 70. An order costs 500, and a
# unit left at the end of a period costs 2. Use (12.7) and (12.8) to find $F(1)$ to $F(4)$, and the
# best plan.

# %% [markdown]
# #### Solution

# %% [markdown]
# List $F(x) + K(x, y)$ for $x = 0, 1, \ldots$, and keep the least. Then read the plan backwards:
# the best $x$ for $y = 4$ is the last order, and the best $x$ for that date is the one before.


# %%
def period_cost(x: float, y: float) -> float:
    """Return (12.8) for this exercise."""
    return 500 + 2 * sum(wait * d for wait, d in enumerate([90, 120, 80, 70][int(x) : int(y)]))


F = [wagner_whitin(period_cost, range(y + 1))[0] for y in range(5)]
options = [", ".join(f"{F[x] + period_cost(x, y):.0f}" for x in range(y)) for y in range(1, 5)]

assert wagner_whitin(period_cost, range(5)) == (1380, [0, 2])  # as published: see the notes
report.table(pd.DataFrame({"$y$": range(1, 5), "candidates": options, "$F(y)$": F[1:]}))

# %% [markdown]
# Order $90 + 120$ units in period 0, and $80 + 70$ in period 2.

# %% [markdown]
# ### Exercise 3 (computer): Dearer deliveries
#
# Solve `compost` for ordering costs of £30, £110, £120 and £480. How does the number of orders
# depend on $A$? Compare the order times for £110 and £120, and explain what you see.

# %% [markdown]
# #### Solution

# %% [markdown]
# As for the EOQ, four times the ordering cost means about half as many orders. But the count is a
# whole number, and $A$ is not in (12.4). A change too small to alter the count moves no order.

# %%
charged = {charge: compost.solve(ordering_cost=charge) for charge in (30, 110, 120, 480)}

assert_allclose(charged[110].order_times, charged[120].order_times, rtol=1e-6)
assert abs(charged[30].cycles - 2 * charged[120].cycles) <= 1
report.say(
    f"There are {', '.join(str(plan.cycles) for plan in charged.values())} orders. At both £110 "
    f"and £120 they come at weeks {', '.join(f'{u:.2f}' for u in charged[110].order_times)}."
)

# %% [markdown]
# ### Exercise 4 (pencil): What a straight trend costs
#
# Let $D = bt$, and let orders be so cheap that there are many cycles. Use (12.6) to find the ratio
# of the cost of equal cycles to that of the best schedule. Does it depend on $b$ or $H$?

# %% [markdown]
# #### Solution

# %% [markdown]
# The best schedule costs about $\sqrt{2Ahb}\,\tfrac23H^{3/2}$. Equal cycles act as if demand were
# $bH/2$ throughout, and cost about $\sqrt{2Ahb}\,H^{3/2}/\sqrt2$. The ratio is $3/(2\sqrt2)$,
# whatever the parameters. With fewer cycles there is less to rearrange, and it is smaller.

# %%
many = np.arange(100, 200)
even = np.min(many * 0.2 + h * N * H / (2 * many) + h * b * H**3 / (12 * many**2))
uneven = min(sum(lot_cost(x, y) - A + 0.2 for x, y in pairwise(schedule(m))) for m in many)

assert 0 < 3 / (2 * np.sqrt(2)) - even / uneven < 0.005
report.say(
    f"The limit is {3 / (2 * np.sqrt(2)) - 1:.1%} extra. At 20p an order, equal cycles cost "
    f"{even / uneven - 1:.1%} extra."
)

# %% [markdown]
# ### Exercise 5 (computer): One cycle at a time
#
# The Silver-Meal rule does not look at the whole season. It lengthens the present cycle a week at a
# time, for as long as that lowers the cycle's cost per week, $K(x, y)/(y - x)$. Then it starts the
# next. Program it, with orders on Mondays. Compare it with `wagner_whitin` on the four `demands`,
# using `costing` for $K$.

# %% [markdown]
# #### Solution


# %%
def silver_meal(cost: Callable[[float, float], float]) -> float:
    """Return the season's cost under the rule."""
    x, total = 0, 0.0
    while x < H:
        y = x + 1
        while y < H and cost(x, y + 1) / (y + 1 - x) < cost(x, y) / (y - x):
            y += 1
        x, total = y, total + cost(x, y)
    return total


extras = {
    name: 100 * (silver_meal(costing(D)) / wagner_whitin(costing(D), range(H + 1))[0] - 1)
    for name, D in demands.items()
}

assert_allclose(extras["steady"], 0, atol=1e-9)
assert 0 < max(extras.values()) < 10
report.table(pd.DataFrame(extras.items(), columns=["demand", "extra cost (%)"]), digits=1)

# %% [markdown]
# The rule is the EOQ's reasoning applied afresh at each order, so it is exact for this steady
# demand and good for the rest. It cannot see that the season will end, or that a later order would
# be better moved.

# %% [markdown]
# ### Exercise 6 (pencil): Plants in place of compost
#
# The goods now cost $c = 5$ each, and die at the rate $\theta = 0.1$ a week. Repeat the argument
# for (12.4), with the [full cost of a sale](deterioration.ipynb) at age $a$,
#
# $$
# w(a) = c + \frac{h_e}{\theta}\left(e^{\theta a} - 1\right),
# $$
#
# where $h_e = h + c\theta$. Show that $w'(a) = h_e e^{\theta a}$, and find the new rule for $Q_j$,
# the whole order, which includes the plants that will die.

# %% [markdown]
# #### Solution

# %% [markdown]
# Delaying the order makes each of its sales younger by $dt$, which saves $h_ee^{\theta a}\,dt$ on a
# sale at age $a$. Such a sale needs $e^{\theta a}$ plants in the order, so the whole saving is
# $h_eQ_j\,dt$. The $D(u_j)\,dt$ sales that move to the order before each cost $w(L) - c$ more,
# where $L = u_j - u_{j-1}$. The two cancel if
#
# $$
# Q_j = D(u_j)\,\frac{e^{\theta L} - 1}{\theta}.
# $$
#
# Again no cost appears. As $\theta \to 0$ this is (12.4).

# %%
plants = compost.replace(unit_cost=5, deterioration=0.1).solve()
u = np.array([*plants.order_times, H])
lots = [quad(lambda t, x=x: b * t * np.exp(0.1 * (t - x)), x, y)[0] for x, y in pairwise(u)]

assert_allclose(lots[1:], b * u[1:-1] * np.expm1(0.1 * np.diff(u)[:-1]) / 0.1, rtol=1e-5)
report.say(f"`invlib` finds {plants.cycles} orders, and all after the first obey the rule.")

# %% [markdown]
# ### Exercise 7 (computer): Let them wait
#
# Customers will now wait for compost, at a cost of $s = 1.5$ per bag per week. Solve
# `compost.replace(backlog=1, shortage_cost=1.5)`. From its `order_times` and `stockout_times`,
# find the share of each cycle that has stock. Explain the pattern. The first order is still at
# $t = 0$. Need it be?

# %% [markdown]
# #### Solution

# %% [markdown]
# A customer at time $t$ can be served from the last order for $h(t - u_j)$, or from the next for
# $s(u_{j+1} - t)$. The cheaper one changes at a share $s/(h + s)$ of the cycle, as in (4.2),
# however many customers there are. The last cycle has no next order. A backlog there would need an
# extra one, which here is not worth its cost.

# %%
patient = compost.replace(backlog=1, shortage_cost=1.5).solve()
u = np.array([*patient.order_times, H])
shares = (np.array(patient.stockout_times) - u[:-1]) / np.diff(u)

assert_allclose(shares, [1.5 / (h + 1.5)] * (patient.cycles - 1) + [1], rtol=1e-5)
report.say(
    f"The shares are {', '.join(f'{share:.2f}' for share in shares)}. The season's cost falls to "
    f"£{patient.objective:,.2f}."
)

# %% [markdown]
# A schedule in `invlib` always opens with an order. But the first customers could wait too, and
# there are few of them. Here `wagner_whitin` tries that, with a daily lorry.


# %%
def waiting_cost(x: float, y: float) -> float:
    """Return the cost from x to y, if customers wait and nothing is ordered at time 0."""
    if x == 0:
        return 1.5 * b * y**3 / 6
    out = H if y == H else x + 1.5 / (h + 1.5) * (y - x)
    return lot_cost(x, out) + 1.5 * b * (y - out) ** 2 * (2 * out + y) / 6


late_cost, late_dates = wagner_whitin(waiting_cost, np.linspace(0, H, 85).tolist())

assert late_cost < patient.objective
report.say(
    f"Putting the first order off until week {late_dates[1]:.1f} brings the cost down to "
    f"£{late_cost:,.0f}. An optimum is only the best of the plans that its model allows."
)

# %% [markdown]
# ### Exercise 8 (computer): When the forecast is wrong
#
# *Open-ended.* Lorries are booked before the season, for the dates in `rush.order_times`. The size
# of each load can be settled on the day. Use `costing` to find the season's cost if the rush comes
# earlier or later than week 8. Compare it with five equal cycles. How good must the forecast be for
# unequal cycles to pay? Can you find dates that are safer?

# %% [markdown]
# #### Solution

# %%
booked, regular = [*rush.order_times, H], np.linspace(0, H, 6).tolist()
rows = []
for peak in (5, 6, 7, 8, 9, 10):
    K = costing(lambda t, peak=peak: demands["a rush"](t + 8 - peak))
    rows.append([peak, *(sum(K(x, y) for x, y in pairwise(u)) for u in (booked, regular))])
outcomes = pd.DataFrame(rows, columns=["week of the rush", "booked (£)", "equal (£)"])
wins = outcomes.iloc[:, 1] < outcomes.iloc[:, 2]

assert_allclose(rows[3][1], rush.objective)
assert list(wins) == [False, False, True, True, True, False]
report.table(outcomes, digits=0)

# %% [markdown]
# The booked dates win if the rush is within a week of its forecast, and lose if it is two weeks
# out. Equal cycles cost much the same whenever it comes. For safer dates, notice that $K$ is linear
# in demand: the schedule with the least *mean* cost over several forecasts is the best one for
# their mean demand, a lower and wider hump.

# %% [markdown]
# ## Notes on sources
#
# Harvey M. Wagner and Thomson M. Whitin published their algorithm in "Dynamic version of the
# economic lot size model" (*Management Science*, 1958). We take this, and the name of the
# Silver-Meal rule, from a copy of Wikipedia's article "Dynamic lot-size model", and have not
# consulted the originals.
#
# The numbers of [Exercise 12.2](#exercises) and its answer are those in the documentation of the
# Python package stockpyl, which gives them as Example 3.9 of Snyder and Shen's *Fundamentals of
# Supply Chain Theory* (2nd edition, 2019). It runs the recursion backwards from the horizon.
