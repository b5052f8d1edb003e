// Large files for the tests of limits.
#pragma once

#include <stdlib.h>

#include "harness/test_server.h"

static inline void load_zeros(mashzal_client *client, const char *session, size_t size,
                              mashzal_status wanted, const char *words) {
    bytes zeros = {must_allocate(size, 1), size};
    Mashzal__File *file = FILE_OF("a.bin", zeros);
    REFUSED(wanted, words, client, session, Load, load, .n_files = 1, .files = &file,
            .raw_case = MASHZAL__LOAD__RAW_ADDRESS);
    free((void *)zeros.data);
}

/// Loads what a shell command prints.
static inline void load_output(const test_server *server, const char *session, const char *command,
                               mashzal_status wanted, const char *words) {
    process p = process_start("%s", command);
    buffer output = {0};
    assert_int_equal(process_finish(&p, &output), 0);
    test_check_status(server->admin,
                      mashzal_load(server->admin, session, "a", output.data, output.size), wanted,
                      words, HERE);
    buffer_free(&output);
}
