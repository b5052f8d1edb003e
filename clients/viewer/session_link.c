#include "viewer/session_link.h"

#include <SDL.h>

enum {
    PATIENCE_MILLISECONDS = 5000,
    /// A new connection would have to send the file again.
    UPLOAD_TIMEOUT_MILLISECONDS = 20000,
    FIRST_RETRY_MILLISECONDS = 250,
    LAST_RETRY_MILLISECONDS = 8000,
};

static bool failed(const session_link *l, mashzal_status status, error_info *err) {
    if (status)
        error_set(err, status <= MASHZAL_SYSTEM ? (error_code)status : ERROR_SYSTEM, "%s",
                  mashzal_error(l->client));
    return status != MASHZAL_OK;
}

static bool take_newest_session(session_link *l, error_info *err) {
    Mashzal__Reply *reply;
    if (failed(l,
               mashzal_call(l->client,
                            MASHZAL_REQUEST(NULL, ListSessions, list_sessions, .follow = false),
                            &reply),
               err))
        return false;
    size_t count = reply->sessions ? reply->sessions->n_sessions : 0;
    if (count)
        snprintf(l->session, sizeof l->session, "%s", reply->sessions->sessions[count - 1]->id);
    mashzal_reply_free(reply);
    return count || error_raise(err, ERROR_NOT_FOUND,
                                "the server has no session; start one with --machine ID");
}

static bool choose_session(session_link *l, error_info *err) {
    const char *named = strstr(l->options.url, "&session=");
    const char *id = named ? strchr(named, '=') + 1 : mashzal_welcomed(l->client)->session;
    snprintf(l->session, sizeof l->session, "%.*s", (int)strcspn(id, "&"), id);
    if (l->options.machine)
        return !failed(l, mashzal_create(l->client, l->options.machine, 0, l->session), err);
    return *l->session || take_newest_session(l, err);
}

static bool find_machine(session_link *l, const char *id, error_info *err) {
    if (l->machine)
        return true;
    Mashzal__Request *describe = MASHZAL_REQUEST(NULL, DescribeMachines, describe_machines, );
    if (failed(l, mashzal_call(l->client, describe, &l->machines), err))
        return false;
    const Mashzal__MachineList *all = l->machines->machines;
    for (size_t i = 0; all && i < all->n_machines; i++)
        if (strcmp(all->machines[i]->id, id) == 0)
            l->machine = all->machines[i];
    return l->machine || error_raise(err, ERROR_SYSTEM, "the server does not describe \"%s\"", id);
}

static bool attach(session_link *l, error_info *err) {
    Mashzal__Reply *reply;
    if (failed(
            l,
            mashzal_call(l->client, MASHZAL_REQUEST(l->session, GetSession, get_session, ), &reply),
            err))
        return false;
    const Mashzal__Session *s = reply->session;
    bool ok = s ? find_machine(l, s->machine, err)
                : error_raise(err, ERROR_SYSTEM, "the server does not describe the session");
    if (ok) {
        snprintf(l->name, sizeof l->name, "%s", s->name);
        l->plays = s->role >= MASHZAL__ROLE__ROLE_PLAYER;
    }
    mashzal_reply_free(reply);
    return ok && !failed(l, mashzal_attach(l->client, l->session, &l->stream), err);
}

static bool connect_once(session_link *l, error_info *err) {
    l->connected = !failed(l, mashzal_connect(l->client, l->options.url, l->options.token), err) &&
                   (*l->session || choose_session(l, err)) && attach(l, err);
    return l->connected;
}

bool session_link_open(session_link *l, link_options options, mashzal_listener *listener,
                       void *context, error_info *err) {
    *l = (session_link){.client = mashzal_new(), .options = options};
    mashzal_set_patience(l->client, PATIENCE_MILLISECONDS);
    mashzal_set_heartbeat(l->client, true);
    if (options.ca_file)
        mashzal_set_ca_file(l->client, options.ca_file);
    mashzal_listen(l->client, listener, context);
    return connect_once(l, err);
}

static void plan_retry(session_link *l, unsigned delay) {
    l->retry_delay = LESSER(delay, LAST_RETRY_MILLISECONDS);
    // Spread out, so that a room full of viewers does not come back in one instant.
    l->retry_at =
        SDL_GetTicks64() + l->retry_delay / 2 + SDL_GetPerformanceCounter() % l->retry_delay;
}

bool session_link_poll(session_link *l, int milliseconds, error_info *err) {
    if (l->connected) {
        mashzal_status status = mashzal_poll(l->client, milliseconds);
        l->connected = status == MASHZAL_PENDING || !failed(l, status, err);
        if (!l->connected)
            plan_retry(l, FIRST_RETRY_MILLISECONDS);
        return l->connected || l->over;
    }
    if (l->over || SDL_GetTicks64() < l->retry_at) {
        SDL_Delay(milliseconds);
        return true;
    }
    if (!connect_once(l, err)) {
        l->over = err->code == ERROR_UNAUTHENTICATED || err->code == ERROR_NOT_FOUND;
        plan_retry(l, 2 * l->retry_delay);
    }
    return !l->over;
}

void session_link_set_uploading(session_link *l, bool uploading) {
    mashzal_set_patience(l->client,
                         uploading ? UPLOAD_TIMEOUT_MILLISECONDS : PATIENCE_MILLISECONDS);
}

void session_link_post(session_link *l, const Mashzal__Request *request) {
    if (l->connected && l->plays && !l->over)
        mashzal_post(l->client, request);
}

void session_link_close(session_link *l) {
    mashzal_reply_free(l->machines);
    mashzal_free(l->client);
}
