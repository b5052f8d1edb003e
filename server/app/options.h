// The daemon's options: flags over the environment over the config file over the defaults.
#pragma once

#include "base/buffer.h"
#include "server/cluster/options.h"
#include "server/util/limits.h"
#include "server/util/log.h"

typedef struct options {
    char *listen, *data, *roms;
    bool roms_given; ///< Else the folder is the default, and may be absent.
    /// Words, each followed by a space.
    buffer origins, hosts;
    buffer trusted_proxies, metrics_from; ///< As server/net/networks.h keeps them.
    char *tls_cert, *tls_key;             ///< Both or neither.
    char *public_url;                     ///< NULL, or it ends with a slash.
    char *backup;                         ///< Write a copy of the store here, in place of serving.
    bool ephemeral;                       ///< Keep the store in memory.
    unsigned workers;
    bool quiet, hide_link, check_host;
    log_format log_format;
    limits limits;
    cluster_options cluster;
    char *config;
    bool no_environment, admin_link, check, help, version;
} options;

/// Free the options whatever the outcome.
bool options_parse(options *o, int argc, char **argv, error_info *err);
void options_print_help(FILE *out);
void options_free(options *o);
