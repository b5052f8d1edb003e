#include "server/app/admin_links.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <sodium.h>
#include <stdlib.h>
#include <sys/file.h>
#include <sys/inotify.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/file.h"
#include "server/net/socket.h"
#include "server/session/token_records.h"

#define URL_FILE "url"
#define STORE_FILE "mashzal.db"
#define TICKET_PREFIX "admin-"

enum {
    HEX_LENGTH = 2 * DIGEST_BYTES,
    LONGEST_URL = 4096,
    PATIENCE_MILLISECONDS = 30000,
    POLL_MILLISECONDS = 10,
};

typedef struct path {
    char text[PATH_MAX];
} path;

static path path_in(const char *folder, const char *name) {
    path p;
    snprintf(p.text, sizeof p.text, "%s/%s", folder, name);
    return p;
}

static path ticket_path(const char *folder, digest hash) {
    char name[sizeof TICKET_PREFIX + HEX_LENGTH] = TICKET_PREFIX;
    sodium_bin2hex(name + strlen(name), HEX_LENGTH + 1, hash.value, DIGEST_BYTES);
    return path_in(folder, name);
}

/// Being able to write there is not enough, as the folder may be open to all.
static bool may_issue(uid_t issuer, uid_t daemon) {
    return issuer == 0 || issuer == daemon;
}

// ---- The command

static bool check_folder(const char *folder, error_info *err) {
    struct stat used;
    if (stat(path_in(folder, STORE_FILE).text, &used) != 0 &&
        stat(path_in(folder, URL_FILE).text, &used) != 0 && errno != EACCES)
        return error_raise(err, ERROR_NOT_FOUND,
                           "no daemon has used the data folder %s; name the right one with --data "
                           "or --config",
                           folder);
    return (access(folder, W_OK | X_OK) == 0 && may_issue(geteuid(), used.st_uid)) ||
           error_raise(err, ERROR_FORBIDDEN,
                       "cannot write to %s; run this as root or as the daemon's user", folder);
}

static bool daemon_runs(const char *folder) {
    int file = open(path_in(folder, URL_FILE).text, O_RDONLY | O_CLOEXEC);
    if (file < 0)
        return false;
    bool locked = flock(file, LOCK_EX | LOCK_NB) != 0;
    close(file);
    return locked;
}

static bool await_redemption(const char *folder, const path *ticket, error_info *err) {
    for (int waited = 0; access(ticket->text, F_OK) == 0; waited += POLL_MILLISECONDS) {
        if (!daemon_runs(folder)) {
            fputs("The daemon is not running. The link works once it has started.\n", stderr);
            break;
        }
        if (waited >= PATIENCE_MILLISECONDS) {
            unlink(ticket->text);
            return error_raise(err, ERROR_TIMEOUT,
                               "the daemon does not answer; stop it, and try again");
        }
        uv_sleep(POLL_MILLISECONDS);
    }
    return true;
}

static void find_url(const options *o, buffer *url) {
    if (o->public_url) {
        buffer_printf(url, "%s", o->public_url);
        return;
    }
    file_read(path_in(o->data, URL_FILE).text, LONGEST_URL, url, &(error_info){0});
    if (!url->size)
        socket_predict_url(url, o->listen, o->tls_cert);
}

bool admin_links_issue(const options *o, error_info *err) {
    if (o->ephemeral)
        return error_raise(err, ERROR_BAD_SETTING, "an ephemeral daemon has no data folder");
    if (!check_folder(o->data, err))
        return false;
    char secret[SECRET_LENGTH + 1];
    random_text(secret, SECRET_LENGTH);
    path ticket = ticket_path(o->data, digest_of(bytes_of_text(secret)));
    if (mknod(ticket.text, S_IFREG | 0644, 0) != 0)
        return error_raise(err, ERROR_SYSTEM, "cannot write to %s: %s", o->data, strerror(errno));
    if (!await_redemption(o->data, &ticket, err))
        return false;
    buffer url = {0};
    find_url(o, &url);
    printf("%s#token=%s\n", buffer_text(&url), secret);
    buffer_free(&url);
    return true;
}

// ---- The daemon

typedef struct redemption {
    batch batch;
    path ticket;
} redemption;

static void on_stored(mailbox_entry *l) {
    redemption *r = CONTAINER_OF(l, redemption, batch.done);
    if (r->batch.error.code)
        LOG_WARNING("the admin link will not outlast this run",
                    TEXT_FIELD("error", r->batch.error.message));
    unlink(r->ticket.text);
    batch_clear(&r->batch);
    free(r);
}

static void redeem(admin_links *a, digest hash) {
    path ticket = ticket_path(a->folder, hash);
    struct stat status;
    if (lstat(ticket.text, &status) != 0 || !may_issue(status.st_uid, geteuid()))
        return;
    char id[ID_LENGTH + 1];
    random_text(id, ID_LENGTH);
    token *t = token_adopt(&a->registry->tokens, hash, id, ROLE_ADMIN, "mashzald --admin-link");
    redemption *r = must_allocate(1, sizeof *r);
    r->ticket = ticket;
    r->batch.done.deliver = on_stored;
    // A token that is known already is stored, or will be before this empty batch ends.
    if (t) {
        list_append(&a->registry->staff, &t->in_session);
        token_put(t, &r->batch);
        LOG_INFO("admin link issued", TEXT_FIELD("invitation", id));
    }
    store_submit(a->registry->store, &r->batch);
}

void admin_links_redeem(admin_links *a) {
    DIR *folder = a->registry ? opendir(a->folder) : NULL;
    if (!folder)
        return;
    size_t prefix = strlen(TICKET_PREFIX);
    for (const struct dirent *entry; (entry = readdir(folder));) {
        const char *name = entry->d_name;
        digest hash;
        if (strlen(name) == prefix + HEX_LENGTH && strncmp(name, TICKET_PREFIX, prefix) == 0 &&
            sodium_hex2bin(hash.value, DIGEST_BYTES, name + prefix, HEX_LENGTH, NULL, NULL, NULL) ==
                0)
            redeem(a, hash);
    }
    closedir(folder);
}

static void on_change(uv_poll_t *poll, int status, int events) {
    (void)status, (void)events;
    admin_links *a = CONTAINER_OF(poll, admin_links, poll);
    char ignored[sizeof(struct inotify_event) + NAME_MAX + 1];
    if (read(a->changes, ignored, sizeof ignored) > 0)
        admin_links_redeem(a);
}

void admin_links_start(admin_links *a, registry *reg, const char *folder, const char *url) {
    // libuv's own watcher would wake the loop at every write to the store.
    *a = (admin_links){.registry = reg,
                       .folder = folder,
                       .url_file = -1,
                       .changes = inotify_init1(IN_NONBLOCK | IN_CLOEXEC)};
    mkdir(folder, 0700);
    if (a->changes >= 0 && inotify_add_watch(a->changes, folder, IN_CREATE) >= 0) {
        uv_poll_init(reg->loop, &a->poll, a->changes);
        uv_poll_start(&a->poll, UV_READABLE, on_change);
        a->url_file = open(path_in(folder, URL_FILE).text,
                           O_RDWR | O_CREAT | O_TRUNC | O_NOFOLLOW | O_CLOEXEC, 0600);
    }
    if (a->url_file < 0 || flock(a->url_file, LOCK_SH) != 0 || dprintf(a->url_file, "%s", url) < 0)
        LOG_WARNING("links from --admin-link may work only after SIGHUP or a restart",
                    TEXT_FIELD("error", strerror(errno)));
    admin_links_redeem(a);
}

void admin_links_stop(admin_links *a) {
    if (!a->registry)
        return;
    a->registry = NULL;
    if (a->poll.loop)
        uv_close((uv_handle_t *)&a->poll, NULL);
    close(a->changes);
    close(a->url_file);
}
