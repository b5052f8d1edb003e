// Machines with original ROMs from the corpus.
#pragma once

#include <stdio.h>

#include "tests/pravetz8a/bench.h"

#define DISK_ROM " disk-rom=pravetz-8a/DISK2.rom"
#define PRAVETZ_ROMS "rom=pravetz-8a/PRAVETS8C.ROM font=pravetz-8a/pravetz8a8c_bg.fnt" DISK_ROM
#define APPLE_ROMS \
    "rom=pravetz-8a/Apple2e.rom font=pravetz-8a/Apple_IIe_Video_Unenhanced.bin" DISK_ROM

static inline void insert_from_corpus(machine *m, const char *disk) {
    char name[200];
    snprintf(name, sizeof name, "pravetz-8a/%s", disk);
    rig_load_corpus(m, name, "");
}

static inline machine *started_from(const char *settings, const char *disk) {
    machine *m = rig_new("pravetz-8a", settings);
    insert_from_corpus(m, disk);
    return m;
}
