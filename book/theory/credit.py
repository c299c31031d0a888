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
# # Trade credit
#
# So far the supplier has been paid on delivery. Most suppliers allow some weeks to pay, and papers
# call this **trade credit**, or a *permissible delay in payments*. This chapter finds what the
# delay is worth and how it changes the order. The model has two *cases*: one formula for
# the cost holds for short cycles and another for long ones. We then test the way in which such
# models count interest against a present value.
#
# **You need** the [EOQ](eoq.ipynb), the full cost of a sale from
# [deterioration](deterioration.ipynb), and [present values](discounting.ipynb).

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
# ## An importer's olive oil
#
# A made-up importer, with other costs than the one in chapter 5, sells olive oil by the tin, for
# cash. The mill wants its money a time $M$ after each delivery. Time is in years, as interest rates
# are.
#
# | symbol | meaning | value |
# |---|---|---|
# | $D$ | demand | 1,200 tins a year |
# | $A$ | ordering cost | £72 |
# | $c$, $p$ | unit cost; selling price | £20; £40 |
# | $h$ | holding cost, *without* interest | £1 per tin per year |
# | $M$ | credit period | 0.1 years |
# | $i_e$ | interest earned on a deposit | 5% a year |
# | $i_c$ | interest charged on a loan | 15% a year |
#
# The usual model counts simple interest by two rules.
#
# 1. **Until the bill is due**, the takings lie in the bank and earn $i_e$.
# 2. **After it is due**, the stock that is still unsold is financed by a loan, at $i_c$.
#
# Each interest is a rate times an area. If the oil is gone before the bill comes, there is no loan.

# %% tags=["hide-input"]
fig, axes = plt.subplots(1, 2, sharey=True)
for ax, cycle, title in zip(axes, [0.06, 0.2], ["$T < M$", "$T > M$"], strict=True):
    before, after = np.linspace(0, 0.1, 51), np.linspace(0.1, max(cycle, 0.1), 2)
    banked, owed = 40 * 1200 * np.minimum(before, cycle), 20 * 1200 * (after[-1] - after)
    ax.fill_between(before, banked, color=GREEN, alpha=0.25, label="takings: earn $i_e$")
    ax.fill_between(after, owed, fc="none", ec=ORANGE, hatch="//", label="loan: pays $i_c$")
    ax.plot([0, cycle], [20 * 1200 * cycle, 0], color=BLUE, label="stock, at cost")
    ax.axvline(0.1, color=GREY, linestyle=":")
    ax.set(title=title, xlabel="time (years)", xlim=(0, 0.21), ylim=(0, 5000))
    ax.set_xticks([0, cycle, 0.1], ["0", "$T$", "$M$"])
axes[0].set(ylabel="money (£)")
fig.legend(*axes[1].get_legend_handles_labels(), loc="outside lower center", ncols=3)
report.show(
    "Two panels of money against time. In a short cycle the takings rise until the stock is gone, "
    "and stay level until the bill is due. In a long cycle they rise until the bill is due, and "
    "a hatched triangle under the remaining stock marks the loan."
)

# %% [markdown]
# ## One cost, two cases
#
# Follow one tin of oil, sold at time $u$. If $u < M$, its price earns interest for a time $M - u$.
# If $u > M$, its cost is borrowed for a time $u - M$. Write $x^+$ for $\max(x, 0)$. The full cost
# of the sale is
#
# $$
# \begin{aligned}
# w(u) = {} & c + hu + c\,i_c\,(u - M)^+ \\
#           & - p\,i_e\,(M - u)^+.
# \end{aligned}
# \tag{7.1}
# $$
#
# This is a line with a bend at $M$. Its slopes before and after the bend act as holding costs:
#
# $$
# h_1 = h + p\,i_e, \qquad h_2 = h + c\,i_c.
# $$
#
# As in (2.12), a cycle costs $A + \int_0^T Dw(u)\,du$. Divide by $T$ and take away $cD$ to get the
# variable cost. If $T \le M$, the integral never reaches the bend:
#
# $$
# V_1(T) = \frac{A}{T} + \frac{h_1DT}{2} - p\,i_eDM.
# \tag{7.2}
# $$
#
# If $T \ge M$, the two triangles of the figure give a charge of $c\,i_cD(T - M)^2/2$ and earnings
# of $p\,i_eDM^2/2$. Expand the square and collect powers of $T$:
#
# $$
# \begin{aligned}
# V_2(T) &= \frac{A_2}{T} + \frac{h_2DT}{2} - c\,i_cDM, \\[1ex]
# A_2 &= A + \tfrac12 (h_2 - h_1)DM^2.
# \end{aligned}
# \tag{7.3}
# $$
#
# Each is an EOQ cost less a constant, so (1.4) gives their stationary points:
#
# $$
# T_1 = \sqrt{\frac{2A}{h_1D}}, \qquad T_2 = \sqrt{\frac{2A_2}{h_2D}}.
# \tag{7.4}
# $$
#
# ### Which case holds the optimum?
#
# $T_1$ counts only if $T_1 \le M$, and $T_2$ only if $T_2 \ge M$. Square both conditions. They
# become $2A \le h_1DM^2$ and $2A \ge h_1DM^2$, so one of them always holds, and both only when
# $T_1 = T_2 = M$:
#
# $$
# T^* =
# \begin{cases}
# T_1 & \text{if } 2A \le h_1DM^2, \\
# T_2 & \text{otherwise.}
# \end{cases}
# \tag{7.5}
# $$
#
# No other cycle can do better. The marginal cost $Dw(T)$ only rises, so it crosses the average
# cost once, by the rule (1.6).

# %%
D, A, c, p, h, M, i_e, i_c = 1200, 72, 20, 40, 1, 0.1, 0.05, 0.15
h_1, h_2 = h + p * i_e, h + c * i_c


def by_hand(M: float) -> tuple[float, float]:
    """Return the best cycle and its variable cost, by (7.2) to (7.5)."""
    if h_1 * D * M**2 >= 2 * A:
        return np.sqrt(2 * A / (h_1 * D)), np.sqrt(2 * A * h_1 * D) - p * i_e * D * M
    A_2 = A + (h_2 - h_1) * D * M**2 / 2
    return np.sqrt(2 * A_2 / (h_2 * D)), np.sqrt(2 * A_2 * h_2 * D) - c * i_c * D * M


(T_cash, V_cash), (T_star, V_star) = by_hand(0), by_hand(M)
report.say(
    f"Credit lengthens the cycle only from {365 * T_cash:.0f} days to {365 * T_star:.0f}, but cuts "
    f"the variable cost from £{V_cash:.0f} a year to **£{V_star:.0f}**. It is worth a good deal, "
    "and hardly changes what the importer should do."
)

# %% [markdown]
# ### The same answer from invlib
#
# `terms` are named formulas, and `integral(f, a, b)` integrates `f` over `t`. With `min` and `max`
# in the limits, one formula serves both cases. `other_cost` is charged once a cycle.
#
# We leave out the purchases $cD$, which no policy changes, so the objective is $V$. The rate of
# deterioration is zero for now.

# %%
oil = invlib.Model(
    parameters={"D": D, "A": A, "c": c, "p": p, "M": M, "i_e": i_e, "i_c": i_c, "theta": 0},
    terms={
        "earned": "p*i_e*integral(D*(M - t), 0, min(M, T))",
        "charged": "c*i_c*integral(I, M, max(M, T))",
    },
    demand="D",
    deterioration="theta",
    ordering_cost="A",
    holding_cost=h,
    deterioration_cost="c",
    other_cost="charged - earned",
)
periods = [0, 0.1, 0.15, 0.2, 0.25]
found = oil.sweep(M=periods)

assert_allclose(found[["cycle_time", "objective"]], [by_hand(m) for m in periods], rtol=1e-6)
names = {"M": "$M$", "cycle_time": "$T^*$", "objective": "$V$ (£ a year)"}
names |= {"earned": "earned (£ a cycle)", "charged": "charged (£ a cycle)"}
digits = dict(zip(names.values(), [2, 3, 0, 2, 2], strict=True))
report.table(found[list(names)].rename(columns=names), digits)

# %% [markdown]
# Once the credit outlasts the cycle, more of it saves money and changes nothing else.
#
# ### Oil that spoils
#
# Let a share $\theta$ of the stock leak or turn rancid each year. The takings are as before. The
# loan is the area under the stock after $M$, which is (2.3) for a cycle of length $T - M$. So for
# $T \ge M$,
#
# $$
# \begin{aligned}
# TV = {} & A + (h + c\theta)\,J(T) \\
#         & + c\,i_c\,J(T - M) - \tfrac12 p\,i_eDM^2, \\[1ex]
# J(x) = {} & \frac{D}{\theta^2}\left(e^{\theta x} - 1 - \theta x\right).
# \end{aligned}
# \tag{7.6}
# $$
#
# No formula gives its minimum. The usual remedy is the series $J(x) \approx Dx^2/2$, which brings
# back (7.4) with $h + c\theta$ in place of $h$.

# %%
rows = []
for theta in [0.05, 0.2, 0.4]:
    exact = oil.solve(theta=theta)
    x = theta * (exact.cycle_time - np.array([0, M]))
    areas = D / theta**2 * (np.expm1(x) - x)
    cycle_cost = A + areas @ [h + c * theta, c * i_c] - p * i_e * D * M**2 / 2
    assert_allclose(exact.objective, cycle_cost / exact.cycle_time)

    T_series = np.sqrt((2 * A + (h_2 - h_1) * D * M**2) / ((h_2 + c * theta) * D))
    loss = oil.solve(theta=theta, T=T_series).objective - exact.objective
    assert min(T_series, exact.cycle_time) > M and 0 < loss < 1
    rows.append([theta, exact.cycle_time, T_series, loss])

columns = [r"$\theta$", "$T^*$", "series", "loss (£ a year)"]
report.table(pd.DataFrame(rows, columns=columns), dict(zip(columns, [2, 4, 4, 2], strict=True)))

# %% [markdown]
# The series is harmless here, because $\theta T$ is small. The approximation that matters is hidden
# in the two rules.
#
# ## Where the usual model fails
#
# Rule 1 credits the importer with interest on the whole price, profit included, but only until
# $M$. A short cycle brings sales closer to the delivery, and so seems to earn more. Yet customers
# pay the same sums on the same days *whatever* the cycle. The gain on the profit cannot be real.
#
# To measure the error, let money have one value, $i_e = i_c = r$. A present value then needs no
# rules and no cases. The takings do not depend on the policy, so leave them out. Paying $c$ at time
# $M$ is the same as paying $ce^{-rM}$ on delivery, and (5.6) gives
#
# $$
# T^* \approx \sqrt{\frac{2A}{(h + rce^{-rM})D}}.
# \tag{7.7}
# $$
#
# The price $p$ is absent, while in (7.4) a higher price shortens the cycle. We take $r$ to be 15%
# and three months' credit, and cost the advice of the two rules by present value. Multiplied by
# $r$, a present value becomes a steady cost per year.

# %%
r = 0.15
valued = invlib.Model(
    parameters={"c": c, "r": r, "M": 0.25},
    demand=D,
    ordering_cost=A,
    holding_cost=h,
    unit_cost="c*exp(-r*M)",
    discount_rate="r",
)
right = valued.solve()
assert_allclose(right.cycle_time, np.sqrt(2 * A / ((h + r * c * np.exp(-r / 4)) * D)), rtol=0.01)

advice = oil.replace(i_e=r, i_c=r, M=0.25).sweep(p=[20, 30, 40, 80, 160])
losses = r * (valued.sweep(T=advice["cycle_time"])["objective"] - right.objective)

assert losses.is_monotonic_increasing and losses[0] < 1
report.say(f"By present value the best cycle is {365 * right.cycle_time:.0f} days, at any price.")
report.table(
    pd.DataFrame(
        {
            "price $p$ (£)": advice["p"].astype(float),
            "cycle by the rules (days)": 365 * advice["cycle_time"],
            "loss (£ a year)": losses,
        }
    ),
    digits=0,
)

# %% [markdown]
# With no mark-up the two rules are excellent. With a large one they order too often, and lose far
# more than the series did. They remain a useful convention, since they allow two rates of interest
# and give formulas. A paper that states them and follows them has made no slip. But a conclusion
# such as "a higher price calls for smaller orders" may come from the convention alone.
#
# ## Credit for large orders only
#
# The mill now gives credit only on orders of $q$ tins or more. The cost *jumps* down at
# $T = q/D$, and setting a derivative to zero no longer finds every candidate. There are three:
#
# - the best cycle without credit, if its order is below $q$;
# - the best cycle with credit, if its order reaches $q$;
# - the jump itself, $T = q/D$.
#
# In a formula, `if(test, a, b)` chooses between two values.

# %%
q = 360
bulk = oil.replace(
    parameters={"q": q},
    other_cost="if(order_quantity >= q, charged - earned, c*i_c*integral(I, 0, T))",
)
stretched = bulk.solve()

assert_allclose(stretched.order_quantity, q)
assert_allclose(stretched.objective, oil.solve(T=q / D).objective)
report.say(
    f"With $q = {q}$ the importer should order exactly {stretched.order_quantity:.0f} tins, for "
    f"£{stretched.objective:.0f} a year. The only stationary point is the order of "
    f"{D * T_cash:.0f} without credit, which costs {V_cash / stretched.objective - 1:.0%} more."
)

# %% [markdown]
# ## Explore
#
# Move the smallest order that earns credit. The diamond is an importer who takes no notice of the
# offer, and keeps the best cycle for cash. Watch the optimum ride on the jump, and find where it
# lets go.

# %% tags=["hide-input"]
report.explorer(
    bulk,
    "q",
    [150, 240, 300, 360, 420, 480, 540],
    printed={"T": T_cash},
    label="smallest order with credit, q (tins)",
    rival="Cash cycle",
)

# %% [markdown]
# ## Summary
#
# - Credit bends the full cost of a sale at $M$. Each side of the bend has its own EOQ formula, and
#   a formula counts only inside its own case.
# - Credit for every order lowers the cost and barely moves the cycle. Credit for large orders can
#   move it a long way, to a jump where no derivative is zero.
# - The usual rules count interest on profit as if the cycle could change it. When the mark-up is
#   large, check them against a present value.
#
# [The next chapter](constraints.ipynb) has more optima that lie on a jump or a limit.
#
# ## Exercises

# %% [markdown]
# ### Exercise 1 (pencil): A bicycle shop
#
# A shop sells 400 tyres a year at £25, and buys them at £10. An order costs £20, and holding a tyre
# costs £1.50 a year without interest. Deposits earn 4% and loans cost 20%. Use (7.5) to find the
# best cycle and its variable cost if the credit period is 0.1 years, and if it is 0.25 years.

# %% [markdown]
# #### Solution

# %% [markdown]
# Here $h_1 = 2.5$ and $h_2 = 3.5$, and $2A = 40$. For $M = 0.1$, $h_1DM^2 = 10$ is the smaller, so
# use $T_2$, with $A_2 = 22$. For $M = 0.25$ it is $62.5$, so use $T_1$.

# %%
tyres = oil.replace(D=400, p=25, c=10, A=20, holding_cost=1.5, i_e=0.04, i_c=0.2)
brief, ample = tyres.solve(M=0.1), tyres.solve(M=0.25)

assert_allclose([brief.cycle_time, ample.cycle_time], np.sqrt([44 / 1400, 40 / 1000]))
assert_allclose([brief.objective, ample.objective], np.sqrt([44 * 1400, 40 * 1000]) - [80, 100])
report.say(
    f"The cycles are {brief.cycle_time:.3f} and {ample.cycle_time:.3f} years, and cost "
    f"£{brief.objective:.2f} and £{ample.objective:.2f} a year."
)

# %% [markdown]
# ### Exercise 2 (pencil): The cheaper case
#
# A report on the importer's oil, with $M = 0.1$, works out $V_1(T_1)$ and $V_2(T_2)$ and recommends
# the cheaper. What cycle does it advise, and at what cost? What would that cycle really cost, and
# how much would it lose?

# %% [markdown]
# #### Solution

# %% [markdown]
# $V_1(T_1)$ is the lower, but $T_1 > M$, where (7.2) does not apply: the true cost is $V_2(T_1)$.
# The first check on a paper with cases is whether each optimum lies in its own case.

# %%
T_1 = np.sqrt(2 * A / (h_1 * D))
claimed = np.sqrt(2 * A * h_1 * D) - p * i_e * D * M
really = oil.solve(T=T_1).objective

assert T_1 > M and claimed < V_star < really
report.say(
    f"It advises {T_1:.1f} years and promises £{claimed:.0f} a year, which no policy achieves. "
    f"That cycle costs £{really:.0f}, and loses £{really - V_star:.2f}."
)

# %% [markdown]
# ### Exercise 3 (computer): A discount for cash
#
# The mill offers 1% off for payment on delivery, in place of its credit of 0.1 years. Use
# `oil.solve` with other values of `c` and `M` to decide whether to accept, and find the discount at
# which the offers are equally good. Remember that the objective leaves out the purchases.

# %% [markdown]
# #### Solution

# %% [markdown]
# Add $cD$ to each objective. For a rough answer, credit saves about the interest on a loan for a
# time $M$, which is a share $i_cM$ of the bill.


# %%
def gain_from_cash(discount: float) -> float:
    price = c * (1 - discount)
    return V_star + c * D - (oil.solve(c=price, M=0).objective + price * D)


fair = brentq(gain_from_cash, 0, 0.05, xtol=1e-7)

assert 0.01 < fair < i_c * M
report.say(
    f"Refuse: paying cash loses £{-gain_from_cash(0.01):.0f} a year. The discount must reach "
    f"{fair:.2%}, a little below the rough answer of {i_c * M:.1%}."
)

# %% [markdown]
# ### Exercise 4 (pencil): Does credit lengthen the cycle?
#
# Use (7.4) to find when a longer credit period lengthens the best cycle, and when it shortens it.
# At what selling price does the importer's cycle not depend on $M$ at all? What does (7.7) say
# about the same question?

# %% [markdown]
# #### Solution

# %% [markdown]
# $T_1$ does not depend on $M$. In $T_2$, the term in $M^2$ has the sign of
# $h_2 - h_1 = c\,i_c - p\,i_e$. So credit lengthens the cycle if $p < c\,i_c/i_e$, and shortens it
# above that price, until $M$ reaches $T_1$. In (7.7), with one rate of interest, credit always
# lengthens the cycle slightly.

# %%
neutral = c * i_c / i_e

assert_allclose(oil.sweep(p=neutral, M=[0.05, 0.3])["cycle_time"], T_cash, rtol=1e-6)
assert oil.solve(p=neutral + 20).cycle_time < T_cash < T_star
assert valued.solve(M=0).cycle_time < right.cycle_time
report.say(f"At a price of £{neutral:.0f} the cycle is {T_cash:.3f} years for every $M$.")

# %% [markdown]
# ### Exercise 5 (pencil): How far to stretch
#
# The mill gives its credit of 0.1 years only on orders of $q$ or more. Find the largest $q$ for
# which the importer should take the credit. Compare your answer with the explorer.

# %% [markdown]
# #### Solution

# %% [markdown]
# Set $V_2(T)$ equal to the best cost without credit, $V_0 = \sqrt{2Ah_2D}$, and multiply by $T$:
#
# $$
# \begin{aligned}
# & \tfrac12 h_2DT^2 + A_2 \\
# & \quad = (V_0 + c\,i_cDM)\,T.
# \end{aligned}
# $$
#
# The larger root is the longest cycle worth running, and $q = DT$.

# %%
limit = D * np.roots([h_2 * D / 2, -V_cash - c * i_c * D * M, A + (h_2 - h_1) * D * M**2 / 2]).max()

assert_allclose(bulk.solve(q=limit - 1).order_quantity, limit - 1)
assert_allclose(bulk.solve(q=limit + 1).cycle_time, T_cash)
report.say(f"Up to {np.floor(limit):.0f} tins. Beyond that the order falls to {D * T_cash:.0f}.")

# %% [markdown]
# ### Exercise 6 (computer): Passing the credit on
#
# The importer lets each customer pay $N = 0.04$ years after buying. A sale at `t` now earns
# interest from `t + N` until `M`, or needs a loan from `M` until `t + N`. Nothing spoils.
#
# Write the two terms as integrals over the sales of a cycle, using `max`, and put them in with
# `oil.replace(parameters={"N": 0.04}, terms={...})`. What does the favour cost? Which model in the
# text has the same answer?

# %% [markdown]
# #### Solution

# %% [markdown]
# Only the gap between paying and being paid matters, so this is the text's model with a credit
# period of $M - N$. Papers call it *two-level* trade credit.

# %%
passed_on = oil.replace(
    parameters={"N": 0.04},
    terms={
        "earned": "p*i_e*integral(D*max(M - t - N, 0), 0, T)",
        "charged": "c*i_c*integral(D*max(t + N - M, 0), 0, T)",
    },
).solve()

assert_allclose([passed_on.cycle_time, passed_on.objective], by_hand(M - 0.04), rtol=1e-6)
report.say(f"The favour costs £{passed_on.objective - V_star:.0f} a year.")

# %% [markdown]
# ### Exercise 7 (pencil): The wrong way round
#
# For $T \ge M$, one may meet the interest earned written as $p\,i_e\int_0^M D(t)\,t\,dt$.
#
# 1. Show that this agrees with rule 1 when demand is constant.
# 2. Work out both when $D(t) = a + bt$. Which is right, and why?
# 3. How large is the error for the importer, if $a = 1200$ and $b = 6000$?

# %% [markdown]
# #### Solution

# %% [markdown]
# A sale at time $t$ earns for the time that is left, $M - t$, and not for the time gone by. So
# rule 1 gives $p\,i_e$ times
#
# $$
# \begin{aligned}
# & \int_0^M (a + bt)(M - t)\,dt \\
# & \quad = \frac{aM^2}{2} + \frac{bM^3}{6}.
# \end{aligned}
# $$
#
# The other integral is $aM^2/2 + bM^3/3$. They agree only if $b = 0$, so a formula that is safe
# with constant demand cannot be carried over.

# %%
rising = oil.replace(
    demand="1200 + 6000*t",
    terms={
        "earned": "p*i_e*integral((1200 + 6000*t)*(M - t), 0, min(M, T))",
        "reversed": "p*i_e*integral((1200 + 6000*t)*t, 0, min(M, T))",
    },
).solve(T=0.2)
true, false = rising.terms["earned"], rising.terms["reversed"]

assert_allclose(false - true, p * i_e * 6000 * M**3 / 6)
report.say(
    f"It gives £{false:.0f} a cycle in place of £{true:.0f}: {false / true - 1:.0%} too much."
)

# %% [markdown]
# ### Exercise 8 (computer): The mill's side
#
# *Open-ended.* Why should the mill give credit at all? Suppose that each delivery costs it £150,
# and that waiting for its money costs it 10% a year, which comes to $0.1\,cDM$ a year if the
# importer takes the credit. Use `bulk.sweep` over `M` and `q` to look for terms that leave both
# firms better off than cash on delivery. Could credit on every order do that? Which terms would you
# propose?

# %% [markdown]
# #### Solution

# %% [markdown]
# The importer chooses the cycle, and the mill pays for the deliveries and for any credit taken.

# %%
offers = bulk.sweep(M=[0.05, 0.1], q=[0, 300, 360, 480])
taken = offers["order_quantity"] > offers["q"] - 1e-6
mill_cost = 150 / offers["cycle_time"] + taken * 0.1 * c * D * offers["M"]
gains = {"importer gains": V_cash - offers["objective"], "mill gains": 150 / T_cash - mill_cost}
both = (gains["importer gains"] > 1) & (gains["mill gains"] > 1)

assert both.any() and not both[offers["q"] == 0].any()
shown = pd.DataFrame({"$M$": offers["M"], "$q$": offers["q"].astype(float)} | gains).round(6) + 0.0
report.table(shown, {"$M$": 2, "$q$": 0, "importer gains": 0, "mill gains": 0})

# %% [markdown]
# Gains are in pounds a year. Credit on every order is a gift, since the cycle barely moves. Tied to
# a large order it buys the mill fewer deliveries, and both can gain. If the mill asks too much, the
# importer pays cash and nothing changes. A fuller answer would let credit attract more demand, or
# allow for customers who never pay.

# %% [markdown]
# ## Notes on sources
#
# The model with two cases goes back to Goyal (1985), in which the selling price equals the unit
# cost. We take this from the abstract of Yung-Fu Huang's "Retailer's replenishment policies under
# conditions of permissible delay in payments" (*Yugoslav Journal of Operations Research* 14, 2004,
# 231–246), which lets the two differ and changes the rule for repayment. We have not consulted
# Goyal's paper, or the rest of Huang's. Papers differ in such rules, so read each one's own before
# you check its numbers.
