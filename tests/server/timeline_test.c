// Rewind and replay on every machine, with no threads and no sockets.
#include <stdlib.h>

#include "server/engine/saved_state.h"
#include "server/history/export_replay.h"
#include "tests/support/rig.h"

enum {
    FRAMES = 150,
};

typedef struct lived {
    session_state state;
    limits bounds;
    uint32_t checks[FRAMES + 1]; ///< Of the state as each frame began.
} lived;

static uint32_t check_of(const session_state *st) {
    buffer scratch = {0};
    uint32_t check = replay_check(st->cursor.machine, &scratch);
    buffer_free(&scratch);
    return check;
}

static void meddle(session_state *st, uint64_t *seed) {
    machine *m = st->cursor.machine;
    error_info err;
    unsigned choice = random_below(seed, 60);
    action *choices[] = {
        ACTION(TYPE, .type = "D0\n", .player = 1),
        ACTION(POKE, .poke = {1, (uint8_t[]){0x55}}, .name = "", .value = 0x3000, .player = 2),
        ACTION(CONTROL, .control = CONTROL_STICK_X, .value = -100, .player = 2),
        ACTION(CHARACTER, .character = 'A', .value = random_below(seed, 2), .player = 1),
        ACTION(KEY, .key = random_below(seed, 20), .value = random_below(seed, 2), .player = 2),
    };
    if (choice < 20) {
        assert_ok(session_state_act(st, choices[LESSER(choice, COUNT_OF(choices) - 1)], &err), err);
    } else if (choice == 20) {
        // As a restore does, this turns the machine's clock back.
        uint64_t cycle = m->now;
        st->cursor.machine = rig_new(m->type->info.id, "");
        machine_free(m);
        session_state_note_change(st, cycle, 1);
    }
}

static bool run_some(session_state *st, uint64_t until) {
    bool ended = machine_run(st->cursor.machine, until);
    st->cursor.frame += ended;
    timeline_extend(&st->timeline, &st->cursor);
    return ended;
}

static lived *live(const board *type, uint64_t seed) {
    lived *past = must_allocate(1, sizeof *past);
    session_state *st = &past->state;
    error_info err;
    limits_init(&past->bounds);
    assert_ok(session_state_begin(st, rig_new(type->info.id, ""), &err), err);
    past->checks[0] = check_of(st);
    while (st->cursor.frame < FRAMES) {
        meddle(st, &seed);
        const machine *m = st->cursor.machine;
        if (!run_some(st, m->now + 1 + random_below(&seed, m->frame_cycles)))
            continue;
        past->checks[st->cursor.frame] = check_of(st);
        if (st->cursor.frame % 16 == 0)
            assert_ok(timeline_mark(&st->timeline, &st->cursor, &err), err);
    }
    return past;
}

static void seek(lived *past, session_state *st, uint64_t frame) {
    error_info err;
    assert_ok(timeline_rewind(&st->timeline, &st->cursor, moment_of_frame(frame), &err), err);
    while (!session_state_play(st, moment_of_frame(frame), &past->bounds)) {
    }
    assert_int_equal(st->cursor.frame, frame);
    assert_int_equal(check_of(st), past->checks[frame]);
}

static blob *find_no_rom(const void *context, const board *type, const digest *id) {
    (void)context;
    (void)type;
    (void)id;
    return NULL;
}

static void check_replay(lived *past) {
    error_info err = {0};
    export e = {.format = &export_as_replay,
                .first_frame = 21,
                .last = past->state.timeline.end,
                .size_limit = 1 << 24};
    assert_ok(timeline_copy(&e.timeline, &past->state.timeline, &err), err);
    while (!export_proceed(&e, &err)) {
    }
    assert_ok(!err.code, err);
    replay opened;
    assert_ok(
        replay_read(&opened, buffer_bytes(&e.file), 1 << 24, (rom_finder){find_no_rom, NULL}, &err),
        err);
    assert_memory_equal(opened.checks.data, &past->checks[22], (FRAMES - 21) * sizeof(uint32_t));
    uint32_t actions, players;
    replay_count(&opened, &actions, &players);
    assert_int_equal(players, 2);
    session_state played = {.timeline = opened.timeline};
    seek(past, &played, FRAMES);
    session_state_free(&played);
    buffer_free(&opened.checks);
    export_free(&e);
}

static void check_store(lived *past) {
    error_info err;
    saved_state saved;
    session_state woken;
    assert_ok(saved_state_take(&past->state, false, &saved, &err), err);
    assert_ok(saved_state_restore(&woken, &saved.recording, &saved.progress, &err), err);
    assert_int_equal(check_of(&woken), check_of(&past->state));
    seek(past, &woken, FRAMES);
    session_state_free(&woken);
    saved_state_free(&saved);
}

TEST(any_frame_comes_back_as_it_was) {
    for (const board *const *type = machine_boards; *type; type++) {
        uint64_t seed = 1 + (type - machine_boards);
        lived *past = live(*type, seed);
        session_state *st = &past->state;
        for (uint64_t frame = 0; frame <= FRAMES; frame++)
            seek(past, st, frame);
        for (unsigned i = 0; i < 8; i++)
            seek(past, st, random_below(&seed, FRAMES));
        check_replay(past);
        check_store(past);

        seek(past, st, 40);
        assert_true(session_state_in_past(st));
        error_info err;
        assert_false(session_state_act(st, ACTION(JUMP, .jump = 0x10000), &err));
        assert_int_equal(st->timeline.end.frame, FRAMES);
        assert_ok(session_state_act(st, ACTION(RESET, .reset = true), &err), err);
        assert_false(session_state_in_past(st));
        assert_int_equal(st->timeline.end.frame, 40);
        seek(past, st, 39);
        session_state_free(st);
        free(past);
    }
}

TEST(the_span_is_kept_within_the_budget_by_thinning) {
    limits bounds;
    limits_init(&bounds);
    bounds.rewind_seconds = 20;
    bounds.rewind_bytes = 200 << 10;
    session_state st;
    error_info err;
    machine *m = rig_new("rk86", "");
    // Memory that does not compress makes each checkpoint an eighth of the budget.
    uint64_t seed = 1;
    for (uint32_t address = 0; address < 0x6000; address++)
        m->type->poke(m, 0, address, random_next(&seed));
    assert_ok(session_state_begin(&st, m, &err), err);
    while (st.cursor.frame < 2500) {
        run_some(&st, UINT64_MAX);
        session_state_checkpoint(&st, 1, &bounds);
        assert_true(timeline_bytes(&st.timeline) <= bounds.rewind_bytes);
        assert_true(st.cursor.frame - timeline_start(&st.timeline).frame >=
                    LESSER(st.cursor.frame, 1000));
    }
    assert_true(timeline_start(&st.timeline).frame > 0);
    session_state_free(&st);
}

static bool reads_with_resets(unsigned count, bool in_one_frame, error_info *err) {
    replay made = {0}, opened;
    cursor c = {.machine = rig_new("rk86", "")};
    assert_ok(timeline_begin(&made.timeline, &c, err), *err);
    for (unsigned i = 0; i < count; i++) {
        c.frame += !in_one_frame;
        timeline_record(&made.timeline, &c, ACTION(RESET, .reset = true));
    }
    buffer_fill(&made.checks, 0, (c.frame + 1) * sizeof(uint32_t));
    buffer file = {0};
    assert_ok(replay_write(&made, &file, err), *err);
    bool ok =
        replay_read(&opened, buffer_bytes(&file), 1 << 24, (rom_finder){find_no_rom, NULL}, err);
    replay_free(&opened);
    replay_free(&made);
    machine_free(c.machine);
    buffer_free(&file);
    return ok;
}

TEST(a_replay_cannot_hold_a_worker_within_one_frame) {
    error_info err;
    assert_ok(reads_with_resets(500, true, &err), err);
    assert_ok(reads_with_resets(600, false, &err), err);
    assert_refused(reads_with_resets(600, true, &err), err, ERROR_TOO_LARGE, "within frame 0");
}

TEST(a_checkpoint_that_lies_about_its_frame_is_not_taken_as_passed) {
    for (unsigned branches = 0; branches < 2; branches++) {
        session_state st;
        error_info err;
        assert_ok(session_state_begin(&st, rig_new("rk86", ""), &err), err);
        st.cursor.frame = 9;
        session_state_note_change(&st, 0, 1);
        timeline_checkpoints(&st.timeline, &(size_t){0})[1].at.frame = 0;
        st.cursor.frame = 5;
        st.cursor.offset = 0;
        if (branches)
            timeline_truncate(&st.timeline, cursor_moment(&st.cursor));
        else
            st.timeline.end.frame = 4;
        timeline_prune(&st.timeline, &st.cursor, 1, 0, 0);
        assert_int_equal(timeline_start(&st.timeline).offset, 0);
        assert_int_equal(st.timeline.actions.size, st.timeline.end.offset);
        session_state_free(&st);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(any_frame_comes_back_as_it_was),
        cmocka_unit_test(the_span_is_kept_within_the_budget_by_thinning),
        cmocka_unit_test(a_checkpoint_that_lies_about_its_frame_is_not_taken_as_passed),
        cmocka_unit_test(a_replay_cannot_hold_a_worker_within_one_frame),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
