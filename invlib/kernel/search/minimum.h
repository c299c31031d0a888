/* Local minimisation from one start: Newton's method, and a zoom where that fails. */
#ifndef INVLIB_MINIMUM_H
#define INVLIB_MINIMUM_H

#include "../base.h"

/* What a function gives at a point is a run of doubles: these two, then each margin, then the slack
   of each. The loss is infinite where it has no value, and a margin holds down to minus its slack.
 */
enum { PROBE_LOSS, PROBE_NOISE, PROBE_MARGINS };

/* A function of `axes` coordinates. Its maker embeds it first in a struct of its own. */
typedef struct Function {
    Int axes, margins;
    void (*probe)(struct Function *, Int count, const double *points, double *found);
} Function;

/* Distances along an axis are judged against max(floor, |x|), or against the floor alone where the
   axis is logarithmic. Derivatives are first taken at `spacing` times that length. */
typedef struct {
    const double *low, *high, *floor;
    const bool *logarithmic;
    double spacing;
} Box;

/* Errors are relative to a decision, down to this share of its floor. */
#define SMALLEST_SCALE 1e-4

static inline double box_scale(const Box *box, Int axis, double x, double floor_share) {
    double floor = box->floor[axis];
    return (box->logarithmic[axis] ? floor : most(floor_share * floor, fabs(x))) + TINY;
}

/* Where a search ended. */
typedef struct {
    double loss, noise;
    double *x;
    double *error; /* the relative uncertainty of each axis; 1 if the loss does not depend on it */
    double *troubles; /* how often each axis met a kink or a wall */
    bool *binding;    /* the margins that it lies on */
    bool smooth;      /* Newton's method converged */
    bool halted;      /* it was stopped for having gone far */
} Minimum;

/* Go downhill, for at most `stage` along the first axis. If the result is not smooth, it is the
   best point seen. Its arrays are left in scratch memory. */
Minimum newton(Work *, Function *, const double *start, const Box *, double stage);

/* Improve in place a minimum that is not smooth. One that does not soon beat `to_beat` is left. */
void zoom(Work *, Function *, Minimum *, const Box *, double to_beat);

#endif
