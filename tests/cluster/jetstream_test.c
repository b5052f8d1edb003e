// The store in JetStream by itself: the fence, and the sweep.
#include <sodium.h>

#include "cluster/test_buckets.h"
#include "server/cluster/bucket_reader.h"
#include "server/cluster/record_store.h"
#include "server/cluster/sweep.h"
#include "server/store/keys.h"

#define ID "abcdefghij"

enum {
    THREE_PIECES = 700 << 10,
};

static broker nats;
static test_buckets buckets;
static blob_store blobs = {.jetstream = &buckets.js, .lock = PTHREAD_MUTEX_INITIALIZER};
static const atomic_bool never = false;
/// Each node has a record store, which remembers what it wrote.
static record_store stores[2] = {{.blob_store = &blobs, .giving_up = &never},
                                 {.blob_store = &blobs, .giving_up = &never}};
static const char *const names[] = {"first", "second"};

static void set_lease(const char *node, const char *value) {
    buckets_put(&buckets, BUCKET_DIRECTORY, key_of(NODE_PREFIX "%s", node).text,
                bytes_of_text(value));
}

static int start(void **unused) {
    (void)unused;
    nats = broker_start("");
    buckets_open(&buckets, &nats, 1, 4);
    set_lease(names[0], "held");
    set_lease(names[1], "held");
    return 0;
}

static int stop(void **unused) {
    (void)unused;
    for (size_t i = 0; i < COUNT_OF(stores); i++) {
        record_store_free(&stores[i]);
        memset(stores[i].cache, 0, sizeof stores[i].cache);
    }
    blob_store_free(&blobs);
    buckets_close(&buckets);
    broker_kill(&nats);
    return 0;
}

static error_code run(size_t node, batch *b) {
    error_info err;
    return record_store_run(&stores[node], b, names[node], &(uint64_t){0}, &err) ? ERROR_NONE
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

static error_code put_state(size_t node, const char *text, size_t size) {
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
    assert_int_equal(put_state(0, "old state", 0), ERROR_NONE);
    assert_int_equal(put_session(0, "old"), ERROR_NONE);

    // While the lease is held, no one else gets the session.
    error_info err;
    batch read = {0};
    batch_get(&read, recording_key(ID, ""));
    assert_false(record_store_assign(&stores[1], session_key(ID).text, names[1], &err));
    assert_int_equal(run(1, &read), ERROR_FORBIDDEN);
    assert_int_equal(put_session(1, "stolen"), ERROR_FORBIDDEN);
    assert_int_equal(put_state(1, "stolen", 0), ERROR_FORBIDDEN);
    batch_clear(&read);

    set_lease(names[0], "");
    assert_ok(record_store_assign(&stores[1], session_key(ID).text, names[1], &err), err);
    assert_holds(1, NO_KEY, recording_key(ID, ""), "old state", 0);
    assert_int_equal(put_state(1, "new state", 0), ERROR_NONE);

    // The old owner still remembers the page as its own. Only the revision stops it.
    assert_int_equal(put_state(0, "stale state", 0), ERROR_FORBIDDEN);
    assert_int_equal(put_session(0, "stale"), ERROR_FORBIDDEN);
    assert_int_equal(put_item(0, "stale", 0), ERROR_FORBIDDEN);
    stores[1].cache[key_hash(ID) % CACHED_PAGES].key = NO_KEY;
    assert_holds(1, NO_KEY, recording_key(ID, ""), "new state", 0);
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
    assert_ok(bucket_list(&buckets.js, in, false, count_key, &count, &err), err);
    return count;
}

static void delete_item(const char *id) {
    batch b = {.group = {.root = item_key(id)}};
    batch_delete(&b, item_key(id), NO_KEY);
    assert_int_equal(run(0, &b), ERROR_NONE);
    batch_clear(&b);
}

TEST(the_sweep_frees_what_nothing_names_and_spares_what_is_coming_into_use) {
    assert_int_equal(put_state(0, "state", THREE_PIECES), ERROR_NONE);
    assert_int_equal(put_session(0, "session"), ERROR_NONE);
    const char *const items[] = {"kept", "gone", "again"};
    for (size_t i = 0; i < COUNT_OF(items); i++)
        assert_int_equal(put_item(0, items[i], THREE_PIECES), ERROR_NONE);
    assert_int_equal(count_keys(BUCKET_BLOBS), 1 + 4 * 3);
    delete_item("gone");
    delete_item("again");

    const record_key keys[] = {item_key("kept"), item_key("another"), session_key(ID)};
    sweep_horizon since = {0};
    error_info err;
    assert_ok(sweep_run(&buckets.js, NULL, 0, &since, &never, &err), err);
    assert_int_equal(count_keys(BUCKET_BLOBS), 1 + 4 * 3);
    // It has the blob of "again", and the sweep has not been told of it.
    assert_int_equal(put_item(0, "another", THREE_PIECES), ERROR_NONE);
    assert_ok(sweep_run(&buckets.js, (record_key[]){keys[0], keys[2]}, 2, &since, &never, &err),
              err);
    assert_int_equal(count_keys(BUCKET_BLOBS), 1 + 3 * 3);
    // The two tombstones stay for much longer.
    assert_int_equal(count_keys(BUCKET_DIRECTORY), COUNT_OF(names) + COUNT_OF(keys) + 2);
    assert_holds(0, NO_KEY, recording_key(ID, ""), "state", THREE_PIECES);

    assert_ok(sweep_run(&buckets.js, keys, 2, &since, &never, &err), err);
    assert_int_equal(count_keys(BUCKET_BLOBS), 2 * 3);
    assert_int_equal(buckets_get(&buckets, BUCKET_STATES, ID, NULL), 0);
    assert_holds(1, keys[0], keys[0], "kept", THREE_PIECES);
    assert_holds(1, keys[1], keys[1], "another", THREE_PIECES);
    // The claims go too, in their turn.
    for (int i = 0; i < 2; i++)
        assert_ok(sweep_run(&buckets.js, keys, 2, &since, &never, &err), err);
    assert_int_equal(count_keys(BUCKET_STATES), 0);
    assert_int_equal(put_item(0, "too-large", 5 << 20), ERROR_DISK_FULL);
}

static void sweep_all_but(const record_key *keys, size_t count) {
    sweep_horizon since = {0};
    error_info err;
    for (int i = 0; i < 2; i++)
        assert_ok(sweep_run(&buckets.js, keys, count, &since, &never, &err), err);
}

static blob_key first_piece_of_item(char letter) {
    buffer contents = {0};
    buffer_fill(&contents, letter, THREE_PIECES);
    digest id = digest_of(buffer_bytes(&contents));
    buffer_free(&contents);
    return blob_store_key(&id, 0);
}

TEST(a_blob_that_is_there_is_not_written_again) {
    assert_int_equal(put_item(0, "one", THREE_PIECES), ERROR_NONE);
    assert_int_equal(put_item(0, "small", 100), ERROR_NONE);
    uint64_t before, after;
    error_info err;
    assert_ok(jetstream_last_revision(&buckets.js, BUCKET_BLOBS, &before, &err), err);
    assert_int_equal(put_item(1, "other", THREE_PIECES), ERROR_NONE);
    assert_int_equal(put_item(1, "same", 100), ERROR_NONE);
    assert_ok(jetstream_last_revision(&buckets.js, BUCKET_BLOBS, &after, &err), err);
    assert_int_equal(after, before);
}

TEST(a_blob_that_the_sweep_is_about_to_erase_is_saved_by_its_next_user) {
    assert_int_equal(put_item(0, "one", THREE_PIECES), ERROR_NONE);
    blob_key key = first_piece_of_item('o'), claim = key;
    uint64_t revision = buckets_get(&buckets, BUCKET_BLOBS, key.text, NULL);
    claim.text[BLOB_HASH_LETTERS] = 0;
    buckets_put(&buckets, BUCKET_STATES, claim.text,
                bytes_of_text(formatted("%lu", (unsigned long)revision)));
    assert_int_equal(put_item(1, "other", THREE_PIECES), ERROR_NONE);
    error_info err;
    assert_ok(jetstream_erase(&buckets.js, BUCKET_BLOBS, revision, &err), err);
    assert_holds(0, item_key("other"), item_key("other"), "other", THREE_PIECES);
}

TEST(a_first_piece_alone_is_not_taken_for_the_blob) {
    buckets_put(&buckets, BUCKET_BLOBS, first_piece_of_item('o').text, bytes_of_text("left over"));
    assert_int_equal(put_item(0, "one", THREE_PIECES), ERROR_NONE);
    assert_holds(0, item_key("one"), item_key("one"), "one", THREE_PIECES);
}

/// Whether NATS's files hold a long run of that letter.
static bool is_on_disk(char letter) {
    return *run_command(
        0, formatted("grep -rlaE '%c{64}' %s || true", letter, broker_folder(&nats).text));
}

TEST(what_the_sweep_erases_leaves_the_disk) {
    const char *const items[] = {"kept", "gone", "last"};
    for (size_t i = 0; i < COUNT_OF(items); i++)
        assert_int_equal(put_item(0, items[i], THREE_PIECES), ERROR_NONE);
    // A second use must leave no second copy behind.
    assert_int_equal(put_item(0, "gone-too", THREE_PIECES), ERROR_NONE);
    delete_item("gone");
    delete_item("gone-too");
    assert_true(is_on_disk('g'));
    sweep_all_but((record_key[]){item_key("kept"), item_key("last")}, 2);
    assert_false(is_on_disk('g'));
    assert_true(is_on_disk('k'));
}

TEST(a_crash_of_nats_brings_back_nothing_that_was_deleted_and_swept) {
    const record_key keys[] = {token_key("revoked"), item_key("deleted")};
    for (size_t i = 0; i < COUNT_OF(keys); i++) {
        assert_int_equal(put(0, (record_group){.root = keys[i]}, keys[i], NO_KEY, "body", 0),
                         ERROR_NONE);
        buckets_put(&buckets, BUCKET_DIRECTORY, keys[i].text, (bytes){0});
    }
    sweep_all_but(NULL, 0);
    set_lease(names[0], "renewed");
    broker_kill(&nats);
    broker_restart(&nats);
    buffer value = {0};
    for (size_t i = 0; i < COUNT_OF(keys); i++) {
        buckets_get(&buckets, BUCKET_DIRECTORY, keys[i].text, &value);
        assert_int_equal(value.size, 0);
    }
    buffer_free(&value);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup_teardown(
            once_a_session_has_a_new_owner_the_old_one_can_write_nothing, start, stop),
        cmocka_unit_test_setup_teardown(
            the_sweep_frees_what_nothing_names_and_spares_what_is_coming_into_use, start, stop),
        cmocka_unit_test_setup_teardown(a_blob_that_is_there_is_not_written_again, start, stop),
        cmocka_unit_test_setup_teardown(
            a_blob_that_the_sweep_is_about_to_erase_is_saved_by_its_next_user, start, stop),
        cmocka_unit_test_setup_teardown(a_first_piece_alone_is_not_taken_for_the_blob, start, stop),
        cmocka_unit_test_setup_teardown(what_the_sweep_erases_leaves_the_disk, start, stop),
        cmocka_unit_test_setup_teardown(
            a_crash_of_nats_brings_back_nothing_that_was_deleted_and_swept, start, stop),
    };
    int failed = sodium_init() < 0 || cmocka_run_group_tests(tests, NULL, NULL);
    nats_client_close_library();
    return failed;
}
