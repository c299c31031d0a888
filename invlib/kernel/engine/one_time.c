/* Find one unknown time by the secant method.

   The variable is the logit of the time within its range, and the residual is log(left / right).
   For a production run at constant rates that is a straight line, and it stays mild however long
   the cycle and however fast the growth. */
#include "../roots.h"
#include "unknowns.h"

#define END 38.0       /* the logit at which a time is, in floating point, the end of its range */
#define FIRST 0.5      /* the first two logits are minus and plus this */
#define BALANCED 1e-13 /* two sides that agree to this are equal */
enum { BISECTIONS = 56 }; /* which take the range of a logit down to rounding */
static const double LADDER[] = {-END, -12, -4, -1.5, 0, 1.5, 4, 12, END};
enum { RUNGS = LENGTH(LADDER) };

static double time_at(const Hunt *hunt, double z) {
    double low = hunt->low[0], high = hunt->high[0];
    if (isfinite(high - low)) {
        double share = fabs(z) < END ? (high - low) / (1 + exp(fabs(z))) : 0;
        return z < 0 ? low + share : high - share;
    }
    double after = z > -END ? hunt->scale * exp(z) : 0,
           before = z < END ? hunt->scale * exp(-z) : 0;
    return isfinite(low) ? low + after : isfinite(high) ? high - before : after - before;
}

/* Its sign is always that of left - right, and sides of unlike sign are infinitely apart. */
static double residual(void *data, double z) {
    Hunt *hunt = data;
    double time = time_at(hunt, z), left, right;
    sides(hunt, &time, &left, &right);
    if (!hunt->block->relative) return left - right;
    if (left == right) return 0;
    return sign(left - right) * (left / right > 0 ? fabs(log(left / right)) : INFINITY);
}

static Equation equation_of(Hunt *hunt) {
    return (Equation){residual, hunt, hunt->tolerance, BALANCED * hunt->block->relative};
}

/* Say whether the time is so near an end that its rounding makes the residual jump. */
static bool at_resolution(const Hunt *hunt, double z) {
    double time = time_at(hunt, z);
    return least(time - hunt->low[0], hunt->high[0] - time) < 1e7 * EPSILON * fabs(time);
}

/* Bracket the first root. Where there is none, take the end that comes nearest. */
static Int from_ladder(Hunt *hunt, double *z) {
    Equation equation = equation_of(hunt);
    /* An endless range reaches times that nothing can integrate, and that nobody means. */
    Int reach = isfinite(hunt->high[0] - hunt->low[0]) ? RUNGS : RUNGS - 2, step = -1;
    double values[RUNGS];
    bool blind = false;
    FOR(i, RUNGS) {
        values[i] = residual(hunt, LADDER[i]);
        if (fabs(values[i]) <= equation.negligible) values[i] = 0;
        blind |= i < reach && isnan(values[i]);
        if (i && crosses(values[i - 1], values[i])) {
            step = i - 1;
            if (step || values[0] != 0)
                break; /* a root at the start may be trivial: it comes last */
        }
    }
    if (step < 0) {
        *z = fabs(values[0]) < fabs(values[RUNGS - 1]) ? -END : END;
        return blind ? failure(hunt) : hunt->block->unsolved;
    }
    bool found =
        secant(&equation, LADDER[step], LADDER[step + 1], values[step], values[step + 1], z);
    return found || at_resolution(hunt, *z) ? NO_FAULT : failure(hunt);
}

/* Bisect for the first of a whole range of roots, as an owned store of size 0 gives. */
static double earliest(Hunt *hunt, double late) {
    double early = -END;
    if (residual(hunt, late - 1e-3) != 0) return late;
    FOR(i, BISECTIONS) {
        double middle = (early + late) / 2;
        if (residual(hunt, middle) == 0) late = middle;
        else early = middle;
    }
    return late;
}

Int find_time(Hunt *hunt, double *time) {
    Equation equation = equation_of(hunt);
    double before = residual(hunt, -FIRST), after = residual(hunt, FIRST), z;
    Int fault =
        secant(&equation, -FIRST, FIRST, before, after, &z) ? NO_FAULT : from_ladder(hunt, &z);
    bool probed = fabs(z) == FIRST;
    for (Int i = 1; i < RUNGS - 1; i++) probed |= z == LADDER[i];
    *time = time_at(hunt, probed && !fault ? earliest(hunt, z) : z);
    return fault;
}
