// mashzal-view on an X server of its own, worked through real key events.
#include <png.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>

#include "harness/relay.h"
#include "harness/test_server.h"

enum {
    /// The window of a Radio-86RK fits on it.
    DESKTOP_WIDTH = 1000,
    DESKTOP_HEIGHT = 700,
};

typedef struct desktop {
    process x_server, viewer;
    char display[16];
    test_server *server;
    short_text session;
} desktop;

static buffer run_on_display(const desktop *d, const char *command) {
    process p = process_start("export DISPLAY=:%s LC_ALL=C.UTF-8; %s", d->display, command);
    buffer output = {0};
    assert_int_equal(process_finish(&p, &output), 0);
    return output;
}

static void xdotool(const desktop *d, const char *words) {
    buffer output = run_on_display(d, formatted("xdotool %s", words));
    buffer_free(&output);
}

static bool screen_shows(const desktop *d, const char *text) {
    return strstr(CALL(d->server->admin, d->session.text, ReadText, read_text, )->text, text);
}

/// Whether the middle of each of the machine's pixels is lit in the window just when it is on the
/// server.
static bool window_shows_the_screen(const desktop *d) {
    const Mashzal__File *shot =
        CALL(d->server->admin, d->session.text, Screenshot, screenshot, )->file;
    png_image image = {.version = PNG_IMAGE_VERSION};
    assert_true(png_image_begin_read_from_memory(&image, shot->contents.data, shot->contents.len));
    image.format = PNG_FORMAT_GRAY;
    uint8_t *wanted = must_allocate(image.width, image.height);
    assert_true(png_image_finish_read(&image, NULL, wanted, 0, NULL));

    buffer place = run_on_display(
        d, "eval $(xdotool getwindowfocus getwindowgeometry --shell); echo $X $Y $WIDTH $HEIGHT");
    char *next = (char *)buffer_text(&place);
    double left = strtod(next, &next), top = strtod(next, &next);
    double width = strtod(next, &next), height = strtod(next, &next);
    // The X server keeps its screen at the end of this file, 4 bytes a pixel.
    buffer dump = test_read_file(scratch_path("Xvfb_screen0"));
    const uint8_t *pixels = dump.data + dump.size - (size_t)4 * DESKTOP_WIDTH * DESKTOP_HEIGHT;
    unsigned wrong = 0, lit = 0;
    for (unsigned y = 0; y < image.height; y++) {
        for (unsigned x = 0; x < image.width; x++) {
            size_t column = left + (x + 0.5) * width / image.width;
            size_t row = top + (y + 0.5) * height / image.height;
            bool on = wanted[y * image.width + x] > 80;
            wrong += on != (pixels[4 * (row * DESKTOP_WIDTH + column) + 1] > 80);
            lit += on;
        }
    }
    free(wanted);
    buffer_free(&place);
    buffer_free(&dump);
    return lit > 500 && !wrong;
}

static void check_window(const desktop *d) {
    CALL(d->server->admin, d->session.text, SetPaused, set_paused, .paused = true);
    EVENTUALLY(window_shows_the_screen(d));
    CALL(d->server->admin, d->session.text, SetPaused, set_paused, .paused = false);
}

static bool has_made_sound(void) {
    buffer samples = test_read_file(scratch_path("sound.raw"));
    bool loud = false;
    for (size_t i = 0; i < samples.size / sizeof(float); i++)
        loud |= ((float *)samples.data)[i] > 0.1F;
    buffer_free(&samples);
    return loud;
}

static unsigned viewers_of(const desktop *d) {
    return CALL(d->server->admin, d->session.text, GetSession, get_session, )->session->viewers;
}

static void start_viewer(desktop *d, const char *arguments) {
    // Xlib keeps what it has allocated to the end.
    d->viewer = process_start(
        "DISPLAY=:%s LC_ALL=C.UTF-8 SDL_RENDER_DRIVER=software SDL_FRAMEBUFFER_ACCELERATION=0 "
        "SDL_AUDIODRIVER=disk SDL_DISKAUDIOFILE=sound.raw ASAN_OPTIONS=detect_leaks=0 "
        "exec mashzal-view %s",
        d->display, arguments);
}

static void stop_viewer(desktop *d) {
    kill(d->viewer.pid, SIGTERM);
    assert_int_equal(process_finish(&d->viewer, NULL), 0);
}

static bool has_title(const desktop *d, const char *words) {
    buffer found = run_on_display(d, formatted("xdotool search --name '%s' || true", words));
    bool has = found.size;
    buffer_free(&found);
    return has;
}

static void start_desktop(desktop *d, const char *server_options) {
    d->x_server = process_start(
        "exec Xvfb -displayfd 1 -nolisten tcp -noreset -fbdir . -screen 0 %dx%dx24 2>/dev/null",
        DESKTOP_WIDTH, DESKTOP_HEIGHT);
    process_read_line(&d->x_server, d->display, sizeof d->display);
    d->server = test_server_start(server_options);
    d->session = test_boot_session(d->server->admin);
    CALL(d->server->admin, d->session.text, SetPaused, set_paused, .paused = false);
}

static void start_playing(desktop *d) {
    short_text token = test_invite(d->server->admin, d->session.text, MASHZAL__ROLE__ROLE_PLAYER);
    // MVI A,'W'; STA 7F12; JMP F86C
    test_write_file(scratch_path("w.hex"),
                    bytes_of_text(":080000003E5732127FC36CF879\n:00000001FF\n"));
    start_viewer(d, formatted("http://127.0.0.1:%u/#token=%s w.hex", d->server->port, token.text));
    EVENTUALLY(screen_shows(d, "W"));
    xdotool(d, "search --sync --onlyvisible --name Radio windowfocus --sync windowmove --sync 0 0");
}

TEST(the_viewer_loads_types_pastes_sounds_and_comes_back) {
    desktop d = {0};
    start_desktop(&d, "--data viewed");
    start_playing(&d);
    xdotool(&d, "type --delay 60 'f10,1f,5a'");
    xdotool(&d, "key KP_Enter");
    process clipboard = process_start(
        "printf 'D10,1F\\nПРИВЕТ' | DISPLAY=:%s xclip -quiet -selection clipboard 2>&1", d.display);
    process_read_line(&clipboard, (char[200]){0}, 200);
    xdotool(&d, "key shift+Insert");
    EVENTUALLY(screen_shows(&d, "ПРИВЕТ"));
    assert_true(screen_shows(&d, "0010 5A 5A 5A"));
    check_window(&d);

    unsigned port = d.server->port;
    test_server_stop(d.server);
    d.server = test_server_start(formatted("--data viewed --listen 127.0.0.1:%u", port));
    EVENTUALLY(viewers_of(&d) == 1);
    test_start_code(d.server->admin, d.session.text, test_noise_code);
    EVENTUALLY(has_made_sound());
    check_window(&d);

    stop_viewer(&d);
    test_server_stop(d.server);
    kill(d.x_server.pid, SIGTERM);
    process_finish(&d.x_server, NULL);
    process_finish(&clipboard, NULL);
}

TEST(the_viewer_takes_a_watch_link_and_shows_stalls_and_uploads) {
    desktop d = {0};
    start_desktop(&d, "--limit heartbeat-milliseconds=200");
    CALL(d.server->admin, d.session.text, SetSharing, set_sharing,
         .sharing = MASHZAL_MESSAGE(Sharing, sharing, .published = true));
    relay *link = relay_start(d.server->port);
    start_viewer(&d, formatted("http://127.0.0.1:%u/#watch=%s", relay_port(link), d.session.text));
    EVENTUALLY(has_title(&d, "watching"));
    relay_stall(link, RELAY_TO_SERVER);
    EVENTUALLY(has_title(&d, "not answering"));
    relay_resume(link);
    EVENTUALLY(has_title(&d, "watching"));
    stop_viewer(&d);

    static const uint8_t zeros[1 << 20];
    test_write_file(scratch_path("large"), (bytes){zeros, sizeof zeros});
    relay_throttle(link, sizeof zeros / 4);
    start_viewer(
        &d, formatted("http://127.0.0.1:%u/#token=%s large", relay_port(link), d.server->token));
    EVENTUALLY(has_title(&d, "sending, [0-9]*%"));
    relay_throttle(link, 0);
    stop_viewer(&d);
    relay_stop(link);
    test_server_stop(d.server);
    kill(d.x_server.pid, SIGTERM);
    process_finish(&d.x_server, NULL);
}

int main(void) {
    process probe =
        process_start("for p in mashzal-view Xvfb xdotool xclip; do command -v $p || exit; done");
    if (process_finish(&probe, NULL) != 0) {
        puts("skipped: this needs mashzal-view (SDL2), Xvfb, xdotool and xclip");
        return 77;
    }
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_viewer_loads_types_pastes_sounds_and_comes_back),
        cmocka_unit_test(the_viewer_takes_a_watch_link_and_shows_stalls_and_uploads),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
