#include "cli/run.h"

#include <pthread.h>
#include <sys/stat.h>

#include "cli/arguments.h"
#include "cli/files.h"
#include "cli/report.h"

enum {
    MOST_JOBS = 256,
    /// Scripts are reported in order. So many may be under way, or done and waiting for their turn.
    WINDOW = 2 * MOST_JOBS,
};

typedef struct farm {
    const options *options;
    words scripts;

    pthread_mutex_t lock; ///< Of what follows.
    pthread_cond_t moved;
    size_t started, reported;
    trial *done[WINDOW];
    bool server_lost; ///< So the scripts that are left need not be tried.
    report report;
} farm;

static bool collect(words *scripts, const char *path, error_info *err) {
    struct stat info;
    if (strcmp(path, "-") == 0 || stat(path, &info) != 0 || !S_ISDIR(info.st_mode)) {
        words_add(scripts, path, strlen(path));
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

static void report_in_order(farm *f) {
    for (trial **next; *(next = &f->done[f->reported % WINDOW]); f->reported++) {
        report_add(&f->report, *next);
        trial_free(*next);
        *next = NULL;
    }
    pthread_cond_broadcast(&f->moved);
}

static void work(farm *f, job *j) {
    pthread_mutex_lock(&f->lock);
    while (f->started < f->scripts.count && !f->server_lost) {
        if (f->started - f->reported == WINDOW) {
            pthread_cond_wait(&f->moved, &f->lock);
            continue;
        }
        size_t index = f->started++;
        pthread_mutex_unlock(&f->lock);
        trial *t = trial_run(j, f->scripts.items[index], report_wish(&f->report));
        pthread_mutex_lock(&f->lock);
        f->server_lost |= t->server_lost;
        f->done[index % WINDOW] = t;
        report_count(&f->report, t);
        report_in_order(f);
        report_progress(&f->report);
    }
    pthread_mutex_unlock(&f->lock);
}

static void *work_aside(void *the_farm) {
    farm *f = the_farm;
    job j = {.options = f->options};
    work(f, &j);
    job_free(&j);
    return NULL;
}

/// Threads that the system refuses are done without.
static void work_in_parallel(farm *f, job *j, size_t jobs) {
    pthread_t threads[MOST_JOBS];
    size_t count = 0;
    while (count + 1 < jobs && pthread_create(&threads[count], NULL, work_aside, f) == 0)
        count++;
    work(f, j);
    while (count)
        pthread_join(threads[--count], NULL);
}

bool run_scripts(job *j, const words *paths, enum exit_status *worst) {
    const options *o = j->options;
    farm f = {.options = o, .lock = PTHREAD_MUTEX_INITIALIZER, .moved = PTHREAD_COND_INITIALIZER};
    if (o->in_place && (!o->server || o->jobs))
        return error_raise(&j->error, ERROR_INVALID_ARGUMENT,
                           "--in-place needs a server, and runs one script at a time");
    uint32_t jobs = 1;
    bool good = read_jobs(o->jobs, &jobs, &j->error);
    for (size_t i = 0; good && i < paths->count; i++)
        good = collect(&f.scripts, paths->items[i], &j->error);
    jobs = LESSER(jobs, f.scripts.count);
    // Alone, this thread reaches the server only when a script has turned out to need it.
    good = good && (jobs == 1 || job_connect(j, o->server)) &&
           report_begin(&f.report, o, f.scripts.count, &j->error);
    if (good) {
        work_in_parallel(&f, j, jobs);
        *worst = f.report.worst;
        good = report_end(&f.report, &j->error);
    }
    words_free(&f.scripts);
    return good;
}
