// Pairs of features, by generation: every declared RPC, from a pupil and from a teacher, on a
// session in each condition. A new RPC is covered as soon as it is declared.
#include "one_pupil.h"
#include "server/classroom/classroom.h"
#include "tests/fuzz/requests.h"

typedef enum condition {
    PAUSED, ///< The one that the others are compared with.
    REWOUND,
    AT_A_BREAKPOINT,
    TYPING,
    LOCKED,
    ASLEEP,
    CONDITIONS,
} condition;

static const char *const condition_names[] = {"paused", "rewound", "at a breakpoint",
                                              "typing", "locked",  "asleep"};

typedef struct pair {
    const rpc_method *method;
    bool by_teacher;
    condition condition;
    one_pupil pupil;
    short_text snapshot_item;
    mashzal_status status;
} pair;

static rpc_table table;
static test_server *server;
static buffer start, start_with_disk, sample_replay;
static pair pairs[RPC_NUMBERS][2][CONDITIONS];

#define REQUIRE(p, holds)                                                                \
    do {                                                                                 \
        if (!(holds))                                                                    \
            FAIL("%s by the %s, %s (status %d): %s", rpc_method_name((p)->method),       \
                 (p)->by_teacher ? "teacher" : "pupil", condition_names[(p)->condition], \
                 (p)->status, #holds);                                                   \
    } while (0)

static bool needs_disk(const pair *p) {
    Mashzal__Request__CallCase which = p->method->which;
    return which == MASHZAL__REQUEST__CALL_INSERT_BLANK || which == MASHZAL__REQUEST__CALL_EJECT ||
           which == MASHZAL__REQUEST__CALL_EXPORT_MEDIA || which == MASHZAL__REQUEST__CALL_BOOT;
}

static buffer snapshot_with_disk(void) {
    short_text id = short_text_of(CALL(server->admin, "", CreateSession, create_session,
                                       .machine = "pravetz-8a", .paused = true)
                                      ->created->session->id);
    CALL(server->admin, id.text, Run, run, .microseconds = 3ULL * SECOND);
    CALL(server->admin, id.text, InsertBlank, insert_blank, .slot = "drive1");
    return test_copy_file(CALL(server->admin, id.text, SaveSnapshot, save_snapshot));
}

static void prepare(pair *p) {
    p->pupil = one_pupil_open(server, buffer_bytes(needs_disk(p) ? &start_with_disk : &start));
    mashzal_client *admin = server->admin;
    const char *id = p->pupil.session.text;
    if (p->method->scope == SCOPE_EITHER)
        p->snapshot_item = short_text_of(CALL(admin, id, KeepSnapshot, keep_snapshot)->item->id);
    uint64_t before = do_work(admin, id);
    if (p->condition == REWOUND) {
        CALL(admin, id, Seek, seek, .frame = before);
    } else if (p->condition == AT_A_BREAKPOINT) {
        Mashzal__Breakpoint *anywhere = MASHZAL_MESSAGE(Breakpoint, breakpoint, .length = 0x10000);
        CALL(admin, id, SetBreakpoints, set_breakpoints, .n_breakpoints = 1,
             .breakpoints = &anywhere);
        REQUIRE(p, *CALL(admin, id, Run, run, .microseconds = SECOND)->ran->stop_reason);
    } else if (p->condition == TYPING) {
        CALL(admin, id, Type, type, .text = "D0,1\nD0,1\nD0,1\nD0,1\nD0,1\nD0,1\nD0,1\nD0,1\n");
        CALL(admin, id, SetPaused, set_paused, .paused = false);
    } else if (p->condition == LOCKED) {
        CALL(admin, p->pupil.room.text, CommandRoom, command_room, .command = ROOM_COMMAND(LOCK));
    }
}

/// A request that works, as the fuzzer makes it from no input.
static Mashzal__Request *usual_request(const pair *p) {
    Mashzal__Request__CallCase which = p->method->which;
    requests_forget();
    requests_remember("machine", bytes_of_text("rk86"));
    requests_remember("token", bytes_of_text(p->pupil.token.text));
    requests_remember("Room.code", bytes_of_text(p->pupil.code.text));
    requests_remember("Item.id", bytes_of_text(p->snapshot_item.text));
    requests_remember("File.contents", which == MASHZAL__REQUEST__CALL_RESTORE_SNAPSHOT
                                           ? buffer_bytes(&start)
                                       : which == MASHZAL__REQUEST__CALL_VERIFY_REPLAY
                                           ? buffer_bytes(&sample_replay)
                                           : bytes_of_text(":03300000C36CF8A6\n:00000001FF\n"));
    const ProtobufCMessageDescriptor *type = &mashzal__request__descriptor;
    buffer packed = {0};
    requests_add_field(&packed, type, protobuf_c_message_descriptor_get_field(type, which),
                       &(reader){0});
    Mashzal__Request *request = mashzal__request__unpack(NULL, packed.size, packed.data);
    buffer_free(&packed);
    // A pupil's machine cannot be published.
    if (which == MASHZAL__REQUEST__CALL_SET_SHARING)
        request->set_sharing->sharing->published = request->set_sharing->sharing->tryable = false;
    if (needs_disk(p))
        *(which == MASHZAL__REQUEST__CALL_EJECT          ? &request->eject->slot
          : which == MASHZAL__REQUEST__CALL_EXPORT_MEDIA ? &request->export_media->slot
          : which == MASHZAL__REQUEST__CALL_BOOT         ? &request->boot->slot
                                                         : &request->insert_blank->slot) =
            must_copy_text("drive1");
    return request;
}

static void make_call(pair *p) {
    mashzal_client *caller =
        p->by_teacher ? server->admin : test_server_connect(server, p->pupil.token.text);
    Mashzal__Request *request = usual_request(p), named = *request;
    named.session = p->pupil.session.text;
    p->status = mashzal_call(caller, &named, NULL);
    mashzal__request__free_unpacked(request, NULL);
    if (!p->by_teacher)
        test_server_disconnect(server, caller);
}

static void check_outcome(const pair *p, const pair *paused) {
    bool needs_keyboard = p->method->rule == RULE_CHANGES || p->method->rule == RULE_KEYS;
    if (p->condition == LOCKED && !p->by_teacher && needs_keyboard)
        REQUIRE(p, p->status == MASHZAL_NO_KEYBOARD);
    else
        REQUIRE(p, p->status == paused->status);
    REQUIRE(p, p->status != MASHZAL_SYSTEM && p->status != MASHZAL_DISCONNECTED);
}

/// The work must still be at the end of the timeline or in the library, unless the pupil herself
/// has dropped it.
static void check_future(const pair *p) {
    mashzal_client *admin = server->admin;
    const char *id = p->pupil.session.text;
    if (p->method->future == DROPS_FUTURE && !p->status && !timeline_of(admin, id).in_past) {
        if (p->by_teacher)
            EVENTUALLY(library_has_work(admin, id, "Before someone else took over"));
        return;
    }
    CALL(admin, id, Seek, seek, .frame = UINT32_MAX);
    REQUIRE(p, byte_at(admin, id, WORK_ADDRESS) == WORK ||
                   library_has_work(admin, id, "Before the hand-out"));
}

/// Whatever was done must be in the timeline: its export leads to the very state that is shown.
static void check_timeline(const pair *p) {
    mashzal_client *admin = server->admin;
    const char *id = p->pupil.session.text;
    CALL(admin, id, SetPaused, set_paused, .paused = true);
    short_text shown = test_state_hash(admin, id);
    buffer file = test_copy_file(
        CALL(admin, id, ExportReplay, export_replay, .until_now = true, .open_at_end = true));
    short_text opened =
        short_text_of(CALL(admin, "", CreateSession, create_session, .transient = true,
                           .replay = FILE_OF("export", buffer_bytes(&file)))
                          ->created->session->id);
    buffer_free(&file);
    REQUIRE(p, strcmp(test_state_hash(admin, opened.text).text, shown.text) == 0);
    CALL(admin, opened.text, CloseSession, close_session);
}

static void try_pair(pair *p, const pair *paused) {
    make_call(p);
    check_outcome(p, paused);
    const char *id = p->pupil.session.text;
    if (mashzal_call(server->admin, MASHZAL_REQUEST(id, GetSession, get_session), NULL)) {
        REQUIRE(p, strstr(rpc_method_name(p->method), "close_"));
    } else {
        check_timeline(p);
        if (p->condition == REWOUND)
            check_future(p);
    }
    mashzal_call(server->admin, MASHZAL_REQUEST(p->pupil.room.text, CloseRoom, close_room), NULL);
}

/// Calls that name no session cannot depend on one's condition.
static void each_pair(condition wanted, bool prepares, bool tries) {
    for (size_t number = 0; number < RPC_NUMBERS; number++) {
        const rpc_method *method = table.by_number[number];
        for (int by_teacher = 0; method && method->scope != SCOPE_SERVER && by_teacher < 2;
             by_teacher++) {
            pair *all = pairs[number][by_teacher], *p = &all[wanted];
            // A teacher differs from a pupil only where there is a lock or a future, or in the
            // role.
            bool differs = wanted == PAUSED || wanted == REWOUND || wanted == LOCKED;
            bool pupil_may = method->least <= ROLE_OWNER && method->rule != RULE_MANAGES;
            if (by_teacher ? pupil_may && !differs : !pupil_may)
                continue;
            if (prepares) {
                *p = (pair){.method = method, .by_teacher = by_teacher, .condition = wanted};
                prepare(p);
            }
            if (tries)
                try_pair(p, &all[PAUSED]);
        }
    }
}

static void start_server(void) {
    server = test_server_start(formatted(NO_RATE_LIMITS " --data %s", scratch_path("data")));
}

TEST(every_call_in_every_condition) {
    service_add_methods(&table);
    classroom_add_methods(&table);
    start_server();
    start = booted_snapshot(server);
    start_with_disk = snapshot_with_disk();
    sample_replay = test_copy_file(
        CALL(server->admin, test_boot_session(server->admin).text, ExportReplay, export_replay));
    for (condition c = PAUSED; c < ASLEEP; c++)
        each_pair(c, true, true);

    // After a restart all sessions sleep.
    each_pair(ASLEEP, true, false);
    test_server_stop(server);
    start_server();
    each_pair(ASLEEP, false, true);

    size_t calls = 0, succeeded = 0;
    for (size_t number = 0; number < RPC_NUMBERS; number++) {
        const pair *p = &pairs[number][true][PAUSED];
        calls += p->method != NULL;
        succeeded += p->method && !p->status;
        if (p->method && p->status)
            print_message("%s is refused in every condition, with status %d\n",
                          rpc_method_name(p->method), p->status);
    }
    // Most must get past their arguments, or the conditions would not have been tested at all.
    assert_true(succeeded * 10 >= calls * 9);
    test_server_stop(server);
    requests_forget();
    buffer_free(&start);
    buffer_free(&start_with_disk);
    buffer_free(&sample_replay);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(every_call_in_every_condition)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
