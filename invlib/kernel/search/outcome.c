#include "outcome.h"

enum { FIRST_ROOM = 8 };

void add_spot(Work *work, Spots *spots, Spot spot) {
    if (spots->count == spots->room) {
        Spot *larger = TAKE(work, Spot, spots->room = 2 * spots->room + FIRST_ROOM);
        FOR(i, spots->count) larger[i] = spots->at[i];
        spots->at = larger;
    }
    spots->at[spots->count++] = spot;
}

Spots best_spots(Work *work, Spots spots, Int wanted) {
    double *losses = TAKE(work, double, spots.count);
    Int *order = TAKE(work, Int, spots.count);
    FOR(i, spots.count) losses[i] = spots.at[i].loss;
    Int count = lowest_keys(losses, spots.count, wanted, order);
    Spots best = {count, count, TAKE(work, Spot, count)};
    FOR(i, count) best.at[i] = spots.at[order[i]];
    return best;
}
