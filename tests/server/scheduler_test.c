// The order in which a worker takes tasks, and the reckoning of its load.
#include "server/engine/scheduler.h"

#include <semaphore.h>

#include "tests/support/check.h"

enum {
    FRAME = 20000000,
    LONG_AGO = 1, ///< As a deadline.
};

static const uint64_t hour = UINT64_C(3600000000000);

/// Counts a reading's worth of frames for sessions that take a hundredth of a worker each.
static void carry(load_meter *g, size_t sessions, uint64_t waiting) {
    for (size_t i = 0; i < sessions * (LOAD_METER_SPAN / FRAME); i++)
        load_meter_count(g, 0, FRAME / 100, FRAME);
    load_meter_count(g, waiting, 0, 0);
    load_meter_update(g, g->since + LOAD_METER_SPAN);
}

TEST(the_gauge_foretells_the_load_of_more_or_fewer_sessions) {
    load_meter g = {.workers = 2};
    carry(&g, 100, LOAD_METER_SPAN / 10);
    carry(&g, 100, LOAD_METER_SPAN / 10);
    assert_float_equal(g.latest.load, 0.55, 1e-6);
    assert_float_equal(load_meter_expect(&g, 150), 0.80, 1e-6);
    assert_float_equal(load_meter_expect(&g, 0), 0.05, 1e-6);
}

TEST(one_stall_does_not_fill_the_server_but_two_do) {
    load_meter g = {.workers = 1};
    carry(&g, 10, 0);
    carry(&g, 10, UINT64_C(8) * LOAD_METER_SPAN / 10);
    assert_float_equal(load_meter_expect(&g, 10), 0.1, 1e-6);
    carry(&g, 10, UINT64_C(8) * LOAD_METER_SPAN / 10);
    assert_float_equal(load_meter_expect(&g, 10), 0.9, 1e-6);
}

/// One worker, which a task holds up until the others have been woken.
typedef struct queue {
    scheduler scheduler;
    mailbox mailbox; ///< It stays empty.
    task gate;
    sem_t open, reached;
} queue;

typedef struct actor {
    task task;
    queue *queue;
    task_needs needs;
    uint64_t deadline;
    unsigned steps, steps_wanted;
    const struct actor *watched;
    unsigned watched_steps; ///< How many that one had taken by this one's last.
} actor;

static uint64_t hold_up(task *t, unsigned worker) {
    (void)worker;
    queue *q = CONTAINER_OF(t, queue, gate);
    sem_wait(&q->open);
    return TASK_ASLEEP;
}

static uint64_t act(task *t, unsigned worker) {
    (void)worker;
    actor *a = CONTAINER_OF(t, actor, task);
    t->needs = a->needs;
    if (a->watched)
        a->watched_steps = a->watched->steps;
    if (++a->steps < a->steps_wanted)
        return a->deadline;
    sem_post(&a->queue->reached);
    return scheduler_now() + hour;
}

/// Runs until all have taken the steps that they want.
static scheduler_report perform(actor *cast, size_t count, double most_load) {
    queue q = {.gate = {.step = hold_up}, .mailbox = {.lock = PTHREAD_MUTEX_INITIALIZER}};
    sem_init(&q.open, 0, 0);
    sem_init(&q.reached, 0, 0);
    error_info err;
    assert_ok(scheduler_start(&q.scheduler, &q.mailbox, 1, most_load, &err), err);
    scheduler_wake(&q.scheduler, &q.gate);
    for (actor *a = cast; a < cast + count; a++) {
        a->task.step = act;
        a->queue = &q;
        scheduler_wake(&q.scheduler, &a->task);
    }
    sem_post(&q.open);
    for (size_t i = 0; i < count; i++)
        sem_wait(&q.reached);
    scheduler_report figures = scheduler_get_report(&q.scheduler);
    scheduler_stop(&q.scheduler);
    return figures;
}

enum {
    STEPS = 1000,
    BOUNDLESS = 1000000, ///< As a load.
    NO_ROOM = -1,
};

/// Two tasks that are always due. Returns how many steps the second had when the first was done.
static unsigned race(task_needs first, task_needs second, double most_load) {
    actor cast[] = {
        {.needs = first, .deadline = LONG_AGO + 1, .steps_wanted = STEPS, .watched = &cast[1]},
        {.needs = second, .deadline = LONG_AGO, .steps_wanted = STEPS},
    };
    perform(cast, COUNT_OF(cast), most_load);
    return cast[0].watched_steps;
}

TEST(bookings_go_first_whatever_the_deadlines) {
    task_needs steady = {.period = FRAME}, costly = {.period = FRAME, .costly = true};
    assert_in_range(race(steady, costly, BOUNDLESS), 0, STEPS / 2);
    assert_in_range(race(costly, steady, BOUNDLESS), STEPS, STEPS);
}

TEST(tasks_without_a_booking_take_turns) {
    task_needs steady = {.period = FRAME};
    assert_in_range(race(steady, steady, NO_ROOM), STEPS - 2, STEPS);
    actor one = {.needs = steady, .deadline = LONG_AGO, .steps_wanted = 2};
    scheduler_report figures = perform(&one, 1, NO_ROOM);
    assert_int_equal(figures.reserved, 0);
    assert_int_equal(figures.unreserved, 1);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_gauge_foretells_the_load_of_more_or_fewer_sessions),
        cmocka_unit_test(one_stall_does_not_fill_the_server_but_two_do),
        cmocka_unit_test(bookings_go_first_whatever_the_deadlines),
        cmocka_unit_test(tasks_without_a_booking_take_turns),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
