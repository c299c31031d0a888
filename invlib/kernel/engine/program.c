/* Straight-line arithmetic, on the table's numbers or on the rates of a pass. */
#include "pass.h"

/* Each operation of a formula or of the graph, by its name there. */
#define OPERATIONS(X) \
    X(ADD, "+", x + y) \
    X(SUBTRACT, "-", x - y) \
    X(MULTIPLY, "*", x *y) \
    X(DIVIDE, "/", x / y) \
    X(POWER, "^", y == 0.5 ? sqrt(x) : pow(x, y)) \
    X(SQUARE, "^2", x *x) \
    X(CUBE, "^3", x * x * x) \
    X(FOURTH, "^4", (x * x) * (x * x)) \
    X(MINIMUM, "min", least(x, y)) \
    X(MAXIMUM, "max", most(x, y)) \
    X(NEGATE, "neg", -x) \
    X(EXP, "exp", exp(x)) \
    X(EXPM1, "expm1", expm1(x)) \
    X(LOG, "log", log(x)) \
    X(SQRT, "sqrt", sqrt(x)) \
    X(SIN, "sin", sin(x)) \
    X(COS, "cos", cos(x)) \
    X(ABS, "abs", fabs(x)) \
    X(SIZE, "size", fabs(x)) \
    X(FLOOR, "floor", floor(x)) \
    X(EQUAL, "=", x == y) \
    X(BELOW, "<", x < y) \
    X(AT_MOST, "<=", x <= y) \
    X(POSITIVE, "positive", x > 0) \
    X(CASE, "case", y != y ? x : y) \
    X(UNLESS_ROUNDING, "unless rounding", (fabs(x) >= 2 * EPSILON * y) * x)

#define AS_CODE(code, name, value) code,
#define AS_NAME(code, name, value) name ","
enum { OPERATIONS(AS_CODE) IF, NESTED };

EXPORT const char *invlib_operations(void) { return OPERATIONS(AS_NAME) "if,nested"; }

void run_program(Program program, double *table) {
    EACH(Instruction, next, program) {
        double x = table[next->x], y = table[next->y];
        switch (next->operation) {
#define ON_NUMBERS(code, name, value) \
    case code: table[next->to] = (value); break;
            OPERATIONS(ON_NUMBERS)
        case IF: table[next->to] = x != 0 ? y : table[next->z];
        }
    }
}

/* An integral or a level whose limits move with t. Each node is a policy of an inner plan. */
typedef struct { /* sampling.py */
    const Plan *plan;
    Ints limits, operands;
    Int result;
} Nested;

static void run_nested(const Nested *nested, Pass *pass, double *to) {
    double *table = pass->machine->table;
    FOR(node, pass->count) {
        FOR(i, nested->limits.count)
            table[nested->limits.at[i]] = value_at(pass, nested->operands.at[i], node);
        to[node] = run_plan(pass->machine, nested->plan, true).fault ? NAN : table[nested->result];
    }
}

void run_rates(Program program, Pass *pass) {
    const double *table = pass->machine->table;
    Int count = pass->count;
    EACH(Instruction, next, program) {
        double *restrict to = register_of(pass, next->to);
        if (next->operation == NESTED) {
            run_nested((const Nested *)next->x, pass, to);
            continue;
        }
        const double *xs = next->x < 0 ? register_of(pass, next->x) : table + next->x;
        const double *ys = next->y < 0 ? register_of(pass, next->y) : table + next->y;
        switch (next->operation) {
#define LOOP(first, second, value) \
    FOR(i, count) { \
        double x = first, y = second; \
        (void)y; \
        to[i] = (value); \
    }
#define ON_RATES(code, name, value) \
    case code: \
        if (next->x >= 0) LOOP(*xs, ys[i], value) \
        else if (next->y >= 0) LOOP(xs[i], *ys, value) \
        else LOOP(xs[i], ys[i], value) \
        break;
            OPERATIONS(ON_RATES)
        case IF:
            FOR(i, count)
                to[i] = value_at(pass, value_at(pass, next->x, i) != 0 ? next->y : next->z, i);
        }
    }
}
