#include "server/cluster/nats_client.h"

#include <stdlib.h>

#include "server/util/log.h"

enum {
    MOST_SERVERS = 16,
    RECONNECT_MILLISECONDS = 200,
    PING_MILLISECONDS = 2000,
    WRITE_MILLISECONDS = 10000,
};

bool nats_client_check(natsStatus status, error_info *err) {
    return status == NATS_OK ||
           error_raise(err, ERROR_UNAVAILABLE, "NATS: %s", natsStatus_GetText(status));
}

const char *nats_client_last_error(void) {
    // It begins with a place in libnats' source.
    const char *text = nats_GetLastError(NULL), *start = text ? strstr(text, "): ") : NULL;
    return start ? start + 3 : "";
}

static void log_error(natsConnection *from, natsSubscription *of, natsStatus status,
                      void *context) {
    (void)from;
    (void)of;
    (void)context;
    LOG_WARNING("NATS reports trouble", TEXT_FIELD("error", natsStatus_GetText(status)));
}

static void on_disconnected(natsConnection *connection, void *client) {
    (void)connection;
    ++*((nats_client *)client)->interruptions;
}

static void on_connected(natsConnection *connection, void *client) {
    (void)connection;
    ((nats_client *)client)->connects++;
    ++*((nats_client *)client)->interruptions;
}

static bool set_servers(natsOptions *to, const char *urls, error_info *err) {
    char *copy = must_copy_text(urls), *rest = copy;
    const char *servers[MOST_SERVERS];
    int count = 0;
    bool known = true;
    for (char *url; count < MOST_SERVERS && (url = strtok_r(rest, ", ", &rest));) {
        bool secure = strncmp(url, "tls://", 6) == 0;
        known &= secure || strncmp(url, "nats://", 7) == 0;
        if (secure)
            natsOptions_SetSecure(to, true);
        servers[count++] = url;
    }
    bool ok = count && known && natsOptions_SetServers(to, servers, count) == NATS_OK;
    free(copy);
    // A URL may hold a password, so none is quoted.
    return ok || error_raise(err, ERROR_BAD_SETTING,
                             "--cluster takes URLs like nats://HOST:4222 or tls://HOST:4222");
}

static bool set_credentials(natsOptions *to, const cluster_options *o, error_info *err) {
    if (!o->certificate != !o->key)
        return error_raise(err, ERROR_BAD_SETTING, "--cluster-cert and --cluster-key go together");
    if (o->ca || o->certificate)
        natsOptions_SetSecure(to, true);
    return !((o->ca && natsOptions_LoadCATrustedCertificates(to, o->ca)) ||
             (o->key && natsOptions_LoadCertificatesChain(to, o->certificate, o->key)) ||
             (o->credentials &&
              natsOptions_SetUserCredentialsFromFiles(to, o->credentials, NULL))) ||
           error_raise(err, ERROR_BAD_SETTING, "NATS: %s", nats_client_last_error());
}

/// Settings that have worked before are not to blame for a refusal, unless it is of the
/// credentials.
static bool check_connect(natsStatus status, bool has_worked, error_info *err) {
    error_code code = has_worked ? ERROR_UNAVAILABLE : ERROR_BAD_SETTING;
    switch (status) {
    case NATS_OK:
    case NATS_NO_SERVER:
    case NATS_TIMEOUT:
    case NATS_IO_ERROR:
    case NATS_SYS_ERROR:
    case NATS_CONNECTION_CLOSED:
    case NATS_CONNECTION_DISCONNECTED:
    case NATS_PROTOCOL_ERROR: // The server's greeting was cut short.
        return nats_client_check(status, err);
    case NATS_CONNECTION_AUTH_FAILED:
        return error_raise(err, ERROR_UNAUTHENTICATED, "NATS refuses the credentials");
    case NATS_SSL_ERROR:
    case NATS_ERR:
        return error_raise(err, code, "NATS: %s", nats_client_last_error());
    default:
        return error_raise(err, code, "NATS: %s", natsStatus_GetText(status));
    }
}

static bool make_connection(nats_client *c, natsConnection **made, error_info *err) {
    natsOptions *options = NULL;
    if (!nats_client_check(natsOptions_Create(&options), err))
        return false;
    natsOptions_SetName(options, c->name);
    natsOptions_SetErrorHandler(options, log_error, NULL);
    natsOptions_SetDisconnectedCB(options, on_disconnected, c);
    natsOptions_SetReconnectedCB(options, on_connected, c);
    natsOptions_SetMaxReconnect(options, -1);
    natsOptions_SetReconnectWait(options, RECONNECT_MILLISECONDS);
    natsOptions_SetPingInterval(options, PING_MILLISECONDS);
    natsOptions_SetWriteDeadline(options, WRITE_MILLISECONDS);
    natsOptions_SetFailRequestsOnDisconnect(options, true);
    natsOptions_SetSendAsap(options, true);
    bool ok = set_servers(options, c->options->servers, err) &&
              set_credentials(options, c->options, err) &&
              check_connect(natsConnection_Connect(made, options), c->connects, err);
    natsOptions_Destroy(options);
    return ok;
}

void nats_client_init(nats_client *c, const cluster_options *o, const char *name,
                      _Atomic uint64_t *interruptions) {
    *c = (nats_client){.options = o, .lock = PTHREAD_RWLOCK_INITIALIZER};
    c->interruptions = interruptions;
    snprintf(c->name, sizeof c->name, "%s", name);
}

bool nats_client_is_closed(nats_client *c) {
    pthread_rwlock_rdlock(&c->lock);
    bool closed = !c->connection || natsConnection_IsClosed(c->connection);
    pthread_rwlock_unlock(&c->lock);
    return closed;
}

/// Closes the present connection, when no thread uses it any more.
static void replace_connection(nats_client *c, natsConnection *connection, jsCtx *context) {
    pthread_rwlock_wrlock(&c->lock);
    jsCtx_Destroy(c->context);
    natsConnection_Destroy(c->connection);
    c->connection = connection;
    c->context = context;
    pthread_rwlock_unlock(&c->lock);
}

static bool open_anew(nats_client *c, error_info *err) {
    const char *reason = NULL;
    if (c->connection) {
        natsConnection_GetLastError(c->connection, &reason);
        LOG_WARNING("NATS has closed a connection; opening another",
                    TEXT_FIELD("connection", c->name), TEXT_FIELD("error", reason ? reason : ""));
        replace_connection(c, NULL, NULL);
    }
    jsOptions options;
    jsOptions_Init(&options);
    options.Wait = NATS_REPLY_MILLISECONDS;
    natsConnection *connection = NULL;
    jsCtx *context = NULL;
    if (!make_connection(c, &connection, err) ||
        !nats_client_check(natsConnection_JetStream(&context, connection, &options), err)) {
        natsConnection_Destroy(connection);
        return false;
    }
    on_connected(connection, c);
    replace_connection(c, connection, context);
    return true;
}

bool nats_client_open(nats_client *c, error_info *err) {
    if ((nats_client_is_closed(c) && !open_anew(c, err)) || !nats_client_acquire(c, err))
        return false;
    nats_client_release(c);
    return true;
}

void nats_client_close(nats_client *c) {
    replace_connection(c, NULL, NULL);
}

void nats_client_close_library(void) {
    nats_CloseAndWait(0);
}

bool nats_client_acquire(nats_client *c, error_info *err) {
    pthread_rwlock_rdlock(&c->lock);
    if (c->connection && natsConnection_Status(c->connection) == NATS_CONN_STATUS_CONNECTED)
        return true;
    pthread_rwlock_unlock(&c->lock);
    return error_raise(err, ERROR_UNAVAILABLE, "NATS is out of reach");
}

void nats_client_release(nats_client *c) {
    pthread_rwlock_unlock(&c->lock);
}

void nats_client_publish(nats_client *c, const char *subject, bytes payload) {
    // While it reconnects, libnats holds up to 8 MiB back, and so a short break loses nothing.
    pthread_rwlock_rdlock(&c->lock);
    if (c->connection)
        natsConnection_Publish(c->connection, subject, payload.data, (int)payload.size);
    pthread_rwlock_unlock(&c->lock);
}

bool nats_client_subscribe(nats_client *c, const char *subject, natsMsgHandler handler,
                           void *context, natsSubscription **made, error_info *err) {
    if (!nats_client_acquire(c, err))
        return false;
    natsStatus status =
        handler ? natsConnection_Subscribe(made, c->connection, subject, handler, context)
                : natsConnection_SubscribeSync(made, c->connection, subject);
    if (status == NATS_OK)
        status = natsConnection_FlushTimeout(c->connection, NATS_REPLY_MILLISECONDS);
    nats_client_release(c);
    return nats_client_check(status, err);
}
