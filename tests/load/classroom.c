// What a teacher's calls on a large class cost the event loop, which all clients wait for.
#include "load/commands.h"

enum {
    HAND_OUTS = 13,
};

/// Makes a call on every pupil, and returns the milliseconds of CPU that the loop took for it.
static double time_on_loop(test_server *server, const Mashzal__Request *request, size_t pupils) {
    double before = measure_loop_cpu(server->daemon.pid);
    const Mashzal__Report *report = test_call(server->admin, request, MASHZAL_OK, "", HERE)->report;
    double milliseconds = 1e3 * (measure_loop_cpu(server->daemon.pid) - before);
    assert_int_equal(report->n_outcomes, pupils);
    for (size_t i = 0; i < pupils; i++)
        if (!report->outcomes[i]->ok)
            FAIL("%s: %s", report->outcomes[i]->name, report->outcomes[i]->detail);
    return milliseconds;
}

bool load_classroom(size_t pupils) {
    test_server *server =
        test_server_start(formatted(NO_RATE_LIMITS " --limit room-pupils=%zu", pupils));
    const Mashzal__Room *opened =
        CALL(server->admin, "", OpenRoom, open_room,
             .machine = MASHZAL_MESSAGE(CreateSession, create_session, .machine = "rk86"))
            ->room;
    short_text room = short_text_of(opened->id), code = short_text_of(opened->code);
    CALL(server->admin, room.text, CommandRoom, command_room,
         .command = MASHZAL__ROOM_COMMAND__ROOM_COMMAND_PAUSE);
    for (size_t i = 0; i < pupils; i++)
        CALL(server->admin, "", JoinRoom, join_room, .code = code.text,
             .name = (char *)formatted("Pupil %zu", i));
    double hand_outs[HAND_OUTS];
    for (size_t i = 0; i < HAND_OUTS; i++)
        hand_outs[i] = time_on_loop(server, MASHZAL_REQUEST(room.text, HandOut, hand_out), pupils);
    double check = time_on_loop(
        server, MASHZAL_REQUEST(room.text, CheckRoom, check_room, .script = "expect-memory 100 00"),
        pupils);
    test_server_stop(server);
    double first = hand_outs[0], last = hand_outs[HAND_OUTS - 1];
    bool met = measure_report_target(last <= 2 * first,
                                     "a hand-out takes %.0f ms of the loop, and %.0f ms %d later",
                                     first, last, HAND_OUTS - 1);
    return measure_report_target(check <= (double)pupils,
                                 "a check takes %.0f ms of it, for %zu pupils", check, pupils) &&
           met;
}
