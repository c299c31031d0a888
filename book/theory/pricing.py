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
# # Pricing, markdowns and preservation
#
# Shops cut the price of goods as they age. This chapter finds the best price for every age, and
# then asks how much of its gain a single markdown can win. It turns out that goods which *look*
# older call for a falling price, and goods which are *lost* call for a rising one. Last, the shop
# pays to slow the ageing, and decides price, cycle and spending together.
#
# **You need** the full cost of a sale and preservation from [deterioration](deterioration.ipynb),
# and the choice of one price from [demand](demand.ipynb).

# %%
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from numpy.testing import assert_allclose
from scipy.integrate import quad
from scipy.optimize import minimize_scalar

import invlib
from invlib import report
from invlib.style import BLUE, GREEN, GREY, ORANGE

report.use_style()

# %% [markdown]
# ## A florist's tulips
#
# Here is a made-up problem. A florist sells tulips by the bunch, and never runs out. Customers can
# see how old the flowers are, and will pay less for older ones. At age $t$ and price $p$, demand is
#
# $$
# D = \eta\,(\bar p - \omega t - p).
# \tag{11.1}
# $$
#
# | symbol | meaning | value |
# |---|---|---|
# | $\bar p$ | the most that anyone pays for a fresh bunch | £12 |
# | $\omega$ | **staling**: the daily fall in what customers will pay | £1 a day |
# | $\eta$ | sales lost for each £1 on the price | 10 bunches a day |
# | $A$ | ordering cost | £150 |
# | $c$ | unit cost | £4 a bunch |
# | $h$ | holding cost | £0.10 per bunch per day |
#
# No bunch is thrown away yet. Here are two ways to sell a delivery of 75 bunches.

# %% tags=["hide-input"]
age = np.linspace(0, 3, 301)
at_eight = 75 - (40 * age - 5 * age**2)
with_cut = at_eight - 20 * np.maximum(age - 1.5, 0)
fig, ax = plt.subplots()
ax.plot(age, at_eight, "--", color=ORANGE, label="£8 throughout")
ax.plot(age[with_cut >= 0], with_cut[with_cut >= 0], color=BLUE, label="£8, then £6")
ax.axvline(1.5, color=GREY, linestyle=":", label="markdown")
ax.set(xlabel="age $t$ (days)", ylabel="stock (bunches)", xlim=(0, 3.05), ylim=(0, 80))
ax.legend(loc="upper right")
report.show(
    "Stock against age. At one price the curve flattens as the flowers age and sales slow. After "
    "a markdown half-way through, it steepens again and reaches zero sooner."
)

# %% [markdown]
# The markdown clears the shelf sooner for fresh flowers, and takes less for each bunch. Is it worth
# it?
#
# ## A price for every age
#
# Suppose first that the florist can change the price at every moment. A bunch sold at age $t$ has
# been bought and stored, so its full cost (2.11) is $w(t) = c + ht$. The profit of a cycle is
#
# $$
# G = \int_0^T \bigl(p - w(t)\bigr)\,D\,dt - A.
# $$
#
# The order is whatever will be sold, so the price at one age has no effect on the profit at
# another. We can choose each price by itself. Let
#
# $$
# \Delta(t) = \bar p - \omega t - w(t)
# $$
#
# be the gap between the most that anyone will pay and the full cost. Completing the square in $p$,
#
# $$
# (p - w)\,D = \frac{\eta\Delta^2}{4} - \eta\,(p - p^*)^2,
# \tag{11.2}
# $$
#
# where
#
# $$
# p^*(t) = \frac{\bar p - \omega t + w(t)}{2}.
# \tag{11.3}
# $$
#
# The best price is halfway between the two, as in (3.6). It falls by $(\omega - h)/2$ a day:
# *the florist gives back only about half of what the flowers lose in value.*
#
# At that price the last term of (11.2) is zero. The gap closes by $\omega + h$ a day, so the
# integral is easy, and the profit per day is
#
# $$
# \Pi_\infty = \frac{\eta\left[\Delta(0)^3 - \Delta(T)^3\right]}{12\,(\omega + h)\,T} - \frac AT.
# \tag{11.4}
# $$
#
# By (1.6), the cycle should end when the rate of profit, $\eta\Delta(T)^2/4$, has fallen to this
# average. That is well before the flowers become unsaleable.
#
# To check this, we let `invlib` choose any straight line of prices. A **term** gives a formula a
# name, so that the price need be written only once.

# %%
p_bar, omega, eta, A, c, h = 12, 1, 10, 150, 4, 0.1


def gap(t: float) -> float:
    """Return the most that anyone pays at age t, less the full cost of a sale."""
    return p_bar - omega * t - (c + h * t)


def ideal_profit(T: float) -> float:
    """Return (11.4)."""
    return eta * (gap(0) ** 3 - gap(T) ** 3) / (12 * (omega + h) * T) - A / T


T_star = minimize_scalar(lambda T: -ideal_profit(T), bracket=(1, 3, 6)).x

tulips = invlib.Model(
    parameters={"eta": eta, "p_bar": p_bar, "omega": omega, "theta": 0},
    terms={"asked": "p0 - cut * t"},
    demand="eta * (p_bar - omega * t - asked)",
    price="asked",
    deterioration="theta",
    ordering_cost=A,
    unit_cost=c,
    holding_cost=h,
    decide={"p0": (c, p_bar), "cut": (-2, 2)},
)
best = tulips.solve()

assert_allclose(best.decided["p0"], (p_bar + c) / 2, rtol=1e-6)
assert_allclose(best.decided["cut"], (omega - h) / 2, rtol=1e-6)
assert_allclose(best.cycle_time, T_star, rtol=1e-6)
assert_allclose(best.objective, eta * gap(T_star) ** 2 / 4, rtol=1e-6)
report.say(
    f"The florist should start at **£{best.decided['p0']:.2f}, take off "
    f"£{best.decided['cut']:.2f} a day**, and order every {T_star:.2f} days. This earns "
    f"£{best.objective:.2f} a day."
)

# %% [markdown]
# ## One markdown
#
# Nobody relabels flowers every minute. Suppose that there are only $n$ prices in a cycle. By
# (11.2), any price loses $\eta$ times its squared distance from $p^*$. So we are fitting a
# staircase to a straight line, by least squares.
#
# The best price for a step is the line's value at its middle. On a step of length $L$, the loss is
# then
#
# $$
# \begin{aligned}
# &\eta\int_{-L/2}^{L/2} \left(\frac{\omega - h}{2}\,u\right)^2 du \\[1ex]
# &\qquad = \frac{\eta\,(\omega - h)^2L^3}{48}.
# \end{aligned}
# $$
#
# Lengths that add up to $T$ have the least sum of cubes when they are equal. With $L = T/n$, the
# profit per day is
#
# $$
# \Pi_n = \Pi_\infty - \frac{\eta\,(\omega - h)^2\,T^2}{48\,n^2}.
# \tag{11.5}
# $$
#
# The loss falls as $1/n^2$. For a given cycle, *one markdown, made half-way, wins three quarters of
# all that changing the price can win.*
#
# In `invlib`, `if` makes the step. The markdown time `tm` is a decision whose bounds use `T`.

# %%
marked = tulips.replace(
    terms={"asked": "if(t < tm, p1, p2)"},
    decide={"p1": (c, p_bar), "p2": (c, p_bar), "tm": (0, "T")},
)
two = marked.solve()
one = tulips.solve(cut=0)


def stepped_profit(T: float, n: int) -> float:
    """Return (11.5)."""
    return ideal_profit(T) - eta * (omega - h) ** 2 * T**2 / (48 * n**2)


for n, policy in [(1, one), (2, two)]:
    found = minimize_scalar(lambda T, n=n: -stepped_profit(T, n), bracket=(1, 3, 6))
    assert_allclose([policy.cycle_time, policy.objective], [found.x, -found.fun], rtol=1e-6)
assert_allclose(two.decided["tm"], two.cycle_time / 2, rtol=1e-5)
report.say(
    f"Charge **£{two.decided['p1']:.2f}, and £{two.decided['p2']:.2f} after "
    f"{two.decided['tm']:.2f} days**. The best markdown is only "
    f"{1 - two.decided['p2'] / two.decided['p1']:.0%}."
)

# %% tags=["hide-input"]
fig, ax = plt.subplots()
ax.plot([0, T_star], [8, 8 - best.decided["cut"] * T_star], color=BLUE, label="every age its price")
steps = [two.decided["p1"], two.decided["p2"], two.decided["p2"]]
edges = [0, two.decided["tm"], two.cycle_time]
ax.step(edges, steps, "--", where="post", color=ORANGE, label="one markdown")
ax.plot([0, one.cycle_time], [one.decided["p0"]] * 2, "-.", color=GREEN, label="one price")
ax.set(xlabel="age $t$ (days)", ylabel="price (£)")
ax.legend(loc="upper right")
report.show(
    "Price against age. The ideal price is a falling line. The best single price crosses it near "
    "the middle of the cycle, and each of the two steps of a markdown crosses it near its middle."
)

# %% [markdown]
# ### The usual approximation
#
# The usual short cut is to set the price first, as if every bunch were sold fresh at its invoice
# cost. That gives $(\bar p + c)/2$, which we call the *fresh price*. The cycle is chosen
# afterwards. Here are all four policies, each with its own best cycle.

# %%
fresh_price = {"p0": (p_bar + c) / 2, "cut": 0}
fresh = tulips.solve(**fresh_price)

policies = {
    "every age its price": best,
    "one markdown": two,
    "one price": one,
    "fresh price": fresh,
}
rows = [
    (name, policy.cycle_time, policy.objective, 100 * (1 - policy.objective / best.objective))
    for name, policy in policies.items()
]

assert one.objective - fresh.objective > 2 * (best.objective - one.objective)
report.table(pd.DataFrame(rows, columns=["policy", "$T$", "profit (£)", "loss (%)"]), digits=2)

# %% [markdown]
# Getting the *level* of the price right is worth more than twice as much as all the markdowns. The
# fresh price is right at the first instant and too high ever after, so its errors are all on one
# side. Be wary of a study that credits a markdown with a large gain: ask whether its single price
# was optimised too.
#
# ## Staling is not spoilage
#
# Now let a share $\theta$ of the bunches droop each day, and be thrown away. Nothing in (11.2) or
# (11.3) used the form of $w$, so both still hold. With $h_e = h + c\theta$, the full cost (2.11) is
#
# $$
# w(t) = c + \frac{h_e}{\theta}\left(e^{\theta t} - 1\right),
# $$
#
# and the best price changes at the rate
#
# $$
# \frac{dp^*}{dt} = \frac{h_e\,e^{\theta t} - \omega}{2}.
# \tag{11.6}
# $$
#
# Staling pulls the price down. **Spoilage pushes it up.** To sell one bunch late, the florist must
# buy more than one, so late sales are the dear ones. If the survivors are as good as new, she
# should sell cheaply *early*, before they can droop.

# %%
theta = 0.12
h_e = h + c * theta


def ideal_price(t: float, omega: float, theta: float) -> float:
    """Return (11.3) for goods that spoil."""
    return (p_bar - omega * t + c + (h + c * theta) * np.expm1(theta * t) / theta) / 2


drooping = marked.solve(omega=0, theta=theta)
p1, p2, tm = (drooping.decided[name] for name in ("p1", "p2", "tm"))

for price, start, end in [(p1, 0, tm), (p2, tm, drooping.cycle_time)]:
    assert_allclose(price, quad(ideal_price, start, end, (0, theta))[0] / (end - start), rtol=1e-6)
assert p2 > p1
report.say(
    f"With $\\theta = {theta}$ and no staling, the best two prices are £{p1:.2f} and then "
    f"£{p2:.2f}. Each is the mean of $p^*$ over its step. The markdown is a mark-up."
)

# %% tags=["hide-input"]
fig, ax = plt.subplots()
ax.plot(age, ideal_price(age, 0, theta), "--", color=ORANGE, label="spoilage only")
ax.plot(age, ideal_price(age, omega, theta), "-.", color=GREEN, label="both")
ax.plot(age, (p_bar + c - (omega - h) * age) / 2, color=BLUE, label="staling only")
ax.set(xlabel="age $t$ (days)", ylabel="best price $p^*$ (£)")
ax.legend(loc="upper left")
report.show(
    "Three paths of the best price start from the same point. With spoilage only it rises, with "
    "staling only it falls, and with both it falls more gently and begins to level off."
)

# %% [markdown]
# So a rate $\theta$ cannot stand in for a loss of looks. Here is what it costs to make that
# mistake: we take the two prices that suit spoilage, and use them on flowers that only stale.
# Each holds for half of the cycle, and the cycle is the best for them.

# %%
mistaken = marked.replace(terms={"asked": f"if(t < T / 2, {p1}, {p2})"}, decide={}).solve()

assert mistaken.objective < fresh.objective
report.say(
    f"The florist earns £{mistaken.objective:.2f} a day instead of £{two.objective:.2f}, a loss "
    f"of {1 - mistaken.objective / two.objective:.0%}."
)

# %% [markdown]
# ## Paying to stay fresh
#
# Return to flowers that only stale, with a price for every age. A cold cabinet that costs $\xi$
# pounds a day slows the staling, in the manner of (2.16):
#
# $$
# \omega(\xi) = \omega_0\,e^{-\gamma\xi}, \qquad \gamma = 0.08.
# $$
#
# The profit is (11.4) less $\xi$. To find the best $\xi$, imagine that $\omega$ falls by a small
# amount $\varepsilon$. The florist could add $\varepsilon t$ to the price at age $t$, and sell just
# as many. She could adjust her other decisions too, but they are at an optimum, where small changes
# gain nothing to first order. So her profit per day rises by $(\varepsilon/T)\int_0^T tD\,dt$.
#
# One more pound lowers $\omega$ by $\gamma\omega$, and the last pound must earn a pound:
#
# $$
# \frac1T\int_0^T \omega t\,D\,dt = \frac1\gamma.
# \tag{11.7}
# $$
#
# The left side is the value that the flowers sold in a day have lost by ageing. *Spend until that
# is down to $1/\gamma$.* It is the rule (2.18) with lost value in place of waste, and here it is
# exact.

# %%
gamma = 0.08
cooled = tulips.replace(
    terms={
        "asked": "p0 - cut * t",
        "staling": "omega * exp(-gamma * xi)",
        "sales": "eta * (p_bar - staling * t - asked)",
        "lost": "integral(staling * t * sales, 0, T) / T",
    },
    demand="sales",
    other_cost="xi * T",
    parameters={"gamma": gamma},
    decide={"p0": (c, p_bar), "cut": (-2, 2), "xi": (0, 80)},
)
cool = cooled.solve()

assert_allclose(cool.terms["lost"], 1 / gamma, rtol=1e-5)
assert_allclose(cool.decided["cut"], (cool.terms["staling"] - h) / 2, atol=1e-6)
report.say(
    f"The florist should spend **£{cool.decided['xi']:.2f} a day**. Staling falls to "
    f"£{cool.terms['staling']:.2f} a day, so the best price is almost level. The cabinet has "
    f"taken the place of the markdown."
)

# %% [markdown]
# An investment is usually appraised with everything else left as it is. Compare that with
# choosing the prices afresh, and then the cycle too.

# %%
appraisals = {
    "spending only": cooled.solve(T=best.cycle_time, **best.decided),
    "and prices": cooled.solve(T=best.cycle_time),
    "and cycle": cool,
}
rows = [
    (name, policy.decided["xi"], policy.cycle_time, policy.objective - best.objective)
    for name, policy in appraisals.items()
]
gains = pd.DataFrame(rows, columns=["chosen afresh", r"$\xi$ (£)", "$T$", "gain (£ a day)"])

assert gains.iloc[:, 1].is_monotonic_increasing
assert gains.iloc[0, -1] < 2 / 3 * gains.iloc[-1, -1]
report.table(gains, digits=2)

# %% [markdown]
# The usual appraisal buys too little cooling, and misses over a third of the gain.
#
# ## Explore
#
# Move the slider to change how fast the tulips stale, with no cabinet. The optimum starts at `p0`
# and takes off `cut` a day. Its rival keeps the fresh price, with the best cycle for that price.
# Why does `p0` never move? How fast must flowers stale before the fresh price loses 5%?

# %% tags=["hide-input"]
report.explorer(
    tulips,
    "omega",
    [0.4, 0.6, 0.8, 1, 1.2, 1.4],
    printed=fresh_price,
    label="staling ω (£ a day)",
    rival="Fresh price",
)

# %% [markdown]
# ## Where the papers use this
#
# None of the five papers chooses a price.
#
# - [linear-decay-epq](../../notebooks/linear-decay-epq.ipynb) sells at a discount once the stock
#   starts to spoil. The discount draws no more customers, so it is a cost and not a decision.
# - [preservation-eoq](../../notebooks/preservation-eoq.ipynb) lowers its rate of spoilage by
#   preservation, but does not charge for it. It can show what preservation saves, but not how much
#   to buy.
#
# ## Summary
#
# - With linear demand, the best price at each age is halfway between the full cost of a sale and
#   the most that anyone will pay.
# - A wrong price loses in proportion to the square of its error. The level matters most, and one
#   markdown wins three quarters of the rest.
# - Staling calls for a falling price, and spoilage for a rising one.
# - Preservation, prices and the cycle should be chosen together.
#
# [The next chapter](horizon.ipynb) lets demand change from one cycle to the next.
#
# ## Exercises

# %% [markdown]
# ### Exercise 1 (pencil): A baker's cakes
#
# A baker makes cakes every 4 days. Demand is (11.1) with $\bar p = 20$, $\omega = 2$ and
# $\eta = 3$. A cake costs £6 to make, and £0.40 a day to keep. None spoils. Find the best price
# for each age, the best single price, and the best two prices.

# %% [markdown]
# #### Solution

# %% [markdown]
# By (11.3), $p^*(t) = 13 - 0.8t$. A single price should be its value at the middle of the cycle,
# $t = 2$. Two prices should be its values at $t = 1$ and $t = 3$, with the change at $t = 2$.

# %%
bakery = {"p_bar": 20, "omega": 2, "eta": 3, "unit_cost": 6, "holding_cost": 0.4}
cakes = marked.replace(**bakery, decide={"p1": (6, 20), "p2": (6, 20), "tm": (0, "T")})
pair = cakes.solve(T=4).decided
single = tulips.replace(**bakery).solve(T=4, cut=0).decided["p0"]

assert_allclose([single, pair["p1"], pair["p2"]], 13 - 0.8 * np.array([2, 1, 3]), rtol=1e-6)
report.say(f"One price: £{single:.2f}. Two: £{pair['p1']:.2f} and then £{pair['p2']:.2f}.")

# %% [markdown]
# ### Exercise 2 (pencil): The cost of a label
#
# The florist orders every 3 days, and no flowers spoil. Each markdown takes £1 of her time. Use
# (11.5) to find how many prices she should use in a cycle. Above what cost of relabelling should
# she keep to one?

# %% [markdown]
# #### Solution

# %% [markdown]
# Multiply (11.5) by $T$. A cycle with $n$ prices loses $L_1/n^2$, where
# $L_1 = \eta(\omega - h)^2T^3/48$, and pays for $n - 1$ markdowns. The first markdown saves
# $3L_1/4$, and the second only $L_1/4 - L_1/9 = 5L_1/36$.

# %%
loss = eta * (omega - h) ** 2 * 3**3 / 48
count = min(range(1, 10), key=lambda n: loss / n**2 + (n - 1))
saved = 3 * (marked.solve(T=3).objective - tulips.solve(T=3, cut=0).objective)

assert_allclose(saved, 3 * loss / 4)
report.say(
    f"The first saves £{saved:.2f} a cycle and the second £{5 * loss / 36:.2f}, so she should use "
    f"{count} prices. If relabelling cost more than £{saved:.2f}, she should use one."
)

# %% [markdown]
# ### Exercise 3 (computer): Half price on the last day
#
# Another florist has the same demand and costs. He orders every 3 days, charges £8, and sells at
# half price on the last day. Use `marked.solve`, with `T`, `tm`, `p1` and `p2`, to find his profit.
# Compare it with keeping the price at £8. What should he charge on the last day?

# %% [markdown]
# #### Solution

# %% [markdown]
# Leave out `p2` to have it chosen. It should be $p^*$ at the middle of the last day. Half price is
# further below that than £8 is above it, so by (11.2) it is worse than no markdown at all.

# %%
habit = {"T": 3, "tm": 2, "p1": 8}
halved, kept = (marked.solve(**habit, p2=price).objective for price in (4, 8))
chosen = marked.solve(**habit)

assert halved < kept < chosen.objective
assert_allclose(chosen.decided["p2"], 8 - 2.5 * (omega - h) / 2)
report.say(
    f"Half price earns £{halved:.2f} a day, and no markdown £{kept:.2f}. A last-day price of "
    f"£{chosen.decided['p2']:.3f} earns £{chosen.objective:.2f}."
)

# %% [markdown]
# ### Exercise 4 (pencil): When the price turns
#
# The tulips stale at $\omega = 1$, and also spoil.
#
# 1. At $\theta = 0.15$, at what age is the best price lowest?
# 2. Above what $\theta$ does it never fall at all?

# %% [markdown]
# #### Solution

# %% [markdown]
# The slope (11.6) is zero at $t = \ln(\omega/h_e)/\theta$. It only ever rises, so the price never
# falls if it does not fall at first: $h_e \ge \omega$, or $\theta \ge (\omega - h)/c$.

# %%
turn = np.log(omega / (h + c * 0.15)) / 0.15
lowest = minimize_scalar(ideal_price, bracket=(0, 2, 6), args=(omega, 0.15)).x
edge = (omega - h) / c

assert_allclose(lowest, turn, rtol=1e-5)
assert tulips.solve(theta=edge).decided["cut"] < 0
report.say(f"1. At {turn:.2f} days.\n2. Above $\\theta = {edge:.3f}$.")

# %% [markdown]
# ### Exercise 5 (pencil): Too many tulips
#
# By mistake, 130 bunches arrive. They are paid for and cannot be sent back, and the next delivery
# is in 3 days. None spoils, and the price may change at every moment.
#
# 1. Show that the best prices are (11.3) with some number $\lambda$ in place of $c$, and find it.
# 2. What should the florist do if 170 arrive? Throwing a bunch away is free.

# %% [markdown]
# #### Solution

# %% [markdown]
# What she paid no longer matters. But a bunch sold now cannot be sold later, so one more sale must
# add the same amount $\lambda$ at every age. Otherwise she would gain by moving a sale. It adds its
# price, less its holding cost and the cut in price that wins it: $p - ht - D/\eta = \lambda$.
# Solved for $p$, this is (11.3) with $\lambda$ for $c$. Sales are
#
# $$
# \frac\eta2\int_0^3 \bigl(\bar p - \lambda - (\omega + h)\,t\bigr)\,dt,
# $$
#
# which is $155.25 - 15\lambda$. Set this equal to the stock. With 170 bunches $\lambda$ would be
# negative, and the bin does better. She should put $\lambda = 0$, and throw the rest away at once.

# %%
worth = (155.25 - 130) / 15
paid_for = tulips.replace(unit_cost=0)
clearing, glut = paid_for.solve(T=3, order_quantity=130), paid_for.solve(T=3)

assert_allclose(clearing.decided["p0"], (p_bar + worth) / 2, rtol=1e-5)
assert_allclose(glut.order_quantity, 155.25, rtol=1e-6)
report.say(
    f"1. $\\lambda = {worth:.2f}$. She starts at £{clearing.decided['p0']:.2f}, and still takes "
    f"off £{clearing.decided['cut']:.2f} a day. A glut calls for a lower price from the start.\n"
    f"2. Start at £{glut.decided['p0']:.2f}, and throw away about "
    f"{170 - glut.order_quantity:.0f} bunches."
)

# %% [markdown]
# ### Exercise 6 (computer): A day or a cycle?
#
# A report on the cabinet defines $\xi$ as spending per day, but adds it to the cost of a cycle
# without multiplying by $T$. Solve the report's model, `cooled.replace(other_cost="xi")`. What
# profit does it claim, and what would its policy really earn?

# %% [markdown]
# #### Solution

# %% [markdown]
# The report pays for one day's cooling in each cycle, so cooling looks cheap. Put its decisions
# into the right model to price them. A check of units would have caught the slip: $A$ is in pounds,
# and $\xi$ in pounds a day.

# %%
claimed = cooled.replace(other_cost="xi").solve()
earned = cooled.solve(T=claimed.cycle_time, **claimed.decided)
unpaid = claimed.decided["xi"] * (1 - 1 / claimed.cycle_time)

assert_allclose(claimed.objective - earned.objective, unpaid)
assert earned.objective < cool.objective < claimed.objective
report.say(
    f"It spends £{claimed.decided['xi']:.0f} a day and claims £{claimed.objective:.2f}. It would "
    f"earn £{earned.objective:.2f}, where the best policy earns £{cool.objective:.2f}."
)

# %% [markdown]
# ### Exercise 7 (computer): A cabinet not worth having
#
# Use `cooled.solve(xi=0)` and the term `lost` to predict, from (11.7), the least $\gamma$ at which
# the first pound of cooling pays. Then solve `cooled` for a $\gamma$ that is 10% lower, and for one
# that is 10% higher. What must you assume for the prediction to settle the matter?

# %% [markdown]
# #### Solution

# %% [markdown]
# The first pound earns $\gamma$ times the value lost without cooling, so it pays if $\gamma$
# exceeds the reciprocal of that value. This is a local test. It settles the matter only if later
# pounds earn less than the first, and they might not: slower staling brings a longer cycle and more
# sales, and so more value to protect. The solver looks at the whole range.

# %%
least = 1 / cooled.solve(xi=0).terms["lost"]
below, above = (cooled.solve(gamma=share * least).decided["xi"] for share in (0.9, 1.1))

assert below < 1e-6 < above
report.say(
    f"The first pound pays above $\\gamma = {least:.4f}$. At 10% less, the best spending is "
    f"nothing. At 10% more, it is £{above:.2f} a day."
)

# %% [markdown]
# ### Exercise 8 (computer): Another way to age
#
# *Open-ended.* In (11.1), age lowers what every customer will pay. Suppose instead that some
# customers will not look at older flowers, and that the rest pay as before:
# $D = \eta(\bar p - p)e^{-\nu t}$. Change the `demand` of `tulips`, with $\nu = 0.35$, and find the
# best prices. Sales fall with age in both models. What would you ask the florist to try, to tell
# which is true?

# %% [markdown]
# #### Solution

# %% [markdown]
# The factor $e^{-\nu t}$ multiplies the profit at age $t$ whatever the price, so it has no effect
# on the best price. That is $(\bar p + w)/2$, which *rises* by $h/2$ a day.

# %%
shunned = tulips.replace(demand="eta * (p_bar - asked) * exp(-0.35 * t)").solve()

assert_allclose([shunned.decided["p0"], shunned.decided["cut"]], [8, -h / 2], atol=1e-5)
report.say(
    f"Start at £{shunned.decided['p0']:.2f}, and add £{-shunned.decided['cut']:.2f} a day. There "
    f"is no markdown."
)

# %% [markdown]
# Sales at one price can hardly tell the two apart, yet they give opposite advice. She must vary the
# price. Under (11.1), £1 off wins the same number of extra sales at every age. Here it wins the
# same *percentage*. Neither model has customers who learn to wait for the markdown, and those would
# count against it in both.

# %% [markdown]
# ## Notes on sources
#
# We derived this chapter's results from (11.1), and claim no novelty for them. There is a large
# literature on pricing goods that age, which we have not consulted. The exponential effect of
# spending is an assumption, as it was in [deterioration](deterioration.ipynb).
