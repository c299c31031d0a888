/* Sample rates at the nodes of a pass, and notice where they have no value. */
#include "pass.h"

/* the error charged to a panel that hides a feature: no accuracy accepts it */
#define UNSEEN 2e-3
#define LEAP 12 /* an exponent that changes by more between two nodes is not resolved */
#define NEGLIGIBLE_EXPONENT 40

/* Interpolate between values at the ends of a panel's segment, with full precision near each. */
static void between(const Pass *pass, Int panel, double start, double end, Int operand) {
    double *to = register_of(pass, operand);
    for (Int i = panel * pass->size; i < (panel + 1) * pass->size; i++)
        to[i] = start * pass->mesh->v[i] + end * pass->mesh->u[i];
}

void run_clock(const Clock *clock, Pass *pass) {
    double *table = pass->machine->table, ends[clock->shifts.count / 3 + 1][2];
    FOR(p, pass->panels) {
        double times[] = {start_of(pass, p), end_of(pass, p)};
        bool new_segment = isinf(pass->mesh->panels[p].low);
        if (clock->time) between(pass, p, times[0], times[1], clock->time);
        /* Near td, t - td has lost its digits, which matters to (t - td)^-0.5. */
        FOR(side, new_segment && clock->shifts.count ? 2 : 0) {
            table[clock->time_slot] = times[side];
            run_program(clock->at_ends, table);
            FOR(i, clock->shifts.count / 3) {
                const Int *shift = clock->shifts.at + 3 * i;
                double value = table[shift[0]];
                ends[i][side] = fabs(value) <= ROUNDING * fabs(table[shift[1]]) ? 0 : value;
            }
        }
        FOR(i, clock->shifts.count / 3)
            between(pass, p, ends[i][0], ends[i][1], clock->shifts.at[3 * i + 2]);
        /* At a jump, each segment takes the value on its own side. */
        table[clock->time_slot] = (times[0] + times[1]) / 2;
        run_program(clock->at_middle, table);
        FOR(i, clock->steps.count / 2) {
            const Int *step = clock->steps.at + 2 * i;
            fill(register_of(pass, step[1]) + p * pass->size, pass->size, table[step[0]]);
        }
    }
}

Window window_of(const Pass *pass, Span span) {
    const double *table = pass->machine->table;
    Window window = {0, pass->panels};
    if (span.start != NOWHERE)
        while (window.first < window.last && !(start_of(pass, window.first) >= table[span.start]))
            window.first++;
    if (span.end != NOWHERE)
        while (window.first < window.last && !(end_of(pass, window.last - 1) <= table[span.end]))
            window.last--;
    return window;
}

/* Any other NaN comes of an overflow, as in inf - inf. */
static Int fault_at(const Pass *pass, const Rate *rate, Int node) {
    Int fault = TOO_LARGE;
    EACH(Unreal, source, rate->unreals)
        if (isnan(value_at(pass, source->node, node)) &&
            isfinite(value_at(pass, source->x, node)) && isfinite(value_at(pass, source->y, node)))
            fault = worse(fault, source->fault);
    return fault;
}

/* Mend a rate that is infinite or 0/0 at the end of a panel, and flag any other failure. */
static void mend(Pass *pass, const Rate *rate, Int panel, double *samples) {
    Int size = pass->size, first = panel * size;
    double *own = samples + first;
    if (!isfinite(own[0])) own[0] = own[1];
    if (!isfinite(own[size - 1])) own[size - 1] = own[size - 2];
    FOR(i, size) {
        if (isfinite(own[i])) continue;
        if (pass->dt[first + 1] > 0)
            pass->fault =
                worse(pass->fault, isnan(own[i]) ? fault_at(pass, rate, first + i) : TOO_LARGE);
        own[i] = 0;
    }
}

/* A copy of a rate at the nodes, with 0 outside a window and wherever it has no value. */
double *sampled(Pass *pass, const Rate *rate, Window window) {
    Int first = window.first * pass->size, last = window.last * pass->size;
    double *samples = doubles(pass, pass->count);
    fill(samples, first, 0), fill(samples + last, pass->count - last, 0);
    if (rate->operand < 0)
        copy(samples + first, register_of(pass, rate->operand) + first, last - first);
    else fill(samples + first, last - first, pass->machine->table[rate->operand]);
    bool finite = true;
    for (Int i = first; i < last; i++) finite &= fabs(samples[i]) <= DBL_MAX;
    if (!finite)
        for (Int p = window.first; p < window.last; p++) mend(pass, rate, p, samples);
    return samples;
}

/* The rounding error of a rate at each node. */
double *rounding_of(Pass *pass, const Rounding *rounding) {
    double *errors = doubles(pass, pass->count);
    run_program(rounding->totals, pass->machine->table);
    run_rates(rounding->rates, pass);
    FOR(i, pass->count) {
        double size = value_at(pass, rounding->size, i);
        errors[i] = isfinite(size) ? ROUNDING * size : 0;
    }
    return errors;
}

/* Take from the errors of an integral what rounding explains, which no finer mesh would remove. */
void discount_rounding(Pass *pass, const Rate *rate, Window window, double *errors) {
    if (!pass->again || !rate->rounding) return;
    const double *rounding = rounding_of(pass, rate->rounding);
    for (Int p = window.first; p < window.last; p++) {
        double sum = 0;
        for (Int i = p * pass->size; i < (p + 1) * pass->size; i++)
            sum += rounding[i] * pass->dt[i];
        errors[p] = most(errors[p] - sum / pass->size, 0);
    }
}

/* Charge an error to panels in which an exponential dies out between two nodes. The likes of
   t * exp(-t) are 0 at every node of a long panel, and would pass for exact. */
void resolve(Pass *pass, Int exponent) {
    const double *x = register_of(pass, exponent), limit = NEGLIGIBLE_EXPONENT;
    FOR(p, pass->panels)
        for (Int i = p * pass->size + 1; i < (p + 1) * pass->size; i++)
            if (fabs(x[i] - x[i - 1]) > LEAP &&
                fabs(clip(x[i], -limit, limit) - clip(x[i - 1], -limit, limit)) > LEAP) {
                pass->errors[p] += UNSEEN;
                break;
            }
}
