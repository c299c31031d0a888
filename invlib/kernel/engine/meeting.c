/* The time at which two linear stocks meet, as a production run meets the stock that is needed.

   The stock A runs forwards from its start and B backwards from its end, with slopes s + g y. Their
   gap y = A - B obeys y' = (sA - sB) + g y. So if the rates stayed as they are at some time, the
   gap would close after

       -log(1 + g y / (sA - sB)) / g.

   With constant rates that is the answer. Otherwise it is a step of Newton's kind, which stays good
   however long the cycle and however fast the decay. */
#include "unknowns.h"

/* a step below this share of the length is nothing, even beside the start */
#define AT_START 1e-28
/* a meeting this share of the way from the end is better timed from the start */
#define SOON 0.9
#define OVERRUN 0.2 /* the share of the length by which a meeting may lie past the end */
#define COARSE 1e-3 /* decay by this much within one rounding of the time leaves it unresolved */
#define IDLE_RATIO 0.31622776601683794 /* between the idle shares that the first guess tries */
enum {
    IDLE_TRIALS = 33,
    MAX_STEPS = 14,
    ROUGH_STEPS = 7,
    MAX_OVERFLOWS = 3, /* steps that overflow, after which the meeting is beyond the arithmetic */
};

typedef struct {
    double source, growth, other_source, other_growth;
} Rates;

static Rates rates_at(const Meeting *own, double *table, double t) {
    table[own->time] = t;
    run_program(own->rates, table);
    return (Rates){table[own->source], table[own->growth], table[own->other_source],
                   table[own->other_growth]};
}

/* log(1 + g ratio) / g, which is the ratio itself where g is 0. */
static double closing(double ratio, double growth) {
    return growth * ratio == 0 || growth == 0 ? ratio : log1p(growth * ratio) / growth;
}

/* How long before the end the stocks would meet, with the rates of the time t. With time run
   backwards, that is how long after the start. */
static double idle_time(const Meeting *own, double *table, double t, bool backwards) {
    Rates r = rates_at(own, table, t);
    double length = table[own->end] - table[own->start];
    double first = table[backwards ? own->last : own->first],
           last = table[backwards ? own->first : own->last];
    if (backwards) r = (Rates){-r.other_source, -r.growth, -r.source, 0};
    double gain = expm1(r.growth * length);
    double made = first * (1 + gain) - last + r.source * (r.growth == 0 ? length : gain / r.growth);
    return closing(made / (r.source - r.other_source), r.growth);
}

static Met at_constant_rates(const Meeting *own, double *table, double *time) {
    double start = table[own->start], end = table[own->end], length = end - start;
    double idle = idle_time(own, table, end, false);
    bool found = idle >= -8 * EPSILON * length && idle <= length * (1 + 8 * EPSILON);
    *time = !found                 ? end
            : idle > SOON * length ? start + idle_time(own, table, end, true)
                                   : end - idle;
    *time = clip(*time, start, end);
    return found ? MET : isfinite(idle) ? HOPELESS : NOT_FOUND;
}

static double first_idle_time(const Meeting *own, double *table) {
    double end = table[own->end], length = end - table[own->start], trial = length, idle = NAN;
    FOR(i, IDLE_TRIALS) {
        double found = idle_time(own, table, end - trial / 2, false);
        if (!i || found >= trial) idle = found;
        if (found >= trial) break;
        trial *= IDLE_RATIO;
    }
    return clip(isfinite(idle) ? idle : length / 2, 0, length * (1 - 1e-9));
}

/* A meeting that `overruns` may lie just past the end, for a rule to refuse. That continues the
   loss across the edge at which production must never stop. */
static Met iterate(Hunt *hunt, double *time) {
    const Meeting *own = hunt->block->meeting;
    double *table = hunt->machine->table, first = table[own->start], last = table[own->end];
    double low = first, high = last;
    Int overflows = 0;
    FOR(count, hunt->machine->precision == ROUGH ? ROUGH_STEPS : MAX_STEPS) {
        double now = *time, left, right;
        sides(hunt, &now, &left, &right);
        Rates r = rates_at(own, table, now);
        double gap = own->flipped ? right - left : left - right, grain = 4 * EPSILON * fabs(now);
        double supply =
            r.source - r.other_source + (r.growth - r.other_growth) * (own->flipped ? left : right);
        double step = gap == 0 ? 0 : -closing(gap / supply, r.growth);
        bool early = gap * supply < 0;
        *(early ? &low : &high) = now;
        double room = least(now - first, last - now);
        double reach =
            fmin(room, 1 / fabs(r.growth)); /* over which the rates are as good as frozen */
        bool done = fabs(step) <= sqrt(hunt->tolerance) * reach + grain ||
                    (room > 0 && high - low <= grain && last - now < 1e-9 * fabs(last)) ||
                    fabs(step) <= AT_START * (last - first);
        bool beyond = !done && now == (early ? last : first) && isfinite(gap);
        double ahead = clip(now + step, first, last);
        double middle = high == last ? last - (last - low) / 8 : (low + high) / 2;
        *time = ahead >= low && ahead <= high && ahead != now ? ahead
                : done || beyond                              ? now
                                                              : middle;
        if (own->overruns && beyond && early && step < OVERRUN * (last - first))
            *time = now + step, done = true;
        if (done) return MET;
        if (beyond || isnan(gap) || (overflows += isinf(gap) != 0) >= MAX_OVERFLOWS)
            return HOPELESS;
    }
    return NOT_FOUND;
}

Met meet(Hunt *hunt, double *time) {
    const Meeting *own = hunt->block->meeting;
    double *table = hunt->machine->table;
    run_program(own->setup, table);
    double end = table[own->end];
    Met met;
    if (own->constant) met = at_constant_rates(own, table, time);
    else { /* the last policy was most often much the same, and so is the miss of its guess */
        double *miss = &memory_of(hunt->machine, &hunt->block->step)->last_miss;
        double guess = first_idle_time(own, table);
        *time = end - fmin(guess * (1 + *miss), end - table[own->start]);
        met = iterate(hunt, time);
        *miss = (end - *time) / guess - 1;
        if (met != MET || !(fabs(*miss) < 0.5)) *miss = 0;
    }
    /* Round a time up where decay is so fast that one rounding down would blow the stock up. */
    double grain = EPSILON * fabs(*time);
    if (*time < end && fabs(rates_at(own, table, *time).other_growth) * grain > COARSE)
        *time = least(*time + 4 * grain, end);
    return met;
}
