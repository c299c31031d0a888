/* The secant method, x = b - f(b) (b - a) / (f(b) - f(a)).

   Each value is a pass over a whole cycle, so it starts without a bracket, and an overflow still
   tells which side the root is on. The error of x is about |x - a| |x - b|, so the last point need
   not be evaluated. Once two values differ in sign, a step that leaves their bracket gives way to
   bisection. */
#include "roots.h"

#define LONGEST_FREE_STEP 5.0
#define SHORTEST_STEP 1e-9 /* over less than this, rounding spoils the secant's slope */
#define LOCAL 0.1          /* two points this near give a slope that holds at the root */
#define JUMP 1e-4 /* a closed bracket holds a jump or a pole if this share of its first value remains */
enum {
    MAX_STEPS = 100,
    FREE_STEPS = 6,    /* steps that may be taken with no bracket */
    STALLED_STEPS = 4, /* bisect after this many steps in which the bracket has not halved */
};

bool secant(const Equation *f, double a, double b, double fa, double fb, double *root) {
    if (fabs(fa) < fabs(fb)) return secant(f, b, a, fb, fa, root);
    double opposite = NAN; /* with b, this is the bracket */
    double first = isfinite(fa) ? fabs(fa) : INFINITY, earlier_width = INFINITY;
    FOR(count, MAX_STEPS) {
        if (sign(fa) == -sign(fb)) opposite = a;
        if (fabs(fb) <= f->negligible) return *root = b, true;
        double step = isfinite(fa) ? fb * (a - b) / (fb - fa) : NAN;
        double length = fabs(step), span = fabs(b - a), width = fabs(opposite - b);
        *root = b + step;
        if (length * span <= f->tolerance && span <= LOCAL && length <= span) return true;
        if (width <= f->tolerance + 4 * EPSILON * fabs(b))
            return *root = b, fabs(fb) <= JUMP * least(first, 1 / JUMP);
        double x = b + copysign(most(length, SHORTEST_STEP), step);
        bool bracketed = !isnan(opposite), inside = (x - b) * (opposite - x) > 0;
        if (count % STALLED_STEPS == STALLED_STEPS - 1) {
            inside &= width < earlier_width / 2 || length < span / 4;
            earlier_width = width;
        }
        if (bracketed && !inside) x = (b + opposite) / 2;
        if (isnan(fb) || !(bracketed || (length <= LONGEST_FREE_STEP && count < FREE_STEPS))) break;
        a = b, fa = fb, b = x, fb = f->value(f->data, x);
    }
    return false;
}
