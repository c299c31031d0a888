/* Solve for a group of stocks on the panels of a pass. stocks.py chooses the method. */
#include "pass.h"

/* Bernoulli's substitution loses its digits for a power this near to 1 */
#define NEARLY_LINEAR 1e-4

static double sum_of(const double *x, Int count) {
    double sum = 0;
    FOR(i, count) sum += x[i];
    return sum;
}

/* Record a stock's errors. One that overflows is set to 0, to spare what follows. */
static Course checked(Pass *pass, const Track *track, double *level, double *errors,
                      bool overflow) {
    Course course = {level, sum_of(errors, pass->panels), overflow};
    if (overflow || (!isfinite(course.error) && !isfinite(sum_of(level, pass->count)))) {
        bool baseless = !isfinite(pass->machine->table[track->first]); /* no mesh would help */
        pass->fault = worse(pass->fault, overflow ? track->overflow : baseless * UNRESOLVED);
        FOR(p, pass->panels)
            if (!isfinite(errors[p])) errors[p] = 1;
        if (sum_of(errors, pass->panels) < 1) fill(errors, pass->panels, 1);
        fill(level, pass->count, 0);
    }
    FOR(p, pass->panels) pass->errors[p] += errors[p];
    return course;
}

/* A rate times dt, in the order in which it is integrated. */
static double *increments(Pass *pass, const Rate *rate, Window window, double factor,
                          bool backwards) {
    double *x = sampled(pass, rate, window);
    FOR(i, pass->count) x[i] *= factor * pass->dt[i];
    if (backwards) reverse(x, pass->count);
    return x;
}

/* Undo Bernoulli's substitution, and say whether the stock blows up. Below 0, u means that it has
   died out or has blown up. */
static bool from_bernoulli(double *u, Int count, double root, double first) {
    bool signed_ = root > 1 || (root == -1 && first < 0), blown = false;
    FOR(i, count) blown |= isinf(u[i] = pow(signed_ ? u[i] : most(u[i], 0), 1 / root)) != 0;
    return blown;
}

static Course linear_leg(const Solver *solver, Pass *pass, Window window, bool backwards) {
    const Track *track = solver->tracks.at[0];
    const double *table = pass->machine->table;
    bool bernoulli = solver->power != NOWHERE, overflow = false;
    double root = bernoulli ? 1 - table[solver->power] : 1, factor = backwards ? -root : root;
    double first = bernoulli ? pow(table[track->first], root) : table[track->first];
    double *source = increments(pass, solver->source, window, factor, backwards);
    double *level = doubles(pass, pass->count), *errors = doubles(pass, pass->panels);
    if (solver->growth) {
        double *growth = increments(pass, solver->growth, window, factor, backwards);
        overflow = evolve(pass, growth, source, first, solver->fades, level, errors);
    } else accumulate(pass, source, first, level, errors);
    if (backwards) reverse(level, pass->count), reverse(errors, pass->panels);
    if (!solver->growth) {
        double peak = peak_of(pass, level);
        discount_rounding(pass, solver->source, window, errors);
        FOR(p, pass->panels) errors[p] /= peak;
    }
    if (bernoulli) overflow |= from_bernoulli(level, pass->count, root, table[track->first]);
    Course course = checked(pass, track, level, errors, overflow);
    if (overflow && !bernoulli && sum_of(source, pass->count) + first < 0) course.overflow = -1;
    return course;
}

static void nonlinear_leg(const Solver *solver, Pass *pass, const Window *windows, bool backwards,
                          Course *courses) {
    Int stocks = solver->tracks.count;
    double *levels = doubles(pass, stocks * pass->count), *errors = doubles(pass, pass->panels);
    bool overflow = collocate(solver, pass, windows, backwards, levels, errors);
    double doubt = least(sum_of(errors, pass->panels), 1);
    FOR(k, stocks) {
        double *level = levels + k * pass->count, *own = doubles(pass, pass->panels);
        /* A dip below 0 that is mere error must not spoil a root of the level. */
        double dip = solver->tracks.at[k]->rooted ? -10 * doubt * peak_of(pass, level) : 0;
        FOR(i, pass->count)
            if (level[i] < 0 && level[i] > dip) level[i] = 0;
        FOR(p, pass->panels) own[p] = errors[p] / stocks;
        courses[k] = checked(pass, solver->tracks.at[k], level, own, overflow);
    }
}

void solve_stocks(const Solver *solver, Pass *pass) {
    const double *table = pass->machine->table;
    Int stocks = solver->tracks.count, size = pass->size;
    Course *courses = pass->courses + solver->tracks.at[0]->course;
    bool linear = solver->source &&
                  (solver->power == NOWHERE || !(fabs(1 - table[solver->power]) < NEARLY_LINEAR));
    run_rates(solver->rates, pass);
    for (Int backwards = !solver->forwards; backwards <= solver->backwards; backwards++) {
        Window windows[stocks];
        FOR(k, stocks) {
            const Track *own = solver->tracks.at[k];
            windows[k] = window_of(pass, backwards ? (Span){own->backwards_from, own->backwards_to}
                                                   : (Span){own->forwards_from, own->forwards_to});
        }
        bool inner_anchor = backwards && solver->forwards; /* this is the part before it */
        Course after = inner_anchor ? courses[0] : (Course){0};
        if (linear) courses[0] = linear_leg(solver, pass, windows[0], backwards);
        else nonlinear_leg(solver, pass, windows, backwards, courses);
        courses[0].error += after.error;
        FOR(p, inner_anchor ? pass->panels : 0)
            if (p < windows[0].first || p >= windows[0].last)
                copy(courses[0].level + p * size, after.level + p * size, size);
    }
    FOR(k, stocks) {
        const Track *track = solver->tracks.at[k];
        Window window = window_of(pass, (Span){track->start, track->end});
        Int first = window.first * size, last = window.last * size;
        double *level = register_of(pass, track->level);
        fill(level, first, 0), fill(level + last, pass->count - last, 0);
        copy(level + first, courses[k].level + first, last - first);
    }
}
