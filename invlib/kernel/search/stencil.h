/* Derivatives by finite differences, from seven points along each axis.

   The points are centred where the box allows, and pushed to one side at its faces. The fifth and
   sixth differences show how far the derivatives can be trusted. */
#ifndef INVLIB_STENCIL_H
#define INVLIB_STENCIL_H

#include "minimum.h"

enum { SLOPE, BEND, TWIST, FOURTH, FIFTH, SIXTH, ORDERS };
typedef double Derivatives[ORDERS];

/* The points about `x` at the spacings `h`, between `low` and `high`. The first is x itself. */
typedef struct {
    Int axes;
    const double *x, *h, *low, *high;
} Stencil;

static inline Int stencil_size(Int axes) { return 1 + ORDERS * axes + axes * (axes - 1); }

void stencil_points(const Stencil *, double *points);

/* Differentiate a function, in units of the spacings. Its values lie `stride` doubles apart. */
void differentiate(const Stencil *, const double *values, Int stride, Derivatives *along,
                   double *hessian);

/* A Taylor expansion in units of the spacings. */
typedef struct {
    double value, slack;
    Derivatives *along; /* each axis */
    double *hessian;
} Taylor;

/* The loss and the margins about one point. The margins follow the loss in memory. */
typedef struct {
    Int axes, count; /* of the margins */
    Taylor *loss, *margins;
    double noise;
} Expansion;

/* Probe the whole stencil in one call. The result is left in scratch memory. */
Expansion expand_about(Work *, Function *, const Stencil *);

static inline double finite_or_0(double x) { return isfinite(x) ? x : 0; }

#endif
