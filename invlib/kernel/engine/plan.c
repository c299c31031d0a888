/* Run the steps of a plan, and share their results between policies. */
#include "machine.h"

static const uint64_t MIX = 0x9E3779B97F4A7C15u; /* 2^64 over the golden ratio scatters bits well */

Machine *new_machine(Work *work, const Routine *routine, Int shared, double *nodes) {
    Machine *machine = KEEP(work, Machine, 1);
    *machine = (Machine){
        .work = work,
        .routine = routine,
        .table = KEEP(work, double, routine->slots),
        .precision = PRECISE,
        .memories = KEEP(work, Memory, routine->steps * PRECISIONS),
        .shared = shared,
        .nodes = nodes,
    };
    copy(machine->table, routine->table, routine->slots);
    return machine;
}

/* Run a step, unless it has met these inputs before. The rows of a sweep over a cost share their
   stocks, and so do scenarios that differ in a cost. */
static Quality run_once(const Step *step, Machine *machine) {
    enum { USED, ERROR, FAULT, INPUTS };
    Int inputs = step->inputs.count, width = INPUTS + inputs + step->outputs.count;
    double *table = machine->table, key[inputs + 1];
    uint64_t hash = 0, bits;
    FOR(i, inputs) {
        key[i] = table[step->inputs.at[i]];
        memcpy(&bits, key + i, sizeof bits);
        hash = (hash ^ bits) * MIX, hash ^= hash >> 29;
    }
    Memory *memory = memory_of(machine, step);
    if (!memory->results) memory->results = KEEP(machine->work, double, machine->shared *width);
    double *kept = memory->results + (Int)(hash * MIX >> 40 & (machine->shared - 1)) * width;
    double *outputs = kept + INPUTS + inputs;
    if (kept[USED] && !memcmp(kept + INPUTS, key, inputs * sizeof *key)) {
        FOR(i, step->outputs.count) table[step->outputs.at[i]] = outputs[i];
        return (Quality){kept[ERROR], (Int)kept[FAULT]};
    }
    Quality found = step->run(step, machine, true);
    kept[USED] = 1, kept[ERROR] = found.error, kept[FAULT] = found.fault;
    copy(kept + INPUTS, key, inputs);
    FOR(i, step->outputs.count) outputs[i] = table[step->outputs.at[i]];
    return found;
}

static Quality run_steps(Machine *machine, const Plan *plan, bool wanted, bool shares) {
    Quality worst = {0, NO_FAULT};
    FOR(i, plan->steps.count) {
        const Step *step = plan->steps.at[i];
        Quality found =
            shares && wanted ? run_once(step, machine) : step->run(step, machine, wanted);
        worst = (Quality){fmax(worst.error, found.error), worse(worst.fault, found.fault)};
        wanted &= !found.fault;
    }
    run_program(plan->program, machine->table);
    return worst;
}

Quality run_plan(Machine *machine, const Plan *plan, bool wanted) {
    return run_steps(machine, plan, wanted, false);
}

Quality run_routine(Machine *machine, bool wanted) {
    return run_steps(machine, machine->routine->plan, wanted, machine->shared > 0);
}

typedef struct { /* plan.py */
    const Routine *routine;
    Int count, width;
    const double *inputs; /* the first slots of the table, for each policy */
    double *outputs;
} Totals;

ENTRY(totals, Totals) {
    double nodes = 0;
    Ints outputs = task->routine->outputs;
    Machine *machine = new_machine(work, task->routine, 1, &nodes);
    FOR(policy, task->count) {
        copy(machine->table, task->inputs + policy * task->width, task->width);
        run_routine(machine, true);
        FOR(i, outputs.count)
            task->outputs[policy * outputs.count + i] = machine->table[outputs.at[i]];
    }
}
