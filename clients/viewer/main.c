// mashzal-view: one session in a window.
#include <getopt.h>
#include <signal.h>
#include <stdlib.h>

#include "base/utf8.h"
#include "viewer/audio.h"
#include "viewer/display.h"
#include "viewer/drop.h"
#include "viewer/keys.h"

enum {
    EXIT_ERROR = 2,
    POLL_MILLISECONDS = 4,
    NOTICE_MILLISECONDS = 8000,
};

static const char usage[] =
    "usage: mashzal-view [OPTION...] URL [FILE...]\n\n"
    "Shows a session in a window. URL is a link that the daemon or the page gave.\n"
    "FILEs, like files dropped on the window, are loaded into the machine.\n\n"
    "  --machine ID    start a new session; needs the admin link\n"
    "  --token TOKEN   for a URL without one; also MASHZAL_TOKEN\n"
    "  --ca-file FILE  trust these certificates\n"
    "  --by-position   take keys by their place, not by their character\n"
    "  --full-screen   start in full screen\n"
    "  --mute          play no sound\n"
    "  --version, --help\n\n"
    "Alt+Enter switches full screen. Shift+Insert and Ctrl+Shift+V paste.\n";

typedef struct viewer {
    link_options options;
    bool full_screen, mute, done;
    session_link link;
    mashzal_screen *screen;
    display display;
    audio audio;
    keys keys;
    drop drop;
    char notice[400];
    uint64_t notice_until;
    bool was_live, stalled;
} viewer;

/// Prints a message with no control characters, as it may quote the server.
static void complain(const char *text) {
    buffer line = {0};
    for (bytes rest = bytes_of_text(text); rest.size;) {
        uint32_t character = utf8_next(&rest);
        bool control = character < ' ' || (character >= 0x7F && character < 0xA0);
        utf8_add(&line, control || character == UTF8_INVALID ? '?' : character);
    }
    fprintf(stderr, "mashzal-view: %s\n", buffer_text(&line));
    buffer_free(&line);
}

static void notify(viewer *v, const char *text) {
    complain(text);
    utf8_copy(v->notice, sizeof v->notice, text);
    v->notice_until = SDL_GetTicks64() + NOTICE_MILLISECONDS;
}

static void on_update(void *context, const mashzal_update *update) {
    viewer *v = context;
    if (update->kind == MASHZAL_UPDATE_GONE)
        v->link.over = true;
    if (update->kind == MASHZAL_UPDATE_GONE || update->kind == MASHZAL_UPDATE_REFUSED)
        notify(v, update->text);
    if (update->kind != MASHZAL_UPDATE_TICK)
        return;
    audio_add(&v->audio, update->sound);
    if (!update->picture.size)
        return;
    v->display.stale = true;
    if (mashzal_screen_add(v->screen, update->picture) != MASHZAL_OK)
        mashzal_post(v->link.client, MASHZAL_REQUEST(v->link.session, Attach, attach, ));
}

static void paste(viewer *v) {
    char *text = SDL_GetClipboardText();
    keys_release_all(&v->keys, &v->link);
    session_link_post(&v->link, MASHZAL_REQUEST(v->link.session, Type, type, .text = text));
    SDL_free(text);
}

static void on_key(viewer *v, const SDL_KeyboardEvent *event) {
    SDL_Scancode key = event->state == SDL_PRESSED ? event->keysym.scancode : SDL_SCANCODE_UNKNOWN;
    bool shift = event->keysym.mod & KMOD_SHIFT, control = event->keysym.mod & KMOD_CTRL;
    if (event->repeat)
        return;
    if (key == SDL_SCANCODE_RETURN && event->keysym.mod & KMOD_LALT)
        display_toggle_full_screen(&v->display);
    else if (shift && (key == SDL_SCANCODE_INSERT || (control && key == SDL_SCANCODE_V)))
        paste(v);
    else
        keys_change(&v->keys, &v->link, event);
}

static void send_files(viewer *v) {
    error_info err;
    session_link_set_uploading(&v->link, true);
    if (!drop_send(&v->drop, &v->link, &err))
        notify(v, err.message);
}

static void on_event(viewer *v, const SDL_Event *event) {
    switch (event->type) {
    case SDL_QUIT:
        v->done = true;
        break;
    case SDL_KEYDOWN:
    case SDL_KEYUP:
        on_key(v, &event->key);
        break;
    case SDL_TEXTINPUT:
        keys_type(&v->keys, &v->link, event->text.text);
        break;
    case SDL_DROPFILE:
        drop_add(&v->drop, event->drop.file);
        SDL_free(event->drop.file);
        break;
    case SDL_DROPCOMPLETE:
        send_files(v);
        break;
    case SDL_WINDOWEVENT:
        v->display.stale = true;
        if (event->window.event == SDL_WINDOWEVENT_FOCUS_LOST)
            keys_release_all(&v->keys, &v->link);
        break;
    default:
        break;
    }
}

static void show(viewer *v) {
    const session_link *l = &v->link;
    bool live = l->connected && !l->over && !v->stalled;
    char sending[32];
    snprintf(sending, sizeof sending, "sending, %d%%", (int)(100 * v->display.progress));
    const char *remark = v->stalled && !l->over    ? "the server is not answering"
                         : v->display.progress > 0 ? sending
                         : l->over || SDL_GetTicks64() < v->notice_until ? v->notice
                         : !live                                         ? "connecting again"
                         : l->plays                                      ? "Mashzal"
                                                                         : "watching";
    char title[sizeof l->name + sizeof v->notice + 8];
    snprintf(title, sizeof title, "%s - %s", l->name, remark);
    if (strcmp(title, SDL_GetWindowTitle(v->display.window)) != 0)
        SDL_SetWindowTitle(v->display.window, title);
    if (v->display.stale || live != v->was_live)
        display_draw(&v->display, mashzal_screen_picture(v->screen), !live);
    v->was_live = live;
}

/// Sending a file holds up the main loop, so the window is kept up to date from here.
static void on_progress(void *context, const mashzal_progress *progress) {
    viewer *v = context;
    if (!progress->sending)
        return;
    v->display.progress =
        progress->done < progress->total ? (double)progress->done / (double)progress->total : 0;
    v->display.stale = true;
    SDL_PumpEvents();
    show(v);
}

static void check_link(viewer *v) {
    bool stalled = mashzal_is_stalled(v->link.client);
    // The server lets go of the keys of a client that it does not hear.
    if (stalled && !v->stalled)
        keys_release_all(&v->keys, &v->link);
    v->stalled = stalled;
    if (!v->drop.call) {
        session_link_set_uploading(&v->link, false);
        v->display.progress = 0;
    }
}

static bool watch(viewer *v, error_info *err) {
    if (!session_link_open(&v->link, v->options, on_update, v, err))
        return false;
    if (SDL_Init(SDL_INIT_VIDEO) != 0)
        return error_raise(err, ERROR_SYSTEM, "cannot open a window: %s", SDL_GetError());
    if (!display_open(&v->display, v->link.machine->pixel_aspect, err))
        return false;
    if (v->full_screen)
        display_toggle_full_screen(&v->display);
    if (!v->mute && !audio_open(&v->audio, err))
        notify(v, err->message);
    mashzal_listen_to_progress(v->link.client, on_progress, v);
    if (v->drop.count)
        send_files(v);
    while (!v->done) {
        if (!session_link_poll(&v->link, POLL_MILLISECONDS, err))
            notify(v, err->message);
        buffer outcome = {0};
        if (drop_finish(&v->drop, &v->link, &outcome))
            notify(v, buffer_text(&outcome));
        buffer_free(&outcome);
        check_link(v);
        for (SDL_Event event; SDL_PollEvent(&event);)
            on_event(v, &event);
        show(v);
    }
    return true;
}

/// Returns an exit status, or -1 to go on.
static int read_arguments(viewer *v, int argc, char **argv) {
    static const struct option flags[] = {
        {"machine", true, NULL, 'm'},
        {"token", true, NULL, 't'},
        {"ca-file", true, NULL, 'c'},
        {"by-position", false, NULL, 'p'},
        {"full-screen", false, NULL, 'f'},
        {"mute", false, NULL, 'q'},
        {"version", false, NULL, 'v'},
        {"help", false, NULL, 'h'},
        {0},
    };
    for (int flag; (flag = getopt_long(argc, argv, "h", flags, NULL)) != -1;) {
        if (flag == '?')
            return EXIT_ERROR;
        if (flag == 'h' || flag == 'v')
            return (flag == 'h' ? fputs(usage, stdout)
                                : printf("mashzal-view %s\n", mashzal_version())) < 0;
        v->options.machine = flag == 'm' ? optarg : v->options.machine;
        v->options.token = flag == 't' ? optarg : v->options.token;
        v->options.ca_file = flag == 'c' ? optarg : v->options.ca_file;
        v->keys.by_position |= flag == 'p';
        v->full_screen |= flag == 'f';
        v->mute |= flag == 'q';
    }
    if (optind == argc) {
        fputs(usage, stderr);
        return EXIT_ERROR;
    }
    v->options.url = argv[optind++];
    if (!v->options.token && !strstr(v->options.url, "#token=") &&
        !strstr(v->options.url, "#watch="))
        v->options.token = getenv("MASHZAL_TOKEN");
    while (optind < argc)
        drop_add(&v->drop, argv[optind++]);
    return -1;
}

int main(int argc, char **argv) {
    static viewer v;
    int status = read_arguments(&v, argc, argv);
    if (status >= 0)
        return status;
    signal(SIGPIPE, SIG_IGN);
    v.screen = mashzal_screen_new();
    error_info err;
    bool ok = watch(&v, &err);
    if (!ok)
        complain(err.message);
    audio_close(&v.audio);
    display_close(&v.display);
    session_link_close(&v.link);
    mashzal_screen_free(v.screen);
    SDL_Quit();
    return ok ? 0 : EXIT_ERROR;
}
