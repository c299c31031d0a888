/* The grid on which a box is surveyed: cycle lengths, crossed with columns of the other axes. */
#ifndef INVLIB_GRID_H
#define INVLIB_GRID_H

#include "problem.h"

typedef struct {
    double loss, gross; /* both are infinite wherever there is a fault */
    double error;
    double beyond; /* the loss where only constraints are broken */
    double breach; /* how far they are broken there, relatively */
    double piece;  /* a number that differs between pieces */
    Int fault;
} Sample;

/* There is about one coarse step in T to a power of ten, and each has `fine` steps. */
typedef struct {
    const Problem *problem;
    Precision precision;
    Int coarse, fine, times, columns;
    double *places; /* the coordinates beside T, for each column */
    Int *shape;     /* the columns as a grid, by axis; NULL if they are scattered */
    Sample **at;    /* [time][column] */
    bool *seen;     /* a step that is not filled in shows each of its ends the other's samples */
} Grid;

/* Lay out a grid, and evaluate the ends of its coarse steps. */
Grid coarse_grid(const Problem *, Precision);

/* Evaluate the fine steps within the coarse steps that are wanted, unless they have been seen. */
void fill_steps(Grid *, const bool *wanted);

/* Return log T at a time of the grid. */
double grid_length(const Grid *, Int time);

/* Write the place that has a column's coordinates and this log T. */
void grid_place(const Grid *, double length, Int column, double *x);

/* Whether a sample is lower than its neighbours. Of equal ones, the first counts. */
bool is_valley(const Grid *, Int time, Int column);

static inline const Sample *coarse_sample(const Grid *grid, Int step, Int column) {
    return &grid->at[step * grid->fine][column];
}

/* Return a generous bound on the depth of a valley: it may fall again by its larger rise. */
double promise_of(double left, double here, double right);

/* The next two read trends from the coarse samples of a column. They are in tails.c. */

/* Whether the loss in a step is flat or follows a power of T, so that no optimum hides there. */
bool is_settled(const Grid *, Int step, Int column);

/* Return the loss to which the longest cycles lead (direction 1), or the shortest (-1). */
double tail_limit(const Grid *, Int column, int direction);

#define SURVEY_ROUNDING 1e-12 /* as a share of the gross loss */

#endif
