#include "server/engine/load_meter.h"

void gauge_count(gauge *g, uint64_t waiting, uint64_t working, uint64_t served) {
    g->waiting += waiting;
    g->working += working;
    g->served += served;
}

void gauge_update(gauge *g, uint64_t now) {
    if (now < g->since + GAUGE_SPAN)
        return;
    double span = (double)(now - g->since);
    g->earlier = g->latest;
    g->latest = (gauge_reading){
        .load = (double)(g->waiting + g->working) / span / g->workers,
        .sessions = (double)g->served / span,
        .cost = g->served ? (double)g->working / (double)g->served / g->workers : 0,
    };
    g->since = now;
    g->waiting = g->working = g->served = 0;
}

static double expect(const gauge_reading *r, size_t sessions) {
    return r->load + ((double)sessions - r->sessions) * r->cost;
}

double gauge_expect(const gauge *g, size_t sessions) {
    return LESSER(expect(&g->latest, sessions), expect(&g->earlier, sessions));
}
