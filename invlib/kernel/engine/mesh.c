/* Adaptive quadrature: refine the panels of a pass until it meets a tolerance.

   A phase of the cycle is cut into segments at its known kinks. A place in a segment is held as the
   logit z = log(u / v), where u is the share of the segment behind it and v the share ahead. Equal
   steps in z crowd towards both ends, where singularities and boundary layers are, and u and v each
   keep their full precision there. */
#include "pass.h"

#define DEEPEST 660.0 /* exp(-660) is 1e-287, which leaves room for a cycle of 1e-20 */
#define THIRD 0.7     /* the logits that cut a segment in three */
#define ALIKE 1.5     /* a segment within this factor of an earlier one starts from its panels */
enum { LARGE_MESH = 32, MOST_USES = 30 };
enum { MAX_ROUNDS = 30, MOST_CUTS = 6, PASS_NODES = 20 /* the work of a pass beside its nodes */ };

static const struct Accuracy {
    double tolerance;
    double useless;           /* a result whose error stays above this is unresolved */
    double near;              /* a panel whose error is below this is only cut in two */
    double graded[MOST_CUTS]; /* otherwise one at an end is cut at these logits */
    Int max_panels;
    /* how often to refine a policy that breaks a rule, for derivatives at an edge */
    Int beyond_edges;
} ACCURACIES[] = {
    [ROUGH] = {1e-3, 1e-2, 5e-3, {2, 3.5, 5.5}, 800, 0},
    [THOROUGH] = {1e-9, 2e-2, 1e-7, {2.5, 4.5, 7.5, 12}, 500, 0},
    [PRECISE] = {1e-12, 2e-2, 1e-9, {2.2, 4, 6.5, 10, 15, 23}, 3000, 4},
};

double tolerance_of(Precision precision) { return ACCURACIES[precision].tolerance; }

static void shares(double z, double *u, double *v) {
    double small = exp(-fabs(z)), large = 1 / (1 + small);
    *u = z < 0 ? small * large : large, *v = z < 0 ? large : small * large;
}

static bool is_outer(Panel panel) { return isinf(panel.low) || isinf(panel.high); }

static void place_nodes(const Rule *rule, Panel panel, double *u, double *v, double *du) {
    Int last = rule->size - 1;
    if (is_outer(panel)) { /* it is linear in time */
        double u0 = 0, v0 = 1, u1 = 1, v1 = 0;
        if (isfinite(panel.low)) shares(panel.low, &u0, &v0);
        if (isfinite(panel.high)) shares(panel.high, &u1, &v1);
        FOR(i, rule->size) {
            double x = rule->nodes[i], rest = rule->nodes[last - i];
            u[i] = u0 * rest + u1 * x, v[i] = v0 * rest + v1 * x;
            du[i] = u1 < v0 ? u1 - u0 : v0 - v1;
        }
        return;
    }
    FOR(i, rule->size) {
        shares(panel.low + (panel.high - panel.low) * rule->nodes[i], u + i, v + i);
        du[i] = (panel.high - panel.low) * u[i] * v[i];
    }
}

static Mesh mesh_of(Work *work, const Rule *rule, Panel *panels, Int count) {
    Int size = rule->size;
    double *u = TAKE(work, double, 3 * count * size), *v = u + count * size, *du = v + count * size;
    FOR(p, count) place_nodes(rule, panels[p], u + p * size, v + p * size, du + p * size);
    return (Mesh){count, panels, u, v, du};
}

/* Polynomials understate what a singularity hides in an end panel, by about its depth. */
static double caution(Panel panel) {
    double depth = least(fabs(panel.low), fabs(panel.high));
    return is_outer(panel) && isfinite(depth) ? depth + 1 : 1;
}

/* Give the rising logits at which to cut a bad panel, and return how many they are. */
static Int cuts_of(Panel panel, double error, const struct Accuracy *accuracy, double *cuts) {
    bool near = error <= accuracy->near;
    Int count = 0;
    if (isinf(panel.low) && isinf(panel.high)) return cuts[0] = -THIRD, cuts[1] = THIRD, 2;
    if (!is_outer(panel)) {
        for (Int parts = near ? 2 : 4, i = 1; i < parts; i++)
            cuts[count++] = panel.low + (panel.high - panel.low) * i / parts;
        return panel.high - panel.low > 1e3 * EPSILON * (1 + fabs(panel.low)) ? count : 0;
    }
    double depth = least(fabs(panel.low), fabs(panel.high));
    FOR(i, MOST_CUTS)
        if (accuracy->graded[i] > depth && !(near && count)) cuts[count++] = accuracy->graded[i];
    for (Int more = count ? 0 : near ? 1 : 3; more && depth < DEEPEST; more--)
        cuts[count++] = depth = least(2 * depth, DEEPEST);
    if (isinf(panel.low)) {
        reverse(cuts, count);
        FOR(i, count) cuts[i] = -cuts[i];
    }
    return count;
}

/* Return the panels with the bad ones cut, in scratch memory. */
static Int refined(Work *work, const Mesh *mesh, const double *errors,
                   const struct Accuracy *accuracy, Panel **finer) {
    Panel *panels = *finer = TAKE(work, Panel, mesh->count * (MOST_CUTS + 1));
    Int count = 0;
    FOR(p, mesh->count) {
        Panel rest = mesh->panels[p];
        double cuts[MOST_CUTS];
        bool good = errors[p] <= accuracy->tolerance / mesh->count;
        Int cut = good ? 0 : cuts_of(rest, errors[p], accuracy, cuts);
        FOR(i, cut) panels[count++] = (Panel){rest.segment, rest.low, cuts[i]}, rest.low = cuts[i];
        panels[count++] = rest;
    }
    return count;
}

/* The mesh that a step last needed, with the lengths of the segments that it first served. */
typedef struct KeptMesh {
    Mesh mesh;
    Int room, segments, uses;
    double *lengths;
} KeptMesh;

/* A large mesh is given up after a while, since later policies may need far less. */
static bool suits(KeptMesh *kept, const double *knots, Int segments) {
    if (!kept || kept->segments != segments) return false;
    if (kept->mesh.count > LARGE_MESH && ++kept->uses > MOST_USES) return false;
    FOR(i, segments) {
        double length = knots[i + 1] - knots[i];
        if (!(length <= ALIKE * kept->lengths[i] && kept->lengths[i] <= ALIKE * length))
            return false;
    }
    return true;
}

static void keep_mesh(Work *work, Memory *memory, const Mesh *mesh, Int size) {
    KeptMesh *kept = memory->mesh ? memory->mesh : (memory->mesh = KEEP(work, KeptMesh, 1));
    if (kept->room < mesh->count) {
        kept->room = 2 * mesh->count;
        kept->mesh.panels = KEEP(work, Panel, kept->room);
        kept->mesh.u = KEEP(work, double, 3 * kept->room * size);
        double *lengths = KEEP(work, double, kept->room);
        copy(lengths, kept->lengths, kept->segments), kept->lengths = lengths;
    }
    Int nodes = mesh->count * size;
    kept->mesh.count = mesh->count;
    kept->mesh.v = kept->mesh.u + nodes, kept->mesh.du = kept->mesh.v + nodes;
    memcpy(kept->mesh.panels, mesh->panels, mesh->count * sizeof(Panel));
    copy(kept->mesh.u, mesh->u, 3 * nodes);
}

static Pass new_pass(Machine *machine, const Rule *rule, const Mesh *mesh, const double *knots) {
    Int size = rule->size, count = size * mesh->count;
    Pass pass = {.machine = machine,
                 .rule = rule,
                 .mesh = mesh,
                 .knots = knots,
                 .size = size,
                 .panels = mesh->count,
                 .count = count};
    pass.dt = doubles(&pass, count);
    FOR(p, mesh->count) {
        double length = end_of(&pass, p) - start_of(&pass, p);
        FOR(i, size) pass.dt[p * size + i] = length * mesh->du[p * size + i];
    }
    *machine->nodes += count + PASS_NODES;
    spend(machine->work, count + PASS_NODES);
    return pass;
}

Quality integrate(const Step *step, Machine *machine, Measure measure, const double *knots,
                  Int segments, bool steady, bool wanted) {
    Work *work = machine->work;
    const struct Accuracy *accuracy = ACCURACIES + machine->precision;
    const Routine *routine = machine->routine;
    const Rule *rule = steady                        ? routine->ends
                       : machine->precision == ROUGH ? routine->coarse
                                                     : routine->fine;
    Memory *memory = memory_of(machine, step);
    bool warm = wanted && suits(memory->mesh, knots, segments);
    bool final = steady || !wanted || !isfinite(knots[segments] - knots[0]);
    Mark outermost = mark(work);
    Panel *panels = TAKE(work, Panel, segments);
    FOR(i, segments) panels[i] = (Panel){i, -INFINITY, INFINITY};
    Mesh mesh = warm ? memory->mesh->mesh : mesh_of(work, rule, panels, segments);
    Quality quality;
    Int round = warm;
    for (;; round++) {
        double *errors = TAKE(work, double, mesh.count);
        Mark samples = mark(work);
        Pass pass = new_pass(machine, rule, &mesh, knots);
        fill(pass.errors = errors, mesh.count, 0);
        pass.again = round > 0;
        measure(step, &pass);
        release(work, samples);
        quality = (Quality){0, pass.fault};
        FOR(p, mesh.count) quality.error += errors[p] *= caution(mesh.panels[p]);
        if (quality.error <= accuracy->tolerance || pass.fault || !wanted) break;
        if (pass.ruled_out && round >= accuracy->beyond_edges) break;
        bool spent = final || round >= MAX_ROUNDS || mesh.count >= accuracy->max_panels;
        Int count = spent ? 0 : refined(work, &mesh, errors, accuracy, &panels);
        if (count <= mesh.count) {
            if (!(quality.error <= accuracy->useless)) quality.fault = UNRESOLVED;
            break;
        }
        mesh = mesh_of(work, rule, panels, count);
    }
    if (round > warm && !quality.fault) {
        keep_mesh(work, memory, &mesh, rule->size);
        memory->mesh->segments = segments;
        if (!warm) {
            FOR(i, segments) memory->mesh->lengths[i] = knots[i + 1] - knots[i];
            memory->mesh->uses = 0;
        }
    }
    release(work, outermost);
    return quality;
}
