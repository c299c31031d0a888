/* Tell a true optimum from a point at which the search merely stopped. */
#ifndef INVLIB_ENDINGS_H
#define INVLIB_ENDINGS_H

#include "minimum.h"
#include "outcome.h"

/* Return the fault of policies a hair's breadth from x, if they are not admissible. */
Int fault_beside(const Problem *, const double *x, const double *floor);

/* If a start is beyond the arithmetic, return one at a shorter cycle that is not. Else NULL. */
const Spot *calculable_start(const Problem *, const Spot *start);

/* An unfinished search stays, leaps to a longer cycle, or falls on as far as can be computed. */
typedef enum { STAYS, LEAPS, FALLS_ON } Prospect;

/* Move an unfinished search on to a longer cycle, if that is better. */
Prospect look_ahead(const Problem *, Minimum *);

/* Return the direction in which T can go on without loss, as on a plateau or at overflow. Where a
   bound ends the plateau, the optimum is moved onto that bound instead. */
int drift(const Problem *, Spot *optimum);

#endif
