#include "server/engine/load_meter.h"

void load_meter_count(load_meter *g, uint64_t waiting, uint64_t working, uint64_t served) {
    g->waiting += waiting;
    g->working += working;
    g->served += served;
}

void load_meter_update(load_meter *g, uint64_t now) {
    if (now < g->since + LOAD_METER_SPAN)
        return;
    double span = (double)(now - g->since);
    g->earlier = g->latest;
    g->latest = (load_meter_reading){
        .load = (double)(g->waiting + g->working) / span / g->workers,
        .sessions = (double)g->served / span,
        .cost = g->served ? (double)g->working / (double)g->served / g->workers : 0,
    };
    g->since = now;
    g->waiting = g->working = g->served = 0;
}

static double expect(const load_meter_reading *r, size_t sessions) {
    return r->load + ((double)sessions - r->sessions) * r->cost;
}

double load_meter_expect(const load_meter *g, size_t sessions) {
    return LESSER(expect(&g->latest, sessions), expect(&g->earlier, sessions));
}
