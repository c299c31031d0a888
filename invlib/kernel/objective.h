/* A loss, as the search sees it. This is all that the search and the engine know of each other. */
#ifndef INVLIB_OBJECTIVE_H
#define INVLIB_OBJECTIVE_H

#include "base.h"

/* What one policy comes to is a run of doubles: these four, then each margin, the slack of each
   margin, the value of each switch, and any results. numeric/evaluation.py says what they mean. */
enum { LOSS, GROSS, DOUBT, FAULT, MARGINS };

/* A record that starts with these fields. Its maker puts its own after them. */
typedef struct Objective {
    /* Return the state that `evaluate` takes, in kept memory. */
    void *(*open)(const struct Objective *, Work *);

    /* Evaluate `count` points of one row, one after another in `points` and in `found`. A point has
       a number for each axis: a length, a share from 0 to 1, or a plain value. The switches are
       held at `pieces`, or are free if that is NULL. Scratch memory is left as it was. */
    void (*evaluate)(void *state, Int row, Int count, const double *points, Precision,
                     const double *pieces, double *found);
} Objective;

#endif
