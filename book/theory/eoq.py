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
# # How much to order: EOQ and EPQ
#
# A shop that orders often pays for many deliveries. A shop that orders seldom pays to store a
# mountain of goods. This chapter finds the best compromise, first for goods that arrive all at
# once and then for goods that are made at a steady rate. It also shows that missing the best
# compromise costs very little, which matters when we come to check published results.
#
# Nothing spoils yet. Every later model is this one with something added.
#
# **You need** derivatives, integrals and the first terms of Taylor's series. The Python is short
# and is explained as it comes. The [table of notation](../notation.md) collects the symbols.

# %%
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from IPython.display import display
from numpy.testing import assert_allclose

import invlib
from invlib import report
from invlib.style import BLUE, GREEN, GREY, ORANGE

report.use_style()

# %% [markdown]
# ## A wholesaler's rice
#
# Here is a made-up problem. A wholesaler sells rice by the bag, at a steady rate, and must never
# run out.
#
# | symbol | meaning | value |
# |---|---|---|
# | $D$ | demand | 200 bags a week |
# | $A$ | ordering cost: the charge for a delivery of any size | £90 |
# | $h$ | holding cost: space, insurance and money tied up | £0.10 per bag per week |
# | $c$ | unit cost: what the supplier charges for the rice | £8 a bag |
#
# An order arrives the moment it is placed, so the wholesaler waits until the store is empty, orders
# $Q$ bags, and repeats this for ever. The time $T$ from one delivery to the next is a **cycle**.
# How long should it be?
#
# Before any algebra, look at two candidates.

# %% tags=["hide-input"]
fig, ax = plt.subplots()
for weeks, colour, line in [(6, ORANGE, "--"), (1, BLUE, "-")]:
    deliveries = np.arange(0, 12, weeks)
    times = np.ravel([deliveries, deliveries + weeks], order="F")
    stock = np.tile([200 * weeks, 0], len(deliveries))
    ax.plot(times, stock, line, color=colour, label=f"{weeks}-week cycle")
    ax.fill_between(times, stock, color=colour, alpha=0.15)
ax.set(xlabel="time (weeks)", ylabel="stock (bags)", ylim=(0, 1450))
ax.legend(ncols=2, loc="upper right")
report.show(
    "Stock over twelve weeks under two policies. Weekly orders give twelve small saw teeth. "
    "Six-weekly orders give two tall ones, with much more area beneath them."
)

# %% [markdown]
# Each tooth of the saw is one delivery, and costs $A$. The shaded area is measured in bag-weeks,
# and each bag-week costs $h$. The short cycle has many teeth and little area; the long cycle has
# few teeth and a large area. We want the cycle that makes the two bills smallest together.
#
# ## The economic order quantity
#
# ### Stock
#
# Let $I(t)$ be the stock at time $t$ after a delivery. It falls at the rate of demand, and is gone
# when the cycle ends:
#
# $$
# \frac{dI}{dt} = -D, \qquad I(T) = 0.
# $$
#
# Integrating from $t$ to $T$ gives $I(T) - I(t) = -D(T - t)$, so
#
# $$
# I(t) = D(T - t).
# \tag{1.1}
# $$
#
# The order is the stock at the start: $Q = I(0) = DT$. Choosing $T$ and choosing $Q$ are therefore
# the same decision.
#
# ### Cost
#
# In a short time $dt$ the wholesaler pays $hI(t)\,dt$ for storage. Over a cycle this adds up to
# $hJ$, where $J$ is the area under the stock curve:
#
# $$
# J = \int_0^T D(T - t)\,dt = \frac{DT^2}{2}.
# $$
#
# One cycle therefore costs
#
# $$
# K(T) = \underbrace{A}_{\text{ordering}} + \underbrace{cDT}_{\text{purchase}}
#      + \underbrace{\tfrac12 hDT^2}_{\text{holding}}.
# \tag{1.2}
# $$
#
# It would be a mistake to minimise $K$: a short cycle is cheap only because it covers little
# time. The fair measure is the **cost per unit time**,
#
# $$
# C(T) = \frac{K(T)}{T} = \frac{A}{T} + cD + \frac{hDT}{2}.
# \tag{1.3}
# $$
#
# ### The best cycle
#
# Differentiate twice:
#
# $$
# C'(T) = -\frac{A}{T^2} + \frac{hD}{2}, \qquad C''(T) = \frac{2A}{T^3}.
# $$
#
# The slope is zero where $T^2 = 2A/(hD)$. Because $C'' > 0$ for *every* $T > 0$, the slope is
# negative before that point and positive after it, so no other cycle can do better. Marking optimal
# values with a star,
#
# $$
# T^* = \sqrt{\frac{2A}{hD}}, \quad Q^* = \sqrt{\frac{2AD}{h}}.
# \tag{1.4}
# $$
#
# $Q^* = DT^*$ is the **economic order quantity**, or EOQ. The unit cost $c$ is not in it: the
# wholesaler buys $D$ bags a week whatever the cycle. The part of the cost that the cycle does
# change is the **variable cost** $V(T) = C(T) - cD$. At $T^*$ its two terms are equal,
#
# $$
# \frac{A}{T^*} = \sqrt{\frac{AhD}{2}} = \frac{hDT^*}{2},
# $$
#
# and their sum is
#
# $$
# V(T^*) = \sqrt{2AhD}.
# \tag{1.5}
# $$

# %%
D, A, h, c = 200, 90, 0.10, 8

T_star = np.sqrt(2 * A / (h * D))
V_star = np.sqrt(2 * A * h * D)

report.say(
    f"The wholesaler should order **{D * T_star:.0f} bags every {T_star:.0f} weeks**. Ordering "
    f"and holding then cost £{V_star:.0f} a week, on top of £{c * D:,.0f} for the rice."
)

# %% [markdown]
# ### The same answer from invlib
#
# An `invlib.Model` is a list of assumptions. Its `solve` method knows nothing of (1.4): it
# integrates the stock equation and searches for the best cycle numerically. That makes it an
# independent check on our algebra. `assert_allclose` stops the notebook with an error unless its
# two arguments agree, by default to about seven significant digits.

# %%
rice = invlib.Model(demand=D, ordering_cost=A, holding_cost=h, unit_cost=c)
best = rice.solve()

assert_allclose(best.cycle_time, T_star)
assert_allclose(best.order_quantity, D * T_star)
assert_allclose(best.objective, c * D + V_star)
display(best)

# %% [markdown]
# The `objective` is $C(T^*)$, and `best.parts` holds the three costs listed under it. To price a
# policy of your own, give the cycle: `rice.solve(T=6)`. To price many, `sweep` returns a table
# with a row for each. We use it to draw the variable cost.

# %%
cycles = np.linspace(0.75, 9, 100)
variable_cost = rice.sweep(T=cycles)["objective"] - c * D

assert_allclose(variable_cost, A / cycles + h * D * cycles / 2)

# %% tags=["hide-input"]
fig, ax = plt.subplots()
ax.plot(cycles, variable_cost, color=BLUE, label="their sum, $V(T)$")
ax.plot(cycles, A / cycles, "--", color=ORANGE, label="ordering, $A/T$")
ax.plot(cycles, h * D * cycles / 2, "-.", color=GREEN, label="holding, $hDT/2$")
ax.vlines(T_star, 0, V_star, color=GREY, linestyle=":")
ax.plot(T_star, V_star, "o", color=BLUE)
ax.annotate("optimum", (T_star, V_star), (0, 9), textcoords="offset points", ha="center")
ax.set(xlabel="cycle $T$ (weeks)", ylabel="cost (£ a week)", xlim=(0, 9), ylim=(0, 140))
ax.legend(loc="upper center", reverse=True)
report.show(
    "Weekly cost against cycle length. Ordering cost falls and holding cost rises. Their sum is "
    "a shallow bowl, lowest directly above the point where the two cross."
)

# %% [markdown]
# ### A rule that outlives the formula
#
# Most later models have no formula like (1.4), but one idea carries over to them. For any cost per
# cycle $K(T)$, the quotient rule gives
#
# $$
# \begin{aligned}
# C'(T) &= \frac{TK'(T) - K(T)}{T^2} \\[1ex]
#       &= \frac{K'(T) - C(T)}{T}.
# \end{aligned}
# $$
#
# $K'(T)$ is the **marginal cost**: the rate at which cost is added by stretching the cycle a
# little. While it is below the average $C(T)$, stretching pulls the average down, just as a low
# mark pulls down a student's mean. At the optimum the two meet:
#
# $$
# K'(T^*) = C(T^*).
# \tag{1.6}
# $$
#
# For rice, $K'(T) = D(c + hT)$. In words, stretching the cycle adds $D$ sales a week, each
# of a bag that was bought for $c$ and stored for $T$ weeks.
#
# ## Why cost is flat near the optimum
#
# The bowl in the last figure has a wide, flat bottom. To measure it, let the cycle be $x$ times the
# best one, $T = xT^*$. Each term of $V$ is $V(T^*)/2$ at the optimum. The ordering term is now
# divided by $x$ and the holding term is multiplied by $x$, so their sum is multiplied by
# $(1/x + x)/2$. Rearranged,
#
# $$
# \frac{V(xT^*)}{V(T^*)} = 1 + \frac{(x - 1)^2}{2x}.
# \tag{1.7}
# $$
#
# Every parameter has cancelled: this one curve serves for all EOQ problems. The penalty depends on
# the *square* of the error $x - 1$, so a small error is almost free.
#
# How wrong may the cycle be, if we accept a variable cost that is higher by a fraction
# $\varepsilon$? Setting (1.7) equal to $1 + \varepsilon$ and multiplying by $2x$ gives
# $x^2 - 2(1 + \varepsilon)x + 1 = 0$, whose roots are
#
# $$
# x = 1 + \varepsilon \pm \sqrt{\varepsilon(2 + \varepsilon)}.
# \tag{1.8}
# $$

# %%
tolerance = 0.02
band = 1 + tolerance + np.array([-1, 1]) * np.sqrt(tolerance * (2 + tolerance))

assert_allclose(rice.sweep(T=band * T_star)["objective"] - c * D, (1 + tolerance) * V_star)
report.say(
    f"Any cycle from {1 - band[0]:.0%} too short to {band[1] - 1:.0%} too long keeps the "
    f"variable cost within {tolerance:.0%} of its minimum."
)

# %% tags=["hide-input"]
x = np.geomspace(0.45, 1 / 0.45, 200)
fig, ax = plt.subplots()
ax.plot(x, 100 * (x - 1) ** 2 / (2 * x), color=BLUE)
ax.axvspan(*band, color=GREEN, alpha=0.15, linewidth=0)
ax.text(1, 20, f"within {tolerance:.0%}\nof the best", ha="center")
ax.set(xscale="log", xlabel="cycle as a multiple of the best, $x$ (log scale)")
ax.set(ylabel="extra variable cost (%)", ylim=(0, None))
ax.set_xticks([0.5, 0.7, 1, 1.4, 2], ["0.5", "0.7", "1", "1.4", "2"])
ax.minorticks_off()
report.show(
    "Extra variable cost against the ratio of the cycle to the best cycle, on a log scale. The "
    "curve is a symmetric bowl that touches zero at ratio 1. A wide shaded band marks the cycles "
    "that cost almost nothing extra."
)

# %% [markdown]
# The flatness is no accident of this model. Wherever a smooth cost has a minimum inside its range,
# $C'(T^*) = 0$, and Taylor's series starts with the square:
#
# $$
# C(T) \approx C(T^*) + \tfrac12 C''(T^*)\,(T - T^*)^2.
# $$
#
# This is good news for a manager, who can round the cycle to something convenient. For someone
# checking a paper it cuts both ways.
#
# - **A matching cost says little about the policy.** By (1.8), a variable cost that is right to a
#   fraction $\varepsilon$ fixes the cycle only to about $\sqrt{2\varepsilon}$: half as many digits.
#   So check the cycle as well as the cost.
# - **A wrong formula may still give good advice.** So when a printed policy is not optimal, work
#   out what following it would lose before calling the error serious.
#
# ## Making instead of buying
#
# Now suppose that the wholesaler fills the bags on a packing line, at a **production rate** of
# $P = 360$ bags a week. Setting up the line costs $A$, and the other numbers stay as they were.
#
# A cycle starts with an empty store. The line runs until the **production time** $t_p$, while
# sales go on, and then stands idle until the store is empty again:
#
# $$
# \frac{dI}{dt} =
# \begin{cases}
# P - D, & 0 < t < t_p, \\
# -D, & t_p < t < T,
# \end{cases}
# $$
#
# with $I(0) = I(T) = 0$. Integrate the first line forwards from $0$ and the second backwards from
# $T$:
#
# $$
# I(t) =
# \begin{cases}
# (P - D)\,t, & 0 \le t \le t_p, \\
# D\,(T - t), & t_p \le t \le T.
# \end{cases}
# $$
#
# Stock cannot jump when the line stops, so $(P - D)t_p = D(T - t_p)$. Adding $Dt_p$ to both sides
# leaves
#
# $$
# Pt_p = DT.
# \tag{1.9}
# $$
#
# This is the **stock balance**: all that is made in a cycle, $Q = Pt_p$, is sold in it. It fixes
# $t_p = DT/P$, so $T$ is still the only decision. We need $P > D$, or the line could not build up
# any stock.
#
# The stock curve is a triangle with base $T$ and height
#
# $$
# I(t_p) = (P - D)\frac{DT}{P} = \left(1 - \frac{D}{P}\right)DT,
# $$
#
# so its area is $J = (1 - D/P)DT^2/2$, and
#
# $$
# C = \frac{A}{T} + cD + h\left(1 - \frac{D}{P}\right)\frac{DT}{2}.
# \tag{1.10}
# $$
#
# This is (1.3) with $h(1 - D/P)$ in place of $h$. We need not differentiate again: make the same
# change in (1.4) and (1.5).
#
# $$
# \begin{aligned}
# T^* &= \sqrt{\frac{2A}{hD(1 - D/P)}}, \\[1ex]
# V(T^*) &= \sqrt{2AhD(1 - D/P)}.
# \end{aligned}
# \tag{1.11}
# $$
#
# The batch $Q^* = DT^*$ is the **economic production quantity**, or EPQ. As $P$ grows, $D/P$ tends
# to zero and the EOQ returns: a delivery is just infinitely fast production.
#
# `replace` makes a copy of a model with some assumptions changed.

# %%
P = 360
idle = 1 - D / P

packed = rice.replace(production=P).solve()

assert_allclose(packed.cycle_time, np.sqrt(2 * A / (h * D * idle)))
assert_allclose(packed.production_time, D * packed.cycle_time / P)
assert_allclose(packed.objective, c * D + np.sqrt(2 * A * h * D * idle))
report.say(
    f"The line should run for {packed.production_time:.1f} weeks in every "
    f"{packed.cycle_time:.1f}, making {packed.order_quantity:.0f} bags. Stock peaks at only "
    f"{packed.max_stock:.0f} bags, and the variable cost falls from £{V_star:.0f} to "
    f"£{packed.objective - c * D:.0f} a week."
)

# %% tags=["hide-input"]
fig, ax = plt.subplots()
ax.plot(*best.stock_curve(), "--", color=ORANGE, label="delivered at once (EOQ)")
ax.plot(*packed.stock_curve(), color=BLUE, label="packed on the line (EPQ)")
ax.vlines(packed.production_time, 0, packed.max_stock, color=GREY, linestyle=":")
peak = (packed.production_time, packed.max_stock)
ax.annotate("line stops at $t_p$", peak, (8, 4), textcoords="offset points")
ax.set(xlabel="time $t$ (weeks)", ylabel="stock $I(t)$ (bags)", ylim=(0, 680))
ax.legend(loc="upper right")
report.show(
    "One optimal cycle of each model. Delivered stock starts at its peak and falls in a straight "
    "line. Packed stock rises from zero to a lower peak, then falls, over a longer cycle."
)

# %% [markdown]
# The batch is larger than the EOQ and yet the peak is lower, because much of the batch is sold
# while it is still being made.

# %% [markdown]
# ## Explore
#
# Move the slider to change the ordering cost. The first chart is the stock, and the second the
# variable cost of every cycle. How far can $A$ move from £90 before keeping the old cycle wastes
# 5%?

# %% tags=["hide-input"]
by_charge = rice.replace(ordering_cost="A", unit_cost=0, parameters={"A": A})
report.explorer(
    by_charge,
    "A",
    [10, 25, 45, 60, 90, 135, 180, 360],
    printed={"T": T_star},
    label="ordering cost A (£)",
    rival="Old cycle",
)

# %% [markdown]
# ## Where the papers use this
#
# All five papers follow the steps of this chapter: an equation for the stock, the costs of a cycle,
# and a derivative set to zero.
#
# - [linear-decay-epq](../../notebooks/linear-decay-epq.ipynb) is an EPQ model whose stock decays
#   once production stops. Its printed times obey the balance (1.9), which is exact only if nothing
#   is lost.
# - [weibull-epq](../../notebooks/weibull-epq.ipynb) is an EPQ model too. Compare its production
#   rate with its demand before you read its results.
# - [preservation-eoq](../../notebooks/preservation-eoq.ipynb) shows flatness at work: its printed
#   cycle is not the optimum, yet stocking up for that cycle would cost very little more.
#
# ## Summary
#
# - Compare cycles by their cost per unit time. At the optimum it equals the marginal cost.
# - With steady demand the best cycle is $\sqrt{2A/(hD)}$, and ordering and holding cost the same.
# - Production at a rate $P > D$ multiplies the holding cost by $1 - D/P$.
# - The penalty for a wrong cycle grows as the square of the error.
#
# [The next chapter](deterioration.ipynb) lets the goods spoil.
#
# ## Exercises

# %% [markdown]
# ### Exercise 1 (pencil): A café's cups
#
# A café uses 50 boxes of paper cups a month. A delivery costs £16, and holding a box costs £0.25 a
# month.
#
# 1. Find the best cycle, the order and the variable cost per month.
# 2. The café becomes a chain, and demand is four times as great. What happens to the order, and
#    to the variable cost per box used?

# %% [markdown]
# #### Solution

# %% [markdown]
# Put $A = 16$, $h = 0.25$ and $D = 50$ in (1.4) and (1.5). Both $Q^*$ and $V(T^*)$ are proportional
# to $\sqrt D$, so four times the demand doubles them. The cost per box, $V(T^*)/D$, is halved: a
# large business holds stock more cheaply than a small one.

# %%
cups = invlib.Model(demand=50, ordering_cost=16, holding_cost=0.25)
cafe, chain = cups.solve(), cups.replace(demand=4 * 50).solve()

assert_allclose(cafe.cycle_time, np.sqrt(2 * 16 / (0.25 * 50)))
assert_allclose(cafe.objective, np.sqrt(2 * 16 * 0.25 * 50))
assert_allclose(chain.order_quantity, 2 * cafe.order_quantity)
assert_allclose(chain.objective, 2 * cafe.objective)
report.say(
    f"The café orders {cafe.order_quantity:.0f} boxes every {cafe.cycle_time:.1f} months, for "
    f"£{cafe.objective:.0f} a month or £{cafe.objective / 50:.2f} a box. The chain orders "
    f"{chain.order_quantity:.0f} boxes, for £{chain.objective / (4 * 50):.2f} a box."
)

# %% [markdown]
# ### Exercise 2 (pencil): A bad estimate
#
# Holding costs are hard to measure. The rice wholesaler works out the EOQ with a holding cost that
# is twice the true one. By what percentage is the cycle wrong, and by what percentage does the
# true variable cost exceed its minimum? Would guessing half the true value be better or worse?

# %% [markdown]
# #### Solution

# %% [markdown]
# With $2h$ in (1.4) the cycle is $x = 1/\sqrt2$ times the best one. By (1.7) the true variable cost
# is multiplied by
#
# $$
# \frac12\left(\sqrt2 + \frac{1}{\sqrt2}\right) = \frac{3}{2\sqrt2}.
# $$
#
# Guessing $h/2$ gives $x = \sqrt2$. Equation (1.7) equals $(1/x + x)/2$, which is unchanged when
# $x$ is replaced by $1/x$, so this costs exactly the same. The error is damped twice: by the
# square root, and then by the flat bottom of the bowl.

# %%
short, long = rice.sweep(holding_cost=[2 * h, h / 2])["cycle_time"]
ratios = (rice.sweep(T=[short, long])["objective"] - c * D) / V_star

assert_allclose([short, long], [T_star / np.sqrt(2), T_star * np.sqrt(2)])
assert_allclose(ratios, 3 / (2 * np.sqrt(2)))
report.say(
    f"Doubling $h$ makes the cycle {1 - short / T_star:.0%} too short, and halving it makes the "
    f"cycle {long / T_star - 1:.0%} too long. Either adds {ratios[0] - 1:.1%} to the variable cost."
)

# %% [markdown]
# ### Exercise 3 (pencil): Powers of two
#
# So that products can share a lorry, a supplier allows only cycles of $2^n$ weeks, where $n$ is
# any integer (…, ½, 1, 2, 4, 8, …). Show that, whatever $A$, $h$ and $D$ are, some allowed cycle
# has a variable cost at most $3/(2\sqrt2)$ times the minimum. Which cycle should the rice
# wholesaler choose?

# %% [markdown]
# #### Solution

# %% [markdown]
# The interval from $T^*/\sqrt2$ to $\sqrt2\,T^*$ ends at twice its start, so it contains a power of
# two. For that cycle $1/\sqrt2 \le x \le \sqrt2$. The curve (1.7) falls and then rises, so
# on this interval it is highest at the ends, where it equals
# $(\sqrt2 + 1/\sqrt2)/2 = 3/(2\sqrt2)$.

# %%
allowed = rice.sweep(T=[0.5, 1, 2, 4, 8, 16])
cheapest = allowed.loc[allowed["objective"].idxmin()]
ratio = (cheapest["objective"] - c * D) / V_star
worst = 3 / (2 * np.sqrt(2))

assert T_star / np.sqrt(2) <= cheapest["cycle_time"] <= np.sqrt(2) * T_star
assert_allclose(ratio, (4 / T_star + T_star / 4) / 2)
report.say(
    f"The rule never adds more than {worst - 1:.1%}. The wholesaler should order every "
    f"{cheapest['cycle_time']:.0f} weeks, which adds {ratio - 1:.1%}."
)

# %% [markdown]
# ### Exercise 4 (computer): A small store
#
# The wholesaler's store holds only 400 bags. `rice.replace(decide={"T": (low, high)})` keeps the
# cycle between two positive bounds.
#
# 1. Find the best policy for delivered rice, and read the solution's `notes`.
# 2. What weekly rent is worth paying for room for 100 more bags? And for 100 more after that?
# 3. Does the small store hamper the packing line?

# %% [markdown]
# #### Solution

# %% [markdown]
# Delivered stock peaks at $DT$, so room for $N$ bags means $T \le N/D$. Cost falls all the way to
# $T^*$, so if that is out of reach the best cycle is the longest that fits. The slope $C'$ is not
# zero there: an optimum on a bound need not be a stationary point.

# %%
rooms = np.array([400, 500, 600])
limited = [rice.replace(decide={"T": (0.1, room / D)}).solve() for room in rooms]
costs = np.array([solution.objective for solution in limited])
rents = -np.diff(costs)

assert_allclose(costs, A * D / rooms + c * D + h * rooms / 2)
assert_allclose(packed.max_stock, rooms[0])
report.say(
    f"1. Fill the store every {limited[0].cycle_time:.0f} weeks, for a variable cost of "
    f"£{costs[0] - c * D:.0f} a week. The note reads: *{limited[0].notes[0]}*\n"
    f"2. The first extra room is worth £{rents[0]:.0f} a week, the second only £{rents[1]:.0f}.\n"
    f"3. No: the line's best policy peaks at {packed.max_stock:.0f} bags, which just fits."
)

# %% [markdown]
# ### Exercise 5 (pencil): A slow supplier
#
# The rice now arrives a fixed time $L$ after it is ordered. The wholesaler places each order when
# the stock falls to a certain level, so that it arrives just as the store empties.
#
# 1. Does $L$ change the best cycle?
# 2. Find that level for $L = 2$ weeks, and for $L = 7$ weeks.

# %% [markdown]
# #### Solution

# %% [markdown]
# Ordering earlier changes neither the stock curve nor any cost, so the cycle is still $T^*$. If
# $L < T^*$, order when the stock will last exactly $L$, that is at $DL$ bags.
#
# If $L$ is longer, the store never holds $DL$ bags, and earlier orders are still on their way. Take
# whole cycles off $L$, one for each such order, and multiply what is left by $D$.

# %%
on_the_way, left = np.divmod([2, 7], T_star)
levels = D * left

assert_allclose(levels, np.interp(T_star - left, *best.stock_curve()), rtol=1e-6)
assert_allclose(levels + on_the_way * best.order_quantity, [2 * D, 7 * D])
report.say(
    f"For $L = 2$, order at {levels[0]:.0f} bags. For $L = 7$, order at {levels[1]:.0f} bags, "
    f"with {on_the_way[1]:.0f} orders already on their way."
)

# %% [markdown]
# ### Exercise 6 (pencil): Make or buy?
#
# The wholesaler can have the rice delivered, or pack it on the line at $P = 360$ bags a week. In
# the text the line is cheaper. Change one number of the line at a time.
#
# 1. How much more than $c$ may a packed bag cost before the line loses its advantage?
# 2. How high may the cost of setting up the line go, while a delivery still costs £90?
# 3. What happens to the line's best cycle and variable cost as $P$ falls towards $D$? Why?

# %% [markdown]
# #### Solution

# %% [markdown]
# By (1.5) and (1.11), the line multiplies the variable cost by $\sqrt{1 - D/P}$. Spread what that
# saves over the $D$ bags of a week to get the first answer. The variable cost depends on $A$ only
# through $A(1 - D/P)$, so the set-up may cost $A/(1 - D/P)$.
#
# As $P \to D$ the cycle grows without limit and the variable cost tends to zero. A line that just
# keeps pace with sales builds no stock, and need never be set up again.

# %%
premium = V_star * (1 - np.sqrt(idle)) / D
setup = A / idle
packing = rice.replace(production=P)

assert_allclose(packing.solve(unit_cost=c + premium).objective, best.objective)
assert_allclose(packing.solve(ordering_cost=setup).objective, best.objective)
report.say(f"A packed bag may cost £{premium:.2f} more, or a set-up may cost £{setup:.2f}.")

# %% [markdown]
# ### Exercise 7 (computer): What a printed cost proves
#
# A report on the delivered rice advises a cycle of 3.3 weeks, and gives its variable cost as £60 a
# week. A referee computes the least variable cost, also gets £60, and passes the advice as optimal.
#
# 1. Is the printed cost right, to the nearest pound? Is the cycle optimal?
# 2. Use `rice.sweep` on cycles from 2 to 4 weeks, in steps of 0.01, to find all that would have
#    passed this test. Check the two ends with (1.8).
# 3. What should the referee write?

# %% [markdown]
# #### Solution

# %% [markdown]
# A cost rounds to £60 if it is below £60.50, so put $\varepsilon = 0.5/60$ in (1.8). Remember that
# the `objective` includes the purchases, $cD$.

# %%
tried = rice.sweep(T=np.linspace(2, 4, 201))
passed = tried["cycle_time"][(tried["objective"] - c * D).round() == 60]
slack = 0.5 / V_star
ends = T_star * (1 + slack + np.array([-1, 1]) * np.sqrt(slack * (2 + slack)))
advised = rice.solve(T=3.3).objective - c * D

assert_allclose([passed.min(), passed.max()], ends, atol=0.01)
assert round(advised) == 60
report.say(
    f"1. The cost is right: £{advised:.2f}. But the cycle is {3.3 / T_star - 1:.0%} too long.\n"
    f"2. Every cycle from {passed.min():.2f} to {passed.max():.2f} weeks would have passed.\n"
    f"3. That the cycle is not the optimum, and that following it loses only "
    f"£{advised - V_star:.2f} a week. A fair report says both."
)

# %% [markdown]
# ### Exercise 8 (computer): Is cost always this flat?
#
# *Open-ended.* Suppose that a bag costs more to keep the older it is: the holding cost at time $t$
# is $ht^n$, with $n \ge 0$. In `invlib` an assumption may be a formula, such as
# `holding_cost="0.1 * t^2"`.
#
# For $n$ from 0 to 3, find by what percentage a cycle that is 20% too long raises the variable
# cost. Are ordering and holding costs still equal at the optimum? Guess the general rules from
# your results, then try to prove them. What would you tell a manager who likes to round?

# %% [markdown]
# #### Solution

# %% [markdown]
# Holding now costs
#
# $$
# \int_0^T ht^n D(T - t)\,dt = \frac{hDT^{n+2}}{(n + 1)(n + 2)}
# $$
#
# per cycle, so $V(T) = A/T + BT^{n+1}$, where $B = hD/[(n + 1)(n + 2)]$. Setting $V' = 0$ and
# multiplying by $T$ gives $A/T = (n + 1)BT^{n+1}$. At the optimum, ordering costs $n + 1$ times as
# much as holding, and their shares of $V$ are $(n + 1)/(n + 2)$ and $1/(n + 2)$. Scaling the cycle
# by $x$ divides the first by $x$ and multiplies the second by $x^{n+1}$:
#
# $$
# \frac{V(xT^*)}{V(T^*)} = \frac{(n + 1)/x + x^{n+1}}{n + 2}.
# $$
#
# At $x = 1$ this has slope $0$ and second derivative $n + 1$, so the penalty is about
# $(n + 1)(x - 1)^2/2$.

# %%
rows = []
for n in range(4):
    ageing = rice.replace(holding_cost=f"{h} * t^{n}", unit_cost=0)
    optimum = ageing.solve()
    ratio = ageing.solve(T=1.2 * optimum.cycle_time).objective / optimum.objective
    balance = optimum.parts["ordering"] / optimum.parts["holding"]
    assert_allclose(ratio, ((n + 1) / 1.2 + 1.2 ** (n + 1)) / (n + 2))
    assert_allclose(balance, n + 1, rtol=1e-6)
    rows.append({"$n$": n, "penalty (%)": 100 * (ratio - 1), "ordering ÷ holding": balance})

report.table(pd.DataFrame(rows), digits=1)

# %% [markdown]
# The penalty is still of second order, but the bowl narrows as costs climb faster with age.
# Rounding remains cheap, but needs more care with goods that age badly. The equality of ordering
# and holding costs belongs to $n = 0$ alone, so do not use it to check other models.

# %% [markdown]
# ## Notes on sources
#
# Ford W. Harris published the square-root formula in 1913. We take the date from Donald
# Erlenkotter's history, "Ford Whitman Harris and the Economic Order Quantity Model" (*Operations
# Research*, 1990), and have not consulted the original.
#
# Equations (1.4), (1.5) and (1.11) agree with those in the documentation of the Python package
# stockpyl, which follows chapter 3 of Snyder and Shen's *Fundamentals of Supply Chain Theory* (2nd
# edition, 2019). It writes $K$ for our $A$, $\lambda$ for $D$ and $\mu$ for $P$.
