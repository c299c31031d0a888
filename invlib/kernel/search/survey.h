/* Survey the whole box, for the places worth polishing and for what lies beyond its open ends.

   The survey takes about one cycle length for each power of ten, crossed with a grid of the other
   decisions. It then fills in those steps in T that might hold an optimum. */
#ifndef INVLIB_SURVEY_H
#define INVLIB_SURVEY_H

#include "grid.h"

#define OUTLYING log(3) /* a valley this near to cycles that cannot be resolved is no valley */

typedef struct {
    double *x;
    Int cell;    /* a number for the place on the grid that it comes from */
    int endless; /* 1 or -1 if it stands for endless or vanishing cycles, and else 0 */
} Start;

typedef struct {
    Grid *grid;
    bool thorough; /* it keeps optima that cannot be the best */

    double least_gross, usual_gross;
    double best;     /* the least loss of any sample */
    double limit;    /* the least loss that is approached as T grows or shrinks without end */
    double gap;      /* how far that limit is extrapolated beyond the last cycle sampled */
    int direction;   /* 1 if the cycle grows to that limit, -1 if it shrinks, 0 if all is level */
    double frontier; /* the log T from which no cycle can be resolved */
    bool doubtful;   /* large parts cancel to less than the survey's error */
    Int fault;       /* the fault that stands for a row with no admissible policy */

    Start *starts;
    Int count;
} Survey;

/* Survey a grid. One that is rough may be surveyed again, and keeps the samples that it has. */
Survey survey_grid(Grid *, bool thorough);

/* Choose the starts, once the grid is filled in. This is in starts.c. */
void choose_starts(Survey *);

#endif
