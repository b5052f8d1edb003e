#include "server/app/options.h"

#include <ctype.h>
#include <getopt.h>
#include <stdlib.h>
#include <strings.h>
#include <unistd.h>
#include <uv.h>

#include "machines/common/names.h"
#include "server/app/config.h"
#include "server/net/networks.h"

#define VARIABLE_PREFIX "MASHZALD_"
#define CONFIG_VARIABLE VARIABLE_PREFIX "CONFIG"

enum {
    MOST_WORKERS = 256,
    MOST_REPLICAS = 5,
    MOST_SECONDS = 3600,
};

typedef bool option_setter(options *o, const char *value, error_info *err);

typedef struct option_info {
    const char *name, *argument, *help;
    option_setter *set;
} option_info;

static char *joined(const char *folder, const char *rest) {
    buffer path = {0};
    buffer_printf(&path, "%s/%s", folder, rest);
    char *copy = must_copy_text(buffer_text(&path));
    buffer_free(&path);
    return copy;
}

static bool replace_text(char **field, const char *value, error_info *err) {
    if (!*value)
        return error_raise(err, ERROR_BAD_SETTING, "the value is empty");
    free(*field);
    *field = must_copy_text(value);
    return true;
}

static bool set_roms(options *o, const char *value, error_info *err) {
    o->roms_given = true;
    return replace_text(&o->roms, value, err);
}

static bool add_origin(options *o, const char *value, error_info *err) {
    const char *host = strstr(value, "://");
    if (!host)
        return error_raise(err, ERROR_BAD_SETTING, "\"%s\" is not like https://example.org", value);
    size_t length = host + 3 - value + strcspn(host + 3, "/");
    buffer_printf(&o->origins, "%.*s ", (int)length, value);
    return buffer_check(&o->origins, err);
}

static bool add_host(options *o, const char *value, error_info *err) {
    if (strpbrk(value, ":/"))
        return error_raise(err, ERROR_BAD_SETTING, "\"%s\" is not a plain host name", value);
    buffer_printf(&o->hosts, "%s ", value);
    return buffer_check(&o->hosts, err);
}

static bool add_proxy(options *o, const char *value, error_info *err) {
    return networks_add(&o->trusted_proxies, value, err);
}

static bool add_metrics_reader(options *o, const char *value, error_info *err) {
    return networks_add(&o->metrics_from, value, err);
}

static bool set_public_url(options *o, const char *value, error_info *err) {
    const char *host = strncmp(value, "https://", 8) == 0  ? value + 8
                       : strncmp(value, "http://", 7) == 0 ? value + 7
                                                           : "";
    const char *end = host;
    while (*end > ' ' && *end < 0x7F && !strchr("@?#\"\\", *end))
        end++;
    if (*end || !strcspn(host, ":/"))
        return error_raise(err, ERROR_BAD_SETTING,
                           "write it like https://example.org/mashzal/, in ASCII, and with no "
                           "user, query or fragment");
    free(o->public_url);
    o->public_url = value[strlen(value) - 1] == '/' ? must_copy_text(value) : joined(value, "");
    return true;
}

/// The page at the public URL may connect, whichever Host the proxy passes on.
static bool admit_public_url(options *o, error_info *err) {
    const char *host = strstr(o->public_url, "://") + 3;
    buffer_printf(&o->hosts, "%.*s ", (int)strcspn(host, ":/"), host);
    return add_origin(o, o->public_url, err);
}

static bool set_log_format(options *o, const char *value, error_info *err) {
    static const char *const names[] = {
        [LOG_FORMAT_TEXT] = "text", [LOG_FORMAT_LOGFMT] = "logfmt", [LOG_FORMAT_JSON] = "json"};
    int index = NAMES_FIND(names, COUNT_OF(names), value, "format", ERROR_BAD_SETTING, err);
    o->log_format = GREATER(index, 0);
    return index >= 0;
}

static bool set_count(unsigned *field, unsigned most, const char *value, error_info *err) {
    char *end;
    unsigned long count = strtoul(value, &end, 10);
    if (*end || count < 1 || count > most)
        return error_raise(err, ERROR_BAD_SETTING, "\"%s\" is not a number from 1 to %u", value,
                           most);
    *field = count;
    return true;
}

static bool set_workers(options *o, const char *value, error_info *err) {
    return set_count(&o->workers, MOST_WORKERS, value, err);
}

static bool set_switch(bool *field, const char *value, error_info *err) {
    static const char *const words[] = {"off", "on", "no", "yes", "false", "true", "0", "1"};
    int index = NAMES_FIND(words, COUNT_OF(words), value, "value", ERROR_BAD_SETTING, err);
    *field = index % 2 == 1;
    return index >= 0;
}

static bool set_limit(options *o, const char *value, error_info *err) {
    char *name = must_copy_text(value), *number = name;
    strsep(&number, "=");
    bool ok = number ? limits_set(&o->limits, name, number, err)
                     : error_raise(err, ERROR_BAD_SETTING, "\"%s\" is not NAME=VALUE", value);
    free(name);
    return ok;
}

static bool set_each(options *o, const char *items, option_setter *set, error_info *err) {
    static const char separators[] = ", \t\r\n";
    char *copy = must_copy_text(items), *rest = copy;
    bool ok = items[strspn(items, separators)] ||
              error_raise(err, ERROR_BAD_SETTING, "the value is empty");
    for (const char *item; ok && (item = strtok_r(rest, separators, &rest));)
        ok = set(o, item, err);
    free(copy);
    return ok;
}

#define SETTER(name, outcome)                                          \
    static bool name(options *o, const char *value, error_info *err) { \
        return outcome;                                                \
    }

SETTER(set_listen, replace_text(&o->listen, value, err))
SETTER(set_data, replace_text(&o->data, value, err))
SETTER(set_tls_cert, replace_text(&o->tls_cert, value, err))
SETTER(set_tls_key, replace_text(&o->tls_key, value, err))
SETTER(set_config, replace_text(&o->config, value, err))
SETTER(set_backup, replace_text(&o->backup, value, err))
SETTER(add_origins, set_each(o, value, add_origin, err))
SETTER(add_hosts, set_each(o, value, add_host, err))
SETTER(add_proxies, set_each(o, value, add_proxy, err))
SETTER(add_metrics_readers, set_each(o, value, add_metrics_reader, err))
SETTER(set_hide_link, set_switch(&o->hide_link, value, err))
SETTER(set_check_host, set_switch(&o->check_host, value, err))
SETTER(set_quiet, set_switch(&o->quiet, value, err))
SETTER(set_ephemeral, set_switch(&o->ephemeral, value, err))
SETTER(set_no_environment, set_switch(&o->no_environment, value, err))
SETTER(set_check, set_switch(&o->check, value, err))
SETTER(set_admin_link, set_switch(&o->admin_link, value, err))
SETTER(set_version, set_switch(&o->version, value, err))
SETTER(set_help, set_switch(&o->help, value, err))

static bool set_cluster(options *o, const char *value, error_info *err) {
    return replace_text(&o->cluster.servers, value, err);
}

static bool set_cluster_creds(options *o, const char *value, error_info *err) {
    return replace_text(&o->cluster.credentials, value, err);
}

static bool set_cluster_ca(options *o, const char *value, error_info *err) {
    return replace_text(&o->cluster.ca, value, err);
}

static bool set_cluster_cert(options *o, const char *value, error_info *err) {
    return replace_text(&o->cluster.certificate, value, err);
}

static bool set_cluster_key(options *o, const char *value, error_info *err) {
    return replace_text(&o->cluster.key, value, err);
}

static bool set_import(options *o, const char *value, error_info *err) {
    return replace_text(&o->cluster.import, value, err);
}

static bool set_cluster_replicas(options *o, const char *value, error_info *err) {
    return set_count(&o->cluster.replicas, MOST_REPLICAS, value, err);
}

static bool set_cluster_lease(options *o, const char *value, error_info *err) {
    return set_count(&o->cluster.lease_seconds, MOST_SECONDS, value, err);
}

static bool set_cluster_drain(options *o, const char *value, error_info *err) {
    return set_count(&o->cluster.drain_seconds, MOST_SECONDS, value, err);
}

static const option_info table[] = {
    {"listen", "HOST:PORT", "where to listen, or unix:PATH (default 127.0.0.1:8086)", set_listen},
    {"data", "DIR", "the data folder (default ~/.local/share/mashzal)", set_data},
    {"roms", "DIR", "original ROM dumps, under any names (default DATA/roms)", set_roms},
    {"tls-cert", "FILE", "serve HTTPS with this certificate and its chain, as PEM", set_tls_cert},
    {"tls-key", "FILE", "the certificate's key; SIGHUP has both read again", set_tls_key},
    {"public-url", "URL", "where users reach the page, for links behind a proxy", set_public_url},
    {"trusted-proxy", "NET", "believe its X-Forwarded-For; may be repeated", add_proxies},
    {"metrics-from", "NET", "who may read /metrics (default: this host); may be repeated",
     add_metrics_readers},
    {"origin", "URL", "also let pages from this origin connect; may be repeated", add_origins},
    {"host", "NAME", "also answer to this name, where names are checked; may be repeated",
     add_hosts},
    {"check-host", NULL, "refuse unknown names on any address, as on loopback", set_check_host},
    {"workers", "N", "threads that run machines (default: one a core, at least 2)", set_workers},
    {"limit", "NAME=VALUE", "change a limit; may be repeated", set_limit},
    {"log-format", "NAME", "text (the default), logfmt or json", set_log_format},
    {"hide-link", NULL, "print no admin link at start, as where output is logged", set_hide_link},
    {"quiet", NULL, "log only warnings", set_quiet},
    {"ephemeral", NULL, "store nothing on disk", set_ephemeral},
    {"cluster", "URL,...", "join a cluster through these NATS servers", set_cluster},
    {"cluster-creds", "FILE", "a NATS credentials file (JWT and seed)", set_cluster_creds},
    {"cluster-ca", "FILE", "require TLS to NATS, and trust these certificates", set_cluster_ca},
    {"cluster-cert", "FILE", "this node's certificate for NATS", set_cluster_cert},
    {"cluster-key", "FILE", "its private key", set_cluster_key},
    {"cluster-replicas", "N", "copies that JetStream keeps (default 1)", set_cluster_replicas},
    {"cluster-lease", "SECONDS",
     "silence that loses a node its sessions (default 10; 30 with replicas)", set_cluster_lease},
    {"cluster-drain", "SECONDS", "how long a node that stops waits for jobs (default 20)",
     set_cluster_drain},
    {"config", "FILE", "read the options above from an INI file", set_config},
    {"no-environment", NULL, "ignore the variables that begin with MASHZALD_", set_no_environment},
    {"admin-link", NULL, "print a new admin link, whether or not the daemon runs", set_admin_link},
    {"backup", "FILE", "copy the data folder's store, even while it is in use", set_backup},
    {"check", NULL, "name what is damaged in the data folder, even while it is in use", set_check},
    {"import", "DIR", "copy a data folder into the cluster", set_import},
    {"version", NULL, "print the version", set_version},
    {"help", NULL, "print this help", set_help},
};

enum {
    OPTION_CONFIG = COUNT_OF(table) - 8, ///< This and those after it are no keys of the file.
    OPTION_HELP = COUNT_OF(table) - 1,
};

static bool set_key(void *context, const char *section, const char *name, const char *value,
                    error_info *err) {
    options *o = context;
    if (strcasecmp(section, "limits") == 0)
        return limits_set(&o->limits, name, value, err);
    if (*section && strcasecmp(section, "server") != 0)
        return error_raise(err, ERROR_BAD_SETTING,
                           "there is no section [%s]; there are: server, limits", section);
    int index = NAMES_FIND(table, OPTION_CONFIG, name, "key", ERROR_BAD_SETTING, err);
    return index >= 0 && table[index].set(o, value, err);
}

/// MASHZALD_TLS_KEY is the key "tls-key", and MASHZALD_LIMIT_FILE_BYTES the limit "file-bytes".
static bool set_variable(options *o, const char *name, const char *value, error_info *err) {
    static const char limit[] = "limit-";
    char *key = must_copy_text(name + strlen(VARIABLE_PREFIX));
    for (char *c = key; *c; c++)
        *c = *c == '_' ? '-' : tolower((unsigned char)*c);
    bool ok = strncmp(key, limit, strlen(limit)) == 0
                  ? set_key(o, "limits", key + strlen(limit), value, err)
                  : set_key(o, "", key, value, err);
    if (!ok)
        error_prefix(err, name);
    free(key);
    return ok;
}

static bool read_environment(options *o, error_info *err) {
    bool ok = true;
    for (char **entry = environ; ok && *entry; entry++) {
        if (strncmp(*entry, VARIABLE_PREFIX, strlen(VARIABLE_PREFIX)) != 0)
            continue;
        char *value = must_copy_text(*entry), *name = strsep(&value, "=");
        ok = !value || !*value || strcmp(name, CONFIG_VARIABLE) == 0 ||
             set_variable(o, name, value, err);
        free(name);
    }
    return ok;
}

static bool take_flag(options *o, int index, error_info *err) {
    if (table[index].set(o, optarg ? optarg : "on", err))
        return true;
    return error_raise(err, err->code, "--%s: %s", table[index].name, err->message);
}

/// Takes the flags whose places in the table are from `first` up to `end`.
static bool read_flags(options *o, int argc, char **argv, int first, int end, error_info *err) {
    struct option flags[COUNT_OF(table) + 1] = {0};
    for (size_t i = 0; i < COUNT_OF(table); i++)
        flags[i] = (struct option){
            table[i].name, table[i].argument ? required_argument : optional_argument, NULL, i};
    optind = 0;
    for (int index; (index = getopt_long(argc, argv, "+:h", flags, NULL)) != -1;) {
        if (index == '?' || index == ':')
            return error_raise(err, ERROR_INVALID_ARGUMENT, "%s %s; see --help", argv[optind - 1],
                               index == ':' ? "needs a value" : "is not an option");
        index = index == 'h' ? OPTION_HELP : index;
        if (index >= first && index < end && !take_flag(o, index, err))
            return false;
    }
    return optind == argc || error_raise(err, ERROR_INVALID_ARGUMENT,
                                         "%s is not an option; see --help", argv[optind]);
}

/// In rising order of rank.
typedef enum source {
    SOURCE_FILE,
    SOURCE_ENVIRONMENT,
    SOURCE_FLAGS,
    SOURCE_COUNT
} source;

/// Within a source a list grows, and it replaces that of a lower source.
static bool read_source(options *o, source from, int argc, char **argv, error_info *err) {
    buffer *lists[] = {&o->origins, &o->hosts, &o->trusted_proxies, &o->metrics_from};
    buffer lower[COUNT_OF(lists)];
    for (size_t i = 0; i < COUNT_OF(lists); i++) {
        lower[i] = *lists[i];
        *lists[i] = (buffer){0};
    }
    bool ok = from == SOURCE_FILE          ? !o->config || config_read(o->config, set_key, o, err)
              : from == SOURCE_ENVIRONMENT ? o->no_environment || read_environment(o, err)
                                           : read_flags(o, argc, argv, 0, OPTION_CONFIG, err);
    for (size_t i = 0; i < COUNT_OF(lists); i++) {
        if (lists[i]->size)
            buffer_free(&lower[i]);
        else
            *lists[i] = lower[i];
    }
    return ok;
}

bool options_parse(options *o, int argc, char **argv, error_info *err) {
    *o = (options){.listen = must_copy_text("127.0.0.1:8086"),
                   .workers = GREATER(2, uv_available_parallelism()),
                   .cluster = {.replicas = 1, .drain_seconds = 20}};
    limits_init(&o->limits);
    if (!add_metrics_readers(o, "127.0.0.0/8 ::1 unix", err) ||
        !read_flags(o, argc, argv, OPTION_CONFIG, COUNT_OF(table), err))
        return false;
    if (o->help || o->version)
        return true;
    const char *config = o->no_environment ? NULL : getenv(CONFIG_VARIABLE);
    if (!o->config && config && *config)
        o->config = must_copy_text(config);
    for (source from = 0; from < SOURCE_COUNT; from++)
        if (!read_source(o, from, argc, argv, err))
            return false;
    o->cluster.workers = o->workers;
    o->cluster.store_mebibytes = o->limits.store_mebibytes;
    if (!o->tls_cert != !o->tls_key)
        return error_raise(err, ERROR_BAD_SETTING, "TLS needs both tls-cert and tls-key");
    if (o->public_url && !admit_public_url(o, err))
        return false;
    const char *xdg = getenv("XDG_DATA_HOME"), *home = getenv("HOME");
    if (!o->data)
        o->data = xdg && *xdg ? joined(xdg, "mashzal")
                              : joined(home ? home : ".", ".local/share/mashzal");
    if (!o->roms)
        o->roms = joined(o->data, "roms");
    return true;
}

void options_print_help(FILE *out) {
    fputs("usage: mashzald [OPTION...]\n\n"
          "Hosts emulated computers, and prints the admin link that opens them in a browser.\n\n",
          out);
    for (size_t i = 0; i < COUNT_OF(table); i++)
        fprintf(out, "  --%s %-*s %s\n", table[i].name, 23 - (int)strlen(table[i].name),
                table[i].argument ? table[i].argument : "", table[i].help);
    fputs("\nThe options down to --config have variables, such as MASHZALD_TLS_KEY and "
          "MASHZALD_LIMIT_SESSIONS.\n"
          "Flags override the environment, which overrides the file. Commas separate the items of "
          "a list.\n"
          "\nLimits, with their defaults:\n",
          out);
    limits_print(out);
}

void options_free(options *o) {
    free(o->listen);
    free(o->data);
    free(o->roms);
    free(o->backup);
    free(o->cluster.servers);
    free(o->cluster.credentials);
    free(o->cluster.ca);
    free(o->cluster.certificate);
    free(o->cluster.key);
    free(o->cluster.import);
    free(o->config);
    free(o->public_url);
    free(o->tls_cert);
    free(o->tls_key);
    buffer_free(&o->trusted_proxies);
    buffer_free(&o->metrics_from);
    buffer_free(&o->origins);
    buffer_free(&o->hosts);
}
