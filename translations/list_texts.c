// Prints the texts for people that stand in tables, where no search of the sources could tell them
// from other strings: the machines' descriptors, the registers' help and the instructions'
// meanings. Each line is a catalogue's name, a tab and a code. Codes may repeat.
#include <stdio.h>

#include "machines/debug/processor.h"
#include "machines/machine.h"
#include "machines/source.h"

static char catalogue[64];

static void begin_labels(const char *subject) {
    snprintf(catalogue, sizeof catalogue, "labels-%s", subject);
}

static void print(const char *text) {
    if (text)
        printf("%s\t%s\n", catalogue, text);
}

static void print_all(const char *const *texts) {
    while (texts && *texts)
        print(*texts++);
}

static void print_codes(bytes phrase) {
    for (phrase_part part; phrase_next_part(&phrase, &part);) {
        if (part.is_message)
            printf("%s\t%.*s\n", catalogue, (int)part.text.size, part.text.data);
        for (bytes argument; phrase_next_argument(&part.arguments, &argument);)
            print_codes(argument);
    }
}

static void print_machine(const board *type) {
    const machine_descriptor *info = &type->info;
    begin_labels(info->id);
    print(info->name);
    print(info->summary);
    print(info->hint);
    for (size_t i = 0; i < info->setting_count; i++) {
        print(info->settings[i].label);
        print(info->settings[i].help);
        print_all(info->settings[i].choices);
        print_all(info->settings[i].switches);
    }
    for (size_t i = 0; i < info->rom_count; i++) {
        print(info->roms[i].label);
        print(info->roms[i].shortfall);
        for (size_t k = 0; k < info->roms[i].dump_count; k++)
            print(info->roms[i].dumps[k].label);
    }
    for (size_t i = 0; i < info->slot_count; i++)
        print(info->slots[i].label);
    for (size_t i = 0; i < info->lamp_count; i++)
        print(info->lamps[i].label);
    for (size_t i = 0; i < info->space_count; i++)
        print(info->spaces[i].label);
    for (size_t i = 0; i < info->demo_count; i++)
        print(info->demos[i].label);
    for (size_t i = 0; i < type->format_count; i++)
        print(type->formats[i].label);
    print(SOURCE_FORMAT_LABEL);
    begin_labels("keys");
    for (size_t i = 0; i < info->key_count; i++)
        print(info->keys[i].name);
}

static void print_registers(processor_kind kind) {
    const processor_info *info = processor_describe(kind);
    begin_labels("registers");
    for (size_t i = 0; i < info->register_count; i++)
        print(info->registers[i].help);
}

typedef struct code_view {
    memory_view view;
    uint8_t code[4];
} code_view;

static uint8_t peek(const memory_view *view, uint16_t address) {
    const code_view *memory = CONTAINER_OF(view, code_view, view);
    return address < sizeof memory->code ? memory->code[address] : 0;
}

static void print_meanings(uint8_t opcode) {
    static const i8080 intel;
    static const z80 zilog;
    static const mos6502 mos;
    const code_view plain = {{peek}, {opcode}};
    const code_view prefixed[] = {plain,
                                  {{peek}, {0xCB, opcode}},
                                  {{peek}, {0xED, opcode}},
                                  {{peek}, {0xDD, opcode}},
                                  {{peek}, {0xDD, 0xCB, 0, opcode}}};
    instruction_words words;
    strcpy(catalogue, "instructions");
    i8080_decode(&intel, &plain.view, 0, &words);
    print_codes(bytes_of_text(words.phrase));
    mos6502_decode(&mos, &plain.view, 0, &words);
    print_codes(bytes_of_text(words.phrase));
    for (size_t i = 0; i < COUNT_OF(prefixed); i++) {
        z80_decode(&zilog, &prefixed[i].view, 0, &words);
        print_codes(bytes_of_text(words.phrase));
    }
}

int main(void) {
    for (const board *const *type = machine_boards; *type; type++)
        print_machine(*type);
    for (processor_kind kind = PROCESSOR_8080; kind <= PROCESSOR_6502; kind++)
        print_registers(kind);
    for (unsigned opcode = 0; opcode <= UINT8_MAX; opcode++)
        print_meanings(opcode);
    return 0;
}
