#include <locale.h>
#include <malloc.h>
#include <signal.h>
#include <sodium.h>

#include "base/version.h"
#include "server/app/server.h"
#include "server/cluster/import.h"
#include "server/store/check.h"
#include "server/store/database.h"
#include "server/util/log.h"

enum {
    EXIT_CANNOT_RUN = 1,
    EXIT_USAGE = 2,
};

static int complain(const error_info *err, int status) {
    log_failure(err->message);
    return status;
}

static int serve(options *o) {
    error_info err;
    // libarchive gives the names in a zip in the locale's encoding.
    setlocale(LC_CTYPE, "C.UTF-8");
    signal(SIGPIPE, SIG_IGN);
    // A limit on the size of files then counts as a full disk.
    signal(SIGXFSZ, SIG_IGN);
    // Large blocks come straight from the system. On the heap they would be copied under a lock
    // that workers need too, and be kept after their use.
    mallopt(M_MMAP_THRESHOLD, 1 << 20);
    // Setting the one ends the tuning of both, and the heap would be trimmed at every turn.
    mallopt(M_TRIM_THRESHOLD, 8 << 20);
    log_set_quiet(o->quiet);
    log_set_format(o->log_format);
    return server_run(o, &err) ? 0 : complain(&err, EXIT_CANNOT_RUN);
}

int main(int argc, char **argv) {
    options o;
    error_info err;
    int status = 0;
    if (!options_parse(&o, argc, argv, &err))
        status = complain(&err, EXIT_USAGE);
    else if (o.help)
        options_print_help(stdout);
    else if (o.version)
        printf("mashzald %s\n", version_text);
    else if (sodium_init() < 0)
        status = complain(&(error_info){.message = "cannot start libsodium"}, EXIT_CANNOT_RUN);
    else if (o.admin_link)
        status = admin_links_issue(&o, &err) ? 0 : complain(&err, EXIT_CANNOT_RUN);
    else if (o.check)
        status = check_data_folder(o.data, stdout, &err) ? 0 : complain(&err, EXIT_CANNOT_RUN);
    else if (o.backup)
        status = database_back_up(o.data, o.backup, &err) ? 0 : complain(&err, EXIT_CANNOT_RUN);
    else if (o.cluster.import)
        status = cluster_import(&o.cluster, &err) ? 0 : complain(&err, EXIT_CANNOT_RUN);
    else
        status = serve(&o);
    options_free(&o);
    return status;
}
