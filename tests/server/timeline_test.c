// Rewind and replay on every machine, with no threads and no sockets.
#include <stdlib.h>

#include "server/history/export.h"
#include "server/engine/session_state.h"
#include "tests/support/rig.h"

enum {
    FRAMES = 150,
};

typedef struct lived {
    life life;
    limits bounds;
    uint32_t checks[FRAMES + 1]; ///< Of the state as each frame began.
} lived;

static uint32_t check_of(const life *l) {
    buffer scratch = {0};
    uint32_t check = replay_check(l->cursor.machine, &scratch);
    buffer_free(&scratch);
    return check;
}

static void meddle(life *l, uint64_t *seed) {
    machine *m = l->cursor.machine;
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
        assert_ok(life_act(l, choices[LESSER(choice, COUNT_OF(choices) - 1)], &err), err);
    } else if (choice == 20) {
        // As a restore does, this turns the machine's clock back.
        uint64_t cycle = m->now;
        l->cursor.machine = rig_new(m->type->info.id, "");
        machine_free(m);
        life_note_change(l, cycle, 1);
    }
}

static bool run_some(life *l, uint64_t until) {
    bool ended = machine_run(l->cursor.machine, until);
    l->cursor.frame += ended;
    timeline_extend(&l->timeline, &l->cursor);
    return ended;
}

static lived *live(const board *type, uint64_t seed) {
    lived *past = must_allocate(1, sizeof *past);
    life *l = &past->life;
    error_info err;
    limits_init(&past->bounds);
    assert_ok(life_begin(l, rig_new(type->info.id, ""), &err), err);
    past->checks[0] = check_of(l);
    while (l->cursor.frame < FRAMES) {
        meddle(l, &seed);
        const machine *m = l->cursor.machine;
        if (!run_some(l, m->now + 1 + random_below(&seed, m->frame_cycles)))
            continue;
        past->checks[l->cursor.frame] = check_of(l);
        if (l->cursor.frame % 16 == 0)
            assert_ok(timeline_mark(&l->timeline, &l->cursor, &err), err);
    }
    return past;
}

static void seek(lived *past, life *l, uint64_t frame) {
    error_info err;
    assert_ok(timeline_rewind(&l->timeline, &l->cursor, moment_of_frame(frame), &err), err);
    while (!life_play(l, moment_of_frame(frame), &past->bounds)) {
    }
    assert_int_equal(l->cursor.frame, frame);
    assert_int_equal(check_of(l), past->checks[frame]);
}

static blob *find_no_rom(const void *context, const board *type, const digest *id) {
    (void)context;
    (void)type;
    (void)id;
    return NULL;
}

static void check_replay(lived *past) {
    error_info err = {0};
    export e = {.format = &export_as_replay, .first_frame = 21, .size_limit = 1 << 24};
    assert_ok(timeline_copy(&e.timeline, &past->life.timeline, &err), err);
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
    life played = {.timeline = opened.timeline};
    seek(past, &played, FRAMES);
    life_free(&played);
    buffer_free(&opened.checks);
    export_free(&e);
}

static void check_store(lived *past) {
    error_info err;
    saved_life saved;
    life woken;
    assert_ok(life_save(&past->life, false, &saved, &err), err);
    assert_ok(life_load(&woken, &saved.recording, &saved.progress, &err), err);
    assert_int_equal(check_of(&woken), check_of(&past->life));
    seek(past, &woken, FRAMES);
    life_free(&woken);
    saved_life_free(&saved);
}

TEST(any_frame_comes_back_as_it_was) {
    for (const board *const *type = machine_boards; *type; type++) {
        uint64_t seed = 1 + (type - machine_boards);
        lived *past = live(*type, seed);
        life *l = &past->life;
        for (uint64_t frame = 0; frame <= FRAMES; frame++)
            seek(past, l, frame);
        for (unsigned i = 0; i < 8; i++)
            seek(past, l, random_below(&seed, FRAMES));
        check_replay(past);
        check_store(past);

        seek(past, l, 40);
        assert_true(life_in_past(l));
        error_info err;
        assert_false(life_act(l, ACTION(JUMP, .jump = 0x10000), &err));
        assert_int_equal(l->timeline.end.frame, FRAMES);
        assert_ok(life_act(l, ACTION(RESET, .reset = true), &err), err);
        assert_false(life_in_past(l));
        assert_int_equal(l->timeline.end.frame, 40);
        seek(past, l, 39);
        life_free(l);
        free(past);
    }
}

TEST(the_span_is_kept_within_the_budget_by_thinning) {
    limits bounds;
    limits_init(&bounds);
    bounds.rewind_seconds = 20;
    bounds.rewind_bytes = 200 << 10;
    life l;
    error_info err;
    machine *m = rig_new("rk86", "");
    // Memory that does not compress makes each checkpoint an eighth of the budget.
    uint64_t seed = 1;
    for (uint32_t address = 0; address < 0x6000; address++)
        m->type->poke(m, 0, address, random_next(&seed));
    assert_ok(life_begin(&l, m, &err), err);
    while (l.cursor.frame < 2500) {
        run_some(&l, UINT64_MAX);
        life_keep_up(&l, 1, &bounds);
        assert_true(timeline_bytes(&l.timeline) <= bounds.rewind_bytes);
        assert_true(l.cursor.frame - timeline_start(&l.timeline).frame >=
                    LESSER(l.cursor.frame, 1000));
    }
    assert_true(timeline_start(&l.timeline).frame > 0);
    life_free(&l);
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
        life l;
        error_info err;
        assert_ok(life_begin(&l, rig_new("rk86", ""), &err), err);
        l.cursor.frame = 9;
        life_note_change(&l, 0, 1);
        timeline_checkpoints(&l.timeline, &(size_t){0})[1].at.frame = 0;
        l.cursor.frame = 5;
        l.cursor.offset = 0;
        if (branches)
            timeline_truncate(&l.timeline, cursor_moment(&l.cursor));
        else
            l.timeline.end.frame = 4;
        timeline_prune(&l.timeline, &l.cursor, 1, 0, 0);
        assert_int_equal(timeline_start(&l.timeline).offset, 0);
        assert_int_equal(l.timeline.actions.size, l.timeline.end.offset);
        life_free(&l);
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
