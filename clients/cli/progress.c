#include "cli/progress.h"

#include <stdio.h>
#include <time.h>
#include <unistd.h>

#define ERASE_LINE "\r\033[K"
#define FILLED "##############################"

static const double redraw_seconds = 0.25;
static const double mebibyte = 1 << 20;

static double seconds_now(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + (double)now.tv_nsec / 1e9;
}

void progress_bar_clear(progress_bar *bar) {
    if (bar->drawn)
        fputs(ERASE_LINE, stderr);
    *bar = (progress_bar){0};
}

static void draw(void *context, const mashzal_progress *progress) {
    progress_bar *bar = context;
    double now = seconds_now();
    if (progress->done == progress->total) {
        progress_bar_clear(bar);
    } else if (!bar->started) {
        bar->started = now;
    } else if (now - (bar->drawn ? bar->drawn : bar->started) >= redraw_seconds) {
        int width = sizeof FILLED - 1;
        fprintf(stderr, ERASE_LINE "%s [%-*.*s] %.1f of %.1f MiB",
                progress->sending ? "sending" : "receiving", width,
                (int)(progress->done * width / progress->total), FILLED,
                (double)progress->done / mebibyte, (double)progress->total / mebibyte);
        bar->drawn = now;
    }
}

void progress_bar_attach(progress_bar *bar, mashzal_client *client) {
    if (isatty(STDERR_FILENO))
        mashzal_listen_to_progress(client, draw, bar);
}
