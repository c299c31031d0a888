/* The step of Newton's method, in a box and along the margins that bind.

   Lengths are in units of the stencil's spacing. Where the faces of the box count as margins, the
   lower ones follow the true margins in each list, and the upper ones come last. */
#ifndef INVLIB_STEPS_H
#define INVLIB_STEPS_H

#include "stencil.h"

/* Multiples of the noise: a rise that is no setback, a flat axis, and a ripple that is real. */
enum { RISE = 8, FLAT = 40, RIPPLE = 300 };

/* Each array has an entry for each axis. */
typedef struct {
    double *move;
    double *doubt;  /* how far the move may be wrong */
    double *ripple; /* the size of the last two differences */
    bool *flat;     /* the loss does not change along it */
    bool *pinned;   /* it is held on a face of the box */
    bool *blocked;  /* the stencil met a wall */
    bool stuck;     /* some axis is blocked */
    bool convex;
    bool possible; /* the linearised margins can all be met */
} Step;

/* What a search remembers of the edge that it follows. */
typedef struct {
    bool *active;   /* the margins and faces that it keeps to */
    double *prices; /* the margins' Lagrange multipliers */
    double *inward; /* a direction that raises the active margins and keeps to the active faces */
} Edge;

/* Return the step that heeds no margin, in scratch memory. */
Step free_step(Work *, const Expansion *, const Stencil *);

/* If the step meets a margin, replace it, update the edge and return true. No step goes further
   than `reach` along an axis. */
bool keep_to_edges(Work *, const Expansion *, const Stencil *, const double *reach, Edge *, Step *);

/* Return the length of a move, as a multiple of its reach. */
double step_length(Int axes, const double *move, const double *reach);

/* Minimise g d + d H d / 2 subject to c + A d >= 0, along the `moving` axes. `room` is the way to
   each face. The edge comes in as a guess. This sets the step's move, convex and possible, and
   `inverse` to that of the Lagrangian's Hessian along the edge. */
void solve_quadratic(Work *, const Expansion *, const double *room, const bool *moving,
                     const double *reach, Edge *, Step *, double *inverse);

#endif
