/* The secant method, x = b - f(b) (b - a) / (f(b) - f(a)).

   Each value is a pass over a whole cycle, so it starts without a bracket, and an overflow still
   tells which side the root is on. The error of x is about |x - a| |x - b|, so the last point need
   not be evaluated. Once two values differ in sign, a step that leaves their bracket gives way to
   bisection. */
#include "roots.h"

#define LONGEST_FREE_STEP 5.0
#define SHORTEST_STEP 1e-9 /* over less than this, rounding spoils the secant's slope */
#define LOCAL 0.1          /* two points this near give a slope that holds at the root */
/* a closed bracket holds a jump or a pole if this share of its first value remains */
#define JUMP 1e-4
enum {
    MAX_STEPS = 100,
    FREE_STEPS = 6,    /* steps that may be taken with no bracket */
    STALLED_STEPS = 4, /* bisect after this many steps in which the bracket has not halved */
};

enum { GOING, FOUND, LOST };

/* One search. numeric/roots.py holds a row of these numbers for each of its functions. */
typedef struct {
    double a, b, fa, fb, state, root, steps;
    double opposite; /* with b, this is the bracket */
    double first, earlier_width;
} Secant;

/* Take in the value at b. Either the search ends, or b is the next point to evaluate. */
static Int advance(Secant *s, double tolerance, double negligible) {
    Int count = (Int)s->steps++;
    if (!count) {
        if (fabs(s->fa) < fabs(s->fb)) *s = (Secant){s->b, s->a, s->fb, s->fa, .steps = 1};
        s->opposite = NAN, s->earlier_width = INFINITY;
        s->first = isfinite(s->fa) ? fabs(s->fa) : INFINITY;
    }
    double a = s->a, b = s->root = s->b, fa = s->fa, fb = s->fb;
    if (sign(fa) == -sign(fb)) s->opposite = a;
    if (fabs(fb) <= negligible) return FOUND;
    double step = isfinite(fa) ? fb * (a - b) / (fb - fa) : NAN;
    double length = fabs(step), span = fabs(b - a), width = fabs(s->opposite - b);
    if (length * span <= tolerance && span <= LOCAL && length <= span) {
        s->root = b + step;
        return FOUND;
    }
    if (width <= tolerance + 4 * EPSILON * fabs(b))
        return fabs(fb) <= JUMP * least(s->first, 1 / JUMP) ? FOUND : LOST;
    double x = b + copysign(most(length, SHORTEST_STEP), step);
    bool bracketed = !isnan(s->opposite), inside = (x - b) * (s->opposite - x) > 0;
    if (count % STALLED_STEPS == STALLED_STEPS - 1) {
        inside &= width < s->earlier_width / 2 || length < span / 4;
        s->earlier_width = width;
    }
    s->a = b, s->fa = fb, s->b = bracketed && !inside ? (b + s->opposite) / 2 : x;
    bool may_go_on = bracketed || (length <= LONGEST_FREE_STEP && count < FREE_STEPS);
    return may_go_on && !isnan(fb) && count < MAX_STEPS ? GOING : LOST;
}

bool secant(const Equation *f, double a, double b, double fa, double fb, double *root) {
    Secant search = {a, b, fa, fb, .steps = 0};
    Int state;
    while ((state = advance(&search, f->tolerance, f->negligible)) == GOING)
        search.fb = f->value(f->data, search.b);
    *root = search.root;
    return state == FOUND;
}

typedef struct { /* numeric/roots.py */
    Int count;
    Secant *searches;
    const double *tolerance;
} Searches;

ENTRY(secant_steps, Searches) {
    for (Secant *s = task->searches; s < task->searches + task->count; s++)
        if (s->state == GOING) s->state = advance(s, *task->tolerance, 0);
}
