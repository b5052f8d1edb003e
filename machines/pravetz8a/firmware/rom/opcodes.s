; The instruction set, for the disassembler and the assembler.

; FORMAT says how an operand is written. Its low two bits are the operand's size.
SIZE_BITS       = %00000011
THEN_Y          = %00000100     ; ,Y
THEN_BRACKET    = %00001000     ; )
THEN_X          = %00010000     ; ,X
IMMEDIATE       = %00100000     ; #$
INDIRECT        = %01000000     ; ($
DIRECT          = %10000000     ; $
RELATIVE        = %10011101     ; a branch; no other format has both indexes

; The formats of the columns below.
COLUMN_0  = 0
COLUMN_1  = IMMEDIATE | 1
COLUMN_2  = DIRECT | 1
COLUMN_3  = DIRECT | THEN_X | 1
COLUMN_4  = DIRECT | THEN_Y | 1
COLUMN_5  = DIRECT | 2
COLUMN_6  = DIRECT | THEN_X | 2
COLUMN_7  = DIRECT | THEN_Y | 2
COLUMN_8  = INDIRECT | THEN_X | THEN_BRACKET | 1
COLUMN_9  = INDIRECT | THEN_BRACKET | THEN_Y | 1
COLUMN_10 = INDIRECT | THEN_BRACKET | 2
COLUMN_11 = RELATIVE

__ = -1

; Notes one mnemonic's opcodes, from column number `column` on, for the tables at the end.
.macro note_opcodes column, opcode, o1, o2, o3, o4, o5, o6, o7, o8, o9, o10, o11
    .ifblank opcode
        .exitmacro
    .endif
    .if opcode <> __
        .ident(.sprintf("NAME_OF_%02X", opcode)) = * - mnemonics
        .ident(.sprintf("FORMAT_OF_%02X", opcode)) = .ident(.sprintf("COLUMN_%d", column))
    .endif
    note_opcodes column + 1, o1, o2, o3, o4, o5, o6, o7, o8, o9, o10, o11
.endmacro

.macro mnemonic name, o0, o1, o2, o3, o4, o5, o6, o7, o8, o9, o10, o11
    note_opcodes 0, o0, o1, o2, o3, o4, o5, o6, o7, o8, o9, o10, o11
    .byte name
.endmacro

; A byte for each opcode: what was noted under this prefix, or 0.
.macro opcode_table prefix
    .repeat 256, opcode
        .ifdef .ident(.sprintf("%s_%02X", prefix, opcode))
            .byte .ident(.sprintf("%s_%02X", prefix, opcode))
        .else
            .byte 0
        .endif
    .endrepeat
.endmacro

room ROOM_INNER

mnemonics:
    .byte "???"
;                   none #n   z    z,X  z,Y  a    a,X  a,Y  (,X) (),Y (a)  branch
    mnemonic "ADC",  __, $69, $65, $75,  __, $6D, $7D, $79, $61, $71
    mnemonic "AND",  __, $29, $25, $35,  __, $2D, $3D, $39, $21, $31
    mnemonic "ASL", $0A,  __, $06, $16,  __, $0E, $1E
    mnemonic "BCC",  __,  __,  __,  __,  __,  __,  __,  __,  __,  __,  __, $90
    mnemonic "BCS",  __,  __,  __,  __,  __,  __,  __,  __,  __,  __,  __, $B0
    mnemonic "BEQ",  __,  __,  __,  __,  __,  __,  __,  __,  __,  __,  __, $F0
    mnemonic "BIT",  __,  __, $24,  __,  __, $2C
    mnemonic "BMI",  __,  __,  __,  __,  __,  __,  __,  __,  __,  __,  __, $30
    mnemonic "BNE",  __,  __,  __,  __,  __,  __,  __,  __,  __,  __,  __, $D0
    mnemonic "BPL",  __,  __,  __,  __,  __,  __,  __,  __,  __,  __,  __, $10
    mnemonic "BRK", $00
    mnemonic "BVC",  __,  __,  __,  __,  __,  __,  __,  __,  __,  __,  __, $50
    mnemonic "BVS",  __,  __,  __,  __,  __,  __,  __,  __,  __,  __,  __, $70
    mnemonic "CLC", $18
    mnemonic "CLD", $D8
    mnemonic "CLI", $58
    mnemonic "CLV", $B8
    mnemonic "CMP",  __, $C9, $C5, $D5,  __, $CD, $DD, $D9, $C1, $D1
    mnemonic "CPX",  __, $E0, $E4,  __,  __, $EC
    mnemonic "CPY",  __, $C0, $C4,  __,  __, $CC
    mnemonic "DEC",  __,  __, $C6, $D6,  __, $CE, $DE
    mnemonic "DEX", $CA
    mnemonic "DEY", $88
    mnemonic "EOR",  __, $49, $45, $55,  __, $4D, $5D, $59, $41, $51
    mnemonic "INC",  __,  __, $E6, $F6,  __, $EE, $FE
    mnemonic "INX", $E8
    mnemonic "INY", $C8
    mnemonic "JMP",  __,  __,  __,  __,  __, $4C,  __,  __,  __,  __, $6C
    mnemonic "JSR",  __,  __,  __,  __,  __, $20
    mnemonic "LDA",  __, $A9, $A5, $B5,  __, $AD, $BD, $B9, $A1, $B1
    mnemonic "LDX",  __, $A2, $A6,  __, $B6, $AE,  __, $BE
    mnemonic "LDY",  __, $A0, $A4, $B4,  __, $AC, $BC
    mnemonic "LSR", $4A,  __, $46, $56,  __, $4E, $5E
    mnemonic "NOP", $EA
    mnemonic "ORA",  __, $09, $05, $15,  __, $0D, $1D, $19, $01, $11
    mnemonic "PHA", $48
    mnemonic "PHP", $08
    mnemonic "PLA", $68
    mnemonic "PLP", $28
    mnemonic "ROL", $2A,  __, $26, $36,  __, $2E, $3E
    mnemonic "ROR", $6A,  __, $66, $76,  __, $6E, $7E
    mnemonic "RTI", $40
    mnemonic "RTS", $60
    mnemonic "SBC",  __, $E9, $E5, $F5,  __, $ED, $FD, $F9, $E1, $F1
    mnemonic "SEC", $38
    mnemonic "SED", $F8
    mnemonic "SEI", $78
    mnemonic "STA",  __,  __, $85, $95,  __, $8D, $9D, $99, $81, $91
    mnemonic "STX",  __,  __, $86,  __, $96, $8E
    mnemonic "STY",  __,  __, $84, $94,  __, $8C
    mnemonic "TAX", $AA
    mnemonic "TAY", $A8
    mnemonic "TSX", $BA
    mnemonic "TXA", $8A
    mnemonic "TXS", $9A
    mnemonic "TYA", $98
mnemonics_end:

; The signs around an operand's number, in order, and the bit of FORMAT that stands for each.
marks:
    .byte "#("
marks_after:
    .byte "X)Y"
mark_bits:
    .byte IMMEDIATE, INDIRECT, THEN_X, THEN_BRACKET, THEN_Y

room ROOM_OPCODES

; Where in `mnemonics` each opcode's name starts.
opcode_names:
    opcode_table "NAME_OF"
opcode_formats:
    opcode_table "FORMAT_OF"
