#include "server/cluster/node.h"

#include <search.h>
#include <signal.h>
#include <stdlib.h>
#include <unistd.h>

#include "server/util/log.h"

static int by_id(const void *a, const void *b) {
    return strcmp(a, b);
}

cluster_node *node_find_or_add(cluster *cl, const char *id) {
    cluster_node wanted = {.cluster = cl};
    snprintf(wanted.id, sizeof wanted.id, "%s", id);
    cluster_node **found = tfind(&wanted, &cl->nodes_by_id, by_id);
    if (found)
        return *found;
    cluster_node *made = must_allocate(1, sizeof *made);
    *made = wanted;
    if (!tsearch(made, &cl->nodes_by_id, by_id))
        abort();
    list_append(&cl->nodes, &made->in_all);
    return made;
}

int compare_leading_numbers(const void *a, const void *b) {
    uint64_t first = *(const uint64_t *)a, second = *(const uint64_t *)b;
    return (first > second) - (first < second);
}

void cluster_fail(cluster *cl, const error_info *err) {
    if (cl->failure.code)
        return;
    cl->failure = *err;
    cl->lease_deadline = 0;
    if (!cl->joined)
        return;
    LOG_WARNING("the node cannot go on", TEXT_FIELD("error", err->message));
    kill(getpid(), SIGTERM);
}
