#include "server/rpc/connection_limit.h"

enum {
    /// Beyond the limit, so many may be on their way to Hello. The listener has sockets for them.
    MOST_STRANGERS_BEYOND = 32,
    /// One connection of a visitor's weighs as much as so many of someone who was invited.
    VISITOR_WEIGHT = 8,
};

typedef struct census {
    size_t strangers, others, staff;
    client *oldest_stranger;
    client *heaviest; ///< The newest connection of the person with the greatest weight, or NULL.
} census;

static size_t weight_of(const client *c) {
    standing how = c->budget->holder.standing;
    return how == STANDING_STAFF
               ? 0
               : c->budget->connections * (how == STANDING_VISITOR ? VISITOR_WEIGHT : 1);
}

static census take_census(const registry *reg) {
    census found = {0};
    LIST_EACH (client, c, &reg->clients, in_clients) {
        if (c->connection->ending)
            continue;
        if (c->budget->holder.standing == STANDING_STRANGER) {
            found.oldest_stranger = found.strangers++ ? found.oldest_stranger : c;
            continue;
        }
        found.others++;
        found.staff += c->budget->holder.standing == STANDING_STAFF;
        if (!found.heaviest || weight_of(c) >= weight_of(found.heaviest))
            found.heaviest = c;
    }
    return found;
}

static size_t capacity_for(const client *c) {
    return rpc_client_of(c)->service->listener.capacity;
}

static bool turn_away(client *c, error_info *err) {
    rpc_client_of(c)->service->connections_turned_away++;
    error_set(err, ERROR_AT_CAPACITY, "the server is at its limit of %zu connections",
              capacity_for(c));
    connection_send_once(c->connection, message_of_error(0, err));
    connection_close(c->connection, LWS_CLOSE_STATUS_POLICY_VIOLATION);
    return false;
}

void connection_limit_check_new(client *c) {
    if (c->registry->clients.count <= capacity_for(c))
        return;
    census found = take_census(c->registry);
    if (found.staff >= capacity_for(c))
        turn_away(c, &(error_info){0});
    else if (found.others + found.strangers > capacity_for(c) + MOST_STRANGERS_BEYOND)
        turn_away(found.oldest_stranger, &(error_info){0});
}

bool connection_limit_admit(client *c, error_info *err) {
    if (c->registry->clients.count <= capacity_for(c))
        return true;
    census found = take_census(c->registry);
    if (found.others <= capacity_for(c))
        return true;
    if (weight_of(found.heaviest) <= weight_of(c))
        return turn_away(c, err);
    turn_away(found.heaviest, &(error_info){0});
    return true;
}
