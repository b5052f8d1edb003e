; BASIC, $D000-$F7FF. docs/reference/basic-pravetz.md describes the language.
;
; The entries cut this space into rooms, each named after the entry that it follows. No branch
; leads from one `room` line's code to another's, so each piece can move to any room with space.
;
; A routine that reads the program starts at the character under TEXT, and leaves TEXT at the first
; one that it did not use.

.include "cells.inc"

; BASIC keeps text as ASCII, which is the screen's code with bit 7 turned over.
.repeat $60, code
    .charmap $20 + code, $20 + code
.endrepeat

; Branches to anywhere.
.macro jump_unless branch, target
    branch * + 5
    jmp target
.endmacro
.define jeq jump_unless bne,
.define jne jump_unless beq,
.define jcc jump_unless bcs,
.define jcs jump_unless bcc,
.define jmi jump_unless bpl,

; Text whose last character has bit 7 set.
.macro marked text
    .repeat .strlen(text) - 1, i
        .byte .strat(text, i)
    .endrepeat
    .byte .strat(text, .strlen(text) - 1) | $80
.endmacro

.macro expect character
    lda #character
    jsr expect_character
.endmacro

.macro push_word cell
    lda cell+1
    pha
    lda cell
    pha
.endmacro

.macro pull_word cell
    pla
    sta cell
    pla
    sta cell+1
.endmacro

; Clears the carry if the first word is below the second.
.macro compare_words first, second
    lda first
    cmp second
    lda first+1
    sbc second+1
.endmacro

; These three are calls, to save space. They change A, X and Y.
.macro set_word to, from
    ldx #to
    ldy #from
    jsr copy_cells
.endmacro

.macro add_word to, from
    ldx #to
    ldy #from
    jsr add_cells
.endmacro

.macro subtract_word to, from
    ldx #to
    ldy #from
    jsr subtract_cells
.endmacro

; Adds A to a word. Changes X.
.macro advance_word cell
    ldx #cell
    jsr advance_cell
.endmacro

.include "entries.s"
.include "tokens.s"
.include "errors.s"
.include "constants.s"
.include "editor.s"
.include "control.s"
.include "expressions.s"
.include "variables.s"
.include "strings.s"
.include "arithmetic.s"
.include "functions.s"
.include "decimal.s"
.include "print.s"
.include "read.s"
.include "machine.s"
.include "hires.s"
