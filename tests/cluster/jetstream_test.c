// The store in JetStream by itself: the fence, and the sweep.
#include <sodium.h>

#include "cluster/test_cluster.h"
#include "server/cluster/record_store.h"
#include "server/store/keys.h"

#define ID "abcdefghij"

static broker nats;
static jetstream wires;
static blob_store blobs = {.jetstream = &wires, .lock = PTHREAD_MUTEX_INITIALIZER};
static const atomic_bool never = false;
/// Each node has a record store, which remembers what it wrote.
static record_store shelves[2] = {{.blob_store = &blobs, .giving_up = &never},
                                  {.blob_store = &blobs, .giving_up = &never}};
static const char *const names[] = {"first", "second"};

static void set_lease(const char *node, const char *value) {
    error_info err;
    assert_ok(jetstream_put(&wires, BUCKET_DIRECTORY, key_of(NODE_PREFIX "%s", node).text,
                            bytes_of_text(value), &(uint64_t){ANY_REVISION}, &err),
              err);
}

static int start(void **unused) {
    (void)unused;
    nats = broker_start("");
    cluster_options o = {.servers = nats.url.text, .replicas = 1, .store_mebibytes = 4};
    error_info err;
    assert_ok(jetstream_connect(&wires, &o, "test", &err), err);
    EVENTUALLY(jetstream_make_buckets(&wires, &o, &err));
    set_lease(names[0], "held");
    set_lease(names[1], "held");
    return 0;
}

static int stop(void **unused) {
    (void)unused;
    for (size_t i = 0; i < COUNT_OF(shelves); i++) {
        record_store_free(&shelves[i]);
        memset(shelves[i].memory, 0, sizeof shelves[i].memory);
    }
    blob_set_free(&blobs.handed_out);
    jetstream_close(&wires);
    broker_kill(&nats);
    return 0;
}

static error_code run(size_t node, batch *b) {
    error_info err;
    return record_store_run(&shelves[node], b, names[node], &(uint64_t){0}, &err) ? ERROR_NONE
                                                                                  : err.code;
}

/// With a blob of `size` bytes that are all the first of `text`, unless that is 0.
static error_code put(size_t node, record_group of, record_key key, record_key parent,
                      const char *text, size_t size) {
    record r = {.key = key, .parent = parent};
    buffer_printf(&r.body, "%s", text);
    buffer large = {0};
    buffer_fill(&large, *text, size);
    if (size)
        assert_true(blob_set_add_copy(&r.blobs, buffer_bytes(&large), &(error_info){0}));
    buffer_free(&large);
    batch b = {.group = of};
    batch_put(&b, &r);
    error_code outcome = run(node, &b);
    batch_clear(&b);
    return outcome;
}

static record_group session_of(size_t node) {
    return (record_group){session_key(ID), names[node]};
}

static error_code put_session(size_t node, const char *text) {
    return put(node, session_of(node), session_key(ID), NO_KEY, text, 0);
}

static error_code put_life(size_t node, const char *text, size_t size) {
    return put(node, session_of(node), recording_key(ID, "1"), session_key(ID), text, size);
}

static error_code put_item(size_t node, const char *id, size_t size) {
    return put(node, (record_group){.root = item_key(id)}, item_key(id), NO_KEY, id, size);
}

static void assert_holds(size_t node, record_key root, record_key key, const char *text,
                         size_t size) {
    blob_set_free(&blobs.handed_out);
    batch b = {.group = {.root = root}};
    batch_get(&b, key);
    assert_int_equal(run(node, &b), ERROR_NONE);
    size_t count;
    record *found = batch_found(&b, &count);
    assert_int_equal(count, 1);
    assert_string_equal(buffer_text(&found->body), text);
    assert_int_equal(found->blobs.count ? found->blobs.items[0]->size : 0, size);
    batch_clear(&b);
}

TEST(once_a_session_has_a_new_owner_the_old_one_can_write_nothing) {
    assert_int_equal(put_life(0, "old life", 0), ERROR_NONE);
    assert_int_equal(put_session(0, "old"), ERROR_NONE);

    // While the lease is held, no one else gets the session.
    error_info err;
    batch read = {0};
    batch_get(&read, recording_key(ID, ""));
    assert_false(record_store_assign(&shelves[1], session_key(ID).text, names[1], &err));
    assert_int_equal(run(1, &read), ERROR_FORBIDDEN);
    assert_int_equal(put_session(1, "stolen"), ERROR_FORBIDDEN);
    assert_int_equal(put_life(1, "stolen", 0), ERROR_FORBIDDEN);
    batch_clear(&read);

    set_lease(names[0], "");
    assert_ok(record_store_assign(&shelves[1], session_key(ID).text, names[1], &err), err);
    assert_holds(1, NO_KEY, recording_key(ID, ""), "old life", 0);
    assert_int_equal(put_life(1, "new life", 0), ERROR_NONE);

    // The old owner still remembers the page as its own. Only the revision stops it.
    assert_int_equal(put_life(0, "stale life", 0), ERROR_FORBIDDEN);
    assert_int_equal(put_session(0, "stale"), ERROR_FORBIDDEN);
    assert_int_equal(put_item(0, "stale", 0), ERROR_FORBIDDEN);
    shelves[1].memory[key_hash(ID) % RECORD_STORE_MEMORY].key = NO_KEY;
    assert_holds(1, NO_KEY, recording_key(ID, ""), "new life", 0);
    assert_holds(1, session_key(ID), session_key(ID), "old", 0);
}

static void count_key(void *count, const char *key, bytes value, uint64_t revision) {
    (void)key;
    (void)value;
    (void)revision;
    ++*(size_t *)count;
}

static size_t count_keys(bucket in) {
    size_t count = 0;
    error_info err;
    assert_ok(jetstream_list(&wires, in, false, count_key, &count, &err), err);
    return count;
}

static void delete_item(const char *id) {
    batch b = {.group = {.root = item_key(id)}};
    batch_delete(&b, item_key(id), NO_KEY);
    assert_int_equal(run(0, &b), ERROR_NONE);
    batch_clear(&b);
}

TEST(the_sweep_frees_what_nothing_names_and_spares_what_is_coming_into_use) {
    enum {
        THREE_PIECES = 700 << 10,
    };
    assert_int_equal(put_life(0, "life", THREE_PIECES), ERROR_NONE);
    assert_int_equal(put_session(0, "session"), ERROR_NONE);
    const char *const items[] = {"kept", "gone", "again"};
    for (size_t i = 0; i < COUNT_OF(items); i++)
        assert_int_equal(put_item(0, items[i], THREE_PIECES), ERROR_NONE);
    assert_int_equal(count_keys(BUCKET_BLOBS), 1 + 4 * 3);
    delete_item("gone");
    delete_item("again");

    const record_key keys[] = {item_key("kept"), item_key("another"), session_key(ID)};
    horizon since = {0};
    error_info err;
    assert_ok(record_store_sweep(&wires, NULL, 0, &since, &never, &err), err);
    assert_int_equal(count_keys(BUCKET_BLOBS), 1 + 4 * 3);
    // It has the blob of "again", and the sweep has not been told of it.
    assert_int_equal(put_item(0, "another", THREE_PIECES), ERROR_NONE);
    assert_ok(record_store_sweep(&wires, (record_key[]){keys[0], keys[2]}, 2, &since, &never, &err),
              err);
    assert_int_equal(count_keys(BUCKET_BLOBS), 1 + 3 * 3);
    assert_int_equal(count_keys(BUCKET_DIRECTORY), COUNT_OF(names) + COUNT_OF(keys));
    assert_holds(0, NO_KEY, recording_key(ID, ""), "life", THREE_PIECES);

    assert_ok(record_store_sweep(&wires, keys, 2, &since, &never, &err), err);
    assert_int_equal(count_keys(BUCKET_BLOBS), 2 * 3);
    assert_int_equal(count_keys(BUCKET_STATES), 0);
    assert_holds(1, keys[0], keys[0], "kept", THREE_PIECES);
    assert_holds(1, keys[1], keys[1], "another", THREE_PIECES);
    assert_int_equal(put_item(0, "too-large", 5 << 20), ERROR_DISK_FULL);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup_teardown(
            once_a_session_has_a_new_owner_the_old_one_can_write_nothing, start, stop),
        cmocka_unit_test_setup_teardown(
            the_sweep_frees_what_nothing_names_and_spares_what_is_coming_into_use, start, stop),
    };
    int failed = sodium_init() < 0 || cmocka_run_group_tests(tests, NULL, NULL);
    jetstream_close_library();
    return failed;
}
