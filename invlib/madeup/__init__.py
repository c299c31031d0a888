"""Made-up papers with planted faults, for the benchmark of diagnosis and for students to referee.

`forms` and `optimum` compute their numbers without the solver. `families` draws a model, `paper`
prints its numbers, `faults` spoils them, and `exercise` writes it all up.
"""
