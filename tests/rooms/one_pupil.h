// A room with one pupil, whose work is a byte in memory.
#pragma once

#include "harness/test_server.h"

#define ROOM_COMMAND(name) MASHZAL__ROOM_COMMAND__ROOM_COMMAND_##name

enum {
    WORK_ADDRESS = 0x2000,
    WORK = 0xA5,
};

typedef struct one_pupil {
    mashzal_client *teacher; ///< The admin's client.
    short_text room, code, session, token;
} one_pupil;

static inline void one_pupil_join(one_pupil *p, char *name) {
    const Mashzal__Joined *joined =
        CALL(p->teacher, "", JoinRoom, join_room, .code = p->code.text, .name = name)->joined;
    p->session = short_text_of(joined->room->pupils[0]->session);
    p->token = short_text_of(joined->token);
}

/// The room starts from a snapshot of a Radio-86RK at its prompt.
static inline one_pupil one_pupil_open(test_server *server, bytes snapshot) {
    one_pupil p = {.teacher = server->admin};
    Mashzal__CreateSession *start = MASHZAL_MESSAGE(CreateSession, create_session, .paused = true,
                                                    .snapshot = FILE_OF("start", snapshot));
    const Mashzal__Room *opened = CALL(p.teacher, "", OpenRoom, open_room, .machine = start)->room;
    p.room = short_text_of(opened->id);
    p.code = short_text_of(opened->code);
    one_pupil_join(&p, "Ann");
    return p;
}

static inline buffer booted_snapshot(test_server *server) {
    short_text booted = test_boot_session(server->admin);
    return test_copy_file(CALL(server->admin, booted.text, SaveSnapshot, save_snapshot));
}

static inline uint8_t byte_at(mashzal_client *client, const char *session, uint32_t address) {
    return CALL(client, session, ReadMemory, read_memory, .address = address, .count = 1)
        ->memory.data[0];
}

static inline Mashzal__Timeline timeline_of(mashzal_client *client, const char *session) {
    return *CALL(client, session, GetTimeline, get_timeline)->timeline;
}

/// Pauses, and does the work with time before and after it. Returns a frame before the work.
static inline uint64_t do_work(mashzal_client *client, const char *session) {
    CALL(client, session, SetPaused, set_paused, .paused = true);
    CALL(client, session, Run, run, .microseconds = SECOND / 10);
    uint64_t before = timeline_of(client, session).frame - 1;
    CALL(client, session, WriteMemory, write_memory, .address = WORK_ADDRESS,
         .values = {1, (uint8_t[]){WORK}});
    CALL(client, session, Run, run, .microseconds = SECOND / 10);
    return before;
}

/// Whether the session's newest snapshot of this name holds the work.
static inline bool library_has_work(mashzal_client *admin, const char *session, const char *name) {
    const Mashzal__ItemList *all = CALL(admin, session, ListItems, list_items)->items;
    for (size_t i = 0; i < all->n_items; i++) {
        if (strcmp(all->items[i]->name, name) != 0)
            continue;
        short_text id = short_text_of(all->items[i]->id);
        short_text copy = short_text_of(CALL(admin, "", CreateSession, create_session,
                                             .item = id.text, .paused = true, .transient = true)
                                            ->created->session->id);
        bool has_work = byte_at(admin, copy.text, WORK_ADDRESS) == WORK;
        CALL(admin, copy.text, CloseSession, close_session);
        return has_work;
    }
    return false;
}
