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
# # Demand that moves: time, price and stock
#
# So far customers have come at a fixed rate, whatever the shop did. This chapter lets demand depend
# on time, on the price and on the stock on display. The shop's decisions then change how much it
# sells, so we must maximise profit instead of minimising cost. We shall also meet models that have
# no optimum at all, and learn to recognise them.
#
# **You need** the chapters on [the EOQ](eoq.ipynb) and on [deterioration](deterioration.ipynb).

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
# ## A delicatessen's coffee
#
# A made-up delicatessen sells bags of roasted coffee.
#
# | symbol | meaning | value |
# |---|---|---|
# | $a$ | basic demand | 60 bags a week |
# | $A$ | ordering cost | £48 |
# | $h$ | holding cost | £0.40 per bag per week |
# | $c$ | unit cost | £6 a bag |
# | $p$ | selling price | £10 a bag |
#
# The owner has noticed three things. Sales slow down as the roasting date on the bags gets older.
# They fall when the price goes up. And they are brisker when the shelf is piled high. We take these
# one at a time.
#
# First we need a new objective. Let $G(T)$ be the profit of one cycle, its revenue less its cost
# $K(T)$. The **profit per unit time** is
#
# $$
# \Pi(T) = \frac{G(T)}{T}.
# $$
#
# If demand is fixed at $a$, then $\Pi = pa - C$. Revenue is a constant, so the most profitable
# cycle is also the cheapest: the EOQ cycle. Giving a model a `price` makes `invlib` maximise
# profit.

# %%
a, A, h, c, p = 60, 48, 0.4, 6, 10

coffee = invlib.Model(
    demand=a, ordering_cost="A", holding_cost=h, unit_cost=c, price="p", parameters={"A": A, "p": p}
)
steady = coffee.solve()

assert_allclose(steady.cycle_time, np.sqrt(2 * A / (h * a)))
assert_allclose(steady.objective, (p - c) * a - np.sqrt(2 * A * h * a))
report.say(
    f"With steady demand the shop orders every {steady.cycle_time:.0f} weeks and earns "
    f"£{steady.objective:.0f} a week."
)

# %% [markdown]
# ## Demand that moves with time
#
# Let demand be
#
# $$
# D(t) = a + bt,
# $$
#
# where $t$ is the time since the last delivery. For the coffee, $b = -6$: each week on the shelf
# lowers the weekly sales by 6 bags. Demand cannot be negative, so only cycles up to $a/|b|$ are
# **admissible**.
#
# > **Note.** The clock restarts at every delivery, so that all cycles are alike. That suits demand
# > that depends on the age of the goods. It does not describe a market that grows from year to
# > year, which would need cycles of different lengths. When a paper has demand that depends on
# > time, check which of the two its equations say.
#
# ### Profit
#
# Nothing spoils, so $dI/dt = -D(t)$, and the stock is whatever remains to be sold:
#
# $$
# \begin{aligned}
# I(t) &= \int_t^T D(u)\,du \\[1ex]
#      &= a(T - t) + \frac{b}{2}\left(T^2 - t^2\right).
# \end{aligned}
# $$
#
# Its starting value and its area are
#
# $$
# \begin{aligned}
# Q &= aT + \frac{bT^2}{2}, \\[1ex]
# J &= \int_0^T I\,dt = \frac{aT^2}{2} + \frac{bT^3}{3}.
# \end{aligned}
# \tag{3.1}
# $$
#
# Every bag is sold, at a margin of $p - c$, so $G = (p - c)Q - hJ - A$. Divide by $T$ and collect
# the powers of $T$:
#
# $$
# \begin{aligned}
# \Pi = {} & (p - c)a - \frac{A}{T} - \frac{hb}{3}\,T^2 \\[1ex]
#          & - \frac{ha - (p - c)b}{2}\,T.
# \end{aligned}
# \tag{3.2}
# $$
#
# Setting the derivative to zero and multiplying by $T^2$ gives a cubic equation:
#
# $$
# \frac{ha - (p - c)b}{2}\,T^2 + \frac{2hb}{3}\,T^3 = A.
# \tag{3.3}
# $$
#
# With $b = 0$ this is the EOQ condition. With $b < 0$ the term $-(p - c)b$ adds to the holding
# cost: old stock now drives away sales as well as taking up space.
#
# A cubic may have several roots, so we must check which one we want. The derivative of the left
# side can be written $T[hD(T) - b(p - c - hT)]$. For the coffee, neither $D(T)$ nor $p - c - hT$
# is negative on an admissible cycle, and $b < 0$, so the left side rises all the way. So there is
# at most one admissible root, with profit rising before it and falling after it.

# %%
b = -6
longest = a / abs(b)
T_star = brentq(lambda T: (h * a - (p - c) * b) / 2 * T**2 + 2 * h * b / 3 * T**3 - A, 0, longest)
Q = a * T_star + b * T_star**2 / 2
J = a * T_star**2 / 2 + b * T_star**3 / 3

ageing = coffee.replace(demand="a + b*t", parameters={"a": a, "b": b})
best = ageing.solve()

assert_allclose(best.cycle_time, T_star)
assert_allclose(best.objective, ((p - c) * Q - h * J - A) / T_star)
report.say(
    f"The shop should order **{Q:.0f} bags every {T_star:.2f} weeks**, and earns "
    f"£{best.objective:.2f} a week."
)

# %% [markdown]
# The same steps work for any $D(t)$, with deterioration too. A sale at time $u$ brings in $p$ and
# has the full cost $w(u)$ of (2.11), so
#
# $$
# G(T) = \int_0^T D(u)\,[p - w(u)]\,du - A.
# \tag{3.4}
# $$
#
# As in (1.6), a stationary point has $G'(T) = \Pi(T)$: the end of the cycle earns at the same rate
# as the cycle as a whole.
#
# ### Why not minimise cost?
#
# Take the price out of the model, and ask for the cheapest cycle instead.

# %%
costs_only = ageing.replace(price=None)
cheapest = costs_only.solve()

assert_allclose(cheapest.cycle_time, longest)
report.say(
    f"The cheapest cycle is {cheapest.cycle_time:.0f} weeks, the longest admissible. It earns "
    f"£{ageing.solve(T=longest).objective:.2f} a week instead of £{best.objective:.2f}."
)

# %% tags=["hide-input"]
cycles = np.linspace(0.3, longest, 120)
profit = ageing.sweep(T=cycles)["objective"]
cost = costs_only.sweep(T=cycles)["objective"]

fig, ax = plt.subplots()
ax.plot(cycles, profit + cost, "-.", color=GREEN, label="revenue")
ax.plot(cycles, cost, "--", color=ORANGE, label="cost $C(T)$")
ax.plot(cycles, profit, color=BLUE, label=r"profit $\Pi(T)$")
for solution, colour, label, lift, side in [
    (best, BLUE, "most profit", 9, "center"),
    (cheapest, ORANGE, "least cost", -17, "right"),
]:
    point = (solution.cycle_time, solution.objective)
    ax.plot(*point, "o", color=colour)
    ax.annotate(label, point, (0, lift), textcoords="offset points", ha=side)
ax.set(xlabel="cycle $T$ (weeks)", ylabel="£ a week", ylim=(0, 680))
ax.legend(loc="upper right")
report.show(
    "Weekly revenue, cost and profit against cycle length when demand falls with age. Cost keeps "
    "falling to the longest cycle, but revenue falls faster, so profit peaks at a short cycle."
)

# %% [markdown]
# The cheapest way to run this shop is to let the coffee go stale, so that fewer people buy it and
# less has to be ordered. **When a decision changes how much is sold, least cost and most profit are
# different goals.**
#
# ## Demand that moves with price
#
# Now let demand be steady in time, but fall in a straight line to zero at a price $\bar p$:
#
# $$
# D(p) = \eta\,(\bar p - p).
# $$
#
# For the coffee take $\bar p = 14$ and $\eta = 15$, which gives the basic demand at the present
# price. The shop chooses both $p$ and $T$. At any one price demand is constant, so the EOQ cost
# (1.3) applies:
#
# $$
# \Pi = \left(p - c - \frac{hT}{2}\right) D(p) - \frac{A}{T}.
# \tag{3.5}
# $$
#
# At the optimum neither decision can be improved on its own. Holding $T$ fixed, the product rule
# gives the derivative in $p$:
#
# $$
# \eta\,(\bar p - p) - \eta\left(p - c - \frac{hT}{2}\right).
# $$
#
# Set this to zero. Holding $p$ fixed, the best $T$ is the EOQ cycle. Together,
#
# $$
# \begin{aligned}
# p &= \frac12\left(\bar p + c + \frac{hT}{2}\right), \\[1ex]
# T &= \sqrt{\frac{2A}{hD(p)}}.
# \end{aligned}
# \tag{3.6}
# $$
#
# The average bag waits $T/2$ weeks, so it costs $c + hT/2$. The best price lies halfway between
# that cost and the price at which nobody buys.
#
# Each equation needs the answer to the other. We can solve them by taking turns: the best price for
# the cycle, then the best cycle for that price, and so on. No turn can lower the profit.

# %%
p_bar, eta = 14, 15

T = steady.cycle_time
for _ in range(10):
    price = (p_bar + c + h * T / 2) / 2
    T = np.sqrt(2 * A / (h * eta * (p_bar - price)))

priced = coffee.replace(
    demand="eta * (p_bar - p)", parameters={"eta": eta, "p_bar": p_bar}, decide={"p": (c, p_bar)}
)
joint = priced.solve()

assert_allclose([joint.decided["p"], joint.cycle_time], [price, T])
assert_allclose(joint.objective, (price - c - h * T / 2) * eta * (p_bar - price) - A / T)
report.say(
    f"The shop should charge **£{price:.2f}** and order every {T:.2f} weeks. It then earns "
    f"£{joint.objective:.2f} a week, against £{steady.objective:.2f} at the present price."
)

# %% tags=["hide-input"]
prices, cycles = np.linspace(8, 12.5, 100), np.linspace(0.6, 5, 100)
x, y = np.meshgrid(prices, cycles)
surface = (x - c - h * y / 2) * eta * (p_bar - x) - A / y

fig, ax = plt.subplots()
contours = ax.contour(x, y, surface, [130, 150, 170, 180, 190], colors=GREY, linewidths=0.8)
ax.clabel(contours, fmt="£%d")
ax.plot((p_bar + c + h * cycles / 2) / 2, cycles, "--", color=ORANGE, label="best price for $T$")
ax.plot(
    prices, np.sqrt(2 * A / (h * eta * (p_bar - prices))), color=BLUE, label="best cycle for $p$"
)
ax.plot(price, T, "o", color=BLUE)
ax.set(xlabel="price $p$ (£)", ylabel="cycle $T$ (weeks)")
ax.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=2)
ax.grid(False)
report.show(
    "Contours of weekly profit over price and cycle length form ovals around one peak. A nearly "
    "vertical line of best prices and a gently rising line of best cycles cross at the peak."
)

# %% [markdown]
# The contours join policies of equal weekly profit, and the two conditions cross at the top of the
# hill. The line of best prices is nearly vertical, so here the price could have been set with
# little thought for the cycle. [Exercise 3.3](#exercises) shows a case where it could not.
#
# ## Demand that moves with stock
#
# Finally, fix the price again and let a full shelf attract buyers:
#
# $$
# D = a + bI(t).
# $$
#
# Here $b$ again names the slope of demand, but it is a new number. Take $b = 0.1$:
# every ten bags on show sell one more bag a week. Let bags also be spoilt at the constant rate
# $\theta = 0.05$ a week, with no charge for disposal ($c_d = 0$).
#
# ### Stock
#
# Stock now falls through basic sales, extra sales and deterioration:
#
# $$
# \frac{dI}{dt} = -a - (b + \theta)\,I, \qquad I(T) = 0.
# $$
#
# This is (2.1) with $a$ for $D$ and $\kappa = b + \theta$ for $\theta$. To the stock curve it
# makes no difference whether a bag leaves in a basket or in the bin. So (2.3) and (2.4) give
#
# $$
# \begin{aligned}
# J &= \frac{a}{\kappa^2}\left(e^{\kappa T} - 1 - \kappa T\right), \\[1ex]
# Q &= aT + \kappa J.
# \end{aligned}
# \tag{3.7}
# $$
#
# ### Profit
#
# To the till it makes every difference. Of the $Q$ bags, $\int_0^T (a + bI)\,dt = aT + bJ$ are sold
# and $\theta J$ are lost. Hence
#
# $$
# \begin{aligned}
# G(T) = {} & p\,(aT + bJ) - c\,(aT + bJ + \theta J) \\
#           & - hJ - c_d\,\theta J - A.
# \end{aligned}
# $$
#
# Collect the terms in $J$, and divide by $T$:
#
# $$
# \Pi(T) = (p - c)a - \frac{A}{T} + \mu\,\frac{J}{T},
# \tag{3.8}
# $$
#
# where
#
# $$
# \mu = (p - c)\,b - h - (c + c_d)\,\theta.
# \tag{3.9}
# $$
#
# Call $\mu$ the **net gain from display**. One more bag on the shelf for a week earns the margin on
# $b$ extra sales, and costs the effective holding cost (2.5).
#
# If $\mu < 0$, stock is a burden on balance, and maximising (3.8) is the same problem as minimising
# (2.6), with $-\mu$ for $h_e$. By (2.7) there is one optimum, at the root of
#
# $$
# \frac{-\mu a}{\kappa^2}\left[(\kappa T - 1)\,e^{\kappa T} + 1\right] = A.
# \tag{3.10}
# $$

# %%
b, theta = 0.1, 0.05
kappa = b + theta
mu = (p - c) * b - h - c * theta
T_star = brentq(lambda T: -mu * a / kappa**2 * ((kappa * T - 1) * np.exp(kappa * T) + 1) - A, 0, 20)
J = a / kappa**2 * (np.exp(kappa * T_star) - 1 - kappa * T_star)

shelf = coffee.replace(demand="a + b*I", deterioration=theta, parameters={"a": a, "b": b})
piled = shelf.solve()

assert_allclose(piled.cycle_time, T_star)
assert_allclose(piled.objective, (p - c) * a - A / T_star + mu * J / T_star)
report.say(
    rf"Here $\mu = {mu:.2f}$. The shop should order **{piled.order_quantity:.0f} bags every "
    f"{T_star:.2f} weeks**, and earns £{piled.objective:.2f} a week."
)

# %% [markdown]
# ## When profit has no maximum
#
# What if $\mu$ is not negative? The average stock $J/T$ grows without limit as the cycle lengthens,
# because of the exponential in (3.7). So (3.8) has three kinds of behaviour.
#
# | net gain | as the cycle grows, profit | optimum |
# |---|---|---|
# | $\mu < 0$ | rises, then falls | exactly one |
# | $\mu = 0$ | rises towards $(p - c)a$, and never gets there | none |
# | $\mu > 0$ | rises without limit | none |
#
# Solving $\mu = 0$ for $b$ gives the edge between them:
#
# $$
# b_{\text{edge}} = \frac{h + (c + c_d)\,\theta}{p - c}.
# \tag{3.11}
# $$
#
# Beyond the edge `solve` has no answer to give, so it raises an error that says why. `threshold`
# finds the edge numerically, between two values of a parameter.

# %%
edge = (h + c * theta) / (p - c)
assert_allclose(shelf.threshold("b", 0.1, 0.3), edge, rtol=1e-5)

try:
    shelf.solve(b=0.2)
except invlib.NoOptimum as failure:
    reason = failure.reason
report.say(f"The edge is at $b = {edge:.3f}$. At $b = 0.2$ the solver says: *{reason}*")

# %% tags=["hide-input"]
cycles = np.linspace(0.4, 12, 120)
fig, ax = plt.subplots()
for slope, colour, line, sign in [
    (0.2, ORANGE, "--", ">"),
    (edge, GREEN, "-.", "="),
    (b, BLUE, "-", "<"),
]:
    profit = shelf.sweep(b=[slope], T=cycles)["objective"]
    ax.plot(cycles, profit, line, color=colour, label=rf"$b$ = {slope:.3f}, $\mu {sign} 0$")
ax.plot(piled.cycle_time, piled.objective, "o", color=BLUE)
ax.set(xlabel="cycle $T$ (weeks)", ylabel=r"profit $\Pi(T)$ (£ a week)", ylim=(0, 420))
ax.legend(loc="upper left")
report.show(
    "Weekly profit against cycle length for three strengths of the display effect. The weakest "
    "has a peak. The one on the edge levels off. The strongest curves upwards without limit."
)

# %% [markdown]
# No shop can make unlimited money by piling up coffee. The fault is in the assumption $D = a + bI$,
# which lets the millionth bag attract as many buyers as the first. "No optimum" tells us that the
# model has been pushed beyond the range where it makes sense. Close to the edge the optimum exists,
# but is very sensitive to the inputs, and deserves the same suspicion.
#
# ### A local optimum is not enough
#
# Papers usually solve $C'(T) = 0$ and check that $C''(T) > 0$. That proves a **local** optimum: a
# cycle that beats its neighbours. It does not prove a **global** one, which beats every admissible
# cycle.
#
# For an example, return to demand that falls with age, with no deterioration. Let it fade slowly as
# $D(t) = ae^{-\nu t}$, with $\nu = 0.02$, and minimise cost. A sale at time $u$ costs
# $c + hu$, so, as in (2.12),
#
# $$
# K(T) = A + \int_0^T ae^{-\nu u}(c + hu)\,du.
# $$
#
# Since $\int_0^\infty e^{-\nu u}du = 1/\nu$ and, by parts,
# $\int_0^\infty ue^{-\nu u}du = 1/\nu^2$, no cycle can cost more than
# $A + ac/\nu + ah/\nu^2$. Dividing by $T$ shows that $C(T)$ tends to zero as the cycle
# grows. Every cycle is beaten by some longer one. And yet $C$ has a perfectly good local minimum,
# which `invlib` reports as `local`.

# %%
fade = 0.02
fading = coffee.replace(demand=f"{a} * exp(-{fade} * t)", price=None)

try:
    fading.solve()
except invlib.NoOptimum as failure:
    local = failure.local

T = local.cycle_time
assert_allclose(local.objective, a * np.exp(-fade * T) * (c + h * T))  # C = K', so C' = 0
report.say(
    f"The local minimum is at {T:.2f} weeks and costs £{local.objective:.0f} a week. A cycle of "
    f"500 weeks costs £{fading.solve(T=500).objective:.0f} a week."
)

# %% tags=["hide-input"]
cycles = np.geomspace(0.25, 1500, 150)
fig, ax = plt.subplots()
ax.plot(cycles, fading.sweep(T=cycles)["objective"], color=BLUE)
ax.axhline(local.objective, color=GREY, linestyle=":")
ax.plot(T, local.objective, "o", color=BLUE)
ax.annotate(
    "local minimum", (T, local.objective), (0, -18), textcoords="offset points", ha="center"
)
ax.set(xscale="log", xlabel="cycle $T$ (weeks, log scale)", ylabel="cost $C(T)$ (£ a week)")
ax.set_xticks([1, 10, 100, 1000], ["1", "10", "100", "1,000"])
ax.set_ylim(0, None)
report.show(
    "Weekly cost against cycle length on a log scale. Cost dips to a local minimum at a short "
    "cycle, climbs over a hump, and then falls below that minimum and on towards zero."
)

# %% [markdown]
# The local minimum is the sensible policy, and the very long cycles amount to closing the shop. But
# that is a judgement about shops, which the mathematics of this model does not supply. Before you
# trust a stationary point, ask what the objective does as $T \to 0$ and as $T \to \infty$.

# %% [markdown]
# ## Explore
#
# Move the slider to strengthen the display effect, up to the edge (3.11) and over it. Watch the
# peak of profit flatten and run away to the right.

# %% tags=["hide-input"]
report.explorer(
    shelf,
    "b",
    [0, 0.05, 0.1, 0.13, 0.15, 0.17, 0.18, 0.2],
    printed={"T": piled.cycle_time},
    label="display effect b (per week)",
    rival="Cycle for b = 0.1",
)

# %% [markdown]
# ## Where the papers use this
#
# - [stock-dependent-demand](../../notebooks/stock-dependent-demand.ipynb) maximises profit with
#   demand linear in stock. [Exercise 3.4](#exercises) finds how near its example is to the edge.
# - [inflation-shortages](../../notebooks/inflation-shortages.ipynb) maximises profit with demand
#   linear in time, on a clock that restarts in each cycle.
# - [preservation-eoq](../../notebooks/preservation-eoq.ipynb) minimises cost with demand quadratic
#   in time. Try the test of [Exercise 3.1](#exercises) on its order.
# - [weibull-epq](../../notebooks/weibull-epq.ipynb) minimises cost with demand linear in stock.
#   Follow the stock term from its assumptions to its solution.
#
# None of the five makes the price a decision.
#
# ## Summary
#
# - When decisions change sales, maximise profit. Minimising cost rewards selling less.
# - With demand linear in price, the best price is halfway between the average cost of buying and
#   holding a unit and the price at which demand vanishes.
# - Demand that rises with stock changes the stock curve just as deterioration does. Profit has a
#   maximum only if the net gain from display, $\mu$, is negative.
# - Derivatives find local optima. Look at both ends of the range as well.
#
# [The next chapter](shortages.ipynb) lets the shelf stand empty.
#
# ## Exercises

# %% [markdown]
# ### Exercise 1 (pencil): Quadratic demand
#
# Demand is $D(t) = 30 + 12t + 3t^2$, nothing spoils, and the cycle is $T = 2$.
#
# 1. Find the order $Q$ and the area $J$ under the stock curve.
# 2. A report on the same demand and cycle, but with deterioration, recommends an order of 85 units.
#    Can it be right?

# %% [markdown]
# #### Solution

# %% [markdown]
# The order is the demand of the cycle. For the area, a unit sold at time $u$ has been held for a
# time $u$:
#
# $$
# \begin{aligned}
# Q &= \int_0^T D(u)\,du = 30T + 6T^2 + T^3, \\[1ex]
# J &= \int_0^T uD(u)\,du = 15T^2 + 4T^3 + \tfrac34 T^4.
# \end{aligned}
# $$

# %%
cycle = invlib.Model(demand="30 + 12*t + 3*t^2", holding_cost=1).solve(T=2)
area = 15 * 2**2 + 4 * 2**3 + 3 / 4 * 2**4

assert_allclose(cycle.order_quantity, 30 * 2 + 6 * 2**2 + 2**3)
assert_allclose(cycle.objective, area / 2)  # with h = 1 and no other cost, C = J / T
assert cycle.order_quantity > 85
report.say(
    f"So $Q = {cycle.order_quantity:.0f}$ and $J = {area:.0f}$. Deterioration can only raise the "
    "order, so the report is wrong, whatever its rate."
)

# %% [markdown]
# ### Exercise 2 (pencil): Other ways over the edge
#
# Take the coffee with $D = a + bI$, $b = 0.1$, $\theta = 0.05$ and $c_d = 0$. Change one number at
# a time.
#
# 1. At what selling price does profit cease to have a maximum?
# 2. At what unit cost?
# 3. Can a change in $A$ or $a$, keeping them positive, do the same?

# %% [markdown]
# #### Solution

# %% [markdown]
# Set $\mu = 0$ in (3.9), and solve first for $p$ and then for $c$:
#
# $$
# p = c + \frac{h + c\theta}{b}, \qquad c = \frac{pb - h}{b + \theta}.
# $$
#
# Neither $A$ nor $a$ appears in $\mu$. They move the optimum, but do not decide whether there is
# one.

# %%
p_edge = c + (h + c * theta) / b
c_edge = (p * b - h) / (b + theta)

assert_allclose(shelf.threshold("p", 10, 20), p_edge, rtol=1e-5)
assert_allclose(shelf.threshold("unit_cost", 2, 6), c_edge, rtol=1e-5)
report.say(
    f"There is no maximum at a price of £{p_edge:.2f} or more, or at a unit cost of "
    f"£{c_edge:.2f} or less."
)

# %% [markdown]
# ### Exercise 3 (computer): Dear deliveries
#
# Take the coffee with $D(p) = \eta(\bar p - p)$, $\bar p = 14$ and $\eta = 15$.
#
# 1. Show that, with the best cycle for each price, profit is $(p - c)D - \sqrt{2AhD}$.
# 2. Write this in terms of $y = \sqrt D$. Hence find the ordering cost above which no price makes
#    a profit.
# 3. Let $A = 1200$. Find the best price and profit with the model `priced`. Compare them with a
#    manager who ignores stock, charges $(\bar p + c)/2$, and only then chooses the best cycle.

# %% [markdown]
# #### Solution

# %% [markdown]
# At any one price demand is steady, so (1.5) gives the first part. For the second, write
# $M = \bar p - c$. Then $p - c = M - y^2/\eta$, and
#
# $$
# \Pi = y\left(My - \frac{y^3}{\eta} - \sqrt{2Ah}\right).
# $$
#
# Profit is possible if the bracket is positive for some $y > 0$. Its derivative, $M - 3y^2/\eta$,
# is zero at $y^2 = M\eta/3$, where $My - y^3/\eta = 2My/3$. So we need $2My/3 > \sqrt{2Ah}$.
# Squaring, $4M^3\eta/27 > 2Ah$, or
#
# $$
# A < \frac{2\eta\,(\bar p - c)^3}{27h}.
# $$

# %%
A_limit = 2 * eta * (p_bar - c) ** 3 / (27 * h)
break_even = priced.solve(A=A_limit, p=p_bar - (p_bar - c) / 3)  # D = M eta / 3
together = priced.solve(A=1200)
in_turn = priced.solve(A=1200, p=(p_bar + c) / 2)

assert_allclose(break_even.objective, 0, atol=1e-6)
price, T = together.decided["p"], together.cycle_time
assert_allclose(price, (p_bar + c + h * T / 2) / 2)
assert_allclose(T, np.sqrt(2 * 1200 / (h * eta * (p_bar - price))))
assert_allclose(in_turn.objective, (p - c) * a - np.sqrt(2 * 1200 * h * a), atol=1e-6)
report.say(
    f"The ordering cost must be below £{A_limit:,.0f}. At £1,200 the best price is "
    f"£{price:.2f}, which earns £{together.objective:.2f} a week. The manager who "
    f"ignores stock earns £{in_turn.objective:z.2f}: stock costs swallow the whole margin."
)

# %% [markdown]
# ### Exercise 4 (computer): The edge with a fresh period
#
# Demand is $a + bI$, and deterioration starts only at $t_d$. As in (2.15), let $J_1$ and $J_2$ be
# the areas under the stock curve before and after that time, and $I_d$ the stock at it. Keep
# $\kappa = b + \theta$, and the $\mu$ of (3.9).
#
# 1. Let $\mu_0 = (p - c)b - h$. Show that the profit of a cycle is $(p - c)aT - A$ plus
#    $\mu_0J_1 + \mu J_2$.
# 2. Show that, for long cycles, $J_1 \approx I_d\,(e^{bt_d} - 1)/b$ and $J_2 \approx I_d/\kappa$.
#    When does profit grow without limit?
# 3. The example of [stock-dependent-demand](../../notebooks/stock-dependent-demand.ipynb) has, in
#    our symbols, $a = 100$, $b = 0.5$, $\theta = 0.6$, $t_d = 0.2$, $A = 500$, $h = 0.5$, $c = 15$,
#    $c_d = 0.2$ and $p = 30$. How far can the price rise before the maximum disappears? Confirm
#    your answer with `threshold`, on a new `invlib.Model` with `deterioration_starts=0.2`.

# %% [markdown]
# #### Solution

# %% [markdown]
# Sales are $aT + b(J_1 + J_2)$ and losses are $\theta J_2$. Collecting terms as for (3.8), $J_2$
# has the coefficient $\mu$, and $J_1$ has the same without the cost of deterioration.
#
# After $t_d$, the balance in (3.7) reads $I_d = a(T - t_d) + \kappa J_2$. Since $I_d$ grows
# exponentially with $T$, the term in $a$ becomes negligible, and $J_2 \approx I_d/\kappa$.
#
# Before $t_d$, $dI/dt = -a - bI$. The integrating factor $e^{bt}$ gives
#
# $$
# I(t) = I_d\,e^{b(t_d - t)} + \frac{a}{b}\left(e^{b(t_d - t)} - 1\right).
# $$
#
# The second term does not depend on $T$. The first has the integral $I_d\,(e^{bt_d} - 1)/b$ from
# $0$ to $t_d$. So $G$ is dominated by a multiple of $I_d$, and profit is unbounded if that multiple
# is positive:
#
# $$
# \mu_0\,\frac{e^{bt_d} - 1}{b} + \frac{\mu}{\kappa} > 0.
# $$


# %%
def multiple(price: float) -> float:
    """The coefficient of I_d in the profit of a long cycle, for the paper's example."""
    mu_0 = (price - 15) * 0.5 - 0.5
    return mu_0 * (np.exp(0.5 * 0.2) - 1) / 0.5 + (mu_0 - (15 + 0.2) * 0.6) / (0.5 + 0.6)


example = invlib.Model(
    demand="100 + 0.5*I",
    deterioration=0.6,
    deterioration_starts=0.2,
    ordering_cost=500,
    holding_cost=0.5,
    unit_cost=15,
    deterioration_cost=0.2,
    price="p",
    parameters={"p": 30},
)
highest = brentq(multiple, 30, 40)

assert_allclose(example.threshold("p", 30, 40), highest, rtol=1e-5)
report.say(
    f"The maximum disappears at a price of {highest:.2f}, only {highest / 30 - 1:.1%} above the "
    "price in the example."
)

# %% [markdown]
# ### Exercise 5 (pencil): A cheese that ripens
#
# The delicatessen's cheese has the numbers in the coffee's table, but sells better as it ripens:
# $D(t) = 60 + 6t$. Nothing spoils.
#
# 1. Find the best cycle from (3.3), and the profit.
# 2. Can a larger slope $b$ leave this model with no optimum, as a larger display effect did?
# 3. The owner wants to use the same answer for a product whose sales grow by 6 a week as word gets
#    round. What is wrong with that?

# %% [markdown]
# #### Solution

# %% [markdown]
# Here $ha = (p - c)b = 24$, so the first term of (3.3) vanishes and $T^3 = 3A/(2hb) = 30$. Put this
# in (3.2) for the profit.
#
# For any $b > 0$, the term $-hbT^2/3$ of (3.2) outgrows the term in $T$. Profit falls without limit
# for very long cycles and for very short ones, so it has a maximum between them.
#
# The model's clock restarts at each delivery, and sends demand back to 60. Word of mouth would not.

# %%
ripe = 30 ** (1 / 3)
cheese = ageing.solve(b=6)

assert_allclose(cheese.cycle_time, ripe)
assert_allclose(cheese.objective, (p - c) * a - A / ripe - h * 6 * ripe**2 / 3)
assert ageing.solve(b=600).status == "optimal"
report.say(f"The best cycle is {ripe:.2f} weeks, and earns £{cheese.objective:.2f} a week.")

# %% [markdown]
# ### Exercise 6 (pencil): Constant elasticity
#
# Let the coffee's demand be $D(p) = 60\,(p/10)^{-\varepsilon}$, so that a price 1% higher loses
# about $\varepsilon$% of the sales.
#
# 1. For a fixed cycle and $\varepsilon > 1$, find the best price from (3.5).
# 2. Take $\varepsilon = 2.5$. Starting from $T = 2$, take one turn at the price and one at the
#    cycle.
# 3. What happens if $\varepsilon \le 1$?

# %% [markdown]
# #### Solution

# %% [markdown]
# Since $D' = -\varepsilon D/p$, the derivative of (3.5) in $p$ is
#
# $$
# \frac Dp\left[p - \varepsilon\left(p - c - \frac{hT}{2}\right)\right].
# $$
#
# If $\varepsilon > 1$ the bracket falls as $p$ rises, and passes zero at
#
# $$
# p = \frac{\varepsilon}{\varepsilon - 1}\left(c + \frac{hT}{2}\right),
# $$
#
# a fixed mark-up on the cost of the average bag. If $\varepsilon \le 1$ the bracket is positive at
# every price. A higher price then never lowers the takings and always lowers the costs, so there is
# no optimum.

# %%
markup = 2.5 / (2.5 - 1)
first_price = markup * (c + h * 2 / 2)
first_cycle = np.sqrt(2 * A / (h * 60 * (first_price / 10) ** -2.5))
elastic = coffee.replace(demand="60 * (p/10)^(-2.5)", decide={"p": (c, 30)}).solve()

assert_allclose(elastic.decided["p"], markup * (c + h * elastic.cycle_time / 2), rtol=1e-6)
assert_allclose(first_cycle, elastic.cycle_time, rtol=0.01)
report.say(
    f"One turn each gives £{first_price:.2f} and {first_cycle:.2f} weeks. The optimum is "
    f"£{elastic.decided['p']:.2f} and {elastic.cycle_time:.2f} weeks."
)

# %% [markdown]
# ### Exercise 7 (computer): The wrong goal
#
# A manager who is judged on costs runs the model `shelf`, with $D = a + bI$ and $\theta = 0.05$,
# but minimises cost: `shelf.replace(price=None)`.
#
# 1. Show that this is (2.6) with $\kappa$ for $\theta$, and find what stands for $h_e$.
# 2. For $b$ = 0, 0.05, 0.1 and 0.15, find the cheapest cycle, the most profitable one, and the
#    profit that the manager forgoes. Why do the two cycles move in opposite directions?

# %% [markdown]
# #### Solution

# %% [markdown]
# A cycle costs $A + cQ + hJ$, and $Q = aT + \kappa J$ by (3.7). So $h + c\kappa$ stands for $h_e$.
# To this manager a bag sold by the display is as bad as a bag thrown away, since both must be
# bought. A stronger display therefore shortens the cheapest cycle. It raises $\mu$, and so
# lengthens the most profitable one.

# %%
slopes = np.array([0, 0.05, 0.1, 0.15])
thrifty = shelf.replace(price=None).sweep(b=slopes)["cycle_time"]
richest = shelf.sweep(b=slopes)
earned = shelf.solve_rows({"b": slopes, "T": thrifty})["objective"]

drain = slopes + theta
rise = (drain * thrifty - 1) * np.exp(drain * thrifty) + 1
assert_allclose((h + c * drain) * a / drain**2 * rise, A, rtol=1e-6)  # equation (2.7)
assert thrifty.is_monotonic_decreasing and richest["cycle_time"].is_monotonic_increasing
columns = {
    "$b$": slopes,
    "cheapest $T$": thrifty,
    "best $T$": richest["cycle_time"],
    "forgone (£ a week)": richest["objective"] - earned,
}
report.table(pd.DataFrame(columns), digits=2)

# %% [markdown]
# ### Exercise 8 (computer): Mend the model
#
# *Open-ended.* With $D = a + bI$, $b = 0.2$ and $\theta = 0.05$ the coffee's profit has no maximum,
# but the owner still needs to know what to order. Change the model `shelf` so that it has an
# optimum, in a way that you could defend to the owner. Which of your assumptions then decides the
# answer, and how would you measure it?

# %% [markdown]
# #### Solution

# %% [markdown]
# One answer is that the shelf holds only $N$ bags. By (2.2), $Q = a(e^{\kappa T} - 1)/\kappa$, so
# $Q \le N$ means $T \le \ln(1 + \kappa N/a)/\kappa$. Profit rises with $T$, so the shop should
# fill the shelf.

# %%
strong = shelf.replace(b=0.2)
sizes = np.array([150, 300, 600])
limits = np.log(1 + (0.2 + theta) * sizes / a) / (0.2 + theta)
full = [strong.replace(decide={"T": (0.1, limit)}).solve() for limit in limits]

assert_allclose([policy.order_quantity for policy in full], sizes)
report.say(
    "\n".join(
        f"- A shelf for {size} bags is refilled every {policy.cycle_time:.1f} weeks, and earns "
        f"£{policy.objective:.0f} a week."
        for size, policy in zip(sizes, full, strict=True)
    )
)

# %% [markdown]
# The order is now set by $N$ alone, which is easy to measure. The extra profit from a larger shelf
# should be weighed against what other goods would earn there. The model also has a weakness left:
# if stock pays for itself, the owner should top up the shelf before it is empty, which
# $I(T) = 0$ forbids.
#
# Another answer is that customers grow used to the display, so that its effect fades over a few
# weeks. A peak need not be the highest point, so we also look at long cycles.

# %%
tiring = strong.replace(demand="a + b*exp(-t/4)*I")
peak = tiring.solve()
others = tiring.sweep(T=np.geomspace(0.1, 100, 50))["objective"]

assert others.max() <= peak.objective
assert others.iloc[-1] < 0
report.say(
    f"If the effect fades as $e^{{-t/4}}$, the shop should order {peak.order_quantity:.0f} bags "
    f"every {peak.cycle_time:.1f} weeks, and very long cycles make a loss. The speed of fading "
    "now decides the answer. To measure it, compare sales at equal stock and different ages."
)

# %% [markdown]
# ## Notes on sources
#
# Linear demand in time is the assumption of [Tripathi (2015)](../references.md#tripathi2015), and
# quadratic demand that of [Palani and Maragatham](../references.md#palani). The model with demand
# linear in stock is that of [Gupta et al. (2013)](../references.md#gupta2013), less its fresh
# period, which [Exercise 3.4](#exercises) restores. They credit the first models of stock-dependent
# demand to Gupta and Vrat (1986), whom we have not consulted. The net gain $\mu$ and the edge
# (3.11) are derived here and are not in their paper.
