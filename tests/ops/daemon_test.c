// The daemon as its operator meets it: links, TLS, nginx, monitors, logs and systemd.
#include <arpa/inet.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/un.h>
#include <unistd.h>

#include "../cli/shell.h"

#define ROOT TESTS_SOURCE_DIR "/.."
#define CURL "curl -sS --noproxy '*' --max-time 60 "
#define STATUS_OF CURL "-o /dev/null -w '%%{http_code}' "
#define DAEMON "exec mashzald --listen 127.0.0.1:0 "

/// shell(), with a format.
#define RUN(status, ...) shell(status, formatted(__VA_ARGS__))

static void need(const char *program) {
    process p = process_start("PATH=$PATH:/usr/sbin; command -v %s", program);
    if (process_finish(&p, NULL) != 0) {
        print_message("%s is not installed\n", program);
        skip();
    }
}

static bool file_holds(const char *name, const char *text) {
    if (access(scratch_path(name), R_OK) != 0)
        return false;
    buffer contents = test_read_file(scratch_path(name));
    bool found = strstr(buffer_text(&contents), text);
    buffer_free(&contents);
    return found;
}

static void stop(process *p, buffer *output) {
    assert_int_equal(kill(p->pid, SIGTERM), 0);
    assert_int_equal(process_finish(p, output), 0);
}

static mashzal_client *connect_to(const char *link) {
    mashzal_client *client = mashzal_new();
    mashzal_set_patience(client, TEST_TIMEOUT_MS);
    if (strncmp(link, "https", 5) == 0)
        mashzal_set_ca_file(client, scratch_path("root.crt"));
    assert_done(client, mashzal_connect(client, link, NULL));
    return client;
}

/// Opens a room with one pupil. Gives its id, and adds its secrets to a file, a line each.
static short_text hold_lesson(mashzal_client *admin, const char *name) {
    const Mashzal__Room *room =
        CALL(admin, "", OpenRoom, open_room,
             .machine = MASHZAL_MESSAGE(CreateSession, create_session, .machine = "rk86",
                                        .name = (char *)name))
            ->room;
    short_text id = short_text_of(room->id), code = short_text_of(room->code);
    REFUSED(MASHZAL_UNAUTHENTICATED, "", admin, "", JoinRoom, join_room, .code = "mistyped");
    const Mashzal__Joined *joined =
        CALL(admin, "", JoinRoom, join_room, .code = code.text, .name = "Ann")->joined;
    write_text("secrets", formatted("mistyped\n%s\n%s\n%s\n", code.text, joined->token,
                                    joined->room->pupils[0]->pin));
    return id;
}

// ---- Admin links and systemd

static int listen_as_systemd(void) {
    int fd = socket(AF_UNIX, SOCK_DGRAM | SOCK_CLOEXEC, 0);
    struct sockaddr_un place = {.sun_family = AF_UNIX};
    snprintf(place.sun_path, sizeof place.sun_path, "%s", scratch_path("notify"));
    assert_int_equal(bind(fd, (struct sockaddr *)&place, sizeof place), 0);
    struct timeval patience = {.tv_sec = TEST_TIMEOUT_MS / 1000};
    setsockopt(fd, SOL_SOCKET, SO_RCVTIMEO, &patience, sizeof patience);
    return fd;
}

static void await_notification(int systemd, const char *wanted) {
    char notification[64] = "";
    assert_true(recv(systemd, notification, sizeof notification - 1, 0) > 0);
    assert_string_equal(notification, wanted);
}

TEST(a_service_prints_no_link_and_a_command_issues_them) {
    static const char service[] = "export NOTIFY_SOCKET=$PWD/notify MASHZALD_HIDE_LINK=yes\n"
                                  "exec mashzald --data school --listen unix:door 2>&1";
    static const char issue[] = "mashzald --data school --admin-link";
    shell(1, issue);
    assert_contains(reported(), "no daemon has used the data folder school");

    int systemd = listen_as_systemd();
    process daemon = process_start(service);
    await_notification(systemd, "READY=1");
    shell(0, issue);
    short_text running = line(0);
    assert_contains(running.text, "unix:door#token=");
    RUN(0, "mashzal --server '%s' list", running.text);
    buffer journal = {0};
    stop(&daemon, &journal);
    await_notification(systemd, "STOPPING=1");
    assert_contains(buffer_text(&journal), "admin link issued");
    assert_null(strstr(buffer_text(&journal), "#token"));
    assert_null(strstr(buffer_text(&journal), strchr(running.text, '=') + 1));
    buffer_free(&journal);

    RUN(0, "%s --public-url https://school.example/m", issue);
    assert_contains(reported(), "not running");
    short_text stopped = line(0);
    assert_contains(stopped.text, "https://school.example/m/#token=");
    const char *token = strchr(stopped.text, '=') + 1;
    RUN(1, "ls school | grep %s || grep -r %s school", token, token);
    daemon = process_start(service);
    await_notification(systemd, "READY=1");
    RUN(0, "mashzal --server '%s' list && mashzal --server unix:door --token %s list", running.text,
        token);
    stop(&daemon, NULL);
    close(systemd);

    // A store that comes back from a backup has nothing but the options to go by.
    shell(0, "mkdir restored && mashzald --data school --backup restored/mashzal.db &&\n"
             "mashzald --data restored --listen '[::1]:99' --admin-link");
    assert_contains(printed(), "http://[::1]:99/#token=");
}

TEST(the_private_daemon_of_a_script_ignores_the_services_variables) {
    shell(0, "echo machine rk86 | MASHZALD_HIDE_LINK=yes MASHZALD_CONFIG=none mashzal run -");
}

// ---- TLS

/// NAME.crt and NAME.key, signed by SIGNER, whose certificate follows unless it is the root's.
static void certify(const char *name, const char *signer, const char *algorithm) {
    RUN(0,
        "name=%s signer=%s\n"
        "openssl req -x509 -newkey %s -nodes -days 30 -subj /CN=$name -keyout $name.key \\\n"
        "  -addext subjectAltName=DNS:localhost -out $name.crt \\\n"
        "  ${signer:+-CA $signer.crt -CAkey $signer.key} &&\n"
        "if [ ${signer:-root} != root ]; then cat $signer.crt >>$name.crt; fi",
        name, signer, algorithm);
}

TEST(tls_serves_the_page_and_clients_and_takes_a_renewal) {
    need("openssl");
    need("curl");
    static const char curve[] = "ec -pkeyopt ec_paramgen_curve:P-256";
    certify("root", "", curve);
    certify("middle", "root", curve);
    certify("first", "middle", curve);
    certify("second", "middle", "ed25519");
    certify("weak", "middle", "rsa:512");
    shell(0, "openssl pkey -in first.key -aes128 -passout pass:word -out locked.key &&\n"
             "head -n -3 first.crt >cut.crt && cp first.crt live.crt && cp first.key live.key");
    static const char *const faults[][3] = {
        {"absent.crt", "first.key", "tls-cert: absent.crt: No such file"},
        {"first.key", "first.crt", "tls-cert: first.key: it holds no certificate"},
        {"cut.crt", "first.key", "tls-cert: cut.crt: a certificate of its chain is damaged"},
        {"weak.crt", "weak.key", "key too small"},
        {"first.crt", "first.crt", "tls-key: first.crt: it holds no private key"},
        {"first.crt", "root.key", "tls-key: root.key: the key is not that of"},
        {"first.crt", "locked.key", "tls-key: locked.key: the key has a passphrase"},
    };
    for (size_t i = 0; i < COUNT_OF(faults); i++) {
        RUN(1, DAEMON "--ephemeral --tls-cert %s --tls-key %s", faults[i][0], faults[i][1]);
        assert_contains(reported(), faults[i][2]);
    }

    process daemon = process_start(DAEMON "--ephemeral --limit load-percent=0 --tls-cert live.crt "
                                          "--tls-key live.key 2>>tls.log");
    short_text said;
    process_read_line(&daemon, said.text, sizeof said.text);
    assert_contains(said.text, "https://127.0.0.1:");
    const char *port_and_rest = strrchr(said.text, ':') + 1;
    unsigned port = strtoul(port_and_rest, NULL, 10);
    mashzal_client *admin = connect_to(formatted("https://localhost:%s", port_and_rest));
    short_text fetch =
        short_text_of(formatted(CURL "-v --cacert root.crt https://localhost:%u/", port));
    RUN(0, "%sapp.js | grep -c mashzal.v1", fetch.text);
    assert_contains(reported(), "subject: CN=first");

    // A check is run by a program that must find its way in, although it has no certificate.
    short_text room = hold_lesson(admin, "Secure");
    const Mashzal__Outcome *outcome =
        CALL(admin, room.text, CheckRoom, check_room, .script = "wait 1ms")->report->outcomes[0];
    if (!outcome->ok)
        FAIL("%s", outcome->detail);

    RUN(0, "cp second.crt live.crt; kill -HUP %d", daemon.pid);
    EVENTUALLY(file_holds("tls.log", "the old certificate stays in use"));
    RUN(0, "%smetrics", fetch.text);
    assert_contains(reported(), "subject: CN=first");
    assert_contains(printed(), "\nmashzal_certificate_expiry_timestamp_seconds ");
    RUN(0, "cp second.key live.key; : >tls.log; kill -HUP %d", daemon.pid);
    EVENTUALLY(file_holds("tls.log", "certificate read"));
    shell(0, fetch.text);
    assert_contains(reported(), "subject: CN=second");
    CALL(admin, room.text, Screenshot, screenshot);
    mashzal_free(admin);
    stop(&daemon, NULL);
}

// ---- nginx

static struct sockaddr_in loopback(unsigned host, uint16_t port) {
    return (struct sockaddr_in){AF_INET, htons(port), {htonl(INADDR_LOOPBACK - 1 + host)}, {0}};
}

/// Runs the example, unchanged.
static process start_nginx(const char *upstream, uint16_t *port) {
    need("nginx");
    need("curl");
    // A socket that is bound and does not listen keeps the port free for nginx.
    struct sockaddr_in place = loopback(1, 0);
    int fd = socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0);
    assert_true(setsockopt(fd, SOL_SOCKET, SO_REUSEADDR, &(int){1}, sizeof(int)) == 0 &&
                bind(fd, (struct sockaddr *)&place, sizeof place) == 0 &&
                getsockname(fd, (struct sockaddr *)&place, &(socklen_t){sizeof place}) == 0);
    *port = ntohs(place.sin_port);
    write_text("nginx.conf",
               formatted("daemon off; master_process off; pid nginx.pid; events {}\n"
                         "http { access_log off; client_body_temp_path .; proxy_temp_path .;\n"
                         "  fastcgi_temp_path .; uwsgi_temp_path .; scgi_temp_path .;\n"
                         "  upstream mashzal { server %s; }\n"
                         "  server { listen 127.0.0.1:%u; location ~ \\.js$ { return 410; }\n"
                         "    include '" ROOT "/deploy/nginx.conf'; } }\n",
                         upstream, *port));
    process p =
        process_start("PATH=$PATH:/usr/sbin exec nginx -p \"$PWD\" -c nginx.conf -e stderr");
    EVENTUALLY(file_holds("nginx.pid", formatted("%d\n", p.pid)));
    close(fd);
    return p;
}

/// Sends a wrong token from 127.0.0.HOST, with a header that names someone else.
static void guess(uint16_t port, const char *folder, unsigned host, mashzal_status wanted) {
    static unsigned forged;
    peer p = {.socket = socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0), .is_client = true};
    struct sockaddr_in from = loopback(host, 0), to = loopback(1, port);
    assert_int_equal(bind(p.socket, (struct sockaddr *)&from, sizeof from), 0);
    assert_int_equal(connect(p.socket, (struct sockaddr *)&to, sizeof to), 0);
    assert_int_equal(peer_upgrade_at(&p, folder,
                                     formatted("Host: school.example\r\n"
                                               "Origin: https://school.example\r\n"
                                               "X-Forwarded-For: 192.0.2.%u\r\n",
                                               ++forged)),
                     101);
    peer_send(&p, MASHZAL_REQUEST("", Hello, hello, .token = "wrong"));
    AWAIT_REPLY(&p, wanted, "");
    peer_close(&p);
}

#define BEHIND_PROXY \
    "--public-url https://school.example/mashzal --limit wrong-tokens-per-minute=1 --ephemeral "

static void use_through_nginx(process *daemon, const char *upstream) {
    short_text said;
    process_read_line(daemon, said.text, sizeof said.text);
    assert_contains(said.text, " https://school.example/mashzal/#token=");
    uint16_t port;
    process nginx = start_nginx(upstream, &port);
    short_text site = short_text_of(formatted("http://127.0.0.1:%u/mashzal", port));
    RUN(0, CURL "-fL %s", site.text);
    assert_contains(printed(), "<title>Mashzal");
    RUN(0, CURL "-f %s/app.js", site.text);
    assert_contains(printed(), "mashzal.v1");
    RUN(0, STATUS_OF "%s/metrics", site.text);
    assert_string_equal(printed(), "404");
    mashzal_client *admin = connect_to(formatted("%s/%s", site.text, strchr(said.text, '#')));
    test_boot_session(admin);
    mashzal_free(admin);

    guess(port, "/mashzal", 2, MASHZAL_UNAUTHENTICATED);
    guess(port, "/mashzal", 2, MASHZAL_RATE_LIMITED);
    guess(port, "/mashzal", 3, MASHZAL_UNAUTHENTICATED);
    stop(&nginx, NULL);
}

TEST(nginx_serves_a_sub_path_and_each_client_is_throttled_alone) {
    process daemon = process_start("exec mashzald --listen unix:upstream --trusted-proxy unix "
                                   "--quiet " BEHIND_PROXY);
    use_through_nginx(&daemon, formatted("unix:%s", scratch_path("upstream")));
    stop(&daemon, NULL);

    daemon = process_start(DAEMON "--trusted-proxy 127.0.0.0/31 " BEHIND_PROXY "2>proxy.log");
    EVENTUALLY(file_holds("proxy.log", "listening"));
    shell(0, "sed -n 's|.*url=http://127.0.0.1:||p' proxy.log");
    uint16_t port = strtoul(printed(), NULL, 10);
    use_through_nginx(&daemon, short_text_of(formatted("127.0.0.1:%u", port)).text);
    // Those who go round the proxy are not believed.
    guess(port, "", 4, MASHZAL_UNAUTHENTICATED);
    guess(port, "", 4, MASHZAL_RATE_LIMITED);
    guess(port, "", 3, MASHZAL_RATE_LIMITED);
    stop(&daemon, NULL);
    shell(0, "sed -n 's/.*wrong token.* address=//p' proxy.log");
    assert_string_equal(printed(), "127.0.0.2\n127.0.0.3\n127.0.0.4\n");
}

// ---- Monitors

static void assert_http(const char *path, const char *options, const char *status) {
    RUN(0, STATUS_OF "%s http://127.0.0.1:%u/%s", options, server->port, path);
    assert_string_equal(printed(), status);
}

/// In the page that was last fetched.
static double metric(const char *name) {
    assert_contains(printed(), formatted("\n%s ", name));
    return strtod(strstr(printed(), formatted("\n%s ", name)) + strlen(name) + 1, NULL);
}

/// Fetches the metrics into the file "metrics", until this one is above 0.
static void await_metric(const char *name) {
    enum {
        PAUSE_MILLISECONDS = 250,
    };
    for (int waited = 0; waited < TEST_TIMEOUT_MS; waited += PAUSE_MILLISECONDS) {
        RUN(0, CURL "-f http://127.0.0.1:%u/metrics | tee metrics", server->port);
        if (metric(name) > 0)
            return;
        usleep(PAUSE_MILLISECONDS * 1000);
    }
    FAIL("%s stays 0", name);
}

/// A Unix socket stands for the container's address, which is not loopback either.
TEST(the_units_socket_admits_its_group_and_compose_checks_host_names) {
    need("curl");
    process daemon = process_start(
        "umask $(sed -n s/^UMask=//p " ROOT "/deploy/systemd/mashzald.service.in)\n"
        "export MASHZALD_CHECK_HOST=$(sed -n 's/.*_CHECK_HOST: \"\\(.*\\)\"/\\1/p' " ROOT
        "/deploy/compose.yaml)\n"
        "exec mashzald --data unit --listen unix:unit.socket --public-url http://lab.example/");
    process_read_line(&daemon, (char[SHORT_TEXT_SIZE]){0}, SHORT_TEXT_SIZE);
    shell(0, "stat -c %a unit.socket unit/mashzal.db");
    assert_string_equal(printed(), "760\n600\n");
    static const char *const cases[][2] = {{"localhost/", "200"},
                                           {"lab.example/", "200"},
                                           {"rebound.example/", "403"},
                                           {"rebound.example/healthz", "200"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        RUN(0, STATUS_OF "--unix-socket unit.socket http://%s", cases[i][0]);
        assert_string_equal(printed(), cases[i][1]);
    }
    stop(&daemon, NULL);
}

TEST(probes_are_for_anyone_and_metrics_for_those_named) {
    need("curl");
    server = test_server_start(
        "--limit connections=2 --metrics-from 127.0.0.1,192.0.2.7 --trusted-proxy 127.0.0.2");
    static const char *const cases[][3] = {
        {"healthz", "--interface 127.0.0.3 -H 'Host: balancer.example'", "200"},
        {"readyz", "--interface 127.0.0.3 --head", "200"},
        {"healthz", "-X DELETE", "405"},
        // Without TLS this offers `Upgrade: h2c`.
        {"healthz", "--http2", "200"},
        {"app.js", "--http2", "200"},
        {"metrics", "--http2 -H 'Host: rebound.example'", "403"},
        {"metrics", "", "200"},
        {"metrics", "-H 'Host: rebound.example'", "403"},
        {"metrics", "--interface 127.0.0.3", "403"},
        {"metrics", "--interface 127.0.0.3 -H 'X-Forwarded-For: 127.0.0.1'", "403"},
        {"metrics", "-H 'X-Forwarded-For: 192.0.2.8'", "403"},
        {"metrics", "--interface 127.0.0.2 -H 'X-Forwarded-For: 192.0.2.7'", "200"},
        {"metrics",
         "--interface 127.0.0.2 -H 'X-Forwarded-For: 127.0.0.2' -H 'X-Forwarded-For: 192.0.2.7'",
         "403"},
        {"metrics",
         "--interface 127.0.0.2 -H 'X-Forwarded-For: 192.0.2.7' -H 'X-Forwarded-For: 127.0.0.2'",
         "200"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        assert_http(cases[i][0], cases[i][1], cases[i][2]);
    mashzal_client *last = test_server_connect(server, server->token);
    assert_http("readyz", "", "503");
    assert_http("healthz", "", "200");
    test_server_disconnect(server, last);
    await_metric("mashzal_ready");
    test_server_stop(server);
}

TEST(metrics_count_what_happens_and_promtool_accepts_them) {
    need("curl");
    server = test_server_start("--limit idle-seconds=1 --limit store-mebibytes=1");
    short_text idle, room = hold_lesson(server->admin, "Counted");
    CALL(server->admin, room.text, Attach, attach);
    assert_done(server->admin, mashzal_create(server->admin, "lviv", MASHZAL_PAUSED, idle.text));
    static uint8_t large[2 << 20];
    uint64_t seed = 1;
    for (size_t i = 0; i < sizeof large; i++)
        large[i] = random_next(&seed);
    REFUSED(MASHZAL_DISK_FULL, "", server->admin, room.text, KeepMedium, keep_medium,
            .file = FILE_OF("large", ((bytes){large, sizeof large})));
    await_metric("mashzal_sessions{machine=\"lviv\",state=\"asleep\"}");
    await_metric("mashzal_frames_total");
    static const struct {
        const char *name;
        double least, most;
    } wanted[] = {
        {"mashzal_sessions{machine=\"lviv\",state=\"live\"}", 0, 0},
        {"mashzal_sessions{machine=\"rk86\",state=\"live\"}", 1, 2},
        {"mashzal_rooms", 1, 1},
        {"mashzal_connections", 1, 1},
        {"mashzal_viewers", 1, 1},
        {"mashzal_requests_total{call=\"join_room\"}", 2, 2},
        {"mashzal_request_errors_total{call=\"join_room\",error=\"unauthenticated\"}", 1, 1},
        {"mashzal_received_bytes_total", sizeof large, sizeof large + 1000},
        {"mashzal_sent_bytes_total", 500, 1e7},
        {"mashzal_store_bytes", 1e4, 1e8},
        {"mashzal_store_failures_total", 1, 1},
        {"process_cpu_seconds_total", 1e-3, 300},
        {"process_resident_memory_bytes", 1e6, 1e10},
    };
    for (size_t i = 0; i < COUNT_OF(wanted); i++) {
        double value = metric(wanted[i].name);
        if (value < wanted[i].least || value > wanted[i].most)
            FAIL("%s is %g", wanted[i].name, value);
    }
    test_server_stop(server);

    // Each metric is in the manual, and the alerts use no other.
    shell(0,
          "for name in $(sed -n 's/^# TYPE \\([a-z_]*\\).*/\\1/p' metrics); do\n"
          "  grep -qF \"\\`$name\\`\" '" ROOT "/docs/operator/monitoring.md' || echo $name; done\n"
          "for name in $(grep -o 'mashzal_[a-z_]*' '" ROOT "/deploy/prometheus-alerts.yml'); do\n"
          "  grep -qF \"\\\"$name\\\"\" '" ROOT "/server/app/metrics.c' || echo $name; done");
    assert_string_equal(printed(), "");
    need("promtool");
    shell(0, "promtool check metrics <metrics &&\n"
             "promtool check config '" ROOT "/deploy/prometheus.yml' &&\n"
             "promtool test rules '" TESTS_SOURCE_DIR "/ops/alerts.yml'");
}

// ---- Logs

TEST(logs_have_fields_and_no_secrets_and_names_stay_text) {
    static const char name[] =
        "a\"\\ level=error\n\x1B[2J\xE2\x80\xA8Я nats://u:p@s/s@h,tls://t@i #token=abc";
    static const char quoted[] =
        "\"a\\\"\\\\ level=error\\u000a\\u001b[2J\\u2028Я nats://***@h,tls://***@i #token=***\"";
    static const char *const forms[][2] = {
        {"text", "Z info session opened session=%s name=%s\n"},
        {"logfmt", "Z level=info msg=\"session opened\" session=%s name=%s\n"},
        {"json",
         "Z\",\"level\":\"info\",\"msg\":\"session opened\",\"session\":\"%s\",\"name\":%s}\n"},
    };
    for (size_t i = 0; i < COUNT_OF(forms); i++) {
        server = test_server_start(formatted("--quiet=no --log-format %s 2>log", forms[i][0]));
        short_text room = hold_lesson(server->admin, name);
        RUN(0, "echo %s >>secrets", server->token);
        test_server_stop(server);
        shell(0, "cat log");
        assert_contains(printed(), formatted(forms[i][1], room.text, quoted));
        shell(1, "grep -wFf secrets log");
    }
    RUN(1, DAEMON "--ephemeral --log-format json --roms 'https://me:word@absent/\xFF' 2>>log");
    need("node");
    shell(0, "node -e 'const lines = fs.readFileSync(\"log\", \"utf8\").trim().split(\"\\n\");\n"
             "  console.log(lines.map((line) => JSON.parse(line)).at(-1).error)'");
    assert_contains(printed(), "https://***@absent/");
}

// ---- The packages that these tests need

TEST(installing_the_tests_packages_starts_no_service) {
    static const char mocks[] =
        "apt-get() { [[ $1 == update ]] || for unit in nginx.service prometheus cron; do\n"
        "  ./policy --quiet $unit start; echo $unit $?; done; }\n"
        "systemctl() { echo $1 $3; }; update-rc.d() { echo $2 $1; }\n"
        "source '" ROOT "/deploy/packages.sh'\n"
        "install_quietly ./policy 'nginx prometheus' nginx prometheus cron && [[ ! -e policy ]]\n";
    write_text("install", mocks);
    shell(0, "bash install");
    assert_string_equal(
        printed(),
        "nginx.service 101\nprometheus 101\ncron 0\ndisable nginx\ndisable prometheus\n");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_service_prints_no_link_and_a_command_issues_them),
        cmocka_unit_test(the_private_daemon_of_a_script_ignores_the_services_variables),
        cmocka_unit_test(tls_serves_the_page_and_clients_and_takes_a_renewal),
        cmocka_unit_test(nginx_serves_a_sub_path_and_each_client_is_throttled_alone),
        cmocka_unit_test(the_units_socket_admits_its_group_and_compose_checks_host_names),
        cmocka_unit_test(probes_are_for_anyone_and_metrics_for_those_named),
        cmocka_unit_test(metrics_count_what_happens_and_promtool_accepts_them),
        cmocka_unit_test(logs_have_fields_and_no_secrets_and_names_stay_text),
        cmocka_unit_test(installing_the_tests_packages_starts_no_service),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
