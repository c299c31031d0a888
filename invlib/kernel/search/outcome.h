/* What a search finds: local optima, and the best of them beside the limits. */
#ifndef INVLIB_OUTCOME_H
#define INVLIB_OUTCOME_H

#include "problem.h"

/* A place on the way down: a start, the end of a stage, or a local optimum. */
typedef struct {
    double *x;
    const double *pieces; /* where its switches are held; NULL if there are none */
    const double *error;  /* the relative uncertainty of each axis */
    double loss;
    double noise;    /* how much lower a loss must be to count as lower */
    double hope;     /* how far it may yet fall, if it was still on its way */
    Int edge;        /* the fault that lies just beyond it */
    int runaway;     /* 1 or -1 if the loss falls on as the cycle grows or shrinks, and else 0 */
    bool smooth;     /* Newton's method converged to it */
    bool unfinished; /* the descent has further to go */
} Spot;

/* A list that grows in scratch memory. */
typedef struct {
    Int count, room;
    Spot *at;
} Spots;

/* search/outcome.py says what these mean. */
typedef struct {
    const double *x, *error; /* NULL if there is no policy to show */
    double loss, noise, limit, breach;
    double reached; /* the part of the limit that a descent has confirmed, not merely a survey */
    int direction;
    Int fault;
    Spots optima;
} Outcome;

static inline bool is_optimal(const Outcome *outcome) {
    return outcome->loss + outcome->noise < outcome->limit;
}

void add_spot(Work *, Spots *, Spot);

/* Return the lowest of some spots, lowest first. */
Spots best_spots(Work *, Spots, Int wanted);

/* Search a row, with any whole numbers relaxed. Unless `want_local` is set, a row with no optimum
   may lack a local one. This is in optimum.c. */
Outcome find_optimum(Problem *, bool want_local);

/* Return the least breach of the constraints that can be found, and write the place that has it.
   This is in breaches.c. */
double least_breach(const Problem *, double *x);

#endif
