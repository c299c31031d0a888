/* One row of inputs, seen as a function to minimise over a box. search/problem.py describes it. */
#ifndef INVLIB_PROBLEM_H
#define INVLIB_PROBLEM_H

#include "../objective.h"

/* These mirror search/decisions.py. */
#define REACH 1e12
#define SMALL_SHARE 1e-4
#define WHOLE_SHARE share_coordinate(1)

typedef struct {
    Int undulates, periodic, narrows, local;
    Ints edge_faults, steps;
} Traits;

typedef struct Problem Problem;

/* Write what some places come to. The switches are held at `pieces`, unless that is NULL. */
typedef void Look(const Problem *, Int count, const double *x, Precision, const double *pieces,
                  double *found);

/* A place in the box is called x. Its coordinates are the logarithms of the lengths, of which the
   first is the cycle's, then the shares' coordinates, then the plain decisions. */
struct Problem {
    Work *work;
    Traits traits;
    Int axes, first_share, first_plain;
    bool timed;                 /* the first axis is a length */
    bool closer; /* the plain axes are to be sampled more densely than at first */
    bool constrained, ruled;    /* some margins are those of constraints, or of rules */
    Int width;                  /* the doubles in what one policy comes to */
    double *low, *high;         /* the box */
    double *near, *far;         /* the part of it in which policies can be admissible */
    double *shortest, *longest; /* the ends of each length, which exp(log(end)) may miss */
    bool open_ends[2];          /* each end of the cycle's length is only the end of the search */
    Int wall;                   /* the fault beyond the longest cycle, if that is why it ends */

    const Objective *objective;
    void *state;
    Int row;
    Look *look;
};

static inline double share_coordinate(double share) { return log1p(share / SMALL_SHARE); }
static inline double share_of(double x) { return x >= WHOLE_SHARE ? 1 : expm1(x) * SMALL_SHARE; }

static inline bool is_share(const Problem *problem, Int axis) {
    return axis >= problem->first_share && axis < problem->first_plain;
}
static inline bool is_constraint(Int fault) { return fault >= BARRED && fault < RULED_OUT; }

/* Whether a policy may be admissible, and is only beyond the arithmetic. */
static inline bool is_incalculable(Int fault) { return fault > NO_FAULT && fault < BARRED; }

static inline double admissible_loss(const double *found) {
    return found[FAULT] ? INFINITY : found[LOSS];
}
static inline const double *slacks_of(const Problem *problem, const double *found) {
    return found + MARGINS + problem->traits.edge_faults.count;
}
static inline const double *pieces_of(const Problem *problem, const double *found) {
    return found + MARGINS + 2 * problem->traits.edge_faults.count;
}

/* The point at a share of the way from low to high, with both ends exact. */
static inline double between(double low, double high, double share) {
    return share == 1 ? high : low + (high - low) * share;
}

/* Take on some traits, and what follows from them. */
void set_traits(Problem *, Traits);

/* Make the box from the decisions' bounds, and return whether it has any room. */
bool set_box(Problem *, const double *lower, const double *upper);

/* Turn a place in the box into the point that an objective takes. */
void decode(const Problem *, const double *x, double *point);

/* The `look` of a problem that asks its objective. */
Look ask_objective;

/* Return what some places come to, in scratch memory. */
double *evaluate_at(const Problem *, Int count, const double *x, Precision, const double *pieces);

/* Return `count` copies of a place, in scratch memory. */
double *copies_of(const Problem *, const double *x, Int count);

/* Narrow `near` and `far`. This is in spans.c. */
void narrow_spans(Problem *);

/* List the positions of the `wanted` lowest keys, lowest first, and return how many there are. Of
   equal keys the earlier comes first. A key that is NaN is left out. */
Int lowest_keys(const double *keys, Int count, Int wanted, Int *order);

void sort_numbers(double *numbers, Int count);

#endif
