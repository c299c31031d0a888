/* The task that search/optimum.py hands over. */
#ifndef INVLIB_SEARCH_H
#define INVLIB_SEARCH_H

#include "problem.h"

typedef struct {
    const Objective *objective;
    const Traits *traits;
    Int size, axes, lengths, shares;
    const double *bounds; /* as (quantity, row): each lower bound, each upper bound, the wall */
    Int want_local;
    Int kept;         /* the most optima that are listed for each row */
    double *outcomes; /* as (quantity, row) */
    double *optima;   /* one after another, until a row of -1 */
} Search;

/* Search one row, with this `state` and `look` in its problem. At the very end, write its outcome,
   and its optima from `*next` on. */
void search_row(Work *, const Search *, void *state, Look *, Int row, double **next);

#endif
