// Starts a Lviv on a server, and writes its screen to standard output as a PNG. The screenshot is
// not among the everyday calls, so this is compiled together with the protocol's messages.
#include <mashzal_messages.h>
#include <stdio.h>

enum {
    SECOND = 1000000,
};

int main(int argc, char **argv) {
    if (argc != 2) {
        fputs("usage: screenshot LINK >FILE.png\n", stderr);
        return 2;
    }
    mashzal_client *client = mashzal_new();
    char session[MASHZAL_ID_SIZE];
    Mashzal__Reply *reply = NULL;
    bool failed = mashzal_connect(client, argv[1], NULL) ||
                  mashzal_create(client, "lviv", MASHZAL_PAUSED | MASHZAL_TRANSIENT, session) ||
                  mashzal_run(client, session, SECOND, NULL) ||
                  mashzal_call(client, MASHZAL_REQUEST(session, Screenshot, screenshot), &reply);
    if (failed)
        fprintf(stderr, "screenshot: %s\n", mashzal_error(client));
    else
        fwrite(reply->file->contents.data, 1, reply->file->contents.len, stdout);
    mashzal_reply_free(reply);
    mashzal_free(client);
    return failed;
}
