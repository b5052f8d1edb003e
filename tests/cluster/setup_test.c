// Setting a cluster up: credentials, TLS, a single box's data, and deploy/cluster.sh.
#include <signal.h>
#include <sodium.h>
#include <stdio.h>

#include "cluster/test_cluster.h"

#define PASSWORD "swordfish"
#define ROOT TESTS_SOURCE_DIR "/.."

static void assert_no_start(const char *options, const char *words) {
    const char *said =
        run_command(1, formatted("mashzald --listen 127.0.0.1:0 --ephemeral %s", options));
    assert_contains(said, words);
    assert_null(strstr(said, PASSWORD));
}

TEST(a_password_and_tls_are_checked_and_no_secret_is_logged) {
    run_command(
        0, "for name in nats node stranger; do openssl req -x509 -newkey ed25519 -nodes -days 30 "
           "-subj /CN=$name -addext subjectAltName=DNS:localhost -keyout $name.key -out $name.crt "
           "|| exit; done");
    broker nats = broker_start("--user mashzal --pass " PASSWORD " --tlsverify --tlscert nats.crt "
                               "--tlskey nats.key --tlscacert node.crt");
    static const char own[] = "--cluster-cert node.crt --cluster-key node.key";
    nats.url = short_text_of(formatted("tls://mashzal:" PASSWORD "@localhost:%u", nats.port));
    assert_no_start(formatted("--cluster tls://mashzal:not-" PASSWORD "@localhost:%u "
                              "--cluster-ca nats.crt %s",
                              nats.port, own),
                    "refuses the credentials");
    assert_no_start(formatted("--cluster %s --cluster-ca stranger.crt %s", nats.url.text, own),
                    "SSL");
    assert_no_start(formatted("--cluster tls://mashzal:" PASSWORD "@127.0.0.1:%u "
                              "--cluster-ca nats.crt %s",
                              nats.port, own),
                    "SSL");
    assert_no_start(formatted("--cluster %s --cluster-ca missing.crt", nats.url.text),
                    "missing.crt");
    assert_no_start("--cluster mashzal:" PASSWORD "@localhost:1", "nats://HOST");
    assert_no_start("--cluster nats://mashzal:" PASSWORD "@localhost:port", "NATS");

    test_server *server = test_server_start_capped(
        2048, formatted("--cluster %s --cluster-ca nats.crt %s " LONG_LEASE " 2>node.log",
                        nats.url.text, own));
    test_cluster_boot(server->admin);
    broker_kill(&nats);
    broker_restart(&nats);
    test_cluster_boot(server->admin);
    test_server_stop(server);
    assert_contains(run_command(0, "cat node.log"), "lease held");
    run_command(1, "grep " PASSWORD " node.log");
    broker_kill(&nats);

    // Giving a CA makes TLS mandatory.
    nats = broker_start("");
    assert_no_start(formatted("--cluster %s --cluster-ca nats.crt", nats.url.text), "Secure");
    assert_no_start(formatted("--cluster %s --cluster-replicas 3", nats.url.text), "replicas");
    broker_kill(&nats);
}

typedef struct nkey {
    uint8_t secret[crypto_sign_SECRETKEYBYTES];
    short_text public_text, seed_text;
} nkey;

/// NATS writes a key in base 32, after a prefix and before a CRC-16.
static short_text spell_key(bytes prefix, const uint8_t *key) {
    buffer raw = {0};
    buffer_add(&raw, prefix.data, prefix.size);
    buffer_add(&raw, key, crypto_sign_SEEDBYTES);
    uint16_t crc = 0;
    for (size_t bit = 0; bit < 8 * raw.size; bit++)
        crc = crc << 1 ^ ((crc >> 15 ^ raw.data[bit / 8] >> (7 - bit % 8)) & 1 ? 0x1021 : 0);
    buffer_add_le16(&raw, crc);
    size_t letters = (8 * raw.size + 4) / 5;
    buffer_add_le16(&raw, 0);
    short_text out = {0};
    for (size_t i = 0, bit = 0; i < letters; i++, bit += 5)
        out.text[i] =
            "ABCDEFGHIJKLMNOPQRSTUVWXYZ234567"[(raw.data[bit / 8] << 8 | raw.data[bit / 8 + 1]) >>
                                                   (11 - bit % 8) &
                                               31];
    buffer_free(&raw);
    return out;
}

/// `kind` is the letter that its public key begins with.
static nkey make_key(char kind) {
    nkey k;
    uint8_t public_key[crypto_sign_PUBLICKEYBYTES], code = kind - 'A';
    crypto_sign_keypair(public_key, k.secret);
    k.public_text = spell_key((bytes){(uint8_t[]){code << 3}, 1}, public_key);
    k.seed_text =
        spell_key((bytes){(uint8_t[]){('S' - 'A') << 3 | code >> 2, code << 6}, 2}, k.secret);
    return k;
}

static void add_base64(buffer *out, bytes raw) {
    char text[2048];
    buffer_printf(out, "%s",
                  sodium_bin2base64(text, sizeof text, raw.data, raw.size,
                                    sodium_base64_VARIANT_URLSAFE_NO_PADDING));
}

static void write_jwt(FILE *to, const nkey *issuer, const nkey *subject, const char *claims) {
    buffer jwt = {0};
    add_base64(&jwt, bytes_of_text("{\"typ\":\"JWT\",\"alg\":\"ed25519-nkey\"}"));
    buffer_add_u8(&jwt, '.');
    add_base64(&jwt, bytes_of_text(
                         formatted("{\"iss\":\"%s\",\"sub\":\"%s\",\"nats\":{\"version\":2,%s}}",
                                   issuer->public_text.text, subject->public_text.text, claims)));
    uint8_t signature[crypto_sign_BYTES];
    crypto_sign_detached(signature, NULL, jwt.data, jwt.size, issuer->secret);
    buffer_add_u8(&jwt, '.');
    add_base64(&jwt, (bytes){signature, sizeof signature});
    fputs(buffer_text(&jwt), to);
    buffer_free(&jwt);
}

#define UNLIMITED "\"subs\":-1,\"data\":-1,\"payload\":-1"

static void write_credentials(const char *name, const nkey *account) {
    nkey user = make_key('U');
    FILE *out = fopen(scratch_path(name), "w");
    assert_non_null(out);
    fputs("-----BEGIN NATS USER JWT-----\n", out);
    write_jwt(out, account, &user, "\"type\":\"user\"," UNLIMITED);
    fprintf(out,
            "\n------END NATS USER JWT------\n\n-----BEGIN USER NKEY SEED-----\n%s\n"
            "------END USER NKEY SEED------\n",
            user.seed_text.text);
    assert_int_equal(fclose(out), 0);
}

TEST(a_credentials_file_lets_a_node_in) {
    assert_true(sodium_init() >= 0);
    nkey boss = make_key('O'), own = make_key('A'), school = make_key('A'), other = make_key('A');
    FILE *out = fopen(scratch_path("operator.conf"), "w");
    assert_non_null(out);
    fputs("operator: \"", out);
    write_jwt(out, &boss, &boss, "\"type\":\"operator\"");
    fprintf(out, "\"\nsystem_account: %s\nresolver: MEMORY\nresolver_preload: {\n%s: \"",
            own.public_text.text, own.public_text.text);
    write_jwt(out, &boss, &own, "\"type\":\"account\"");
    fprintf(out, "\"\n%s: \"", school.public_text.text);
    write_jwt(out, &boss, &school,
              "\"type\":\"account\",\"limits\":{" UNLIMITED
              ",\"conn\":-1,\"disk_storage\":-1,\"streams\":-1,\"consumer\":-1}");
    fputs("\"\n}\n", out);
    assert_int_equal(fclose(out), 0);
    write_credentials("right.creds", &school);
    write_credentials("wrong.creds", &other);

    broker nats = broker_start("-c operator.conf");
    assert_no_start(formatted("--cluster %s --cluster-creds wrong.creds", nats.url.text),
                    "credentials");
    assert_no_start(formatted("--cluster %s --cluster-creds none.creds", nats.url.text),
                    "none.creds");
    test_server *server = node_start(&nats, LONG_LEASE " --cluster-creds right.creds");
    test_cluster_boot(server->admin);
    test_server_stop(server);
    broker_kill(&nats);
}

TEST(a_single_box_s_data_folder_is_brought_in) {
    test_server *box = test_server_start("--data box");
    short_text admin = short_text_of(box->token), id = test_cluster_boot(box->admin);
    test_cluster_poke(box->admin, id.text, 1);
    short_text kept_hash = test_state_hash(box->admin, id.text);
    short_text item =
        short_text_of(CALL(box->admin, id.text, KeepSnapshot, keep_snapshot)->item->id);
    test_cluster_poke(box->admin, id.text, 2);
    short_text hash = test_state_hash(box->admin, id.text);
    short_text player = test_invite(box->admin, id.text, MASHZAL__ROLE__ROLE_PLAYER);
    short_text code = test_cluster_open_room(box->admin),
               pupil = test_cluster_join(box->admin, code.text, "Anna");

    broker nats = broker_start("");
    test_server *node = node_start(&nats, LONG_LEASE);
    short_text import =
        short_text_of(formatted("mashzald --cluster %s --import box", nats.url.text));
    assert_contains(run_command(1, import.text), "another mashzald uses it");
    test_server_stop(box);
    assert_contains(run_command(1, formatted("%s-not", import.text)), "holds no store");
    assert_contains(run_command(0, import.text), "Copied 4 ");

    mashzal_client *old_admin = test_server_connect(node, admin.text);
    assert_string_equal(test_state_hash(test_server_connect(node, player.text), "").text,
                        hash.text);
    assert_string_equal(
        CALL(test_server_connect(node, pupil.text), "", GetSession, get_session)->session->machine,
        "rk86");
    test_cluster_join(old_admin, code.text, "Boris");
    CALL(old_admin, id.text, RestoreSnapshot, restore_snapshot, .item = item.text);
    assert_contains(run_command(0, import.text), "Copied 0 ");
    assert_string_equal(test_state_hash(old_admin, id.text).text, kept_hash.text);
    assert_int_equal(CALL(old_admin, "", ListSessions, list_sessions)->sessions->n_sessions, 4);
    test_server_stop(node);
    broker_kill(&nats);
}

TEST(the_script_starts_three_nodes_and_stops_them) {
    process script =
        process_start("MASHZAL_PROGRAMS='" PROGRAMS_DIR "' exec '" ROOT "/deploy/cluster.sh' "
                      "--folder local --port 0 --quiet " LONG_LEASE);
    mashzal_client *client = mashzal_new();
    mashzal_set_patience(client, TEST_TIMEOUT_MS);
    for (size_t i = 0; i < 3; i++) {
        short_text line;
        process_read_line(&script, line.text, sizeof line.text);
        assert_contains(line.text, "http://");
        assert_done(client, mashzal_connect(client, strstr(line.text, "http://"), NULL));
        assert_int_equal(CALL(client, "", ListSessions, list_sessions)->sessions->n_sessions, i);
        test_cluster_boot(client);
    }
    // One node issues it, and another takes it.
    short_text link = short_text_of(run_command(0, "mashzald --data local/node-1 --admin-link"));
    char *token = strchr(link.text, '=') + 1;
    token[strcspn(token, "\n")] = 0;
    assert_int_equal(CALL(client, "", Hello, hello, .token = token)->welcome->role,
                     MASHZAL__ROLE__ROLE_ADMIN);
    mashzal_free(client);
    assert_int_equal(kill(script.pid, SIGTERM), 0);
    assert_int_equal(process_finish(&script, NULL), 0);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_password_and_tls_are_checked_and_no_secret_is_logged),
        cmocka_unit_test(a_credentials_file_lets_a_node_in),
        cmocka_unit_test(a_single_box_s_data_folder_is_brought_in),
        cmocka_unit_test(the_script_starts_three_nodes_and_stops_them),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
