// Every runnable ORDOS file of the corpus, on original and on built-in firmware. If the variable
// MASHZAL_SCREENS names a folder, the screens are left there.
#include <dirent.h>
#include <stdio.h>
#include <stdlib.h>

#include "machines/media/sniff.h"
#include "tests/support/rig.h"

static bool is_program(const char *name, bytes file) {
    return (sniff_extension(name, "ord") || sniff_extension(name, "bru") ||
            sniff_extension(name, "rko")) &&
           memchr(file.data, '$', 8);
}

/// The start clears the screen, so whatever is there is the program's.
static bool shows_something(const machine *m) {
    canvas c = {0};
    machine_draw(m, &c);
    const picture *p = &c.picture;
    unsigned edges = 0;
    for (size_t i = 1; i < (size_t)p->stride * p->height; i++)
        edges += p->pixels[i] != p->pixels[i - 1];
    canvas_clear(&c);
    return edges > 50;
}

static void sweep(const char *firmware, const char *settings) {
    char path[1000];
    snprintf(path, sizeof path, "%s/orion-pro", getenv("MASHZAL_CORPUS"));
    DIR *folder = opendir(path);
    if (!folder)
        FAIL("there is no %s", path);
    unsigned shown = 0;
    for (struct dirent *entry; (entry = readdir(folder));) {
        if (entry->d_name[0] == '.')
            continue;
        snprintf(path, sizeof path, "orion-pro/%s", entry->d_name);
        buffer file = test_corpus_file(path);
        if (is_program(entry->d_name, buffer_bytes(&file))) {
            machine *m = rig_new("orion-pro", settings);
            rig_load(m, entry->d_name, buffer_bytes(&file), "");
            rig_wait(m, 8000);
            if (shows_something(m))
                shown++;
            else
                print_message("%s shows nothing\n", entry->d_name);
            const char *screens = getenv("MASHZAL_SCREENS");
            if (screens) {
                snprintf(path, sizeof path, "%s/%s-%s.png", screens, entry->d_name, firmware);
                rig_screenshot(m, path);
            }
            machine_free(m);
        }
        buffer_free(&file);
    }
    closedir(folder);
    assert_int_equal(shown, 49); // Of 50: BOOT.LK$ waits in silence for a disk.
}

TEST(on_original_firmware) {
    sweep("original", "rom1=orion-pro/rom1-210.bin rom2=orion-pro/rom2-210.bin");
}

TEST(on_built_in_firmware) {
    sweep("builtin", "");
}

int main(void) {
    test_folder_or_skip("MASHZAL_CORPUS");
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(on_original_firmware),
        cmocka_unit_test(on_built_in_firmware),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
