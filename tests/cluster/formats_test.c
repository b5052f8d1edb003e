// What a cluster of version 1 kept in JetStream must open whole in every later release.
// With a folder as its argument, this program writes the sample instead, for fixtures/make.sh.
#include <sodium.h>
#include <stdlib.h>

#include "cluster/test_buckets.h"
#include "server/cluster/bucket_reader.h"

#define MEDIUM "Not a disk, but kept all the same"

static const char *const bucket_names[] = {"directory", "lives", "blobs"};
static const char *folder = TESTS_SOURCE_DIR "/fixtures/v1";

static FILE *open_sample(const char *name, const char *mode) {
    FILE *file = fopen(formatted("%s/%s", folder, name), mode);
    assert_non_null(file);
    return file;
}

typedef struct dump {
    FILE *file;
    bucket bucket;
} dump;

/// A line is a subject, " =", and a value in base 64.
static void write_line(void *context, const char *key, bytes value, uint64_t revision) {
    (void)revision;
    const dump *d = context;
    size_t size = sodium_base64_ENCODED_LEN(value.size, sodium_base64_VARIANT_ORIGINAL);
    char *text = must_allocate(size, 1);
    if (value.size)
        sodium_bin2base64(text, size, value.data, value.size, sodium_base64_VARIANT_ORIGINAL);
    fprintf(d->file, "$KV.mashzal-%s.%s =%s\n", bucket_names[d->bucket], key, text);
    free(text);
}

TEST(the_sample_is_written) {
    broker nats = broker_start("");
    test_server *server = node_start(&nats, LONG_LEASE);
    short_text id = test_cluster_boot(server->admin);
    short_text item =
        short_text_of(CALL(server->admin, id.text, KeepSnapshot, keep_snapshot)->item->id);
    short_text kept_hash = test_state_hash(server->admin, id.text);
    CALL(server->admin, id.text, Type, type, .text = "D0,F\n", .wait = true);
    short_text medium = short_text_of(CALL(server->admin, "", KeepMedium, keep_medium,
                                           .file = FILE_OF("a.dsk", bytes_of_text(MEDIUM)))
                                          ->item->id);
    CALL(server->admin, test_cluster_boot(server->admin).text, CloseSession, close_session);
    short_text player = test_invite(server->admin, id.text, MASHZAL__ROLE__ROLE_PLAYER);
    short_text teacher = test_invite(server->admin, "", MASHZAL__ROLE__ROLE_TEACHER);
    short_text code = test_cluster_open_room(test_server_connect(server, teacher.text));
    short_text pupil = test_cluster_join(server->admin, code.text, "Anna");
    FILE *facts = open_sample("cluster-contents.txt", "w");
    fprintf(facts, "%s %s %s %s %s %s %s\n", player.text,
            test_state_hash(server->admin, id.text).text, item.text, kept_hash.text, medium.text,
            teacher.text, pupil.text);
    assert_int_equal(fclose(facts), 0);
    test_server_stop(server);

    static test_buckets buckets;
    buckets_open(&buckets, &nats, 1, LIMIT_NONE);
    error_info err;
    dump d = {open_sample("cluster.txt", "w"), 0};
    for (; d.bucket < BUCKETS; d.bucket++)
        assert_ok(bucket_list(&buckets.js, d.bucket, true, write_line, &d, &err), err);
    assert_int_equal(fclose(d.file), 0);
    buckets_close(&buckets);
    broker_kill(&nats);
}

static void fill(broker *nats) {
    static test_buckets buckets;
    buckets_open(&buckets, nats, 1, LIMIT_NONE);
    FILE *file = open_sample("cluster.txt", "r");
    char *line = NULL;
    for (size_t capacity = 0, size; getline(&line, &capacity, file) > 0;) {
        char *text = strstr(line, " =");
        *text = 0;
        text += 2;
        uint8_t *value = must_allocate(capacity, 1);
        assert_int_equal(sodium_base642bin(value, capacity, text, strlen(text), "\n", &size, NULL,
                                           sodium_base64_VARIANT_ORIGINAL),
                         0);
        EVENTUALLY(js_Publish(NULL, buckets.js.client.context, line, value, (int)size, NULL,
                              NULL) == NATS_OK);
        free(value);
    }
    free(line);
    fclose(file);
    buckets_close(&buckets);
}

static void check_sample(void) {
    short_text player, hash, item, kept_hash, medium, teacher, pupil;
    FILE *facts = open_sample("cluster-contents.txt", "r");
    assert_int_equal(fscanf(facts, "%99s %99s %99s %99s %99s %99s %99s", player.text, hash.text,
                            item.text, kept_hash.text, medium.text, teacher.text, pupil.text),
                     7);
    fclose(facts);
    broker nats = broker_start("");
    fill(&nats);
    test_server *server = node_start(&nats, LONG_LEASE);
    assert_int_equal(CALL(server->admin, "", ListSessions, list_sessions)->sessions->n_sessions, 3);

    mashzal_client *client = test_server_connect(server, player.text);
    assert_string_equal(test_state_hash(client, "").text, hash.text);
    assert_int_equal(CALL(client, "", GetTimeline, get_timeline)->timeline->first_frame, 0);
    ProtobufCBinaryData back =
        CALL(client, "", FetchItem, fetch_item, .item = medium.text)->file->contents;
    assert_int_equal(back.len, strlen(MEDIUM));
    assert_memory_equal(back.data, MEDIUM, back.len);
    short_text id = short_text_of(
        CALL(server->admin, "", CreateSession, create_session, .item = item.text, .paused = true)
            ->created->session->id);
    assert_string_equal(test_state_hash(server->admin, id.text).text, kept_hash.text);

    const Mashzal__Room *room =
        CALL(test_server_connect(server, teacher.text), "", ListRooms, list_rooms)->rooms->rooms[0];
    assert_string_equal(room->pupils[0]->name, "Anna");
    test_cluster_join(server->admin, short_text_of(room->code).text, "Boris");
    assert_true(CALL(test_server_connect(server, pupil.text), "", Run, run, .microseconds = SECOND,
                     .until_text = "-->")
                    ->ran->found);
    test_server_stop(server);
    broker_kill(&nats);
}

TEST(version_1_opens_whole) {
    check_sample();
}

TEST(the_same_with_checksums_and_spare_recordings_opens_whole) {
    folder = TESTS_SOURCE_DIR "/fixtures/v2";
    check_sample();
}

int main(int argc, char **argv) {
    const struct CMUnitTest reading[] = {
        cmocka_unit_test(version_1_opens_whole),
        cmocka_unit_test(the_same_with_checksums_and_spare_recordings_opens_whole)};
    const struct CMUnitTest writing[] = {cmocka_unit_test(the_sample_is_written)};
    folder = argc > 1 ? argv[1] : folder;
    int failed = argc > 1 ? cmocka_run_group_tests(writing, NULL, NULL)
                          : cmocka_run_group_tests(reading, NULL, NULL);
    nats_client_close_library();
    return failed;
}
