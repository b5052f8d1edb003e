#include "store/helpers.h"

#include <signal.h>

hall *story_hall(const char *folder, const char *options) {
    return hall_start(formatted("--data %s " HALL_UNHURRIED " %s", folder, options));
}

void story_crash(hall *h) {
    assert_int_equal(kill(h->daemon.pid, SIGKILL), 0);
    assert_int_equal(process_finish(&h->daemon, NULL), SIGNAL_STATUS + SIGKILL);
    hall_stop(h);
}

label story_begin(mashzal_client *admin, const board *type) {
    label s;
    assert_done(admin, mashzal_create(admin, type->info.id, MASHZAL_PAUSED, s.text));
    CALL(admin, s.text, Run, run, .microseconds = SECOND);
    CALL(admin, s.text, Type, type, .text = "\nD0\n");
    CALL(admin, s.text, Run, run, .microseconds = SECOND / 2);
    if (type->info.demo_count)
        CALL(admin, s.text, Load, load, .demo = (char *)type->info.demos[0].name);
    CALL(admin, s.text, Run, run, .microseconds = SECOND / 2 + 1234);
    return s;
}

const Mashzal__Timeline *story_timeline(mashzal_client *client, const char *session) {
    return CALL(client, session, GetTimeline, get_timeline)->timeline;
}

const Mashzal__Session *story_status(mashzal_client *client, const char *session) {
    return CALL(client, session, GetSession, get_session)->session;
}

buffer story_export(mashzal_client *client, const char *session, const char *format) {
    return hall_keep_file(
        CALL(client, session, ExportReplay, export_replay, .format = (char *)format));
}

label story_created(const Mashzal__Reply *reply) {
    return label_of(reply->created->session->id);
}

buffer story_noise(size_t size, uint64_t seed) {
    buffer noise = {0};
    while (noise.size < size)
        buffer_add_le32(&noise, random_next(&seed));
    noise.size = size;
    return noise;
}

void story_assert_file(const Mashzal__Reply *reply, const buffer *wanted) {
    assert_int_equal(reply->file->contents.len, wanted->size);
    assert_true(memcmp(reply->file->contents.data, wanted->data, wanted->size) == 0);
}
