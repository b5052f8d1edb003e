// Private to z80_disassembler.c: the instructions of the 8080 and the Z80. The first form that fits
// an opcode counts. In the texts:
//
//     %d %s  the register in bits 5-3, in bits 2-0     %n %w  the byte, the word that follows
//     %p %q  the pair in bits 5-4, with SP, with AF    %e     the target of a relative jump
//     %c %j  the condition in bits 5-3, in bits 4-3    %b %r  bits 5-3 as a bit, as a restart
//     %h     HL, or the index register in its place
#pragma once

#include "cores/instruction.h"

/// Where an instruction reads or writes.
typedef enum place {
    NOWHERE,
    IN_D, ///< The operand %d, if that is in memory.
    IN_S,
    AT_PAIR,
    AT_HL,
    AT_DE,
    BYTE_AT_W,
    WORD_AT_W,
    STACK_TOP,
    BELOW_STACK,
} place;

typedef struct form {
    const char *intel, *zilog; ///< NULL if that CPU lacks it.
    const char *meaning;
    place reads, writes;
    instruction_flow flow;
    uint8_t mask, opcode;
} form;

// NOLINTBEGIN(bugprone-macro-parentheses): the arguments are joined as strings.
#define FORM(bits, code, intel_text, zilog_text, ...)                           \
    {                                                                           \
        .mask = bits, .opcode = code, .intel = intel_text, .zilog = zilog_text, \
        .meaning = __VA_ARGS__                                                  \
    }
#define ONE(...) FORM(0xFF, __VA_ARGS__)
#define Z80(bits, code, ...) FORM(bits, code, NULL, __VA_ARGS__)
#define ARITHMETIC(row, on_register, on_byte, zilog, before, after)                     \
    FORM(0xF8, 0x80 + 8 * row, on_register " %s", zilog "%s", before "%s" after, IN_S), \
        ONE(0xC6 + 8 * row, on_byte " %n", zilog "%n", before "%n" after)
#define SHIFT(row, name, meaning) Z80(0xF8, 8 * row, name " %s", meaning, IN_S, IN_S)
#define BLOCK(code, up, down, ups, downs, what, moves, until, reads, writes)                    \
    Z80(0xFF, code, up, what "; step " moves " up", reads, writes),                             \
        Z80(0xFF, code + 0x08, down, what "; step " moves " down", reads, writes),              \
        Z80(0xFF, code + 0x10, ups, what "; step " moves " up; repeat until " until, reads,     \
            writes, FLOW_REPEAT),                                                               \
        Z80(0xFF, code + 0x18, downs, what "; step " moves " down; repeat until " until, reads, \
            writes, FLOW_REPEAT)
// NOLINTEND(bugprone-macro-parentheses)
#define JUMPS .flow = FLOW_JUMP
#define CALLS .writes = BELOW_STACK, .flow = FLOW_CALL
#define RETURNS .reads = STACK_TOP, .flow = FLOW_RETURN

// clang-format off
static const form plain_forms[] = {
    ONE(0x76,        "HLT",       "HALT",       "Stop until an interrupt comes"),
    FORM(0xC0, 0x40, "MOV %d,%s", "LD %d,%s",   "Copy %s into %d", IN_S, IN_D),
    FORM(0xC7, 0x06, "MVI %d,%n", "LD %d,%n",   "Put %n into %d", NOWHERE, IN_D),
    FORM(0xCF, 0x01, "LXI %p,%w", "LD %p,%w",   "Put %w into %p"),
    FORM(0xEF, 0x02, "STAX %p",   "LD (%p),A",  "Copy A into the byte at %p", NOWHERE, AT_PAIR),
    FORM(0xEF, 0x0A, "LDAX %p",   "LD A,(%p)",  "Copy the byte at %p into A", AT_PAIR),
    ONE(0x22,        "SHLD %w",   "LD (%w),%h", "Copy %h into the word at %w", NOWHERE, WORD_AT_W),
    ONE(0x2A,        "LHLD %w",   "LD %h,(%w)", "Copy the word at %w into %h", WORD_AT_W),
    ONE(0x32,        "STA %w",    "LD (%w),A",  "Copy A into the byte at %w", NOWHERE, BYTE_AT_W),
    ONE(0x3A,        "LDA %w",    "LD A,(%w)",  "Copy the byte at %w into A", BYTE_AT_W),
    ONE(0xF9,        "SPHL",      "LD SP,%h",   "Copy %h into SP"),
    ONE(0xEB,        "XCHG",      "EX DE,HL",   "Swap DE and HL"),
    ONE(0xE3,        "XTHL",      "EX (SP),%h", "Swap %h and the stack's top word",
        STACK_TOP, STACK_TOP),
    FORM(0xCF, 0xC5, "PUSH %q",   "PUSH %q",    "Put %q on the stack", NOWHERE, BELOW_STACK),
    FORM(0xCF, 0xC1, "POP %q",    "POP %q",     "Take %q from the stack", STACK_TOP),

    FORM(0xC7, 0xC2, "J%c %w",    "JP %c,%w",   "Jump to %w if %c", JUMPS),
    FORM(0xC7, 0xC4, "C%c %w",    "CALL %c,%w", "Call the routine at %w if %c", CALLS),
    FORM(0xC7, 0xC0, "R%c",       "RET %c",     "Return to the caller if %c", RETURNS),
    ONE(0xC3,        "JMP %w",    "JP %w",      "Jump to %w", JUMPS),
    ONE(0xCD,        "CALL %w",   "CALL %w",    "Call the routine at %w", CALLS),
    ONE(0xC9,        "RET",       "RET",        "Return to the caller", RETURNS),
    FORM(0xC7, 0xC7, "RST %b",    "RST %r",     "Call the routine at 00%r", CALLS),
    ONE(0xE9,        "PCHL",      "JP (%h)",    "Jump to the address in %h",
        .flow = FLOW_COMPUTED_JUMP),
    Z80(0xFF, 0x18,             "JR %e",      "Jump to %e", JUMPS),
    Z80(0xE7, 0x20,             "JR %j,%e",   "Jump to %e if %j", JUMPS),
    Z80(0xFF, 0x10,             "DJNZ %e",    "Take 1 from B, and jump to %e unless B is 0", JUMPS),

    FORM(0xC7, 0x04, "INR %d",    "INC %d",     "Add 1 to %d", IN_D, IN_D),
    FORM(0xC7, 0x05, "DCR %d",    "DEC %d",     "Take 1 from %d", IN_D, IN_D),
    FORM(0xCF, 0x03, "INX %p",    "INC %p",     "Add 1 to %p"),
    FORM(0xCF, 0x0B, "DCX %p",    "DEC %p",     "Take 1 from %p"),
    FORM(0xCF, 0x09, "DAD %p",    "ADD %h,%p",  "Add %p to %h"),
    ARITHMETIC(0, "ADD", "ADI", "ADD A,", "Add ", " to A"),
    ARITHMETIC(1, "ADC", "ACI", "ADC A,", "Add ", " and the carry to A"),
    ARITHMETIC(2, "SUB", "SUI", "SUB ",   "Take ", " from A"),
    ARITHMETIC(3, "SBB", "SBI", "SBC A,", "Take ", " and the carry from A"),
    ARITHMETIC(4, "ANA", "ANI", "AND ",   "Keep only the bits of A that are set in ", ""),
    ARITHMETIC(5, "XRA", "XRI", "XOR ",   "Flip the bits of A that are set in ", ""),
    ARITHMETIC(6, "ORA", "ORI", "OR ",    "Set the bits of A that are set in ", ""),
    ARITHMETIC(7, "CMP", "CPI", "CP ",    "Compare A with ", ": zero if equal, carry if A is less"),
    ONE(0x07,        "RLC",       "RLCA",       "Rotate the bits of A left"),
    ONE(0x0F,        "RRC",       "RRCA",       "Rotate the bits of A right"),
    ONE(0x17,        "RAL",       "RLA",        "Rotate the bits of A left, through the carry"),
    ONE(0x1F,        "RAR",       "RRA",        "Rotate the bits of A right, through the carry"),
    ONE(0x27,        "DAA",       "DAA",        "Correct A to two decimal digits after a sum"),
    ONE(0x2F,        "CMA",       "CPL",        "Flip all bits of A"),
    ONE(0x37,        "STC",       "SCF",        "Set the carry"),
    ONE(0x3F,        "CMC",       "CCF",        "Flip the carry"),

    ONE(0x00,        "NOP",       "NOP",        "Do nothing"),
    ONE(0xD3,        "OUT %n",    "OUT (%n),A", "Send A to port %n"),
    ONE(0xDB,        "IN %n",     "IN A,(%n)",  "Read port %n into A"),
    ONE(0xF3,        "DI",        "DI",         "Forbid interrupts"),
    ONE(0xFB,        "EI",        "EI",         "Allow interrupts"),
    Z80(0xFF, 0x08,             "EX AF,AF'",  "Swap A and the flags with their spares"),
    Z80(0xFF, 0xD9,             "EXX",        "Swap BC, DE and HL with their spares"),

    // What the 8080 makes of the opcodes that the Z80 took for itself.
    FORM(0xC7, 0x00, "NOP",       NULL,         "Do nothing (undocumented)"),
    ONE(0xCB,        "JMP %w",    NULL,         "Jump to %w (undocumented)", JUMPS),
    ONE(0xD9,        "RET",       NULL,         "Return to the caller (undocumented)", RETURNS),
    FORM(0xCF, 0xCD, "CALL %w",   NULL,         "Call the routine at %w (undocumented)", CALLS),
    Z80(0x00, 0x00,             "NOP",        "Do nothing: the next prefix overrules this one"),
};

static const form cb_forms[] = {
    SHIFT(0, "RLC", "Rotate the bits of %s left"),
    SHIFT(1, "RRC", "Rotate the bits of %s right"),
    SHIFT(2, "RL",  "Rotate the bits of %s left, through the carry"),
    SHIFT(3, "RR",  "Rotate the bits of %s right, through the carry"),
    SHIFT(4, "SLA", "Shift the bits of %s left, which doubles it"),
    SHIFT(5, "SRA", "Shift the bits of %s right, keeping its sign"),
    SHIFT(6, "SLL", "Shift the bits of %s left, with a 1 coming in (undocumented)"),
    SHIFT(7, "SRL", "Shift the bits of %s right, which halves it"),
    Z80(0xC0, 0x40, "BIT %b,%s", "Test bit %b of %s: zero if it is clear", IN_S),
    Z80(0xC0, 0x80, "RES %b,%s", "Clear bit %b of %s", IN_S, IN_S),
    Z80(0xC0, 0xC0, "SET %b,%s", "Set bit %b of %s", IN_S, IN_S),
};

static const form ed_forms[] = {
    Z80(0xFF, 0x70, "IN (C)",     "Read port BC, only to set the flags (undocumented)"),
    Z80(0xFF, 0x71, "OUT (C),0",  "Send 0 to port BC (undocumented)"),
    Z80(0xC7, 0x40, "IN %d,(C)",  "Read port BC into %d"),
    Z80(0xC7, 0x41, "OUT (C),%d", "Send %d to port BC"),
    Z80(0xCF, 0x42, "SBC HL,%p",  "Take %p and the carry from HL"),
    Z80(0xCF, 0x4A, "ADC HL,%p",  "Add %p and the carry to HL"),
    Z80(0xCF, 0x43, "LD (%w),%p", "Copy %p into the word at %w", NOWHERE, WORD_AT_W),
    Z80(0xCF, 0x4B, "LD %p,(%w)", "Copy the word at %w into %p", WORD_AT_W),
    Z80(0xC7, 0x44, "NEG",        "Change the sign of A"),
    Z80(0xFF, 0x4D, "RETI",       "Return from an interrupt", RETURNS),
    Z80(0xC7, 0x45, "RETN",       "Return from a non-maskable interrupt", RETURNS),
    Z80(0xD7, 0x46, "IM 0",       "Let interrupts run an instruction from the bus"),
    Z80(0xDF, 0x56, "IM 1",       "Let interrupts call 0038"),
    Z80(0xDF, 0x5E, "IM 2",       "Let interrupts call through the table that I points to"),
    Z80(0xFF, 0x47, "LD I,A",     "Copy A into I"),
    Z80(0xFF, 0x4F, "LD R,A",     "Copy A into R"),
    Z80(0xFF, 0x57, "LD A,I",     "Copy I into A"),
    Z80(0xFF, 0x5F, "LD A,R",     "Copy R into A"),
    Z80(0xFF, 0x67, "RRD",        "Rotate right the low digit of A and the two at HL", AT_HL, AT_HL),
    Z80(0xFF, 0x6F, "RLD",        "Rotate left the low digit of A and the two at HL", AT_HL, AT_HL),
    BLOCK(0xA0, "LDI", "LDD", "LDIR", "LDDR", "Copy the byte at HL to the one at DE; take 1 from BC",
          "HL and DE", "BC is 0", AT_HL, AT_DE),
    BLOCK(0xA1, "CPI", "CPD", "CPIR", "CPDR", "Compare A with the byte at HL; take 1 from BC",
          "HL", "they match or BC is 0", AT_HL, NOWHERE),
    BLOCK(0xA2, "INI", "IND", "INIR", "INDR", "Read port BC into the byte at HL; take 1 from B",
          "HL", "B is 0", NOWHERE, AT_HL),
    BLOCK(0xA3, "OUTI", "OUTD", "OTIR", "OTDR", "Take 1 from B; send the byte at HL to port BC",
          "HL", "B is 0", AT_HL, NOWHERE),
    Z80(0x00, 0x00, "NOP",        "Do nothing (undocumented)"),
};
// clang-format on
