#include "endings.h"

#define HAIR 1e-8 /* against the scale of an axis */
#define LEAP 0.3  /* a shorter step is left to the search that needs no derivative */
#define POLE_STEP 1e-11
#define POLE_RISE 1e-3 /* a loss that rises this much over that step is at a pole */

/* Steps in log T: */
static const double ONWARDS[] = {0.003, 0.01, 0.03, 0.1, 0.3, 1, 2, 4, 8, 16, INFINITY};
static const double BACKWARDS[] = {0, -0.5, -1, -2, -4, -8, -16};
static const double DRIFTS[] = {-0.01, -0.5, -INFINITY, 0.01, 0.5, INFINITY};
enum { NEARBY, FARTHER, END, DRIFTS_EACH_WAY };

Int fault_beside(const Problem *problem, const double *x, const double *floor) {
    Int axes = problem->axes, fault = NO_FAULT;
    double *points = copies_of(problem, x, 2 * axes);
    FOR(i, 2 * axes) {
        Int axis = i % axes;
        double moved = x[axis] + (i < axes ? HAIR : -HAIR) * most(floor[axis], fabs(x[axis]));
        points[i * axes + axis] = clip(moved, problem->low[axis], problem->high[axis]);
    }
    const double *found = evaluate_at(problem, 2 * axes, points, PRECISE, NULL);
    FOR(i, 2 * axes) fault = worse(fault, (Int)found[i * problem->width + FAULT]);
    return fault;
}

typedef struct {
    const double *x, *pieces;
    double loss;
    Int fault;
} Move;

/* Look some steps in log T away. Times within the cycle keep their shares of it, or else their
   values if that is better. */
static void try_moves(const Problem *problem, const double *x, const double *steps, Int count,
                      Move *moves) {
    Int axes = problem->axes, ways = problem->first_share < problem->first_plain ? 2 : 1;
    double *points = copies_of(problem, x, ways * count);
    FOR(i, ways * count) {
        double *point = points + i * axes;
        point[0] = clip(x[0] + steps[i % count], problem->low[0], problem->high[0]);
        if (i < count) continue;
        for (Int axis = problem->first_share; axis < problem->first_plain; axis++)
            point[axis] = least(log1p(expm1(x[axis]) / exp(point[0] - x[0])), WHOLE_SHARE);
    }
    const double *found = evaluate_at(problem, ways * count, points, PRECISE, NULL);
    FOR(i, ways * count) {
        const double *own = found + i * problem->width;
        Move move = {points + i * axes, pieces_of(problem, own), admissible_loss(own),
                     (Int)own[FAULT]};
        if (i < count || move.loss < moves[i - count].loss) moves[i % count] = move;
    }
}

/* A rough survey resolves longer cycles than a descent can. If the loss falls all the way, its only
   valley is at the last of them, and to drop that start would leave a dearer optimum unbeaten. */
const Spot *calculable_start(const Problem *problem, const Spot *start) {
    Move moves[LENGTH(BACKWARDS)];
    try_moves(problem, start->x, BACKWARDS, LENGTH(BACKWARDS), moves);
    FOR(i, is_incalculable(moves[0].fault) ? LENGTH(BACKWARDS) : 0) {
        if (!isfinite(moves[i].loss)) continue;
        Spot *shorter = TAKE(problem->work, Spot, 1);
        *shorter = (Spot){.x = copies_of(problem, moves[i].x, 1)};
        if (start->pieces) shorter->pieces = moves[i].pieces;
        return shorter;
    }
    return NULL;
}

Prospect look_ahead(const Problem *problem, Minimum *found) {
    Move moves[LENGTH(ONWARDS)];
    try_moves(problem, found->x, ONWARDS, LENGTH(ONWARDS), moves);
    Int best = 0;
    FOR(i, LENGTH(ONWARDS)) best = moves[i].loss < moves[best].loss ? i : best;
    double lowest = least(found->loss, moves[best].loss);
    bool lower = moves[best].loss < found->loss - found->noise, endless = true;
    for (Int i = lower ? best : 0; i < LENGTH(ONWARDS); i++)
        endless &= moves[i].loss <= lowest + found->noise || is_incalculable(moves[i].fault);
    Prospect prospect = endless ? FALLS_ON : lower && ONWARDS[best] >= LEAP ? LEAPS : STAYS;
    if (lower && prospect != STAYS) {
        copy(found->x, moves[best].x, problem->axes);
        found->loss = lowest;
    }
    return prospect;
}

/* Whether the wall just beyond an optimum is a pole, at which the loss falls without end. */
static bool is_pole(const Problem *problem, const double *x, double loss) {
    double *point = copies_of(problem, x, 1);
    point[0] -= POLE_STEP;
    double before = admissible_loss(evaluate_at(problem, 1, point, PRECISE, NULL));
    return isfinite(before) && before - loss > POLE_RISE * fabs(loss);
}

int drift(const Problem *problem, Spot *optimum) {
    Move moves[LENGTH(DRIFTS)];
    const Move *shorter = moves, *longer = moves + DRIFTS_EACH_WAY;
    const double *x = copies_of(problem, optimum->x, 1);
    try_moves(problem, x, DRIFTS, LENGTH(DRIFTS), moves);
    double level = optimum->loss + optimum->noise;
    bool drifts[2], bounded = false;
    FOR(side, 2) {
        const Move *way = side ? longer : shorter;
        drifts[side] = true;
        FOR(i, END) drifts[side] &= way[i].loss <= level || is_incalculable(way[i].fault);
        if (drifts[side] && way[END].loss <= level && !problem->open_ends[side])
            copy(optimum->x, way[END].x, problem->axes), bounded = true;
        drifts[side] &= problem->open_ends[side] || is_incalculable(way[END].fault);
    }
    if (bounded) drifts[0] = drifts[1] = false;
    if (optimum->edge && isinf(longer[NEARBY].loss) && !(shorter[NEARBY].loss <= level))
        drifts[1] |= optimum->edge < BARRED || is_pole(problem, x, optimum->loss);
    /* If shorter cycles cannot be integrated, it is only by rounding that this one could. */
    if (shorter[NEARBY].fault == UNRESOLVED && shorter[FARTHER].fault == UNRESOLVED &&
        shorter[END].fault) {
        optimum->loss = INFINITY;
        return 0;
    }
    return drifts[1] ? 1 : -drifts[0];
}
