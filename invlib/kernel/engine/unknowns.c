/* Choose how a block of conditions is solved. Several unknowns go to Newton's method. */
#include "unknowns.h"

#define SHARPER 0.02    /* a root is found this much more accurately than the integrals */
#define DIFFERENCE 1e-7 /* the relative step of the Jacobian's differences */
#define LEAST_DAMPING 1e-4
enum { MAX_STEPS = 50 };
static const double GUESS_SHAPES[] = {1, 3, 1.0 / 3}; /* powers that skew an even first guess */

void sides(Hunt *hunt, const double *unknowns, double *left, double *right) {
    const Unknowns *block = hunt->block;
    double *table = hunt->machine->table;
    FOR(i, block->left.count) table[block->step.outputs.at[i]] = unknowns[i];
    Int fault = run_plan(hunt->machine, block->plan, true).fault;
    bool finite = true;
    FOR(i, block->left.count) {
        left[i] = table[block->left.at[i]], right[i] = table[block->right.at[i]];
        finite &= isfinite(left[i] - right[i]) != 0;
    }
    if (fault && finite) fill(left, block->left.count, NAN); /* an overflow still has a sign */
    hunt->trouble = worse(hunt->trouble, fault);
}

/* Give left - right, and return the largest finite size of the sides. */
static double residuals(Hunt *hunt, const double *x, double *found) {
    double right[hunt->block->left.count], typical = 0;
    sides(hunt, x, found, right);
    FOR(i, hunt->block->left.count) {
        double size = fabs(found[i]) + fabs(right[i]);
        if (isfinite(size) && size > typical) typical = size;
        found[i] -= right[i];
    }
    return typical;
}

/* Invert the Jacobian by the scaled unknowns, from forward differences. */
static bool inverse_jacobian(Hunt *hunt, const double *x, const double *residual,
                             const double *scale, double *inverse) {
    Int size = hunt->block->left.count;
    double jacobian[size * size], moved[size], found[size];
    FOR(j, size) {
        double h = DIFFERENCE * (hunt->high[j] - x[j] < x[j] - hunt->low[j] ? -1 : 1);
        copy(moved, x, size), moved[j] += h * scale[j];
        residuals(hunt, moved, found);
        FOR(i, size) jacobian[i * size + j] = (found[i] - residual[i]) / h;
    }
    FOR(i, size) {
        double row = 0;
        FOR(j, size) row = most(row, fabs(jacobian[i * size + j]));
        FOR(j, size) jacobian[i * size + j] /= row, inverse[i * size + j] = (i == j) / row;
    }
    return solve_linear(size, jacobian, inverse, size);
}

/* Give Newton's step for some residuals, and return its length. */
static double step_for(Int size, const double *inverse, const double *residual, double *step) {
    double length = 0;
    FOR(i, size) {
        step[i] = 0;
        FOR(j, size) step[i] -= inverse[i * size + j] * residual[j];
        length = most(length, fabs(step[i]));
    }
    return length;
}

/* Damped Newton's method. A step is kept if the Newton step from its end, with the old Jacobian, is
   shorter: Deuflhard's test, which no scaling of the equations can change. */
static bool damped_newton(Hunt *hunt, double *x) {
    const Unknowns *block = hunt->block;
    Int size = block->left.count;
    double residual[size], scale[size], inverse[size * size], step[size], trial[size], found[size];
    double typical = residuals(hunt, x, residual), longest = 0, damping = 1, length = 0;
    FOR(i, size) {
        if (!isfinite(residual[i])) return false;
        longest = most(longest, fabs(x[i]));
    }
    bool moved = true;
    for (Int count = 0; count < MAX_STEPS && damping > LEAST_DAMPING; count++) {
        if (moved) {
            FOR(i, size)
                scale[i] = most(fabs(x[i]), block->timed.at[i] ? longest
                                            : typical > 0      ? typical
                                                               : 1) +
                           TINY;
            if (!inverse_jacobian(hunt, x, residual, scale, inverse)) return false;
            if (!isfinite(length = step_for(size, inverse, residual, step))) return false;
        }
        FOR(i, size)
            trial[i] = clip(x[i] + damping * step[i] * scale[i], hunt->low[i], hunt->high[i]);
        residuals(hunt, trial, found);
        double correction[size], remaining = step_for(size, inverse, found, correction);
        bool forwards = true;
        EACH(Pair, pair, block->pairs) forwards &= trial[pair->later] >= trial[pair->earlier];
        if (forwards && remaining * most(length, DIFFERENCE) <= hunt->tolerance &&
            remaining <= most(length * 1e-3, 1e3 * EPSILON)) {
            FOR(i, size) x[i] = trial[i] + correction[i] * scale[i];
            return true;
        }
        moved = forwards && remaining < length * (1 - damping / 4);
        if (moved) copy(x, trial, size), copy(residual, found, size);
        damping = moved ? least(1, 4 * damping) : damping / 4;
    }
    return false;
}

/* The times start evenly spaced, in their order, and the levels at 0. */
Int find_several(Hunt *hunt, double *x) {
    const Unknowns *block = hunt->block;
    bool timed = false;
    FOR(i, block->timed.count) timed |= block->timed.at[i];
    FOR(shape, timed ? LENGTH(GUESS_SHAPES) : 1) {
        FOR(i, block->timed.count) {
            double low = hunt->low[i], high = hunt->high[i], reach = 2 * hunt->scale;
            double start = isfinite(low) ? low : isfinite(high) ? high - reach : 0;
            double end = isfinite(high) ? high : start + reach;
            x[i] = block->timed.at[i]
                       ? start + (end - start) * pow(block->places[i], GUESS_SHAPES[shape])
                       : 0;
        }
        if (damped_newton(hunt, x)) return NO_FAULT;
    }
    return failure(hunt);
}

static Int find(Hunt *hunt, double *x) {
    const Unknowns *block = hunt->block;
    if (block->meeting) {
        Met met = meet(hunt, x);
        if (met == MET) return NO_FAULT;
        if (met == HOPELESS || hunt->trouble) return failure(hunt);
    }
    return block->timed.count == 1 && block->timed.at[0] ? find_time(hunt, x)
                                                         : find_several(hunt, x);
}

EXPORT Quality invlib_unknowns(const Step *step, Machine *machine, bool wanted) {
    const Unknowns *block = (const Unknowns *)step;
    Int size = step->outputs.count;
    double *table = machine->table, low[size], high[size], x[size], scale = 0;
    run_program(block->bounds, table);
    fill(low, size, -INFINITY), fill(high, size, INFINITY);
    EACH(Limit, limit, block->limits) {
        double slope = table[limit->slope], end = -table[limit->intercept] / slope + 0.0;
        if (slope > 0) low[limit->unknown] = most(low[limit->unknown], end);
        if (slope < 0) high[limit->unknown] = least(high[limit->unknown], end);
    }
    FOR(i, block->landmarks.count) scale = most(scale, fabs(table[block->landmarks.at[i]]));
    bool room = true;
    FOR(i, size) x[i] = isfinite(low[i]) ? low[i] : least(high[i], 0), room &= low[i] <= high[i];
    Hunt hunt = {block,
                 machine,
                 low,
                 high,
                 scale > 0 ? scale : 1,
                 SHARPER * tolerance_of(machine->precision),
                 NO_FAULT};
    Int fault = !wanted ? NO_FAULT : room ? find(&hunt, x) : block->unsolved;
    FOR(i, size) table[step->outputs.at[i]] = x[i];
    return (Quality){0, fault};
}
