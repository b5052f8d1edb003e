#include "load/measure.h"

#include <dirent.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/socket.h>
#include <time.h>
#include <unistd.h>

#include "base/file.h"

static double read_clock(clockid_t clock) {
    struct timespec now;
    assert_int_equal(clock_gettime(clock, &now), 0);
    return (double)now.tv_sec + (double)now.tv_nsec / 1e9;
}

double measure_now(void) {
    return read_clock(CLOCK_MONOTONIC);
}

void measure_sleep(double seconds) {
    if (seconds > 0)
        nanosleep(&(struct timespec){(time_t)seconds, (long)(fmod(seconds, 1) * 1e9)}, NULL);
}

double measure_cpu(pid_t pid) {
    clockid_t clock;
    assert_int_equal(clock_getcpuclockid(pid, &clock), 0);
    return read_clock(clock);
}

static short_text read_thread_file(pid_t pid, const char *thread, const char *file) {
    buffer contents = {0};
    file_read(formatted("/proc/%d/task/%s/%s", (int)pid, thread, file), SHORT_TEXT_SIZE - 1,
              &contents, &(error_info){0});
    short_text line = short_text_of(buffer_text(&contents));
    line.text[strcspn(line.text, "\n")] = 0;
    buffer_free(&contents);
    return line;
}

static double thread_cpu(pid_t pid, const char *thread) {
    return strtod(read_thread_file(pid, thread, "schedstat").text, NULL) / 1e9;
}

double measure_loop_cpu(pid_t pid) {
    return thread_cpu(pid, formatted("%d", (int)pid));
}

double measure_threads_cpu(pid_t pid, const char *name) {
    DIR *threads = opendir(formatted("/proc/%d/task", (int)pid));
    assert_non_null(threads);
    double seconds = 0;
    for (const struct dirent *each; (each = readdir(threads));)
        if (strcmp(read_thread_file(pid, each->d_name, "comm").text, name) == 0)
            seconds += thread_cpu(pid, each->d_name);
    closedir(threads);
    return seconds;
}

/// The number that follows `name` at the start of a line. Frees the text.
static double take_figure(buffer *text, const char *name) {
    const char *line = strstr(buffer_text(text), formatted("\n%s", name));
    if (!line)
        FAIL("there is no figure for %s", name);
    double figure = strtod(line + 1 + strlen(name), NULL);
    buffer_free(text);
    return figure;
}

double measure_resident_kibibytes(pid_t pid) {
    buffer status = {0};
    error_info err;
    assert_ok(file_read(formatted("/proc/%d/status", (int)pid), 1 << 20, &status, &err), err);
    return take_figure(&status, "VmRSS:");
}

double measure_metric(const test_server *server, const char *name) {
    static const char request[] =
        "GET /metrics HTTP/1.1\r\nHost: localhost\r\nConnection: close\r\n\r\n";
    peer p = peer_connect(server->port, 0);
    assert_int_equal(send(p.socket, request, sizeof request - 1, 0), sizeof request - 1);
    buffer page = {0};
    char piece[4096];
    for (ssize_t size; (size = read(p.socket, piece, sizeof piece)) > 0;)
        buffer_add(&page, piece, size);
    peer_close(&p);
    return take_figure(&page, short_text_of(formatted("%s ", name)).text);
}

void delays_add(delays *d, double seconds) {
    d->counts[(size_t)(fmin(fmax(seconds, 0), 1) * DELAY_STEPS_A_SECOND)]++;
    d->total++;
}

double delays_milliseconds(const delays *d, double share) {
    size_t step = 0;
    for (double seen = d->counts[0]; seen < share * (double)d->total;)
        seen += d->counts[++step];
    return 1e3 * (double)(step + 1) / DELAY_STEPS_A_SECOND;
}

bool measure_report_target(bool met, const char *format, ...) {
    va_list values;
    va_start(values, format);
    printf("%-7s ", met ? "met:" : "MISSED:");
    vprintf(format, values);
    putchar('\n');
    va_end(values);
    return met;
}
