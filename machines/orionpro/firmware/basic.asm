; BASIC for the Orion-Pro, as an ORDOS program of its Orion-128 mode. Files go to the RAM disk B.

MONITOR_ENTRY   equ     0BFFDh          ; the shell
SET_RANGE       equ     0BFCAh
SET_NAME        equ     0BFD0h
SET_DRIVE       equ     0BFD6h
ERASE_FILE      equ     0BFEEh
WRITE_FILE      equ     0BFF7h
LOAD_FILE       equ     0BFFAh
NAME_BYTES      equ     8

MEMORY_END      equ     0B000h          ; below any ORDOS
SCREEN          equ     0C000h          ; columns of 256 bytes
SPEAKER         equ     0FFh
HOME_PLACE      equ     0
DOTS_ACROSS     equ     384
DOTS_DOWN       equ     256

speaker_up macro
        out     (SPEAKER), a
        endm

speaker_down macro
        speaker_up
        endm

        include "in_ram.asm"

        cell    FILE_NAME, NAME_BYTES + 1

first_usr       equ     bad_argument

find_dot:
        ld      a, e
        and     7
        ld      b, a
        inc     b
        ld      a, 1
find_bit:
        rrca
        djnz    find_bit
        ld      b, a
        ld      a, d
        rra
        ld      a, e
        rra
        rrca
        rrca
        and     3Fh
        add     a, high SCREEN
        ld      h, a
        ld      a, (hl)
        ret

read_file_name:
        call    string_expression
        ld      a, NAME_BYTES
        call    at_most_length
        or      a
        jp      z, bad_argument
        ld      h, b
        ld      l, c
        ld      c, a
        ld      de, FILE_NAME
        call    copy_bytes
        ld      a, " "
        ld      (de), a
        ld      a, "B"
        call    SET_DRIVE
        ld      hl, FILE_NAME
        jp      SET_NAME

do_csave:
        call    read_file_name
        ld      hl, SAVED_START
        ld      de, (VARIABLES)
        dec     de
        jp      save_range

; BSAVE name, first, last
do_bsave:
        call    read_file_name
        call    next_word_expression
        push    de
        call    next_word_expression
        pop     hl
        call    compare_words
        jp      z, save_range
        jp      nc, bad_argument
save_range:
        push    hl
        push    de
        call    ERASE_FILE
        pop     de
        pop     hl
        call    SET_RANGE
        call    WRITE_FILE
        or      a
        ret     z
        jp      file_error

do_cload:
        call    do_bload
        jp      program_changed

do_bload:
        call    read_file_name
        call    LOAD_FILE
        add     a, a                    ; the top bit only says that it is a program
        ret     z
        jp      file_error

        end_of_basic
