// The 6502's disassembler. It reads the same opcode matrix as the CPU.
#include "cores/instruction.h"

enum {
    STACK = 0x0100,
};

typedef enum mode {
    MODE_none,
    MODE_acc,
    MODE_imm,
    MODE_rel,
    MODE_zpg,
    MODE_zpx,
    MODE_zpy,
    MODE_izx,
    MODE_izy,
    MODE_abs,
    MODE_abx,
    MODE_aby,
    MODE_ind,
} mode;

/// '%' stands for the number after the opcode.
static const struct {
    unsigned bytes;
    const char *text, *meaning;
} modes[] = {
    [MODE_none] = {0, "", ""},
    [MODE_acc] = {0, " A", "A"},
    [MODE_imm] = {1, " #$%", "%"},
    [MODE_rel] = {1, " $%", "%"},
    [MODE_zpg] = {1, " $%", "the byte at %"},
    [MODE_zpx] = {1, " $%,X", "the byte at %+X"},
    [MODE_zpy] = {1, " $%,Y", "the byte at %+Y"},
    [MODE_izx] = {1, " ($%,X)", "the byte that the word at %+X points to"},
    [MODE_izy] = {1, " ($%),Y", "the byte Y past where the word at % points"},
    [MODE_abs] = {2, " $%", "the byte at %"},
    [MODE_abx] = {2, " $%,X", "the byte at %+X"},
    [MODE_aby] = {2, " $%,Y", "the byte at %+Y"},
    [MODE_ind] = {2, " ($%)", "the address in the word at %"},
};

typedef struct operation {
    const char *name;
    const char *meaning; ///< '@' stands for the operand, and '%' for its number alone.
    mode mode;           ///< Where the matrix gives none.
    instruction_flow flow;
    int pushes; ///< Bytes; negative if it pulls them.
    /// The registers that a store mixes with the high half of its address.
    bool mixes_a, mixes_x, mixes_y;
} operation;

#define OP(id, text, ...) static const operation op_##id = {.name = text, .meaning = __VA_ARGS__};
#define ODD(id, text, does) OP(id, text, does " (undocumented)")
#define IF(id, text, condition) OP(id, text, "Jump to % if " condition, MODE_rel, FLOW_JUMP)
#define MIXES(id, text, value, ...) \
    OP(id, text, "Put " value " into @, mixed with its address (undocumented)", __VA_ARGS__)

// clang-format off
OP(lda, "LDA", "Put @ into A")
OP(ldx, "LDX", "Put @ into X")
OP(ldy, "LDY", "Put @ into Y")
OP(sta, "STA", "Copy A into @")
OP(stx, "STX", "Copy X into @")
OP(sty, "STY", "Copy Y into @")
OP(tax, "TAX", "Copy A into X")
OP(tay, "TAY", "Copy A into Y")
OP(txa, "TXA", "Copy X into A")
OP(tya, "TYA", "Copy Y into A")
OP(tsx, "TSX", "Copy the stack pointer into X")
OP(txs, "TXS", "Copy X into the stack pointer")
OP(pha, "PHA", "Put A on the stack", .pushes = 1)
OP(php, "PHP", "Put the flags on the stack", .pushes = 1)
OP(pla, "PLA", "Take A from the stack", .pushes = -1)
OP(plp, "PLP", "Take the flags from the stack", .pushes = -1)

OP(adc, "ADC", "Add @ and the carry to A")
OP(sbc, "SBC", "Take @ from A, and 1 more if the carry is clear")
OP(and, "AND", "Keep only the bits of A that are set in @")
OP(eor, "EOR", "Flip the bits of A that are set in @")
OP(ora, "ORA", "Set the bits of A that are set in @")
OP(bit, "BIT", "Test @: zero if it shares no bit with A; N and V get its top bits")
OP(cmp, "CMP", "Compare A with @: zero if equal, carry unless A is less")
OP(cpx, "CPX", "Compare X with @: zero if equal, carry unless X is less")
OP(cpy, "CPY", "Compare Y with @: zero if equal, carry unless Y is less")
OP(asl, "ASL", "Shift the bits of @ left, which doubles it")
OP(lsr, "LSR", "Shift the bits of @ right, which halves it")
OP(rol, "ROL", "Rotate the bits of @ left, through the carry")
OP(ror, "ROR", "Rotate the bits of @ right, through the carry")
OP(inc, "INC", "Add 1 to @")
OP(incx, "INX", "Add 1 to X")
OP(incy, "INY", "Add 1 to Y")
OP(dec, "DEC", "Take 1 from @")
OP(decx, "DEX", "Take 1 from X")
OP(decy, "DEY", "Take 1 from Y")

OP(rest, "NOP", "Do nothing")
OP(clc, "CLC", "Clear the carry")
OP(sec, "SEC", "Set the carry")
OP(clv, "CLV", "Clear the overflow flag")
OP(cli, "CLI", "Allow interrupts")
OP(sei, "SEI", "Forbid interrupts")
OP(cld, "CLD", "Add and subtract in binary from now on")
OP(sed, "SED", "Add and subtract in decimal from now on")

IF(bpl, "BPL", "the result was not negative")
IF(bmi, "BMI", "the result was negative")
IF(bvc, "BVC", "the overflow flag is clear")
IF(bvs, "BVS", "the overflow flag is set")
IF(bcc, "BCC", "the carry is clear")
IF(bcs, "BCS", "the carry is set")
IF(bne, "BNE", "the result was not zero")
IF(beq, "BEQ", "the result was zero")
OP(jmp, "JMP", "Jump to %", MODE_abs, FLOW_JUMP)
OP(jmp_indirect, "JMP", "Jump to @", MODE_ind, FLOW_COMPUTED_JUMP)
OP(jsr, "JSR", "Call the routine at %", MODE_abs, FLOW_CALL, 2)
OP(brk, "BRK", "Break off: call the interrupt handler", MODE_none, FLOW_CALL, 3)
OP(rts, "RTS", "Return to the caller", MODE_none, FLOW_RETURN, -2)
OP(rti, "RTI", "Return from an interrupt", MODE_none, FLOW_RETURN, -3)

ODD(nop, "NOP", "Read @ and ignore it")
ODD(jam, "JAM", "Stop until a reset")
ODD(slo, "SLO", "ASL and then ORA on @")
ODD(rla, "RLA", "ROL and then AND on @")
ODD(sre, "SRE", "LSR and then EOR on @")
ODD(rra, "RRA", "ROR and then ADC on @")
ODD(dcp, "DCP", "DEC and then CMP on @")
ODD(isc, "ISC", "INC and then SBC on @")
ODD(sax, "SAX", "Put A AND X into @")
ODD(lax, "LAX", "Put @ into A and X")
ODD(las, "LAS", "Put S AND @ into A, X and S")
ODD(lxa, "LXA", "Put @, mixed with A, into A and X")
ODD(ane, "ANE", "Put X AND @, mixed with A, into A")
ODD(anc, "ANC", "AND A with @, and copy its top bit into the carry")
ODD(alr, "ALR", "AND A with @, and shift it right")
ODD(arr, "ARR", "AND A with @, and rotate it right")
ODD(sbx, "SBX", "Put A AND X, less @, into X")
MIXES(sha_izy, "SHA", "A AND X", MODE_izy, .mixes_a = true, .mixes_x = true)
MIXES(sha_aby, "SHA", "A AND X", MODE_aby, .mixes_a = true, .mixes_x = true)
MIXES(tas, "TAS", "A AND X into S, and", MODE_aby, .mixes_a = true, .mixes_x = true)
MIXES(shx, "SHX", "X", MODE_aby, .mixes_x = true)
MIXES(shy, "SHY", "Y", MODE_abx, .mixes_y = true)
// clang-format on

#define READ(opcode, op, how) [0x##opcode] = {&op_##op, MODE_##how, true, false},
#define WRITE(opcode, op, how) [0x##opcode] = {&op_##op, MODE_##how, false, true},
#define MODIFY(opcode, op, how) [0x##opcode] = {&op_##op, MODE_##how, true, true},
#define IMPLIED(opcode, op) [0x##opcode] = {&op_##op, MODE_none, false, false},
#define BRANCH IMPLIED
#define OWN IMPLIED
#define ON(opcode, op, name) ON_##name(opcode, op)
#define ON_a(opcode, op) MODIFY(opcode, op, acc)
#define ON_x(opcode, op) IMPLIED(opcode, op##x)
#define ON_y(opcode, op) IMPLIED(opcode, op##y)

static const struct cell {
    const operation *operation;
    mode mode;
    bool reads, writes;
} matrix[256] = {
#include "cores/mos6502_opcodes.inc"
};

/// The second byte comes from the same page.
static uint16_t read_pointer(const memory_view *memory, uint16_t low, instruction *in) {
    uint16_t high = (low & 0xFF00) | (uint8_t)(low + 1);
    instruction_touch(in, low, false);
    instruction_touch(in, high, false);
    return memory->peek(memory, low) | memory->peek(memory, high) << 8;
}

/// The operand's address, before an index that can carry is added.
static uint16_t base_of(const mos6502 *cpu, const memory_view *memory, mode how, uint16_t number,
                        instruction *in) {
    if (how == MODE_zpx || how == MODE_zpy || how == MODE_izx)
        number = (uint8_t)(number + (how == MODE_zpy ? cpu->y : cpu->x));
    bool indirect = how == MODE_izx || how == MODE_izy || how == MODE_ind;
    return indirect ? read_pointer(memory, number, in) : number;
}

static void touch_operand(const mos6502 *cpu, const struct cell *cell, mode how, uint16_t base,
                          instruction *in) {
    const operation *op = cell->operation;
    uint16_t address = base + (how == MODE_abx                      ? cpu->x
                               : how == MODE_aby || how == MODE_izy ? cpu->y
                                                                    : 0);
    bool mixes = op->mixes_x || op->mixes_y;
    if (mixes && (address ^ base) >> 8) {
        uint8_t value = (op->mixes_a ? cpu->a : 0xFF) & (op->mixes_x ? cpu->x : cpu->y);
        address = (value & ((base >> 8) + 1)) << 8 | (address & 0xFF);
    }
    if (cell->reads)
        instruction_touch(in, address, false);
    if (cell->writes || mixes)
        instruction_touch(in, address, true);
}

static void say_number(char *text, size_t size, mode how, uint16_t number) {
    instruction_say(text, size, "%0*X", how == MODE_rel ? 4 : 2 * modes[how].bytes, number);
}

static void say(char *text, size_t size, const char *pattern, mode how, uint16_t number) {
    for (; *pattern; pattern++) {
        if (*pattern == '%')
            say_number(text, size, how, number);
        else
            instruction_say(text, size, "%c", *pattern);
    }
}

static void explain(instruction_words *words, const char *pattern, mode how, uint16_t number) {
    meaning_draft draft = {0};
    for (; *pattern; pattern++) {
        if (*pattern == '@') {
            instruction_words operand = {0};
            explain(&operand, modes[how].meaning, how, number);
            phrase_copy(meaning_add_operand(&draft), sizeof *draft.operands, operand.phrase);
        } else if (*pattern == '%') {
            say_number(meaning_add_operand(&draft), sizeof *draft.operands, how, number);
        } else {
            instruction_say(draft.code, sizeof draft.code, "%c", *pattern);
        }
    }
    meaning_finish(&draft, words);
}

instruction mos6502_decode(const mos6502 *cpu, const memory_view *memory, uint16_t address,
                           instruction_words *words) {
    const struct cell *cell = &matrix[memory->peek(memory, address)];
    const operation *op = cell->operation;
    mode how = cell->mode ? cell->mode : op->mode;
    instruction in = {.length = 1 + modes[how].bytes, .flow = op->flow};
    uint16_t number = 0;
    for (unsigned i = modes[how].bytes; i; i--)
        number = number << 8 | memory->peek(memory, address + i);
    if (how == MODE_rel)
        number = address + in.length + (int8_t)number;

    in.target = op == &op_brk ? read_pointer(memory, MOS6502_IRQ, &in)
                              : base_of(cpu, memory, how, number, &in);
    if (how >= MODE_zpg)
        touch_operand(cpu, cell, how, in.target, &in);
    for (int i = 0; i < op->pushes; i++)
        instruction_touch(&in, STACK | (uint8_t)(cpu->s - i), true);
    for (int i = 1; i <= -op->pushes; i++)
        instruction_touch(&in, STACK | (uint8_t)(cpu->s + i), false);

    if (words) {
        *words = (instruction_words){0};
        say(words->text, sizeof words->text, op->name, how, number);
        say(words->text, sizeof words->text, modes[how].text, how, number);
        explain(words, op->meaning, how, number);
    }
    return in;
}
