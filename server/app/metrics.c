#include "server/app/metrics.h"

#include <limits.h>
#include <stdlib.h>
#include <sys/stat.h>

#include "base/version.h"
#include "machines/machine.h"
#include "server/app/server.h"
#include "server/cluster/cluster.h"
#include "server/engine/scheduler.h"

/// The page that is being written, and the metric whose turn it is.
typedef struct page {
    buffer *out;
    const struct metric *metric;
    bool introduced;
} page;

typedef struct metric {
    const char *name; ///< One that ends in "_total" is a counter, and any other a gauge.
    const char *help;
    double value;
    /// For a metric with labels, or one that may be absent: adds its samples, in place of `value`.
    void (*samples)(page *p, server *s);
} metric;

/// Values of labels are our own words, and need no escapes.
PRINTF_LIKE(3, 4) static void sample(page *p, double value, const char *labels, ...) {
    const metric *m = p->metric;
    if (!p->introduced)
        buffer_printf(p->out, "# HELP %s %s.\n# TYPE %s %s\n", m->name, m->help, m->name,
                      strcmp(strrchr(m->name, '_'), "_total") == 0 ? "counter" : "gauge");
    p->introduced = true;
    char text[128] = "";
    va_list values;
    va_start(values, labels);
    if (labels)
        vsnprintf(text, sizeof text, labels, values);
    va_end(values);
    buffer_printf(p->out, "%s%s %.15g\n", m->name, text, value);
}

static void version_samples(page *p, server *s) {
    (void)s;
    sample(p, 1, "{version=\"%s\"}", version_text);
}

/// A place in the registry, or that of its end.
static size_t machine_of(const session *s) {
    arena memory = {0};
    const Mashzal__Session *status =
        arena_unpack(&memory, &mashzal__session__descriptor, buffer_bytes(&s->status));
    size_t i = 0;
    while (machine_boards[i] && strcmp(machine_boards[i]->info.id, status->machine) != 0)
        i++;
    arena_free(&memory);
    return i;
}

static void session_samples(page *p, server *s) {
    static const char *const states[] = {"live", "asleep"};
    size_t kinds = 0;
    while (machine_boards[kinds])
        kinds++;
    unsigned(*counts)[2] = must_allocate(kinds + 1, sizeof *counts);
    LIST_EACH (session, each, &s->service.registry.sessions, in_registry)
        if (!each->remote)
            counts[machine_of(each)][each->asleep]++;
    for (size_t i = 0; i < kinds; i++)
        for (size_t k = 0; k < COUNT_OF(states); k++)
            sample(p, counts[i][k], "{machine=\"%s\",state=\"%s\"}", machine_boards[i]->info.id,
                   states[k]);
    free(counts);
}

static double count_viewers(const registry *reg) {
    double count = 0;
    LIST_EACH (session, each, &reg->sessions, in_registry)
        count += each->viewers;
    return count;
}

/// NULL for a number that is no call's.
static const char *call_name(unsigned which) {
    const ProtobufCFieldDescriptor *field =
        protobuf_c_message_descriptor_get_field(&mashzal__request__descriptor, which);
    return !which                                                ? "unknown"
           : field && field->flags & PROTOBUF_C_FIELD_FLAG_ONEOF ? field->name
                                                                 : NULL;
}

static void request_samples(page *p, server *s) {
    for (unsigned which = 0; which < RPC_NUMBERS; which++) {
        uint64_t sum = 0;
        for (size_t code = 0; code < ERROR_CODE_COUNT; code++)
            sum += s->service.call_counts[which][code];
        if (call_name(which))
            sample(p, (double)sum, "{call=\"%s\"}", call_name(which));
    }
}

static void error_samples(page *p, server *s) {
    for (unsigned which = 0; which < RPC_NUMBERS; which++) {
        const uint64_t *counts = s->service.call_counts[which];
        for (error_code code = ERROR_NONE + 1; code < ERROR_CODE_COUNT; code++)
            if (counts[code])
                sample(p, (double)counts[code], "{call=\"%s\",error=\"%s\"}", call_name(which),
                       error_code_name(code));
    }
}

static const char *const resource_names[BUDGET_RESOURCES] = {"transit", "media"};
static const char *const level_names[BUDGET_LEVELS] = {"person", "room", "public", "server"};

/// For persons and rooms, the figure is that of the one which uses most.
static void budget_samples(page *p, server *s) {
    const budget_table *table = &s->service.registry.budgets;
    for (budget_resource what = 0; what < BUDGET_RESOURCES; what++) {
        size_t used[BUDGET_LEVELS] = {[LEVEL_PUBLIC] = table->public.accounts[what].used,
                                      [LEVEL_SERVER] = table->server.accounts[what].used};
        LIST_EACH (budget, b, &table->budgets, in_table) {
            size_t own = b->accounts[what].used;
            used[b->level] = GREATER(used[b->level], own);
        }
        for (budget_level level = 0; level < BUDGET_LEVELS; level++)
            sample(p, (double)used[level], "{resource=\"%s\",level=\"%s\"}", resource_names[what],
                   level_names[level]);
    }
}

static void refusal_samples(page *p, server *s) {
    for (budget_resource what = 0; what < BUDGET_RESOURCES; what++)
        for (budget_level level = 0; level < BUDGET_LEVELS; level++)
            sample(p, (double)s->service.registry.budgets.refusals[what][level],
                   "{resource=\"%s\",level=\"%s\"}", resource_names[what], level_names[level]);
}

static void certificate_samples(page *p, server *s) {
    if (s->service.listener.identity.certificate)
        sample(p, (double)tls_expiry(&s->service.listener.identity), NULL);
}

static double store_bytes(const options *o) {
    static const char *const files[] = {"mashzal.db", "mashzal.db-wal"};
    double sum = 0;
    for (size_t i = 0; i < COUNT_OF(files) && !o->ephemeral; i++) {
        char name[PATH_MAX];
        struct stat status;
        snprintf(name, sizeof name, "%s/%s", o->data, files[i]);
        sum += stat(name, &status) == 0 ? (double)status.st_size : 0;
    }
    return sum;
}

static double cpu_seconds(void) {
    struct timespec spent;
    clock_gettime(CLOCK_PROCESS_CPUTIME_ID, &spent);
    return (double)spent.tv_sec + (double)spent.tv_nsec / 1e9;
}

static double resident_bytes(void) {
    size_t size = 0;
    uv_resident_set_memory(&size);
    return (double)size;
}

#define VALUE(number) (double)(number), NULL
#define SAMPLES(function) 0, function

void metrics_write(server *s, buffer *out) {
    const listener *l = &s->service.listener;
    scheduler_report pace = scheduler_get_report(&s->service.registry.pool.scheduler);
    cluster_figures node = s->cluster ? cluster_report(s->cluster) : (cluster_figures){0};
    // clang-format off
    const metric table[] = {
        {"mashzal_build_info", "The version", SAMPLES(version_samples)},
        {"mashzal_ready", "Whether /readyz says yes", VALUE(!operations_why_not_ready(s))},
        {"mashzal_sessions", "Sessions, by machine and state", SAMPLES(session_samples)},
        {"mashzal_sessions_limit", "The most that there may be", VALUE(s->service.limits->sessions)},
        {"mashzal_rooms", "Open rooms", VALUE(s->classroom.rooms.count)},
        {"mashzal_connections", "Open websockets", VALUE(s->service.registry.clients.count)},
        {"mashzal_connections_limit", "The most that there may be", VALUE(l->capacity)},
        {"mashzal_connections_turned_away_total", "Websockets refused or closed at that limit", VALUE(s->service.connections_turned_away)},
        {"mashzal_budget_used_bytes", "Memory charged to budgets; of persons and rooms, the largest", SAMPLES(budget_samples)},
        {"mashzal_budget_refusals_total", "Charges refused, by the level that was full", SAMPLES(refusal_samples)},
        {"mashzal_viewers", "Streams that are being sent", VALUE(count_viewers(&s->service.registry))},
        {"mashzal_requests_total", "Requests that have ended, by call", SAMPLES(request_samples)},
        {"mashzal_request_errors_total", "Those that failed, by call and error", SAMPLES(error_samples)},
        {"mashzal_sent_bytes_total", "Bytes of websocket messages sent", VALUE(l->sent_bytes)},
        {"mashzal_received_bytes_total", "Bytes of websocket messages received", VALUE(l->received_bytes)},
        {"mashzal_store_bytes", "The size of the store's files", VALUE(store_bytes(s->options))},
        {"mashzal_store_pending_batches", "Changes and reads that wait for the store", VALUE(s->service.store.pending)},
        {"mashzal_store_failures_total", "Changes and reads that the store failed", VALUE(s->service.store.failures)},
        {"mashzal_workers", "Threads that run machines", VALUE(s->options->workers)},
        {"mashzal_worker_load_ratio", "The share of their time that real-time sessions take", VALUE(pace.load)},
        {"mashzal_frames_total", "Frames that were due in real time", VALUE(pace.frames)},
        {"mashzal_late_frames_total", "Those not done before the next was due", VALUE(pace.late_frames)},
        {"mashzal_unbooked_sessions", "Real-time sessions that run on spare time only", VALUE(pace.unreserved)},
        {"mashzal_background_seconds_total", "Time that background threads have worked", VALUE(pace.background_seconds)},
        {"mashzal_background_waiting", "Loads, exports and the like that wait for one", VALUE(pace.background_waiting)},
        {"mashzal_certificate_expiry_timestamp_seconds", "When the TLS certificate runs out", SAMPLES(certificate_samples)},
        {"mashzal_cluster_nodes", "Nodes that hold a lease; 0 on a single box", VALUE(node.nodes)},
        {"mashzal_cluster_forwarded_calls_total", "Calls sent to other nodes", VALUE(node.forwarded_calls)},
        {"mashzal_cluster_relayed_ticks_total", "Ticks sent to other nodes", VALUE(node.relayed_ticks)},
        {"mashzal_cluster_sent_messages_total", "NATS messages sent to other nodes", VALUE(node.sent_packets)},
        {"mashzal_cluster_sent_bytes_total", "Their bytes", VALUE(node.sent_bytes)},
        {"mashzal_cluster_store_batches_total", "Changes and reads sent to JetStream", VALUE(node.store_batches)},
        {"mashzal_cluster_takeovers_total", "Sessions that have come from other nodes", VALUE(node.sessions_taken_over)},
        {"mashzal_cluster_lease_lapses_total", "Times that the lease ran out", VALUE(node.lease_lapses)},
        {"mashzal_cluster_fenced_writes_total", "Writes refused for want of the lease", VALUE(node.fenced_writes)},
        {"mashzal_cluster_link_resets_total", "Times that messages between two nodes were lost", VALUE(node.link_resets)},
        {"mashzal_cluster_queued_bytes", "What waits in the queues to and from other nodes", VALUE(node.queued_bytes)},
        {"mashzal_cluster_skipped_ticks_total", "Ticks not sent to a node that had fallen behind", VALUE(node.skipped_ticks)},
        {"mashzal_cluster_rollbacks_total", "Times that NATS lost writes which it had acknowledged", VALUE(node.rollbacks)},
        {"process_cpu_seconds_total", "User and system CPU time", VALUE(cpu_seconds())},
        {"process_resident_memory_bytes", "Resident memory", VALUE(resident_bytes())},
        {"process_start_time_seconds", "When the daemon started", VALUE(s->operations.started)},
    };
    // clang-format on
    for (size_t i = 0; i < COUNT_OF(table); i++) {
        page p = {.out = out, .metric = &table[i]};
        if (table[i].samples)
            table[i].samples(&p, s);
        else
            sample(&p, table[i].value, NULL);
    }
}
