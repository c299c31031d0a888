/* The unknown times and levels of one block of conditions. */
#ifndef INVLIB_UNKNOWNS_H
#define INVLIB_UNKNOWNS_H

#include "machine.h"

typedef struct { /* meeting.py: the slopes are s + g y, and all fields but the flags are slots */
    Program setup, rates;
    Int time, source, growth, other_source, other_growth;
    Int start, end, first, last; /* the outer ends of the two stocks, and their levels there */
    Int flipped, constant, overruns;
} Meeting;

typedef struct {
    Int unknown, intercept, slope;
} Limit; /* intercept + slope * unknown >= 0 */
typedef struct {
    Int later, earlier;
} Pair;

typedef struct { /* unknowns.py */
    Step step;
    const Plan *plan;
    Ints left, right, timed;
    Program bounds;
    struct {
        Int words;
        const Limit *at;
    } limits;
    struct {
        Int words;
        const Pair *at;
    } pairs;
    Ints landmarks;
    const double *places; /* of each time among the others, from 0 to 1 */
    Int unsolved, relative;
    const Meeting *meeting;
} Unknowns;

/* One search. `trouble` is the worst fault that has stood in its way. */
typedef struct {
    const Unknowns *block;
    Machine *machine;
    const double *low, *high;
    double scale, tolerance;
    Int trouble;
} Hunt;

/* The two sides of each equation at some values of the unknowns. */
void sides(Hunt *, const double *unknowns, double *left, double *right);

static inline Int failure(const Hunt *hunt) {
    return hunt->trouble ? hunt->trouble : hunt->block->unsolved;
}

typedef enum { MET, NOT_FOUND, HOPELESS } Met;
Met meet(Hunt *, double *time);

/* These return a fault. */
Int find_time(Hunt *, double *time);
Int find_several(Hunt *, double *unknowns);

#endif
