#include "cli/run.h"

#include <pthread.h>
#include <sys/stat.h>

#include "cli/arguments.h"
#include "cli/files.h"
#include "cli/report.h"

enum {
    MOST_JOBS = 256,
    /// Scripts are reported in order. At most this many are running or waiting to be reported.
    WINDOW = 2 * MOST_JOBS,
};

typedef struct runner {
    const options *options;
    string_list scripts;

    pthread_mutex_t lock; ///< Guards the fields below.
    pthread_cond_t moved;
    size_t started, reported;
    script_run *done[WINDOW];
    bool server_lost; ///< When set, the remaining scripts are not started.
    report report;
} runner;

static bool collect(string_list *scripts, const char *path, error_info *err) {
    struct stat info;
    if (strcmp(path, "-") == 0 || stat(path, &info) != 0 || !S_ISDIR(info.st_mode)) {
        string_list_add(scripts, path, strlen(path));
        return true;
    }
    size_t before = scripts->count;
    return files_find(path, "mz", scripts, err) &&
           (scripts->count > before ||
            error_raise(err, ERROR_NOT_FOUND, "%s holds no scripts; their names end in .mz", path));
}

static bool read_jobs(const char *text, uint32_t *jobs, error_info *err) {
    return !text || (arguments_parse_count(text, jobs, err) && *jobs >= 1 && *jobs <= MOST_JOBS) ||
           error_raise(err, ERROR_INVALID_ARGUMENT, "--jobs is from 1 to %d, not \"%s\"", MOST_JOBS,
                       text);
}

static void report_in_order(runner *r) {
    for (script_run **next; *(next = &r->done[r->reported % WINDOW]); r->reported++) {
        report_add(&r->report, *next);
        script_run_free(*next);
        *next = NULL;
    }
    pthread_cond_broadcast(&r->moved);
}

static void run_queued(runner *r, job *j) {
    pthread_mutex_lock(&r->lock);
    while (r->started < r->scripts.count && !r->server_lost) {
        if (r->started - r->reported == WINDOW) {
            pthread_cond_wait(&r->moved, &r->lock);
            continue;
        }
        size_t index = r->started++;
        pthread_mutex_unlock(&r->lock);
        script_run *run =
            script_run_execute(j, r->scripts.items[index], report_run_flags(&r->report));
        pthread_mutex_lock(&r->lock);
        r->server_lost |= run->server_lost;
        r->done[index % WINDOW] = run;
        report_count(&r->report, run);
        report_in_order(r);
        report_progress(&r->report);
    }
    pthread_mutex_unlock(&r->lock);
}

static void *worker_thread(void *the_runner) {
    runner *r = the_runner;
    job j = {.options = r->options};
    run_queued(r, &j);
    job_free(&j);
    return NULL;
}

/// Goes on with fewer threads if the system refuses to start some.
static void run_in_parallel(runner *r, job *j, size_t jobs) {
    pthread_t threads[MOST_JOBS];
    size_t count = 0;
    while (count + 1 < jobs && pthread_create(&threads[count], NULL, worker_thread, r) == 0)
        count++;
    run_queued(r, j);
    while (count)
        pthread_join(threads[--count], NULL);
}

bool run_scripts(job *j, const string_list *paths, enum exit_status *worst) {
    const options *o = j->options;
    runner r = {.options = o, .lock = PTHREAD_MUTEX_INITIALIZER, .moved = PTHREAD_COND_INITIALIZER};
    if (o->in_place && (!o->server || o->jobs))
        return error_raise(&j->error, ERROR_INVALID_ARGUMENT,
                           "--in-place needs a server, and runs one script at a time");
    uint32_t jobs = 1;
    bool good = read_jobs(o->jobs, &jobs, &j->error);
    for (size_t i = 0; good && i < paths->count; i++)
        good = collect(&r.scripts, paths->items[i], &j->error);
    jobs = LESSER(jobs, r.scripts.count);
    // With no other threads, the connection is made only once a script needs it.
    good = good && (jobs == 1 || job_connect(j, o->server)) &&
           report_begin(&r.report, o, &r.scripts, &j->error);
    if (good) {
        run_in_parallel(&r, j, jobs);
        *worst = r.report.worst;
        good = report_end(&r.report, &j->error);
    }
    string_list_free(&r.scripts);
    return good;
}
