// Starts a Radio-86RK on a server, has its Monitor dump some memory, and prints the screen.
//
//     cc dump.c $(pkg-config --cflags --libs mashzal) -o dump
//     ./dump 'http://HOST:PORT/#token=TOKEN'
#include <mashzal.h>
#include <stdio.h>
#include <stdlib.h>

enum {
    SECOND = 1000000,
};

static void on_update(void *screen, const mashzal_update *update) {
    if (update->kind == MASHZAL_UPDATE_TICK)
        mashzal_screen_add(screen, update->picture);
}

static bool dump(mashzal_client *client, const char *link, mashzal_screen *screen) {
    char session[MASHZAL_ID_SIZE];
    char *text;
    mashzal_listen(client, on_update, screen);
    if (mashzal_connect(client, link, NULL) ||
        mashzal_create(client, "rk86", MASHZAL_PAUSED | MASHZAL_TRANSIENT, session) ||
        mashzal_attach(client, session, NULL) || mashzal_type(client, session, "DF800,F81F\n") ||
        mashzal_run(client, session, SECOND, "F810 ") || mashzal_read_text(client, session, &text))
        return false;
    puts(text);
    free(text);

    while (!mashzal_screen_picture(screen))
        if (mashzal_poll(client, MASHZAL_FOREVER))
            return false;
    const mashzal_picture *picture = mashzal_screen_picture(screen);
    printf("The picture is %u by %u.\n", picture->width, picture->height);
    return true;
}

int main(int argc, char **argv) {
    if (argc != 2) {
        fputs("usage: dump LINK\n", stderr);
        return 2;
    }
    mashzal_client *client = mashzal_new();
    mashzal_screen *screen = mashzal_screen_new();
    bool done = dump(client, argv[1], screen);
    if (!done)
        fprintf(stderr, "dump: %s\n", mashzal_error(client));
    mashzal_free(client);
    mashzal_screen_free(screen);
    return done ? 0 : 1;
}
