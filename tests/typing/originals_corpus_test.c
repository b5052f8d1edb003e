// A person's keys on the original ROMs, and in real systems and interpreters.
#include "tests/typing/basic_checks.h"

#define ORION(version) "rom1=orion-pro/rom1-" #version ".bin rom2=orion-pro/rom2-" #version ".bin"
#define PRAVETZ_8A "rom=pravetz-8a/PRAVETS8C.ROM font=pravetz-8a/pravetz8a8c_bg.fnt"

static const prompt prompts[] = {
    {"rk86", "rom=rk86/mon32.bin", .demo = NULL},
    {"rk86", "rom=rk86/mon32.bin", .demo = "basic"},
    {"rk86", "rom=rk86/mon32.bin", .corpus_file = "rk86/BASMIC.RKR"},
    {"rk86", "rom=rk86/mon16.bin", .demo = NULL},
    {"rk86", "rom=rk86/rk86.rom", .demo = NULL},
    {"lviv", "rom=lviv/lvov.rom", .demo = NULL},
    {"pravetz-8a", PRAVETZ_8A, .demo = NULL},
    {"pravetz-8a", PRAVETZ_8A, .corpus_file = "pravetz-8a/DOS_3.3_System_Master.woz"},
    {"pravetz-8a", "rom=pravetz-8a/PRAVETS82.ROM font=pravetz-8a/Pravetz82.fnt", .demo = NULL},
    {"orion-pro", ORION(100), .opening = "\n"},
    {"orion-pro", ORION(200), .opening = "\n"},
    {"orion-pro", ORION(210), .opening = "\n"},
    {"orion-pro", ORION(210) " dip=12", .opening = "\n"},
    {"orion-pro", ORION(210), .demo = "basic"},
    {"orion-pro", ORION(210) " dip=26", .corpus_file = "orion-pro/basic-v4-10.odi"},
    {"orion-pro", ORION(210) " dip=27", .corpus_file = "orion-pro/altair-pro.odi"},
};

TEST(random_text_with_random_overlaps_arrives_as_typed) {
    for (size_t i = 0; i < COUNT_OF(prompts); i++)
        check_random_typing(&prompts[i], 8);
}

TEST(keys_wait_for_the_boot_and_the_splash) {
    for (size_t i = 0; i < COUNT_OF(prompts); i++)
        check_typing_during_boot(&prompts[i]);
}

TEST(stop_ends_a_program_and_characters_arrive_as_the_machine_says) {
    static const prompt basics[] = {
        {"rk86", "rom=rk86/mon32.bin", .demo = "basic"},
        {"lviv", "rom=lviv/lvov.rom", .demo = NULL},
        {"pravetz-8a", PRAVETZ_8A, .demo = NULL},
        {"pravetz-8a", PRAVETZ_8A, .corpus_file = "pravetz-8a/DOS_3.3_System_Master.woz"},
        {"orion-pro", ORION(210) " dip=12", .demo = "basic"},
    };
    for (size_t i = 0; i < COUNT_OF(basics); i++) {
        check_stop(&basics[i]);
        check_arrivals(&basics[i]);
    }
    check_idle_stop(&prompts[0], "D10,1F\n", "0010 00");
}

int main(void) {
    test_folder_or_skip("MASHZAL_CORPUS");
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(random_text_with_random_overlaps_arrives_as_typed),
        cmocka_unit_test(keys_wait_for_the_boot_and_the_splash),
        cmocka_unit_test(stop_ends_a_program_and_characters_arrive_as_the_machine_says),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
