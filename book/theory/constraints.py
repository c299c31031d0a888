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
# # Discounts and constraints
#
# The best order has mostly been where the cost curve is level. In practice it is often somewhere
# else: at the quantity that earns a discount, at the size that fills the store, or at the limit of
# a carbon allowance. This chapter finds such optima, and puts a price on a limit. It also shows
# that approximations which were harmless at the bottom of a smooth bowl can now cost real money.
#
# **You need** the [EOQ](eoq.ipynb), the stock curve under [deterioration](deterioration.ipynb), and
# the `terms` of [trade credit](credit.ipynb). Lagrange's multiplier is explained here.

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
# ## A grocer's cheese
#
# A made-up grocer buys cheese from a dairy that rewards large orders.
#
# | symbol | meaning | value |
# |---|---|---|
# | $D$ | demand | 100 kg a week |
# | $A$ | ordering cost | £80 |
# | $h$ | holding cost | £0.10 per kg per week |
# | $\theta$ | deterioration rate | 0.03 a week |
# | $c_0$ | unit cost, below 800 kg | £10.00 a kg |
# | $c_1$ | from $q_1 = 800$ kg | £9.20 a kg |
# | $c_2$ | from $q_2 = 1600$ kg | £8.60 a kg |
#
# This is an **all-units discount**: an order that reaches a **price break** $q_j$ gets the lower
# price on every kilogram. But a large order is kept for longer, and more of it is thrown away.

# %% tags=["hide-input"]
fig, ax = plt.subplots()
for order, price, colour, line in [
    (1600, 8.6, ORANGE, "--"),
    (800, 9.2, BLUE, "-"),
    (200, 10, GREEN, "-."),
]:
    lasts = np.log1p(0.03 * order / 100) / 0.03
    times = np.linspace(0, lasts, 50)
    stock = 100 / 0.03 * np.expm1(0.03 * (lasts - times))
    label = f"{order} kg at £{price:.2f}: {1 - 100 * lasts / order:.0%} spoils"
    ax.plot(times, stock, line, color=colour, label=label)
ax.set(xlabel="time (weeks)", ylabel="stock (kg)", ylim=(0, None))
ax.legend()
report.show(
    "Stock against time for orders of 200, 800 and 1600 kilograms. The larger the order, the "
    "lower its price, the longer it lasts and the greater the share that spoils."
)

# %% [markdown]
# ## Quantity discounts
#
# The purchases now depend on the policy, so we compare whole costs $C$, and use the order $Q$ as
# the decision. If nothing spoiled, (1.3) with $T = Q/D$ would give, at the price $c_j$,
#
# $$
# C_j(Q) = c_jD + \frac{AD}{Q} + \frac{hQ}{2}.
# \tag{8.1}
# $$
#
# Each price has its own bowl, but only the part between its breaks is on offer. That gives a
# method.
#
# 1. For each price, find the bottom of its bowl.
# 2. If that order is too small to earn the price, raise it to the break. If it is large enough to
#    earn a lower price, drop it: the next bowl is lower there.
# 3. Cost the candidates that remain, and take the cheapest.
#
# With deterioration the method stands, and only the bowls change. Solve (2.2) for the time that an
# order lasts, and take the area $J$ from the stock balance (2.4):
#
# $$
# \begin{aligned}
# T &= \frac1\theta \ln\left(1 + \frac{\theta Q}{D}\right), \\[1ex]
# J &= \frac{Q - DT}{\theta}, \\[1ex]
# C_j(Q) &= \frac{A + c_jQ + hJ}{T}.
# \end{aligned}
# \tag{8.2}
# $$
#
# So the cost at a break is exact, and needs only a calculator.

# %%
D, A, h, theta = 100, 80, 0.10, 0.03
breaks, prices = np.array([0, 800, 1600]), np.array([10, 9.2, 8.6])


def cost(Q: np.ndarray, c: np.ndarray) -> np.ndarray:
    """Return the weekly cost of ordering Q at the price c, by (8.2)."""
    T = np.log1p(theta * Q / D) / theta
    return (A + c * Q + h * (Q - D * T) / theta) / T


# %% tags=["hide-input"]
fig, ax = plt.subplots()
everywhere = np.linspace(50, 1900, 200)
for low, high, price in zip([50, 800, 1600], [800, 1600, 1900], prices, strict=True):
    offered = np.linspace(low, high, 100)
    ax.plot(everywhere, cost(everywhere, price), ":", color=GREY)
    ax.plot(offered, cost(offered, price), color=BLUE)
    ax.annotate(f"£{price:.2f}", (130, cost(200, price) - 18))
ax.plot(breaks[1:], cost(breaks[1:], prices[1:]), "o", color=BLUE)
ax.plot(breaks[1:], cost(breaks[1:], prices[:-1]), "o", color=BLUE, markerfacecolor="white")
ax.set(xlabel="order $Q$ (kg)", ylabel="cost (£ a week)", xlim=(0, 1900), ylim=(900, 1240))
report.show(
    "Three dotted bowls of cost against order, one for each price. A solid line follows the part "
    "of each that is on offer, and drops at 800 and at 1600 kilograms. Its lowest point is at 800, "
    "just below the bottom of the first bowl."
)

# %% [markdown]
# The solid line is what the grocer can have. In invlib, the price is a term that depends on the
# order.

# %%
cheese = invlib.Model(
    terms={"c": "if(order_quantity >= 1600, 8.6, if(order_quantity >= 800, 9.2, 10))"},
    demand=D,
    deterioration=theta,
    ordering_cost=A,
    holding_cost=h,
    unit_cost="c",
)
best = cheese.solve()
small = cheese.replace(terms={"c": "10"}).solve()

assert_allclose(best.order_quantity, 800)
assert_allclose(best.objective, cost(800, 9.2))
report.say(
    f"The grocer should order **{best.order_quantity:.0f} kg** every {best.cycle_time:.1f} weeks, "
    f"for £{best.objective:,.2f} a week. The best order at the full price, "
    f"{small.order_quantity:.0f} kg, costs £{small.objective:,.2f}."
)

# %% [markdown]
# ### Where the usual approximations fail
#
# One short cut is to ignore spoilage and use (8.1). A better one is to use (8.1) with the effective
# holding cost $h + c_j\theta$ of (2.5). Here is what each says that its three candidates cost, in
# pounds a week. We chose the prices to make it a close contest.

# %%
estimates, choices = {}, {}
for name, holding in {"no spoilage": h, "series": h + prices * theta}.items():
    orders = np.maximum(np.sqrt(2 * A * D / holding), breaks)
    estimates[name] = prices * D + A * D / orders + holding * orders / 2
    choices[name] = orders[estimates[name].argmin()]
estimates["exact"] = cost(np.maximum(small.order_quantity, breaks), prices)
lost = {
    name: cheese.solve(order_quantity=Q).objective - best.objective for name, Q in choices.items()
}
smooth_loss = cost(choices["series"], 10) - small.objective

assert [column.argmin() for column in estimates.values()] == [2, 0, 1]
assert 0 < smooth_loss < 0.01
report.table(pd.DataFrame({"price": prices} | estimates), digits=2)
report.say(
    f"The three methods choose three different prices. Ignoring spoilage orders "
    f"{choices['no spoilage']:,.0f} kg, and loses £{lost['no spoilage']:.2f} a week. The series "
    f"orders {choices['series']:.0f} kg, and loses £{lost['series']:.2f}. With no discounts on "
    "offer, that same order would have lost less than a penny."
)

# %% [markdown]
# Inside one bowl, an error in the cost moves the order a little, and the flat bottom forgives it.
# Between bowls nothing forgives it: the loss can be as large as the error itself. And the series is
# at its worst for the large orders that discounts invite. Use it to find candidates, and compare
# them by their exact costs.
#
# ## Several items in one store
#
# For the rest of the chapter cheese has one price, and we fold its spoilage into a holding cost of
# £0.40, which is accurate for small orders. It shares a cold room of $R = 1200$ litres with juice.
#
# | symbol | meaning | cheese (kg) | juice (packs) |
# |---|---|---|---|
# | $D_j$ | demand a week | 100 | 150 |
# | $A_j$ | ordering cost | £80 | £30 |
# | $h_j$ | holding cost a week | £0.40 | £0.10 |
# | $v_j$ | litres that a unit takes | 2 | 8 |
#
# Each item has shelves of its own, enough for a whole order. We want the least total variable cost,
# subject to the **constraint**
#
# $$
# v_1Q_1 + v_2Q_2 \le R.
# \tag{8.3}
# $$
#
# If the two EOQs fit, there is nothing to do. If not, the constraint **binds**. Imagine then that
# the room has no limit, but that each litre reserved costs a rent of $\lambda$ a week. The items no
# longer compete, and each minimises
#
# $$
# \frac{A_jD_j}{Q_j} + \frac{h_jQ_j}{2} + \lambda v_jQ_j.
# $$
#
# This is an EOQ cost with $h_j + 2\lambda v_j$ in place of $h_j$, so
#
# $$
# Q_j = \sqrt{\frac{2A_jD_j}{h_j + 2\lambda v_j}}.
# \tag{8.4}
# $$
#
# Raise $\lambda$ until these orders just fill the room. They are then optimal: any other orders
# that fit pay no more rent, so if they had a lower cost they would also have a lower cost plus
# rent, and nothing does.
#
# The rent $\lambda$ is called a **Lagrange multiplier**, or **shadow price**. It is the rate at
# which the least cost falls as the room grows, and so the most that one more litre is worth.

# %%
demands, charges = np.array([100, 150]), np.array([80, 30])
holdings, litres, R = np.array([0.4, 0.1]), np.array([2, 8]), 1200


def orders_at(rent: float) -> np.ndarray:
    """Return the two orders, by (8.4)."""
    return np.sqrt(2 * charges * demands / (holdings + 2 * rent * litres))


shadow = brentq(lambda rent: litres @ orders_at(rent) - R, 0, 10)

# %% [markdown]
# Two stocks are more than `demand` can describe, so we use invlib's
# [long form](../guide/models.md). Each stock has an interval and a slope, `conditions` holds the
# equations and constraints, and `minimise` is the objective. The cheese's cycle is `T`, and the
# juice's is a second decision.

# %%
room = invlib.Model(
    parameters={"R": R},
    stocks={
        "I1": {"over": [0, "T"], "slope": "-100"},
        "I2": {"over": [0, "T2"], "slope": "-150"},
    },
    terms={
        "Q1": "I1(0)",
        "Q2": "I2(0)",
        "V1": "(80 + 0.4*integral(I1, 0, T))/T",
        "V2": "(30 + 0.1*integral(I2, 0, T2))/T2",
    },
    conditions=["I1(T) = 0", "I2(T2) = 0", "2*Q1 + 8*Q2 <= R"],
    minimise="V1 + V2",
    decide={"T2": (0.05, 5)},
)
shared = room.solve()

assert_allclose([shared.terms["Q1"], shared.terms["Q2"]], orders_at(shadow), rtol=1e-5)
assert_allclose(shared.objective - room.solve(R=R + 1).objective, shadow, rtol=0.01)
report.say(
    f"Order {shared.terms['Q1']:.0f} kg of cheese and {shared.terms['Q2']:.0f} packs of juice, for "
    f"£{shared.objective:.2f} a week. One more litre is worth {100 * shadow:.1f}p a week."
)

# %% [markdown]
# ### Cutting every order alike
#
# The usual rule of thumb shrinks all the EOQs by the same factor until they fit. By (8.4) that is
# right only if $h_j/v_j$ is the same for every item.

# %%
eoqs = orders_at(0)
factor = R / (litres @ eoqs)
alike = np.sum(charges * demands / (factor * eoqs) + holdings * factor * eoqs / 2)
cuts = 1 - orders_at(shadow) / eoqs

assert cuts[0] < 1 - factor < cuts[1]
report.say(
    f"The rule cuts both orders by {1 - factor:.0%}. The optimum cuts the cheese by only "
    f"{cuts[0]:.0%}, and the bulky juice by {cuts[1]:.0%}. The rule costs £{alike:.2f} a week, "
    f"which is **{alike / shared.objective - 1:.0%} too much**."
)

# %% [markdown]
# ## A cap on carbon
#
# Take the cheese alone. A delivery emits $e_A = 120$ kg of carbon dioxide, and chilling a kilogram
# for a week emits $e_h = 0.1$ kg. Emissions per week have the same form as the variable cost,
#
# $$
# E(T) = \frac{e_A}{T} + \frac{e_hDT}{2},
# \tag{8.5}
# $$
#
# so they have a bowl of their own, with a least value of $E_0 = \sqrt{2e_Ae_hD}$. A cap
# $E \le \bar E$ is a quadratic inequality in $T$. It allows the cycles between
#
# $$
# T_\pm = \frac{\bar E \pm \sqrt{\bar E^2 - E_0^2}}{e_hD}.
# \tag{8.6}
# $$
#
# The best of them is the one nearest to the EOQ cycle. If $\bar E < E_0$ there are none, and the
# model is infeasible.

# %%
e_A, e_h, cap = 120, 0.1, 60
green = invlib.Model(
    parameters={"e_A": e_A, "e_h": e_h, "cap": cap},
    terms={"emissions": "(e_A + e_h*integral(I, 0, T))/T"},
    demand=D,
    ordering_cost=A,
    holding_cost=0.4,
    conditions=["emissions <= cap"],
)
capped, free = green.solve(), green.solve(cap=1000)
cut = 1 - cap / free.terms["emissions"]

assert_allclose(capped.cycle_time, (cap - np.sqrt(cap**2 - 2 * e_A * e_h * D)) / (e_h * D))
report.say(
    f"A cap of {cap} kg a week stretches the cycle from {free.cycle_time:.2f} weeks to "
    f"{capped.cycle_time:.2f}. Emissions fall by {cut:.0%}, and the variable cost rises by only "
    f"{capped.objective / free.objective - 1:.1%}."
)

# %% [markdown]
# The first cuts are nearly free, because the cost is flat at its optimum and the emissions are not.
# The last cuts are very dear, for the opposite reason.
#
# ## Explore
#
# Tighten the cap. The cost is drawn only for the cycles that it allows. Watch them close in, and
# compare the price of the first 5 kg saved with that of the last. Why does the lowest cap fail?

# %% tags=["hide-input"]
report.explorer(green, "cap", [48, 50, 52, 55, 60, 65, 70], label="cap (kg a week)")

# %% [markdown]
# ## Summary
#
# - Under an all-units discount the optimum is the bottom of a bowl or a price break. Compare the
#   candidates by their exact, whole costs.
# - A limit that binds acts like a rent. The rent at which the limit is just met is its shadow
#   price.
# - Items that share a store should not be cut alike: cut most where $v_j/h_j$ is largest.
# - A mild cap on carbon costs little, and too tight a cap leaves no policy at all.
#
# [The next chapter](warehouses.ipynb) lets a firm with too small a store rent a second.
#
# ## Exercises

# %% [markdown]
# ### Exercise 1 (pencil): A printer's paper
#
# A printer uses 200 reams a week. An order costs £40, holding a ream costs £0.10 a week, and
# nothing spoils. A ream costs £5, or £4.85 in orders of 800 or more, or £4.70 in orders of 2,000 or
# more. Cost each candidate, and find the best order.

# %% [markdown]
# #### Solution

# %% [markdown]
# Every bowl has its bottom at the EOQ of 400, which earns only the full price. So the candidates
# are 400 and the two breaks. Put each in (8.1), at its own price.

# %%
reams = np.array([400, 800, 2000])
weekly = 200 * np.array([5, 4.85, 4.7]) + 40 * 200 / reams + 0.1 * reams / 2
paper = cheese.replace(
    terms={"c": "if(order_quantity >= 2000, 4.7, if(order_quantity >= 800, 4.85, 5))"},
    demand=200,
    ordering_cost=40,
    deterioration=0,
).solve()

assert_allclose([paper.order_quantity, paper.objective], [reams[weekly.argmin()], weekly.min()])
report.say(
    f"They cost £{weekly[0]:,.0f}, £{weekly[1]:,.0f} and £{weekly[2]:,.0f} a week. "
    f"Order {paper.order_quantity:.0f} reams."
)

# %% [markdown]
# ### Exercise 2 (pencil): A better offer
#
# The dairy would like the grocer to take 1,600 kg at a time. Use (8.2) to find how long that order
# lasts, and the price at which it is as cheap as the grocer's best policy, of 800 kg.

# %% [markdown]
# #### Solution

# %% [markdown]
# Neither $T$ nor $J$ depends on the price. Set the cost equal to the best cost $C^*$, and solve:
# $c_2 = (C^*T - A - hJ)/Q$.

# %%
weeks = np.log1p(theta * 1600 / D) / theta
tempting = (best.objective * weeks - A - h * (1600 - D * weeks) / theta) / 1600

assert_allclose(cheese.replace(unit_cost=tempting).solve(T=weeks).objective, best.objective)
report.say(f"It lasts {weeks:.2f} weeks, and the price must fall to £{tempting:.3f} a kg.")

# %% [markdown]
# ### Exercise 3 (pencil): The price of a litre
#
# The juice has a cold room of 1,200 litres to itself. Find its best order, and use (8.4) to find
# the shadow price. A neighbour offers 400 more litres for £5.50 a week. Should the grocer accept?

# %% [markdown]
# #### Solution

# %% [markdown]
# The EOQ of 300 packs does not fit, so order the 150 that do. Rearranged, (8.4) says that
# $\lambda = (2AD/Q^2 - h)/(2v)$. But a shadow price is the worth of the *first* extra litre, and
# later ones are worth less. For a large step, compare the costs.

# %%
juice = invlib.Model(demand=150, ordering_cost=30, holding_cost=0.1)
now, nudged, larger = (
    juice.replace(conditions=[f"8*order_quantity <= {size}"]).solve().objective
    for size in (1200, 1201, 1600)
)
per_litre = (2 * 30 * 150 / 150**2 - 0.1) / (2 * 8)

assert_allclose(now - nudged, per_litre, rtol=0.01)
assert now - larger < 5.5 < 400 * per_litre
report.say(
    f"The shadow price is {100 * per_litre:.3f}p a litre, which suggests £{400 * per_litre:.2f} a "
    f"week. The true saving is £{now - larger:.2f}, so refuse."
)

# %% [markdown]
# ### Exercise 4 (computer): An incremental discount
#
# The dairy changes its terms: the first 300 kg of an order cost £10 each, and only the kilograms
# beyond those cost £8. Use `cheese.replace(terms={"c": ...})` with the average price of an order,
# and find the best policy. Why can the optimum of such a discount never be at the break?

# %% [markdown]
# #### Solution

# %% [markdown]
# Beyond the break the bill is $600 + 8Q$: a lower price and a higher ordering cost. The cost does
# not jump at the break. Its slope drops there, and a minimum at a corner needs a slope that rises.

# %%
average = "min(10, 8 + 600/order_quantity)"
stepped = cheese.replace(terms={"c": average}).solve()
beyond = cheese.replace(unit_cost=8, ordering_cost=A + 600).solve()

assert beyond.order_quantity > 300 and beyond.objective < small.objective
assert_allclose(stepped.order_quantity, beyond.order_quantity, rtol=1e-6)
report.say(f"Order {stepped.order_quantity:.0f} kg, for £{stepped.objective:,.2f} a week.")

# %% [markdown]
# ### Exercise 5 (pencil): A tax in place of the cap
#
# The cheese's cap of 60 kg is replaced by a tax of $\lambda$ pounds on each kilogram emitted. Find
# the best cycle as a function of $\lambda$, and the tax that gives the same cycle as the cap.
# Which would the grocer prefer?

# %% [markdown]
# #### Solution

# %% [markdown]
# The tax adds $\lambda e_A$ to the ordering cost and $\lambda e_h$ to the holding cost, here
# $h = 0.4$. So
#
# $$
# \begin{aligned}
# T^2 &= \frac{2(A + \lambda e_A)}{(h + \lambda e_h)D}, \\[1ex]
# \lambda &= \frac{hDT^2 - 2A}{2e_A - e_hDT^2}.
# \end{aligned}
# $$
#
# Put in the cycle $T_-$ of (8.6). This tax is the shadow price of the cap.

# %%
squared = D * capped.cycle_time**2
tax = (0.4 * squared - 2 * A) / (2 * e_A - e_h * squared)
taxed = green.replace(cap=1000, other_cost=f"{tax}*emissions*T").solve()

assert_allclose(taxed.cycle_time, capped.cycle_time, rtol=1e-6)
report.say(
    f"The tax is £{tax:.2f} a kg. The grocer prefers the cap: the policy is the same, but the tax "
    f"takes a further £{taxed.objective - capped.objective:.0f} a week."
)

# %% [markdown]
# ### Exercise 6 (computer): The carbon in the bin
#
# Equation (8.5) forgets that spoiled cheese had to be made. Suppose that making a kilogram emits
# 20 kg. Start from `green` with `cap=1000`, and put the spoilage back: `deterioration=0.03`,
# `deterioration_cost=10` and `holding_cost=0.1`. Add the carbon of the spoiled cheese to
# `emissions`. Does stretching the cycle from 2 weeks to 2.5 still cut them?

# %% [markdown]
# #### Solution

# %% [markdown]
# A cycle loses $\theta J$ kilograms, so $e_h$ becomes $e_h + 20\theta$, just as $h$ became
# $h + c\theta$. That moves the cleanest cycle to the other side of the cheapest.

# %%
binned = green.replace(
    cap=1000,
    deterioration=0.03,
    deterioration_cost=10,
    holding_cost=0.1,
    terms={"emissions": "(e_A + (e_h + 20*0.03)*integral(I, 0, T))/T"},
)
before, after = binned.sweep(T=[2, 2.5])["emissions"]

assert after > before
assert np.sqrt(2 * e_A / ((e_h + 20 * 0.03) * D)) < binned.solve().cycle_time
report.say(f"No: emissions rise from {before:.0f} kg a week to {after:.0f}.")

# %% [markdown]
# ### Exercise 7 (pencil): Taking turns
#
# Constraint (8.3) reserves room for both orders at once. Suppose instead that cheese and juice
# share shelves and a cycle $T$, and that the juice arrives a time $xT$ after the cheese. Write
# $a = v_1D_1$ and $b = v_2D_2$. Find the space in use just after each delivery, the best $x$, and
# the longest cycle that fits in 1,200 litres. Does it beat the optimum of the text?

# %% [markdown]
# #### Solution

# %% [markdown]
# When the cheese arrives, the juice has $xT$ to run, so they fill $(a + bx)T$. When the juice
# arrives they fill $(a(1 - x) + b)T$. One peak rises with $x$ and the other falls, so make them
# equal: $x = b/(a + b)$. Both are then $T(a^2 + ab + b^2)/(a + b)$.

# %%
a, b = litres * demands
turn = R * (a + b) / (a**2 + a * b + b**2)
in_turns = room.solve(R=10_000, T=turn, T2=turn).objective

assert_allclose((a + b * b / (a + b)) * turn, R)
assert turn < np.sqrt(2 * charges.sum() / (holdings @ demands)) and in_turns > shared.objective
report.say(
    f"With $x = {b / (a + b):.3f}$ the cycle can be {turn:.3f} weeks, and costs £{in_turns:.2f} a "
    f"week against £{shared.objective:.2f}. Taking turns saves space, but these items are too "
    "unlike to share a cycle."
)

# %% [markdown]
# ### Exercise 8 (computer): By the van load
#
# *Open-ended.* The dairy drops its discounts, charges £10 a kg, and sends the cheese in vans that
# hold $L$ kg. An order costs £30, and £50 for each van, full or not. With `cheese.replace`,
# `parameters={"L": 100}` and `ceil(order_quantity/L)`, find the best order for vans from 40 kg to
# 300 kg. When does a van travel part empty? State a rule, and try to prove it or to break it.

# %% [markdown]
# #### Solution

# %%
vans = cheese.replace(
    parameters={"L": 100}, unit_cost=10, ordering_cost="30 + 50*ceil(order_quantity/L)"
).sweep(L=[40, 60, 100, 150, 300])
loads = vans["order_quantity"] / vans["L"]

assert_allclose(loads[:4], loads[:4].round(), rtol=1e-6)
assert_allclose(vans["order_quantity"][4], small.order_quantity, rtol=1e-6)
report.table(pd.DataFrame({"$L$": vans["L"], "order": vans["order_quantity"], "vans": loads}), 1)

# %% [markdown]
# Here a van travels part empty only when one is more than enough. Full vans cost $50/L$ a kilogram,
# and part loads more. The cost therefore lies on or above the bowl of a model with an ordering cost
# of £30 and a unit cost of $10 + 50/L$, and touches it at full loads. So a part load is beaten by
# any full load that lies between it and the bottom of that bowl.
#
# A part load can win only between the two full loads on either side of the bottom. In the table
# that happens in the first van. Can you make it the second? Try a much smaller charge for each van.

# %% [markdown]
# ## Notes on sources
#
# Xi Chen, Saif Benjaafar and Adel Elomri show in "The carbon-constrained EOQ" (*Operations Research
# Letters*, 2013, 172–179) that changing the order alone can cut emissions by more, in proportion,
# than it raises cost. They also treat taxes and other regulations. We have read only the abstract.
# The methods for discounts and for a shared store are standard, and are derived here afresh.
