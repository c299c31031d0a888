/* A pass over time: solve some stocks, then take the integrals and levels that rest on them. */
#include "pass.h"

/* A rate that rests on a stock is not negative within these multiples of its errors. */
enum { TAIL_ALLOWANCE = 50, ERROR_ALLOWANCE = 10 };

typedef struct { /* phase.py: a stock's level at one time, which is a knot */
    Int result, course, time, first, last;
    Int start, end; /* of the stock's interval, or NOWHERE if the time is sure to be within it */
} Level;

enum { INTEGRAL, HIGHEST, LOWEST };
typedef struct { /* phase.py */
    Int result, kind, start, end;
    const Rate *rate;
    Ints courses;  /* those that the rate rests on */
    Int rules_out; /* a negative value settles the matter */
} Total;

typedef struct { /* phase.py */
    Step step;
    Program setup;
    Ints starts, ends, marks;
    const Clock *clock;
    LIST(Solver) solvers;
    Program rates;
    Ints exponents;
    LIST(Level) levels;
    LIST(Total) totals;
    Int registers, courses, steady;
} Phase;

static double level_at(const Level *level, const Pass *pass) {
    const double *table = pass->machine->table;
    const Course *course = pass->courses + level->course;
    double time = table[level->time];
    if (level->start != NOWHERE) {
        double start = table[level->start], end = table[level->end];
        double tie = TIE * (fabs(start) + fabs(end));
        if (!(time >= start - tie && time <= end + tie)) return 0;
    }
    if (course->overflow) return course->overflow * INFINITY;
    Int passed = level->first ? 0 : pass->panels;
    while (!level->last && passed && !(end_of(pass, passed - 1) <= time)) passed--;
    return course->level[passed ? passed * pass->size - 1 : 0];
}

static double integral(const Total *total, Pass *pass) {
    const double *table = pass->machine->table;
    bool backwards =
        total->start != NOWHERE && total->end != NOWHERE && table[total->end] < table[total->start];
    Window window = window_of(pass, backwards ? (Span){total->end, total->start}
                                              : (Span){total->start, total->end});
    double *samples = sampled(pass, total->rate, window), *errors = doubles(pass, pass->panels);
    double sum = 0, gross = TINY;
    FOR(i, pass->count) samples[i] *= pass->dt[i];
    for (Int p = window.first; p < window.last; p++) {
        double part = integral_of(pass->rule, samples + p * pass->size);
        errors[p] = tail_of(pass->rule, samples + p * pass->size);
        sum += part, gross += fabs(part);
    }
    discount_rounding(pass, total->rate, window, errors);
    for (Int p = window.first; p < window.last; p++) pass->errors[p] += errors[p] / gross;
    return backwards ? -sum : sum;
}

/* The least sample of a rate, lifted by what its errors could account for. */
static double lowest(const Total *total, Pass *pass, const double *samples) {
    double found = INFINITY, error = ROUNDING;
    FOR(i, pass->count) found = samples[i] < found ? samples[i] : found;
    if (found >= 0) return found;
    const double *rounding = rounding_of(pass, total->rate->rounding);
    FOR(k, total->courses.count) error += pass->courses[total->courses.at[k]].error;
    double blur = ERROR_ALLOWANCE * error * peak_of(pass, samples);
    found = INFINITY;
    FOR(p, pass->panels) {
        Int first = p * pass->size;
        double lift =
            total->courses.count ? blur + TAIL_ALLOWANCE * tail_of(pass->rule, samples + first) : 0;
        FOR(i, pass->size) found = least(found, samples[first + i] + rounding[first + i] + lift);
    }
    pass->ruled_out |= found < 0 && total->rules_out;
    return found;
}

static void measure(const Step *step, Pass *pass) {
    const Phase *phase = (const Phase *)step;
    Work *work = pass->machine->work;
    double *table = pass->machine->table;
    pass->registers = doubles(pass, phase->registers * pass->count);
    pass->courses = TAKE(work, Course, phase->courses);
    run_clock(phase->clock, pass);
    FOR(i, phase->solvers.count) solve_stocks(phase->solvers.at[i], pass);
    run_rates(phase->rates, pass);
    FOR(i, phase->exponents.count) resolve(pass, phase->exponents.at[i]);
    FOR(i, phase->levels.count)
        table[phase->levels.at[i]->result] = level_at(phase->levels.at[i], pass);
    FOR(i, phase->totals.count) {
        const Total *total = phase->totals.at[i];
        Mark before = mark(work);
        if (total->kind == INTEGRAL) table[total->result] = integral(total, pass);
        else {
            double *samples =
                sampled(pass, total->rate, window_of(pass, (Span){total->start, total->end}));
            table[total->result] =
                total->kind == HIGHEST ? maximum_of(pass, samples) : lowest(total, pass, samples);
        }
        release(work, before);
    }
}

/* Give the two ends, and between them the marks in order. Return the number of segments. */
static Int place_knots(const Phase *phase, const double *table, double *knots) {
    double start = INFINITY;
    FOR(i, phase->starts.count) start = least(start, table[phase->starts.at[i]]);
    double end = knots[0] = start;
    FOR(i, phase->ends.count) end = most(end, table[phase->ends.at[i]]);
    Int count = 1;
    FOR(i, phase->marks.count) {
        double time = table[phase->marks.at[i]];
        if (!(time > start && time < end)) continue;
        Int place = count;
        while (knots[place - 1] > time) place--;
        if (knots[place - 1] == time) continue;
        memmove(knots + place + 1, knots + place, (count++ - place) * sizeof *knots);
        knots[place] = time;
    }
    knots[count] = end;
    return count;
}

EXPORT Quality invlib_phase(const Step *step, Machine *machine, bool wanted) {
    const Phase *phase = (const Phase *)step;
    double knots[phase->marks.count + 2];
    run_program(phase->setup, machine->table);
    Int segments = place_knots(phase, machine->table, knots);
    return integrate(step, machine, measure, knots, segments, phase->steady, wanted);
}
