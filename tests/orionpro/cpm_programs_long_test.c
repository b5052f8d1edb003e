// Starts every program of the corpus's disks, with no arguments, on the built-in CP/M and on the
// original ROM's, in both pages. It lists what each prints first, and whether both print the same.
// Of a program that only draws, which it lists as silent, this says nothing.
#include "tests/orionpro/cpm_compare.h"

enum {
    SECONDS = 8,
    DIRECTORY = SYSTEM_TRACKS * 5 * 1024,
    ENTRY_BYTES = 32,
};

static const char *const disks[] = {"zexall.odi", "basic-v4-10.odi", "altair-pro.odi", "Disk2.ODI",
                                    "DEBUG.OD3"};

static buffer output_of(const machine *at_prompt, unsigned user, const char *name) {
    machine *m = rig_clone(at_prompt);
    char line[20];
    snprintf(line, sizeof line, "USER %u", user);
    cpm_command(m, line);
    buffer output = console_output(m, name, SECONDS);
    machine_free(m);
    return output;
}

/// One may have got further than the other, and the systems word a disk error differently.
static bool agree(buffer *ours, buffer *theirs) {
    const char *a = buffer_text(ours), *b = buffer_text(theirs), *error = strstr(a, "BDOS ERR");
    size_t common =
        error ? (size_t)(error - a) + strlen("BDOS ERR") : LESSER(ours->size, theirs->size);
    return strncmp(a, b, common) == 0 && (error || 2 * common >= GREATER(ours->size, theirs->size));
}

static void print_start(const char *text) {
    for (unsigned shown = 0; *text && shown < 90; text++)
        if (*text >= ' ' && *text < 0x7F)
            shown += putchar(*text) != EOF;
    putchar('\n');
}

static bool is_program(const uint8_t *entry) {
    return entry[0] < 16 && entry[12] == 0 && (entry[9] & 0x7F) == 'C' &&
           (entry[10] & 0x7F) == 'O' && (entry[11] & 0x7F) == 'M';
}

/// Gives the number of programs whose output differs.
static unsigned sweep_disk(const char *dip, const char *disk_name) {
    char text[200];
    snprintf(text, sizeof text, "orion-pro/%s", disk_name);
    buffer disk = test_corpus_file(text);
    uint8_t *directory = disk.data + DIRECTORY, *end = directory + (size_t)128 * ENTRY_BYTES;
    for (uint8_t *entry = directory; entry < end; entry += ENTRY_BYTES)
        if (entry[1] == '$') // A batch would take the keyboard.
            entry[0] = 0xE5;
    snprintf(text, sizeof text, "%s" ORIGINAL_ROMS, dip);
    machine *ours = cpm_at_prompt(dip, buffer_bytes(&disk));
    machine *theirs = cpm_at_prompt(text, buffer_bytes(&disk));
    unsigned differing = 0;
    for (const uint8_t *entry = directory; entry < end; entry += ENTRY_BYTES) {
        if (!is_program(entry))
            continue;
        char name[9] = {0};
        for (unsigned i = 0; i < 8 && (entry[1 + i] & 0x7F) != ' '; i++)
            name[i] = entry[1 + i] & 0x7F;
        buffer a = output_of(ours, entry[0], name), b = output_of(theirs, entry[0], name);
        bool same = agree(&a, &b), silent = strspn(buffer_text(&a), "\r\n") == a.size;
        differing += !same && strcmp(name, "SYSINFO") != 0; // It describes the firmware.
        printf("%s %-15s %-8s %-7s ", dip, disk_name, name,
               !same    ? "DIFFERS"
               : silent ? "silent"
                        : "same");
        print_start(buffer_text(&a));
        if (!same)
            print_start(buffer_text(&b));
        buffer_free(&a);
        buffer_free(&b);
    }
    machine_free(ours);
    machine_free(theirs);
    buffer_free(&disk);
    return differing;
}

static void sweep(const char *dip) {
    unsigned differing = 0;
    for (size_t i = 0; i < COUNT_OF(disks); i++)
        differing += sweep_disk(dip, disks[i]);
    assert_int_equal(differing, 0);
}

TEST(programs_print_as_under_prodos) {
    sweep(CPM_IN_PAGE_2);
}

TEST(programs_print_as_under_osdos) {
    sweep(CPM_IN_PAGE_1);
}

int main(void) {
    test_folder_or_skip("MASHZAL_CORPUS");
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(programs_print_as_under_prodos),
        cmocka_unit_test(programs_print_as_under_osdos),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
