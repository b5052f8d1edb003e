// Disks, programs and printed text on their way in and out.
#pragma once

#include "machines/pravetz8a/pravetz8a.h"

extern const slot_info pravetz_slots[MEDIUM_COUNT];
extern const media_format pravetz_formats[7];

void pravetz_start(machine *m, bytes program);
slot_status pravetz_slot_status(const machine *m, unsigned slot);
void pravetz_boot(machine *m, unsigned slot);
void pravetz_eject(machine *m, unsigned slot);
bool pravetz_export(const machine *m, unsigned slot, const char **format, buffer *out,
                    error_info *err);
bool pravetz_insert_blank(machine *m, unsigned slot, unsigned kind, error_info *err);
