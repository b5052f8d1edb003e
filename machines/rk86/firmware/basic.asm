; BASIC for the Radio-86RK. Its dots are the quarters of the text's cells.

MONITOR_ENTRY   equ     0F86Ch
READ_BLOCK      equ     0F824h
WRITE_BLOCK     equ     0F827h
SUM_BLOCK       equ     0F82Ah

MEMORY_END      equ     7600h
TEXT_START      equ     77C2h
ROW_BYTES       equ     78
HOME_PLACE      equ     0308h
DOTS_ACROSS     equ     128
DOTS_DOWN       equ     50

speaker_up macro
        ei
        endm

speaker_down macro
        di
        endm

        include "in_ram.asm"

ALL_QUARTERS    equ     17h
quarters:                               ; left and right at the top, then at the bottom
        db      01h, 02h, 10h, 04h

; A cell that holds a character counts as empty.
find_dot:
        ld      a, l
        rra
        ld      c, a
        ld      a, e
        rra
        ld      a, l
        rla
        and     3
        push    de
        ld      e, a
        ld      hl, quarters
        add     hl, de
        ld      b, (hl)
        ld      a, c
        and     7Fh
        ld      e, ROW_BYTES
        call    times_byte
        pop     de
        ld      a, e
        or      a
        rra
        ld      e, a
        add     hl, de
        ld      de, TEXT_START
        add     hl, de
        ld      a, (hl)
        and     0FFh - ALL_QUARTERS
        ld      a, (hl)
        ret     z
        xor     a
        ret

; Until DEF USR, USR(address) calls that address and gives A, as in this machine's other BASICs.
first_usr:
        call    load_number
        call    to_word
        ld      hl, usr_returned
        push    hl
        ex      de, hl
        jp      (hl)
usr_returned:
        call    from_byte
        ld      hl, OPERAND
        jp      store_number

; A block on tape has no name, so one that is given is passed over.
pass_name:
        call    current
        ret     z
        jp      string_expression

do_csave:
        call    pass_name
        ld      hl, (VARIABLES)
        dec     hl
        ex      de, hl
        ld      hl, SAVED_START
        jp      write_summed_block

do_cload:
        call    pass_name
        call    read_checked_block
        jp      z, program_changed
        call    erase_program
        call    link_lines
        call    forget_variables
        jp      file_error

; BSAVE name, first, last
do_bsave:
        call    pass_name
        call    next_word_expression
        push    de
        call    next_word_expression
        pop     hl
write_summed_block:
        push    hl
        call    SUM_BLOCK
        pop     hl
        jp      WRITE_BLOCK

do_bload:
        call    pass_name
        call    read_checked_block
        ret     z
        jp      file_error

; Sets the zero flag if the block's sum is right.
read_checked_block:
        ld      hl, 0
        call    READ_BLOCK
        push    bc
        call    SUM_BLOCK
        pop     hl
        ld      d, b
        ld      e, c
        jp      compare_words

        end_of_basic
