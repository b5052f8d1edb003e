#include "store/helpers.h"

#include <signal.h>

test_server *start_on_folder(const char *folder, const char *options) {
    return test_server_start(formatted("--data %s " NO_RATE_LIMITS " %s", folder, options));
}

void kill_server(test_server *server) {
    assert_int_equal(kill(server->daemon.pid, SIGKILL), 0);
    assert_int_equal(process_finish(&server->daemon, NULL), SIGNAL_STATUS + SIGKILL);
    test_server_stop(server);
}

short_text create_used_session(mashzal_client *admin, const board *type) {
    short_text s;
    assert_done(admin, mashzal_create(admin, type->info.id, MASHZAL_PAUSED, s.text));
    CALL(admin, s.text, Run, run, .microseconds = SECOND);
    CALL(admin, s.text, Type, type, .text = "\nD0\n");
    CALL(admin, s.text, Run, run, .microseconds = SECOND / 2);
    if (type->info.demo_count)
        CALL(admin, s.text, Load, load, .demo = (char *)type->info.demos[0].name);
    CALL(admin, s.text, Run, run, .microseconds = SECOND / 2 + 1234);
    return s;
}

const Mashzal__Timeline *get_timeline(mashzal_client *client, const char *session) {
    return CALL(client, session, GetTimeline, get_timeline)->timeline;
}

const Mashzal__Session *get_session(mashzal_client *client, const char *session) {
    return CALL(client, session, GetSession, get_session)->session;
}

buffer export_session(mashzal_client *client, const char *session, const char *format) {
    return test_copy_file(
        CALL(client, session, ExportReplay, export_replay, .format = (char *)format));
}

short_text created_session_id(const Mashzal__Reply *reply) {
    return short_text_of(reply->created->session->id);
}

buffer random_bytes(size_t size, uint64_t seed) {
    buffer noise = {0};
    while (noise.size < size)
        buffer_add_le32(&noise, random_next(&seed));
    noise.size = size;
    return noise;
}

void assert_reply_file(const Mashzal__Reply *reply, const buffer *wanted) {
    assert_int_equal(reply->file->contents.len, wanted->size);
    assert_true(memcmp(reply->file->contents.data, wanted->data, wanted->size) == 0);
}
