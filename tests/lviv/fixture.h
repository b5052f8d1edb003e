// Gives each test a machine `m` that has just booted.
#pragma once

#include "lviv_rig.h"

static machine *m;

static int boot(void **settings) {
    m = booted(*settings);
    return 0;
}

static int free_machine(__attribute__((unused)) void **unused) {
    machine_free(m);
    return 0;
}

#define ON_BUILTIN(test) cmocka_unit_test_prestate_setup_teardown(test, boot, free_machine, BUILTIN)
#define ON_ORIGINAL(test) \
    cmocka_unit_test_prestate_setup_teardown(test, boot, free_machine, ORIGINAL)
