/* Take the starts of a survey to local optima, and look around each for a better one. */
#ifndef INVLIB_DESCENT_H
#define INVLIB_DESCENT_H

#include "outcome.h"
#include "survey.h"

typedef struct {
    const Problem *problem;
    const Survey *survey;
    Outcome *outcome;
    Spots tried; /* a start in each piece that has been searched */
} Descent;

/* Enter a survey's limit and fault in an outcome, which the descent then improves. */
Descent begin_descent(const Survey *, Outcome *);

/* Descend from some starts, and from their rivals. A start that is marked as a runaway stands for
   endless or vanishing cycles. */
void descend(Descent *, Spots starts);

/* One stage: Newton's method from some starts, each within its piece. Returns where they end. The
   starts are all runaways, which keep their length, or else none is. This is in stage.c. */
Spots run_stage(const Descent *, Spots starts);

/* These two add starts that may lead to something better than the best. They are in lines.c. */
void add_rivals(const Problem *, const Spot *best, Spots *starts);
void add_awakened(const Problem *, const Spot *best, Spots *starts);

#endif
