#include "evaluator.h"

/* The fault of a loss that is not finite, where no pass has given one. */
static Int numerical_fault(const Evaluator *own, const double *table) {
    Int fault = TOO_LARGE;
    EACH(Unreal, source, own->unreals)
        if (isnan(table[source->node]) && isfinite(table[source->x]) && isfinite(table[source->y]))
            fault = worse(fault, source->fault);
    return fault;
}

void evaluate_policy(const Evaluator *own, Machine *machine, double *found) {
    double *table = machine->table, *margins = found + MARGINS, *slack = margins + own->margins;
    bool wanted = true; /* an interval that runs backwards is not worth integrating */
    run_program(own->screen, table);
    FOR(i, own->early.count) wanted &= table[own->early.at[i]] >= 0;
    Quality quality = run_routine(machine, wanted);
    FOR(i, own->routine->outputs.count) margins[i] = table[own->routine->outputs.at[i]];
    Int fault =
        quality.fault || isfinite(table[own->gross]) ? quality.fault : numerical_fault(own, table);
    Int hard = fault, edge = 0; /* a hard fault is one that no margin shows */
    EACH(Check, check, own->checks) {
        double value = table[check->value];
        /* A constraint with no value is not met. */
        if (value < 0 || (isnan(value) && check->fault < RULED_OUT && !quality.fault)) {
            bool shown = false;
            FOR(i, check->edges) shown |= margins[edge + i] < -slack[edge + i];
            fault = worse(fault, check->fault);
            if (!shown || check->wall) hard = worse(hard, check->fault);
        }
        edge += check->edges;
    }
    FOR(i, hard && fault < RULED_OUT ? own->margins : 0)
        if (!isfinite(margins[i])) fault = hard;
    found[LOSS] = hard ? INFINITY : table[own->loss], found[GROSS] = table[own->gross];
    found[DOUBT] = quality.error, found[FAULT] = fault;
}
