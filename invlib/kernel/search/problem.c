#include "problem.h"

enum { NODES_PER_POINT = 10 }; /* the search's own work, beside what the objective counts */

void set_traits(Problem *problem, Traits traits) {
    problem->traits = traits;
    problem->width = MARGINS + 2 * traits.edge_faults.count + traits.steps.count;
    problem->constrained = problem->ruled = false;
    FOR(i, traits.edge_faults.count) {
        problem->constrained |= is_constraint(traits.edge_faults.at[i]);
        problem->ruled |= traits.edge_faults.at[i] >= RULED_OUT;
    }
}

bool set_box(Problem *problem, const double *lower, const double *upper) {
    Work *work = problem->work;
    double *low = problem->low = TAKE(work, double, problem->axes);
    double *high = problem->high = TAKE(work, double, problem->axes);
    problem->shortest = TAKE(work, double, problem->first_share);
    problem->longest = TAKE(work, double, problem->first_share);
    problem->open_ends[0] = problem->timed && lower[0] == 0;
    problem->open_ends[1] = problem->timed && isinf(upper[0]);
    bool room = true;
    FOR(axis, problem->axes) {
        double from = lower[axis], to = upper[axis];
        if (axis < problem->first_share) {
            problem->shortest[axis] = from == 0 ? least(1, to) / REACH : from;
            problem->longest[axis] = isinf(to) ? most(1, from) * REACH : to;
            from = log(problem->shortest[axis]), to = log(problem->longest[axis]);
        } else if (is_share(problem, axis)) {
            from = 0, to = WHOLE_SHARE;
        }
        low[axis] = from, high[axis] = to;
        room &= from <= to;
    }
    return room;
}

static double decoded(const Problem *problem, Int axis, double x) {
    if (axis >= problem->first_plain) return x;
    if (axis >= problem->first_share) return share_of(x);
    if (x >= problem->high[axis]) return problem->longest[axis];
    return x <= problem->low[axis] ? problem->shortest[axis] : exp(x);
}

void decode(const Problem *problem, const double *x, double *point) {
    FOR(axis, problem->axes) point[axis] = decoded(problem, axis, x[axis]);
}

void ask_objective(const Problem *problem, Int count, const double *x, Precision precision,
                   const double *pieces, double *found) {
    Int axes = problem->axes;
    double *points = TAKE(problem->work, double, count *axes);
    FOR(axis, axes)
        FOR(i, count) {
            Int at = i * axes + axis;
            bool repeated = i && x[at] == x[at - axes];
            points[at] = repeated ? points[at - axes] : decoded(problem, axis, x[at]);
        }
    problem->objective->evaluate(problem->state, problem->row, count, points, precision, pieces,
                                 found);
    spend(problem->work, NODES_PER_POINT * count);
}

double *evaluate_at(const Problem *problem, Int count, const double *x, Precision precision,
                    const double *pieces) {
    double *found = TAKE(problem->work, double, count * problem->width);
    Mark since = mark(problem->work);
    if (count) problem->look(problem, count, x, precision, pieces, found);
    release(problem->work, since);
    return found;
}

double *copies_of(const Problem *problem, const double *x, Int count) {
    double *copies = TAKE(problem->work, double, count * problem->axes);
    FOR(i, count) copy(copies + i * problem->axes, x, problem->axes);
    return copies;
}

Int lowest_keys(const double *keys, Int count, Int wanted, Int *order) {
    Int listed = 0;
    FOR(i, count) {
        if (isnan(keys[i])) continue;
        Int place = listed;
        for (; place > 0 && keys[i] < keys[order[place - 1]]; place--)
            if (place < wanted) order[place] = order[place - 1];
        if (place < wanted) order[place] = i;
        listed += listed < wanted;
    }
    return listed;
}

void sort_numbers(double *numbers, Int count) {
    FOR(i, count) {
        double number = numbers[i];
        Int place = i;
        for (; place > 0 && number < numbers[place - 1]; place--)
            numbers[place] = numbers[place - 1];
        numbers[place] = number;
    }
}
