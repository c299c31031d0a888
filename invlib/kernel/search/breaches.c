/* Where no policy seen meets the constraints, minimise how far they are broken. */
#include "outcome.h"

typedef struct {
    double breach, *x;
} Nearest;

/* A problem whose loss is the breach of another's constraints. It keeps the least it meets. */
typedef struct {
    Problem own;
    const Problem *other;
    Nearest *nearest;
} Breaches;

/* Return the length of the vector of the constraints' breaches, each against its size. */
static double breach_of(const Problem *problem, const double *found) {
    if (!isfinite(found[LOSS]) || found[FAULT] >= RULED_OUT) return INFINITY;
    const double *margins = found + MARGINS, *slacks = slacks_of(problem, found);
    double sum = 0;
    FOR(m, problem->traits.edge_faults.count)
        if (is_constraint(problem->traits.edge_faults.at[m]) && margins[m] < -slacks[m]) {
            double share = TIE * margins[m] / slacks[m];
            sum += share * share;
        }
    return sqrt(sum);
}

/* Rewrite what a policy comes to. Return whether it keeps the rules and lies within its piece. */
static bool restate(const Breaches *breaches, const double *theirs, double *mine) {
    const Problem *other = breaches->other;
    Int margins = breaches->own.traits.edge_faults.count;
    mine[LOSS] = breach_of(other, theirs), mine[GROSS] = mine[LOSS] + 1;
    mine[DOUBT] = theirs[DOUBT], mine[FAULT] = isfinite(mine[LOSS]) ? NO_FAULT : theirs[FAULT];
    bool inside = !mine[FAULT];
    double *margin = mine + MARGINS;
    FOR(m, other->traits.edge_faults.count) {
        if (is_constraint(other->traits.edge_faults.at[m])) continue;
        margin[0] = theirs[MARGINS + m], margin[margins] = slacks_of(other, theirs)[m];
        inside &= !(margin[0] < -margin[margins]);
        margin++;
    }
    copy(margin + margins, pieces_of(other, theirs), other->traits.steps.count);
    return inside;
}

static void look_at_breaches(const Problem *problem, Int count, const double *x,
                             Precision precision, const double *pieces, double *found) {
    const Breaches *breaches = (const Breaches *)problem;
    const double *theirs = evaluate_at(breaches->other, count, x, precision, pieces);
    FOR(i, count) {
        double *mine = found + i * problem->width;
        bool inside = restate(breaches, theirs + i * breaches->other->width, mine);
        if (!inside || precision == ROUGH || !(mine[LOSS] < breaches->nearest->breach)) continue;
        breaches->nearest->breach = mine[LOSS];
        copy(breaches->nearest->x, x + i * problem->axes, problem->axes);
    }
}

double least_breach(const Problem *problem, double *x) {
    Mark since = mark(problem->work);
    Traits traits = problem->traits;
    Int *others = TAKE(problem->work, Int, traits.edge_faults.count), count = 0;
    FOR(m, traits.edge_faults.count)
        if (!is_constraint(traits.edge_faults.at[m])) others[count++] = traits.edge_faults.at[m];
    traits.edge_faults = (Ints){count, others};
    Nearest nearest = {INFINITY, x};
    Breaches breaches = {.own = *problem, .other = problem, .nearest = &nearest};
    breaches.own.look = look_at_breaches;
    set_traits(&breaches.own, traits);
    find_optimum(&breaches.own, false);
    release(problem->work, since);
    return nearest.breach;
}
