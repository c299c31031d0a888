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
# # A gallery of models
#
# Each recipe is a commented [model file](models.md) for one standard assumption of the field, with
# made-up numbers. Start from the nearest to your paper:
#
# ```bash
# invlib new --list
# invlib new my-paper --from trade-credit
# invlib check my-paper
# ```
#
# Most papers combine several assumptions, and so can you: copy the lines that you need from one
# recipe to another. Two in the short form combine key by key. If either is in the
# [long form](long-form.md), start from that one, and write the other's assumption into its slopes
# and its objective.
#
# In Python, `gallery.load("trade-credit")` gives the model, after `from invlib import gallery`.
# Each figure below shows the stock under the best policy.

# %% tags=["hide-input"]
import matplotlib.pyplot as plt

from invlib import gallery, report

report.use_style()
topics = gallery.by_topic()


def show(topic: str) -> None:
    for recipe in topics.pop(topic):
        model = gallery.load(recipe.name)
        best = model.solve()
        values = best.to_dict() | {"T": best.cycle_time, **best.decided}
        policy = ", ".join(f"`{name}` = {values[name]:.4g}" for name in model.decisions)
        aim = "profit" if model.maximises else "cost"
        span = "over the horizon" if "horizon" in model.formulas else "a year"
        story = recipe.story.replace("*", r"\*")
        report.say(
            f"**`{recipe.name}`: {recipe.title}.** {story}\n\n```toml\n{recipe.tables}```\n\n"
            f"The best policy is {policy}, with a {aim} of {best.objective:,.2f} {span}. "
            + " ".join(note.replace("'", "`") for note in best.notes)
        )
        best.plot(plt.subplots(figsize=(5.5, 2.6))[1])
        times, stock = best.stock_curve()
        start, peak, least = (round(x) for x in (stock[0], stock.max(), stock.min()))
        report.show(
            f"The stock of {recipe.name} from time 0 to {times[-1]:.2f}. In all it starts at "
            f"{start} units, and stays between {least} and {peak}."
        )


# %% [markdown]
# ## Deterioration

# %% tags=["remove-input"]
show("Deterioration")

# %% [markdown]
# ## Demand and price

# %% tags=["remove-input"]
show("Demand and price")

# %% [markdown]
# ## Shortages

# %% tags=["remove-input"]
show("Shortages")

# %% [markdown]
# ## Production

# %% tags=["remove-input"]
show("Production")

# %% [markdown]
# ## Payment

# %% tags=["remove-input"]
show("Payment")

# %% [markdown]
# ## Stores and limits

# %% tags=["remove-input"]
show("Stores and limits")

# %% [markdown]
# ## Time and uncertainty

# %% tags=["remove-input"]
show("Time and uncertainty")
assert not topics, "a topic has no section on this page"
