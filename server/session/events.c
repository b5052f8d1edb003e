#include "server/session/events.h"

#include "server/session/access.h"
#include "server/session/describe.h"
#include "server/session/participant.h"
#include "server/util/phrase_fields.h"

void session_announce(const session *s) {
    arena memory = {0};
    Mashzal__Event event = MASHZAL__EVENT__INIT;
    event.what_case = MASHZAL__EVENT__WHAT_CHANGED;
    event.changed = describe_session(&memory, s, ROLE_NONE);
    message *packed = message_of_event(&event);
    arena_free(&memory);
    LIST_EACH (participant, part, &s->participants, in_session)
        if (participant_watches(part) && !part->client->in_subscribers.owner)
            connection_send(part->client->connection, packed);
    LIST_EACH (client, c, &s->registry->subscribers, in_subscribers)
        if (client_role(c, s))
            connection_send(c->connection, packed);
    message_release(packed);
}

static void send_gone(const client *c, const session *s, const char *reason, bool access_ended) {
    Mashzal__Gone gone = MASHZAL__GONE__INIT;
    gone.session = (char *)s->id;
    arena memory = {0};
    SET_PHRASE(&memory, &gone, reason, reason);
    gone.access_ended = access_ended;
    Mashzal__Event event = MASHZAL__EVENT__INIT;
    event.what_case = MASHZAL__EVENT__WHAT_GONE;
    event.gone = &gone;
    connection_send_once(c->connection, message_of_event(&event));
    arena_free(&memory);
}

void session_announce_gone(const session *s, const char *reason) {
    LIST_EACH (participant, part, &s->participants, in_session)
        if (participant_watches(part) && !part->client->in_subscribers.owner)
            send_gone(part->client, s, reason, false);
    LIST_EACH (client, c, &s->registry->subscribers, in_subscribers)
        if (client_role(c, s))
            send_gone(c, s, reason, false);
}

void client_tell_access_ended(const client *c, const session *s, const char *reason) {
    send_gone(c, s, reason, true);
}
