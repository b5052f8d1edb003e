#include "server/rpc/arrivals.h"

#include <stdlib.h>

#include "proto/wire.h"

enum {
    LARGE_BYTES = 2 << 20, ///< Copying so much takes about a millisecond.
    HEAD_BYTES = 16,
};

typedef struct arrival {
    list_node in_client;
    rpc_client *client;
    arrival_handler *handler;
    buffer data;
    size_t size, held_bytes;
    uint8_t head[HEAD_BYTES];
    Mashzal__Request *request;
    error_info error;
    task task;
    mailbox_entry unpacked;
} arrival;

static void unpack(arrival *a) {
    a->request = wire_unpack(&mashzal__request__descriptor, buffer_bytes(&a->data),
                             REQUEST_MOST_FIELDS, &a->error);
    buffer_free(&a->data);
}

static uint64_t unpack_in_background(task *t, unsigned thread) {
    (void)thread;
    unpack(CONTAINER_OF(t, arrival, task));
    return TASK_FINISHED;
}

static void post_unpacked(task *t) {
    arrival *a = CONTAINER_OF(t, arrival, task);
    mailbox_post(&a->client->service->mailbox, &a->unpacked);
}

static arrival *first_of(const rpc_client *c) {
    return LIST_ITEM(c->arrivals.first, arrival, in_client);
}

static void hand_on(arrival *a) {
    client *c = &a->client->client;
    transit_give(&a->client->transit, a->held_bytes);
    if (c->connection && !c->connection->ending)
        a->handler(c, a->request, a->size, (bytes){a->head, LESSER(a->size, HEAD_BYTES)},
                   &a->error);
    else
        mashzal__request__free_unpacked(a->request, NULL);
    a->client->service->calls--;
    budget_release(a->task.budget);
    free(a);
}

static void go_on(rpc_client *c) {
    arrival *next;
    while ((next = first_of(c)) && next->size < LARGE_BYTES) {
        list_pop(&c->arrivals);
        unpack(next);
        hand_on(next);
    }
    if (next)
        scheduler_wake(&c->service->registry.pool.scheduler, &next->task);
    else
        call_free_client_if_done(&c->client);
}

static void on_unpacked(mailbox_entry *entry) {
    arrival *a = CONTAINER_OF(entry, arrival, unpacked);
    rpc_client *c = a->client;
    list_pop(&c->arrivals);
    hand_on(a);
    go_on(c);
}

static void enqueue(client *c, bytes data, arrival_handler *handler) {
    rpc_client *sender = rpc_client_of(c);
    arrival made = {.client = sender,
                    .handler = handler,
                    .size = data.size,
                    .held_bytes = sizeof made + 2 * data.size,
                    .task = {.step = unpack_in_background,
                             .finished = post_unpacked,
                             .needs.always_slow = true,
                             .budget = c->budget},
                    .unpacked.deliver = on_unpacked};
    memcpy(made.head, data.data, LESSER(data.size, HEAD_BYTES));
    made.data = connection_take_message(c->connection, data);
    if (!buffer_check(&made.data, &made.error) ||
        !transit_take(&sender->transit, made.held_bytes, &made.error)) {
        buffer_free(&made.data);
        handler(c, NULL, made.size, (bytes){made.head, LESSER(made.size, HEAD_BYTES)}, &made.error);
        return;
    }
    arrival *a = must_allocate(1, sizeof *a);
    *a = made;
    budget_retain(a->task.budget);
    list_append(&sender->arrivals, &a->in_client);
    sender->service->calls++;
    if (sender->arrivals.count == 1)
        go_on(sender);
}

void arrivals_add(client *c, bytes message_data, arrival_handler *handler) {
    if (message_data.size >= LARGE_BYTES ||
        (message_data.size && rpc_client_of(c)->arrivals.count)) {
        enqueue(c, message_data, handler);
        return;
    }
    error_info err;
    Mashzal__Request *request =
        wire_unpack(&mashzal__request__descriptor, message_data, REQUEST_MOST_FIELDS, &err);
    handler(c, request, message_data.size, message_data, &err);
}
