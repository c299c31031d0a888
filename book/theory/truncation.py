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
# # Truncated series, and how to read a paper
#
# Deterioration fills a model with exponentials, and exponentials seldom give a formula for the
# optimum. So many papers replace each one by the first few terms of its series, with words such as
# "neglecting higher powers of $\theta$". This is **truncation**. It can be harmless, and it can
# halve a result.
#
# This chapter measures the error, maps it, and places the book's five papers on the maps. It ends
# with a checklist for reading any paper of this kind.
#
# **You need** Taylor series, the flat optimum of [chapter 1](eoq.ipynb) and the constant rate of
# [chapter 2](deterioration.ipynb). One section uses the sum over cycles from
# [chapter 5](discounting.ipynb).

# %%
from math import factorial
from pathlib import Path
from tempfile import TemporaryDirectory

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from numpy.testing import assert_allclose
from scipy.optimize import brentq

import invlib
from invlib import papers, report
from invlib.style import BLUE, GREEN, GREY, INK, ORANGE

report.use_style()

# %% [markdown]
# ## A fishmonger's mussels
#
# Here is a made-up problem. A fishmonger sells live mussels, and throws out those that die.
#
# | symbol | meaning | value |
# |---|---|---|
# | $D$ | demand | 30 kg a day |
# | $A$ | ordering cost | £100 |
# | $h$ | holding cost | £0.30 per kg per day |
# | $c$ | unit cost, wasted on each kilogram that dies | £4 a kg |
# | $\theta$ | deterioration rate | 0.25 a day |
#
# A consultant's report advises on the cycle, "neglecting $\theta^2$ and higher powers, as $\theta$
# is small". Can the advice be trusted?
#
# Whether $\theta$ is small is the wrong question. The same mussels die at 0.25 a day, 1.75 a week
# or about 0.01 an hour. What enters the exponential is the product
#
# $$
# z = \theta T,
# $$
#
# which has no units. We call it the **exponent**. It is $z$ that must be small.
#
# ## The error in one exponential
#
# Cut the series for $e^z$ after the term in $z^n$. Taylor's theorem says that, for some $v$ between
# $0$ and $z$,
#
# $$
# e^z = 1 + z + \cdots + \frac{z^n}{n!} + e^v\frac{z^{n+1}}{(n + 1)!}.
# \tag{6.1}
# $$
#
# The last term is the error. For $z > 0$ it is positive, and as $e^v < e^z$, it is less than a
# fraction $z^{n+1}/(n + 1)!$ of the true value.
#
# That sounds safe, but our models do not use $e^z$ alone. By (2.2) and (2.3), the order and the
# area under the stock curve are
#
# $$
# \begin{aligned}
# Q &= D\,\frac{e^z - 1}{\theta}, \\
# J &= D\,\frac{e^z - 1 - z}{\theta^2}.
# \end{aligned}
# \tag{6.2}
# $$
#
# The subtractions remove just the terms that the series gets right. The same error is left, as a
# share of something much smaller. Put $e^z \approx 1 + z$ in (6.2) and $J$ is zero: storage is
# free! The figure keeps one term more.

# %% tags=["hide-input"]
z = np.geomspace(0.01, 3, 200)
dropped = np.exp(z) - (1 + z + z**2 / 2)
fig, ax = plt.subplots()
for whole, colour, line, name in [
    (np.exp(z) - 1 - z, BLUE, "-", "in the area $J$"),
    (np.exp(z) - 1, ORANGE, "--", "in the order $Q$"),
    (np.exp(z), GREEN, "-.", "in $e^z$ itself"),
]:
    ax.loglog(z, 100 * dropped / whole, line, color=colour, label=name)
ax.set(xlabel="exponent $z$ (log scale)", ylabel="error (%, log scale)", ylim=(0.001, 100))
ax.set_xticks([0.01, 0.03, 0.1, 0.3, 1, 3], ["0.01", "0.03", "0.1", "0.3", "1", "3"])
ax.set_yticks([0.001, 0.01, 0.1, 1, 10, 100], ["0.001", "0.01", "0.1", "1", "10", "100"])
ax.minorticks_off()
ax.legend(loc="lower right", title="with $e^z$ cut to $1 + z + z^2/2$")
report.show(
    "Percentage error against the exponent, on log scales, when the exponential is cut after its "
    "square term. The error in the exponential is smallest, that in the order is larger, and that "
    "in the area is by far the largest. All three are large once the exponent passes 1."
)

lost = np.exp(0.3) - (1 + 0.3 + 0.3**2 / 2)
report.say(
    f"At $z = 0.3$ the series for $e^z$ is {lost / np.exp(0.3):.1%} too low. The order is "
    f"{lost / (np.exp(0.3) - 1):.1%} too low, and the area {lost / (np.exp(0.3) - 1.3):.1%}."
)

# %% [markdown]
# ## The error in the answer
#
# ### Two costs
#
# Purchases of the mussels that are sold cost $cD$ a day under any policy, so we compare variable
# costs. With $h_e = h + c\theta$, equation (2.6) gives the true one:
#
# $$
# V(T) = \frac AT + \frac{h_eJ}{T}.
# $$
#
# (If there is a disposal cost, count it in $c$ throughout this chapter.) Put the whole series for
# $e^z$ into (6.2), and $J = DT^2(1/2 + z/6 + z^2/24 + \cdots)$. So
#
# $$
# \begin{aligned}
# V(T) = {} & \frac AT + \frac{h_eDT}{2} \\
#           & \times \left(1 + \frac z3 + \frac{z^2}{12} + \cdots\right).
# \end{aligned}
# \tag{6.3}
# $$
#
# The consultant drops every term with $\theta^2$ in it. Storage, $hJ$, keeps two terms of the
# bracket. The cost of dead mussels, $c\theta J$, has one $\theta$ already and keeps only the first.
# We mark truncated things with a hat:
#
# $$
# \hat V(T) = \frac AT + \frac{h_eDT}{2} + \frac{h\theta DT^2}{6}.
# \tag{6.4}
# $$
#
# This is the **first-order** cost. Setting its derivative to zero and multiplying by $T^2$ gives a
# cubic for the consultant's cycle $\hat T$:
#
# $$
# \frac{h_eD\hat T^2}{2} + \frac{h\theta D\hat T^3}{3} = A.
# \tag{6.5}
# $$
#
# ### Three errors
#
# There are three things to ask, and they have different answers.
#
# - The error in **cost**, $1 - \hat V(\hat T)/V(\hat T)$. By how much does the report understate
#   the cost of its own policy?
# - The error in **policy**, $\hat T/T^* - 1$. By how much is its cycle too long?
# - The **loss**, $V(\hat T)/V(T^*) - 1$. What does following the advice waste?
#
# In this model the signs are certain. Every term dropped from (6.3) is positive, so the cost is
# understated. Every one also grows with $T$, so the true cost is already rising at $\hat T$, and
# the cycle is too long. (The series for $e^{-z}$ alternates in sign, so a paper that cuts that one
# too may err either way.)
#
# We take the true optimum from `invlib`, which truncates nothing, and check it against (2.7). As
# $V$ leaves out purchases, the price of dead mussels goes in as a `deterioration_cost`.

# %%
D, A, h, c, theta = 30, 100, 0.30, 4, 0.25
h_e = h + c * theta

T_hat = brentq(lambda T: h_e * D * T**2 / 2 + h * theta * D * T**3 / 3 - A, 0, 10)
V_hat = A / T_hat + h_e * D * T_hat / 2 + h * theta * D * T_hat**2 / 6

mussels = invlib.Model(
    demand="D",
    deterioration="theta",
    ordering_cost="A",
    holding_cost="h",
    deterioration_cost="c",
    parameters={"D": D, "A": A, "h": h, "c": c, "theta": theta},
)
best = mussels.solve()
followed = mussels.solve(T=T_hat)

z_star, z_hat = theta * best.cycle_time, theta * T_hat
assert_allclose(h_e * D / theta**2 * ((z_star - 1) * np.exp(z_star) + 1), A)
assert_allclose(followed.objective, (A + h_e * D * (np.exp(z_hat) - 1 - z_hat) / theta**2) / T_hat)
report.say(
    f"The report says to order every {T_hat:.2f} days, for £{V_hat:.2f} a day. That policy really "
    f"costs £{followed.objective:.2f}, so the cost is understated by "
    f"**{1 - V_hat / followed.objective:.1%}**. The best cycle is {best.cycle_time:.2f} days, so "
    f"the report's is **{T_hat / best.cycle_time - 1:.1%}** too long. Yet the least cost is "
    f"£{best.objective:.2f}, and the loss is only "
    f"**{followed.objective / best.objective - 1:.1%}**."
)

# %% tags=["hide-input"]
T = np.linspace(1.2, 3.2, 80)
fig, ax = plt.subplots()
ax.plot(T, mussels.sweep(T=T)["objective"], color=BLUE, label="true cost $V$")
first_order = A / T + h_e * D * T / 2 + h * theta * D * T**2 / 6
ax.plot(T, first_order, "--", color=ORANGE, label=r"first-order cost $\hat V$")
ax.vlines(T_hat, V_hat, followed.objective, color=GREY, linestyle=":")
for point, marker, colour, name, offset in [
    ((best.cycle_time, best.objective), "o", BLUE, "best", (0, -17)),
    ((T_hat, followed.objective), "s", BLUE, "obtained", (-4, 9)),
    ((T_hat, V_hat), "D", ORANGE, "promised", (0, -17)),
]:
    ax.plot(*point, marker, color=colour)
    ax.annotate(name, point, offset, textcoords="offset points", ha="center")
ax.set(xlabel="cycle $T$ (days)", ylabel="variable cost (£ a day)", ylim=(85, 116))
ax.legend(loc="upper center")
report.show(
    "The true and first-order costs against the cycle. The first-order curve lies below the true "
    "one and has its minimum further right. The cost promised there is well below the cost "
    "obtained, but the cost obtained is only slightly above the best."
)

# %% [markdown]
# ## Maps of the error
#
# ### Five parameters become two
#
# The mussels are one case among many, but we need not try every $D$, $A$, $h$, $c$ and $\theta$.
# Let
#
# $$
# \varphi = \frac{c\theta}{h + c\theta}
# \tag{6.6}
# $$
#
# be the **spoilage share**: the part of the effective holding cost that is due to deterioration.
# Then $h = (1 - \varphi)h_e$. Put $T = z/\theta$ in the two costs, and write
# $\tilde A = A\theta^2/(h_eD)$ for the scaled ordering cost:
#
# $$
# \begin{aligned}
# V &= \frac{h_eD}{\theta}\left[\frac{\tilde A}{z} + \frac{e^z - 1 - z}{z}\right], \\
# \hat V &= \frac{h_eD}{\theta}\left[\frac{\tilde A}{z} + \frac z2
# + (1 - \varphi)\frac{z^2}{6}\right].
# \end{aligned}
# $$
#
# The factor in front cancels from all three errors, which therefore depend on $\tilde A$ and
# $\varphi$ alone. And (6.5) becomes
#
# $$
# \tilde A = \frac{\hat z^2}{2} + (1 - \varphi)\frac{\hat z^3}{3},
# \tag{6.7}
# $$
#
# so we may use $\hat z = \theta\hat T$ in place of $\tilde A$. That suits a reader, who can work
# out $\hat z$ and $\varphi$ from a paper's example without solving anything.
#
# To find the errors at a point $(\hat z, \varphi)$, any one problem with those values will do. We
# choose $D = \theta = h_e = 1$, so that $A = \tilde A$, $h = 1 - \varphi$ and $c = \varphi$.
# `solve_rows` solves a whole list of problems at once.


# %%
def errors(z: np.ndarray, phi: np.ndarray) -> pd.DataFrame:
    """The three errors of the first-order cost, in percent, at each point (z, phi)."""
    charge = z**2 / 2 + (1 - phi) * z**3 / 3
    promised = charge / z + z / 2 + (1 - phi) * z**2 / 6
    obtained = (charge + np.exp(z) - 1 - z) / z
    exact = mussels.replace(D=1, theta=1).solve_rows({"A": charge, "h": 1 - phi, "c": phi})

    z_best = exact["cycle_time"]
    assert_allclose((z_best - 1) * np.exp(z_best) + 1, charge, rtol=1e-6)  # equation (2.7)
    return 100 * pd.DataFrame(
        {
            "cost": 1 - promised / obtained,
            "policy": z / z_best - 1,
            "loss": obtained / exact["objective"] - 1,
        }
    )


# %% [markdown]
# We fill a grid of points, and check that the scaled problem has the mussels' own errors.

# %%
z_grid, phi_grid = np.meshgrid(np.geomspace(0.03, 3, 21), np.linspace(0, 1, 17) ** 2)
grid = errors(z_grid.ravel(), phi_grid.ravel())

phi = c * theta / h_e
scaled = errors(np.array([z_hat]), np.array([phi])).iloc[0]
assert_allclose(scaled["policy"], 100 * (T_hat / best.cycle_time - 1), rtol=1e-5)
assert_allclose(scaled["cost"], 100 * (1 - V_hat / followed.objective))

# %% [markdown]
# ### Where the papers fall
#
# None of the five papers is exactly the fishmonger's model. To place one, we take its main example
# at its *printed* policy, and read off two things.
#
# - $\hat z$ is the largest exponent in the paper's formula for the stock. The table gives it in
#   the paper's own [symbols](../notation.md).
# - $\varphi$ is (6.6), with the paper's unit and deterioration costs together as $c$. A rate or a
#   holding cost that varies is averaged over the time for which the stock deteriorates.
#
# A point then says: *this is what first-order truncation would do to the fishmonger, with the same
# exponent and spoilage share*. It is a guide to the size of error that truncation can explain. It
# is not a measurement of the paper's own error, which comes afterwards.

# %% tags=["hide-input"]
studies = {name: papers.load(name) for name in papers.names()}


def example(study: invlib.Study) -> dict[str, float]:
    """A paper's inputs, and the results that it printed for them, in its own symbols."""
    values = dict(study.model.parameters)
    for row in study.rows:
        if row is study.rows[0] or row.inputs.items() <= study.model.parameters.items():
            values = {name: float(x.value) for name, x in row.printed.items()} | values
    return values


def place(z: float, theta: float, c: float, h: float) -> dict[str, float]:
    return {"z": z, "phi": c * theta / (h + c * theta)}


points = {}

x = example(studies["stock-dependent-demand"])
exponent = (x["b"] + x["alpha"]) * x["t2"]
points["stock-dependent-demand"] = place(exponent, x["alpha"], x["Cp"] + x["Cd"], x["Ch"])

x = example(studies["linear-decay-epq"])  # a lost unit is charged k as made, and k as lost
exponent = x["theta"] * x["T2"] ** 2 / 2
points["linear-decay-epq"] = place(exponent, exponent / x["T2"], 2 * x["k"], x["h"])

x = example(studies["preservation-eoq"])
rate, holding = x["theta"] - x["m"], x["h"] + x["r"] * (x["td"] + x["t1"]) / 2
points["preservation-eoq"] = place(rate * x["t1"], rate, x["Pc"] + x["Cd"], holding)

x = example(studies["weibull-epq"])
exponent = x["alpha"] * x["T"] ** x["beta"]
points["weibull-epq"] = place(exponent, exponent / x["T"], x["K"] + x["r"], x["hc"])

x = example(studies["inflation-shortages"])
points["inflation-shortages"] = place(x["theta"] * x["T1"], x["theta"], x["c"], x["h"])

placed = pd.DataFrame(points).T
links = {name: f"[{name}](../../notebooks/{name}.ipynb)" for name in studies}
exponents = {
    "stock-dependent-demand": r"$(b + \alpha)t_2$",
    "linear-decay-epq": r"$\theta T_2^2/2$",
    "preservation-eoq": r"$\tau_p t_1$",
    "weibull-epq": r"$\alpha T^\beta$",
    "inflation-shortages": r"$\theta T_1$",
}
columns = {"its exponent": exponents, r"$\hat z$": placed["z"], r"$\varphi$": placed["phi"]}
report.table(pd.DataFrame(columns).rename(index=links).rename_axis("paper"), digits=2)

# %% [markdown]
# Two of the markers on the maps are hollow. The stock-dependent-demand paper truncates nothing, so
# its point shows a risk that it avoided. The weibull-epq example produces more slowly than it
# sells, so it has no true optimum from which to measure an error.
#
# ### The three maps
#
# Each line joins points with the same error. First comes the error in cost.

# %% tags=["hide-input"]
markers = {
    "stock-dependent-demand": ("o", "white", " (no truncation)"),
    "weibull-epq": ("s", "white", " (infeasible)"),
    "linear-decay-epq": ("^", ORANGE, ""),
    "preservation-eoq": ("D", ORANGE, ""),
    "inflation-shortages": ("v", ORANGE, ""),
}


def draw_map(error: str, levels: list[float], title: str) -> None:
    """Contours of one error, with the papers and the mussels placed on them."""
    fig, ax = plt.subplots(figsize=(6, 4.7))
    # The errors are close to powers of z, so their logarithms interpolate smoothly.
    surface = (z_grid, phi_grid, np.log(grid[error].to_numpy().reshape(z_grid.shape)))
    heights = np.log(levels)
    shades = plt.get_cmap("Blues")(np.linspace(0.02, 0.5, len(levels) + 1))
    ax.set(xscale="log", title=title)
    ax.contourf(*surface, levels=heights, colors=shades, extend="both")
    lines = ax.contour(*surface, levels=heights, colors=BLUE, linewidths=0.8, linestyles="-")
    row = len(phi_grid) * 3 // 4
    spots = [(np.interp(y, surface[2][row], z_grid[row]), phi_grid[row, 0]) for y in heights]
    labels = {height: f"{level:g}%" for height, level in zip(heights, levels, strict=True)}
    ax.clabel(lines, fmt=labels, colors=INK, fontsize=10, manual=spots)
    for name, (marker, fill, note) in markers.items():
        ax.plot(*placed.loc[name], marker, ms=9, mfc=fill, mec=INK, label=name + note)
    ax.plot(z_hat, phi, "*", ms=12, color=INK, label="the mussels")
    ax.set(xlabel=r"exponent $\hat z$ (log scale)", ylabel=r"spoilage share $\varphi$")
    ax.set_xticks([0.03, 0.1, 0.3, 1, 3], ["0.03", "0.1", "0.3", "1", "3"])
    ax.minorticks_off()
    ax.grid(False)
    fig.legend(loc="outside lower center", ncols=2, fontsize=9.5, columnspacing=1, handletextpad=0)


draw_map("cost", [0.5, 1, 2, 5, 10, 20, 30], "Error in cost: understated by")
report.show(
    "Contour map of the error in cost, over the exponent and the spoilage share. The error grows "
    "to the right and upwards. From left to right the papers are inflation-shortages, weibull-epq, "
    "linear-decay-epq, preservation-eoq and stock-dependent-demand. The table after the maps "
    "gives their values."
)

# %% [markdown]
# The error in policy has the same shape, and is roughly twice as large.

# %% tags=["hide-input"]
draw_map("policy", [1, 2, 5, 10, 20, 40], "Error in policy: cycle too long by")
report.show(
    "Contour map of the error in the cycle, with the same axes and papers. The contours have the "
    "same shape as for cost, and over most of the map the errors are about twice as large."
)

# %% [markdown]
# The loss is far smaller than either, until the exponent passes 1.

# %% tags=["hide-input"]
draw_map("loss", [0.01, 0.1, 1, 5, 15], "Loss from following the truncated policy")
report.show(
    "Contour map of the loss, with the same axes and papers. The loss is far smaller than the "
    "other two errors, and passes one percent only on the right of the map."
)

# %% [markdown]
# These are the values at the papers' points. They are the fishmonger's errors, not the papers'.

# %% tags=["hide-input"]
predicted = errors(placed["z"].to_numpy(), placed["phi"].to_numpy()).set_index(placed.index)
report.table(
    predicted.add_suffix(", %").rename(index=links).rename_axis("on the maps"),
    digits={"cost, %": 1, "policy, %": 1, "loss, %": 2},
)

# %% [markdown]
# ### Why the maps look like this
#
# For small exponents we can find the errors by hand. Subtracting (6.4) from (6.3) leaves
#
# $$
# V - \hat V = \frac{h_eDT}{2}\left(\frac{\varphi z}{3} + \frac{z^2}{12} + \cdots\right).
# $$
#
# Near the optimum, ordering and holding cost about the same, so $V \approx h_eDT$. Dividing by this
# gives the error in cost.
#
# For the policy, expand the exact condition (2.7), which in our scaled terms is
# $(z - 1)e^z + 1 = \tilde A$:
#
# $$
# \frac{z^2}{2} + \frac{z^3}{3} + \frac{z^4}{8} + \cdots = \tilde A.
# \tag{6.8}
# $$
#
# By (6.7), at $\hat z$ the left side is too large by $\varphi\hat z^3/3 + \hat z^4/8$. Its slope is
# about $\hat z$, so $\hat z$ is too large by that excess divided by $\hat z$. Divide once more for
# the relative error. Lastly, (1.7) turns an error in the cycle into a loss. Together:
#
# $$
# \begin{aligned}
# \text{cost} &\approx \frac{\varphi\hat z}{6} + \frac{\hat z^2}{24}, \\
# \text{policy} &\approx \frac{\varphi\hat z}{3} + \frac{\hat z^2}{8}, \\
# \text{loss} &\approx \tfrac12(\text{policy})^2.
# \end{aligned}
# \tag{6.9}
# $$

# %% tags=["hide-input"]
z, share = z_grid.ravel(), phi_grid.ravel()
policy = share * z / 3 + z**2 / 8
by_hand = 100 * np.column_stack([share * z / 6 + z**2 / 24, policy, policy**2 / 2])
ratio = by_hand / grid.to_numpy()
gap = (ratio[z < 0.101] - 1).max(axis=0)

assert (ratio > 1).all()
assert (gap < 0.25).all()
report.say(
    rf"For $\hat z \le 0.1$ the rules are too high by at most {gap[0]:.0%}, {gap[1]:.0%} and "
    f"{gap[2]:.0%} of the computed errors. Further right they grow rougher, but all over the maps "
    "they err on the safe side."
)

# %% [markdown]
# There are two lessons in (6.9). Where spoilage is the main cost of holding stock, a "first-order"
# answer has an error of *first* order in $\hat z$, because the term in $c\theta^2$ that was dropped
# is larger than the term in $h\theta$ that was kept. And the loss is the square of a small number,
# so truncation spoils the digits of an answer long before it spoils the advice.

# %% [markdown]
# ## Explore
#
# Move the slider to change how fast the mussels die. The consultant's cycle, from (6.5), goes wrong
# long before following it costs much. How large is the exponent $\theta\hat T$ when the loss passes
# 5%?


# %% tags=["hide-input"]
def consultant(rate: float) -> dict[str, float]:
    """The root of (6.5) for another deterioration rate."""
    return {"T": max(np.roots([h * rate * D / 3, (h + c * rate) * D / 2, 0, -A]).real)}


report.explorer(
    mussels,
    "theta",
    [0.05, 0.1, 0.25, 0.5, 1, 2, 4],
    printed=consultant,
    label="deterioration rate θ (per day)",
    rival="Consultant's cycle",
)

# %% [markdown]
# ## What the maps do not explain
#
# Now measure each paper's own errors. We put its printed policy into its stated assumptions, solved
# exactly, and compare. These figures use the paper's whole objective, cost or profit. It includes
# purchases, which dilute the errors in the objective and the loss.

# %% tags=["hide-input"]
measured = {}
for name in placed.index:
    study, x = studies[name], example(studies[name])
    try:
        optimum = study.model.solve()
    except invlib.Infeasible:
        measured[name] = {}
        continue
    actual = study.model.solve(**study.decisions(x))
    objective = next(key for key, formula in study.results.items() if formula.text == "objective")
    measured[name] = {
        "objective understated, %": 100 * (1 - x[objective] / actual.objective),
        "cycle too long, %": 100 * (actual.cycle_time / optimum.cycle_time - 1),
        "loss, %": 100 * abs(actual.objective / optimum.objective - 1),
    }

found = pd.DataFrame(measured).T
report.table(found.rename(index=links).rename_axis("as printed"), digits=2)

x = example(studies["preservation-eoq"])
aged = (x["theta"] - x["m"]) * (x["t1"] - x["td"])
x = example(studies["inflation-shortages"])
rH, rT = x["r"] * x["H"], x["r"] * x["H"] / x["m"]
true_sum = (1 - np.exp(-rH)) / (1 - np.exp(-rT))
series_sum = (rH - rH**2 / 2) / (rT - rT**2 / 2)

# The best number of cycles with that one series cut, and all else exact.
counts = np.arange(2, 51)
profit = studies["inflation-shortages"].model.sweep(cycles=counts)["objective"]
step = rH / counts
cut = profit * (1 - np.exp(-step)) / (step - step**2 / 2)
m_exact, m_cut = counts[profit.argmax()], counts[cut.argmax()]

pay_once = studies["linear-decay-epq"].model.solve(deterioration_cost=0).cycle_time

understated, too_long = found["objective understated, %"], found["cycle too long, %"]
assert (found.loc["stock-dependent-demand"].abs() < 0.005).all()
assert found.loc["weibull-epq"].isna().all()
assert 0 < too_long["linear-decay-epq"] < predicted.loc["linear-decay-epq", "policy"]
assert not any(n.by_equations.holds for n in studies["preservation-eoq"].numbers())
assert pay_once > example(studies["linear-decay-epq"])["T"]
assert abs(m_cut - m_exact) <= 1
assert understated["inflation-shortages"] > 10 * predicted.loc["inflation-shortages", "cost"]
report.say(
    rf"""
    These errors depart from the maps in instructive ways.

    - **stock-dependent-demand** has the largest exponent and no error. It keeps its exponentials
      and finds the optimum numerically.
    - **linear-decay-epq** looks most like the maps: its cost is a little low and its cycle a
      little long. In our rebuilding of its equations, it cuts a series and also leaves
      deterioration out of the production time. (We charge a lost unit both as made and as lost,
      as its cost definitions imply. Charged once, the best cycle is {pay_once:.2f}, and the printed
      one is too short.)
    - **preservation-eoq** expands its exponential from $t = 0$, though nothing spoils until $t_d$.
      Expanding from $t_d$ would have cut the exponent from
      {placed.loc["preservation-eoq", "z"]:.2f} to {aged:.2f}. But the series does not explain
      the printed numbers, for they do not follow from its truncated equations as our copy shows
      them.
    - **weibull-epq** cannot be measured. No number of terms would make its example feasible.
    - **inflation-shortages** sits in the safest place, yet has the largest errors. The maps show
      deterioration only. As we read its equations, this paper also cuts the series in the sum
      over cycles (5.3), at $rH = {rH:.1f}$. That gives {series_sum:.2f} where the sum is
      {true_sum:.2f}, and so takes {1 - series_sum / true_sum:.0%} off the profit. But on its own it
      would only move the best number of cycles from {m_exact} to {m_cut}, and the paper prints
      {x["m"]:.0f}. For that we must look to slips of algebra, in its shortage and holding costs
      among others. (These figures rest on a price, an ordering cost and a shortage cost that we
      inferred from its tables.)
    """
)

# %% [markdown]
# **A slip of algebra is not truncation.** The error of truncation vanishes when the whole series is
# put back. A lost term or a wrong sign stays. To find out which you have, start with two separate
# questions of each printed number: does it follow from the paper's own equations, and does it
# follow from the paper's assumptions?
#
# - **From both:** the number holds.
# - **From the equations only:** it is truncation if restoring the series closes the gap. If not,
#   look for a slip in the algebra.
# - **From the assumptions only:** look for a misprint in an equation.
# - **From neither:** look for a misprinted input or result, or a slip in the computation.
#
# ## A checklist for reading a paper
#
# The first six checks need only a pencil.
#
# 1. **Read the model from its equations.** Does it have all that the title promises? Has every
#    symbol a value?
# 2. **Is the example possible?** Production must exceed demand, rates must not be negative, and a
#    share must lie between 0 and 1.
# 3. **Does the stock balance?** The order must cover the demand that is met, plus what is lost. The
#    stock must be zero where the paper says it is, and must not jump between phases.
# 4. **Is the cost above its floor?** It cannot be less than ordering plus purchases,
#    $A/T + cD$, where both are charged and all demand is met.
# 5. **Take the limit.** As $\theta \to 0$, the formulas should become the EOQ or the EPQ. If a
#    cost or a stock grows without limit instead, a term has been lost.
# 6. **Work out every exponent** at the printed optimum: $\theta T$, $\alpha T^\beta$, $rH$. Use the
#    maps or (6.9) to see how many digits can be right.
# 7. **Recompute each number twice,** from the paper's equations and from its assumptions.
# 8. **Is the optimum the best of all?** Draw the objective far beyond it; see
#    [chapter 3](demand.ipynb).
# 9. **Test the words against the tables.** Does cost really rise with deterioration?
# 10. **Price the error.** Say what following the printed policy would lose, and give credit for
#     the parts that hold.
#
# ### Let invlib do the arithmetic
#
# `invlib check` does step 7 for every printed number, and looks for the causes of those that
# differ. It reads a **study file**: the assumptions, the paper's own objective, and the printed
# numbers, in quotes so that their digits are kept. Here is one for the consultant's report.

# %%
STUDY = """
[paper]
title = "A made-up report on mussels"

[parameters]
D = 30
A = 100
h = 0.30
c = 4
theta = 0.25

[model]
demand = "D"
deterioration = "theta"
ordering_cost = "A"
holding_cost = "h"
deterioration_cost = "c"

[results]
V = "objective"

[equations]
objective = "A/T + (h + c*theta)*D*T/2 + h*theta*D*T^2/6"

[[printed]]
where = "Advice"
T = "2.18"
V = "90.16"
"""

# %% [markdown]
# Saved as `mussels.toml`, it is checked in a terminal with
#
# ```text
# invlib check mussels.toml
# ```
#
# or from Python, as here. Each number gets its two verdicts.


# %%
def load(text: str) -> invlib.Study:
    """Read a study from text, by way of a temporary file."""
    with TemporaryDirectory() as folder:
        path = Path(folder, "mussels.toml")
        path.write_text(text)
        return invlib.Study.from_file(path)


audit = load(STUDY).check()

assert all(n.by_equations.holds and not n.by_exact.holds for n in audit.numbers)
assert "truncation" in [finding.kind for finding in audit.findings]
report.side_by_side(audit, "Advice")

# %% [markdown]
# Both numbers follow from the report's equation and neither from its assumptions. To tell a series
# from a slip, `invlib` shrinks $\theta$ and watches the gap. Here it vanishes as a series would, so
# `audit.findings` lists it as `truncation`. That is evidence and not proof, but the gaps also have
# the signs and sizes that the maps foretold. The fishmonger may follow the advice, but should
# budget for more than it promises.
#
# The [tutorial](../guide/tutorial.ipynb) takes you from `invlib new` to a diagnosed misprint, and
# each paper's notebook shows such checks at work.
#
# ## Summary
#
# - Judge a series by its exponent, not by the size of $\theta$, and check every exponent in the
#   paper.
# - Subtractions and divisions by $\theta$ magnify the error of a series.
# - First-order truncation of our model understates the cost by about $\varphi\hat z/6$ and
#   lengthens the cycle by about twice that. The loss is far smaller.
# - A gap that remains when the series is restored is not truncation.
# - A computer finds the exact optimum in a moment. Use series for insight, and exact formulas for
#   numbers.
#
# [The next chapter](credit.ipynb) lets the buyer pay late.
#
# ## Exercises

# %% [markdown]
# ### Exercise 1 (pencil): How many terms?
#
# For the mussels, $z$ is about 0.5. Use (6.1) to find an $n$ that is sure to give $e^z$ to within
# 1%. With that $n$, how wrong is the area $J$ of (6.2)? Find the least $n$ that gives $J$ to 1%.

# %% [markdown]
# #### Solution

# %% [markdown]
# The bound $z^{n+1}/(n + 1)!$ is $1/48$ for $n = 2$ and $1/384$ for $n = 3$, so $n = 3$ will do.
# For $J$, divide the terms dropped by $e^z - 1 - z$ instead of by $e^z$.

# %%
orders = np.arange(2, 6)
series = np.cumsum([0.5**n / factorial(n) for n in range(6)])
missing = np.exp(0.5) - series[orders]
in_exp, in_area = missing / np.exp(0.5), missing / (np.exp(0.5) - 1.5)

assert (in_exp < [0.5 ** (n + 1) / factorial(n + 1) for n in orders]).all()
assert orders[in_exp < 0.01][0] == 3
assert orders[in_area < 0.01][0] == 4
report.say(
    f"With $n = 3$, $e^z$ is {in_exp[1]:.2%} too low but $J$ is {in_area[1]:.1%} too low. The area "
    f"needs $n = {orders[in_area < 0.01][0]}$, where its error is {in_area[2]:.2%}."
)

# %% [markdown]
# ### Exercise 2 (pencil): Placing a paper
#
# Suppose that a paper on the fishmonger's model has $\theta = 0.05$, $h = 1$ and $c = 60$, and
# prints the first-order optimum $T = 3.0412$. Find its place on the maps and estimate its three
# errors with (6.9). How many of its five digits would you expect the exact model to confirm?

# %% [markdown]
# #### Solution

# %% [markdown]
# The exponent is $\hat z = 0.05 \times 3.0412$, and the spoilage share is $\varphi = 3/(1 + 3)$. An
# error of a few percent reaches the second digit.

# %%
z_paper, phi_paper = 0.05 * 3.0412, 60 * 0.05 / (1 + 60 * 0.05)
too_much = phi_paper * z_paper / 3 + z_paper**2 / 8
too_low = phi_paper * z_paper / 6 + z_paper**2 / 24
estimates = 100 * np.array([too_low, too_much, too_much**2 / 2])
computed = errors(np.array([z_paper]), np.array([phi_paper])).iloc[0]
true_cycle = 3.0412 / (1 + computed["policy"] / 100)

assert (estimates / computed).between(1, 1.2).all()
assert round(true_cycle) == round(3.0412)
assert round(true_cycle, 1) != round(3.0412, 1)
report.table(pd.DataFrame({"by (6.9), %": estimates, "computed, %": computed}), digits=2)
report.say(
    f"The exact cycle is {true_cycle:.2f}, so the two agree only when rounded to one digit. "
    "Yet the advice is good: "
    f"following it wastes {computed['loss']:.2f}% of the variable cost."
)

# %% [markdown]
# ### Exercise 3 (pencil): A better square-root rule
#
# The rule (2.8) gives $T_0 = \sqrt{2A/(h_eD)}$. Keep two terms on the left of (6.8), and show that
#
# $$
# T^* \approx \frac{T_0}{1 + \theta T_0/3}.
# $$
#
# You will need $\sqrt{1 + y} \approx 1 + y/2$, and may put $T_0$ for $T^*$ in a small correction.
# Compare the result with $\hat T$ for the mussels. Why does it do better, with less work?

# %% [markdown]
# #### Solution

# %% [markdown]
# With $z_0 = \theta T_0$, the scaled ordering cost is $\tilde A = z_0^2/2$. Two terms of (6.8) say
# $z^2(1 + 2z/3) \approx z_0^2$. Take square roots, using $\sqrt{1 + y} \approx 1 + y/2$, to get
# $z(1 + z/3) \approx z_0$. In the small correction $z/3$ we may put $z_0$ for $z$, so
# $z \approx z_0/(1 + z_0/3)$. Divide by $\theta$.
#
# This keeps all of the term in $z^3$, while (6.7) keeps only a share $1 - \varphi$ of it. It pays
# to expand in the quantity that is small, $z$, and not in the symbol $\theta$.

# %%
T_0 = np.sqrt(2 * A / (h_e * D))
better = T_0 / (1 + theta * T_0 / 3)

assert abs(better / best.cycle_time - 1) < 0.1 * (T_hat / best.cycle_time - 1)
report.say(
    f"The rule gives {better:.3f} days against the exact {best.cycle_time:.3f}: an error of "
    f"{abs(better / best.cycle_time - 1):.1%}, where the cubic's is "
    f"{T_hat / best.cycle_time - 1:.1%}."
)

# %% [markdown]
# ### Exercise 4 (computer): Truncation or slip?
#
# A second made-up report on the same mussels also claims to be of first order. It prints
# $T = 1.67$ and $V = 118.54$, from the objective
#
# $$
# \frac AT + \frac{hDT}{2} + c\theta DT + \frac{h\theta DT^2}{6}.
# $$
#
# 1. Edit a copy of `STUDY`, and check this report with `load(...).check()`. Do its verdicts differ
#    from those of the first? Do its `findings`?
# 2. From the two printed numbers and the model `mussels`, show that cutting the series (6.3) short
#    cannot be the cause.
# 3. Find the slip. Would step 5 of the checklist have caught it?

# %% [markdown]
# #### Solution

# %%
second = load(
    STUDY.replace("(h + c*theta)*D*T/2", "h*D*T/2 + c*theta*D*T")
    .replace('"2.18"', '"1.67"')
    .replace('"90.16"', '"118.54"')
).check()
really = mussels.solve(T=1.67).objective

assert all(n.by_equations.holds and not n.by_exact.holds for n in second.numbers)
assert [finding.kind for finding in second.findings] == ["algebra"]
assert best.cycle_time > 1.67
assert really < 118.54
report.side_by_side(second, "Advice")

# %%
report.say(
    "The verdicts are the same, but the finding is now of the kind `algebra`. "
    f"The cycle is {1 - 1.67 / best.cycle_time:.0%} too *short*, "
    f"and the cost is {118.54 / really - 1:.0%} *above* the £{really:.2f} that this cycle really "
    "costs. Truncation errs the other way on both counts."
)

# %% [markdown]
# Comparing with (6.4), the term $c\theta DT$ has lost its factor $\frac12$: spoilage is charged on
# the opening stock instead of the average stock. The limit $\theta \to 0$ would not show this,
# since the faulty term vanishes with $\theta$. No one check finds every slip.

# %% [markdown]
# ### Exercise 5 (pencil): Take the limit
#
# Three made-up papers on the fishmonger's model print these areas under the stock curve, with
# $z = \theta T$:
#
# $$
# \begin{aligned}
# J_a &= D\,(e^z - z)/\theta^2, \\
# J_b &= D\,(e^z - 1 - z)/\theta, \\
# J_c &= D\,(e^{-z} - 1 + z)/\theta^2.
# \end{aligned}
# $$
#
# Without looking at (6.2), apply step 5 of the checklist to each. Then refute the one that passes,
# from the next term of its series.

# %% [markdown]
# #### Solution

# %% [markdown]
# As $\theta \to 0$ the area must tend to the EOQ's $DT^2/2$. But $J_a \approx D/\theta^2$ grows
# without limit, so a term has been lost, and $J_b \approx \theta DT^2/2$ tends to zero, so a factor
# has. The third passes:
#
# $$
# J_c = \frac{DT^2}{2}\left(1 - \frac z3 + \cdots\right).
# $$
#
# Yet it is *below* $DT^2/2$. To last the same time, stock that spoils must be higher at every
# moment than stock that does not, so a sign is wrong.

# %%
tiny = 0.001  # theta, and also z, in a cycle of one day
areas = D * np.array([np.exp(tiny) - tiny, tiny * (np.expm1(tiny) - tiny), np.expm1(-tiny) + tiny])
areas /= tiny**2
true_area = mussels.solve(theta=tiny, T=1).parts["holding"] / h

assert areas[1] < areas[2] < D / 2 < true_area < areas[0]
report.say(
    rf"At $\theta = {tiny}$ and $T = 1$ the three give {areas[0]:,.0f}, {areas[1]:.3f} and "
    f"{areas[2]:.3f}. The true area is {true_area:.3f}."
)

# %% [markdown]
# ### Exercise 6 (pencil): A fraction in place of a series
#
# Another way to be rid of the exponential is $e^z \approx (2 + z)/(2 - z)$, for $z < 2$.
#
# 1. Put this in (6.2), and show that $J \approx DT^2/(2 - \theta T)$.
# 2. Minimise the variable cost that results. Write the cycle in terms of $T_0 = \sqrt{2A/(h_eD)}$.
# 3. Compare this $J$ with the series in (6.3). Do the errors in cost and in policy have the same
#    signs as the consultant's?

# %% [markdown]
# #### Solution

# %% [markdown]
# The fraction less $1 + z$ is $z^2/(2 - z)$, which gives $J$. The cost is then
# $A/T + h_eDT/(2 - \theta T)$. Its slope is zero where $A/T^2 = 2h_eD/(2 - \theta T)^2$. Take
# square roots, and solve:
#
# $$
# T = \frac{T_0}{1 + \theta T_0/2}.
# $$
#
# This area is $DT^2/2$ times $1 + z/2 + \cdots$, where the true one has $1 + z/3 + \cdots$. So the
# cost is *overstated* and the cycle too *short*: both signs are reversed. Find out which
# approximation a paper made before you argue from the sign of its error.

# %%
plain = np.sqrt(2 * A / (h_e * D))
shorter = plain / (1 + theta * plain / 2)
claimed = A / shorter + h_e * D * shorter / (2 - theta * shorter)
paid = mussels.solve(T=shorter).objective

assert_allclose(A / shorter**2, 2 * h_e * D / (2 - theta * shorter) ** 2)
assert shorter < best.cycle_time and claimed > paid
report.say(
    f"For the mussels the cycle is {shorter:.2f} days, which is "
    f"{1 - shorter / best.cycle_time:.1%} too short, and its cost is overstated by "
    f"{claimed / paid - 1:.1%}."
)

# %% [markdown]
# ### Exercise 7 (computer): Put the series back
#
# To show that a gap is due to truncation, restore the terms and watch it close. For the mussels,
# cut $e^z$ in (6.2) after $z^n$, for $n$ from 2 to 7.
#
# 1. Show that the best cycle then solves (6.8), cut after the same power. The coefficient of $z^j$
#    there is $(j - 1)/j!$.
# 2. Find each cycle with `brentq`, and its loss with `mussels.solve(T=...)`.
# 3. Which $n$ first gives the cycle to within 0.1%? Which first keeps the loss below 0.1%?

# %% [markdown]
# #### Solution

# %% [markdown]
# The scaled cost is $\tilde A/z$ plus the terms $z^{j-1}/j!$, for $j$ from 2 to $n$. Differentiate
# and multiply by $z^2$: the terms $(j - 1)z^j/j!$ must add up to $\tilde A$.


# %%
def cut_condition(z: float, n: int) -> float:
    """The left side of (6.8) up to the power n, less its right side."""
    return sum((j - 1) * z**j / factorial(j) for j in range(2, n + 1)) - A * theta**2 / (h_e * D)


powers = np.arange(2, 8)
restored = np.array([brentq(cut_condition, 0, 5, args=(n,)) / theta for n in powers])
excess = 100 * (restored / best.cycle_time - 1)
losses = 100 * (mussels.sweep(T=restored)["objective"].to_numpy() / best.objective - 1)

assert (np.diff(excess) < 0).all() and abs(excess[-1]) < 0.001
report.table(
    pd.DataFrame({"$n$": powers, "cycle": restored, "too long, %": excess, "loss, %": losses}),
    digits=3,
)
report.say(
    f"The cycle needs $n = {powers[excess < 0.1][0]}$, and the loss only "
    f"$n = {powers[losses < 0.1][0]}$. A gap that is due to a slip would not close like this."
)

# %% [markdown]
# ### Exercise 8 (computer): How far do the maps travel?
#
# *Open-ended.* We placed papers with changing rates on maps made for a constant rate. Test that
# step. For the Weibull rate $\alpha\beta t^{\beta - 1}$, the first-order cost is
#
# $$
# \begin{aligned}
# \hat V = \frac AT &+ \frac{hDT}{2} + \frac{c\alpha DT^\beta}{\beta + 1} \\
# &+ \frac{h\alpha\beta DT^{\beta + 1}}{(\beta + 1)(\beta + 2)}.
# \end{aligned}
# $$
#
# Starting from `mussels`, build problems with several shapes $\beta$ that all fall on the mussels'
# point, with $\hat z = \alpha\hat T^\beta$ and the average rate $\hat z/\hat T$ in $\varphi$.
# (Choose $\hat T = D = 1$ and $h = 1 - \varphi$, then find $c$, and the $A$ that makes
# $\hat V'(1) = 0$.) How much do the errors vary? How should a reader use the maps?

# %% [markdown]
# #### Solution

# %% [markdown]
# With $\hat T = 1$, both $\alpha$ and the average rate equal $\hat z$. Choosing $h = 1 - \varphi$
# and $c = \varphi/\hat z$ gives the right spoilage share. Then $\hat V'(1) = 0$ requires
#
# $$
# A = \frac h2 + \frac{\varphi\beta}{\beta + 1} + \frac{h\hat z\beta}{\beta + 2}.
# $$

# %%
beta = np.array([0.5, 1, 2, 3])
storage = 1 - phi
charge = storage / 2 + phi * beta / (beta + 1) + storage * z_hat * beta / (beta + 2)
promise = charge + storage / 2 + (phi + storage * z_hat * beta / (beta + 2)) / (beta + 1)

weibull = invlib.Model(
    demand=1,
    deterioration="alpha * beta * t^(beta - 1)",
    ordering_cost="A",
    holding_cost=storage,
    deterioration_cost=phi / z_hat,
    parameters={"alpha": z_hat, "beta": 1, "A": 1},
)
optima = weibull.solve_rows({"beta": beta, "A": charge})
at_one = weibull.solve_rows({"beta": beta, "A": charge, "T": np.ones(len(beta))})
by_shape = 100 * pd.DataFrame(
    {
        "cost, %": 1 - promise / at_one["objective"],
        "policy, %": 1 / optima["cycle_time"] - 1,
        "loss, %": at_one["objective"] / optima["objective"] - 1,
    }
)

assert_allclose(by_shape.iloc[1], scaled, rtol=1e-5)  # beta = 1 is the map itself
assert by_shape.div(scaled.to_numpy()).stack().between(1 / 3, 3).all()
report.table(by_shape.set_index(pd.Index(beta, name=r"$\beta$")), digits=2)

# %% [markdown]
# For these shapes the signs hold, and every error is within a factor of three of the map's. A rate
# that rises with age gives smaller errors, since the exponent is large only at the end of the
# cycle, when little stock is left. So use the maps to tell one percent from ten, and the exact
# model for anything finer. You might go on to try production, a fresh period or a backlog.

# %% [markdown]
# ## Notes on sources
#
# First-order truncation of the stock formula is used by
# [Palani and Maragatham](../references.md#palani), by
# [Kaliraman et al.](../references.md#kaliraman) and in
# [the paper on linear decay](../references.md#lineardecay).
# [Tripathi (2015)](../references.md#tripathi2015) cuts each exponential after its square term, and
# [Gupta et al. (2013)](../references.md#gupta2013) cut none. The maps and the rules (6.9) are
# derived here. The book's [method](../method.md) defines the two verdicts, and the
# [errata](../errata.md) list every finding with its kind.
