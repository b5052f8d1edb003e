#include "server/session/describe.h"

#include "server/session/keyboard_lock.h"
#include "server/util/phrase_fields.h"

Mashzal__Session *describe_session(arena *a, const session *s, role asker) {
    Mashzal__Session *to = arena_unpack(a, &mashzal__session__descriptor, buffer_bytes(&s->status));
    to->id = (char *)s->id;
    to->name = s->name;
    to->stream = s->stream;
    to->role = (Mashzal__Role)asker;
    to->created_unix_seconds = s->created;
    to->sharing = arena_message(a, &mashzal__sharing__descriptor);
    to->sharing->keyboard = keyboard_lock_mode(s);
    to->sharing->published = s->sharing.published;
    to->sharing->tryable = s->sharing.tryable;
    to->ends_unix_seconds = s->ends;
    CALL_HOOKS(s->registry, describe, s, to);
    if (s->remote)
        return to;
    to->viewers = s->viewers;
    to->asleep = s->asleep;
    SET_PHRASE(a, to, store_trouble, s->store_error);
    to->holder = s->holder ? s->holder->client->id : 0;
    return to;
}
