; BASIC as a program at 0000, for the machines whose Monitor has the entries of the Radio-86RK's.
; Starting it keeps the program that follows it in memory.
;
; The machine's file includes this one, adds its own routines, and closes with end_of_basic. Beside
; what cells.inc lists it gives MONITOR_ENTRY, HOME_PLACE (what GET_CURSOR gives at the top left), the
; macros speaker_up and speaker_down, and what shapes.asm needs.

GET_KEY         equ     0F803h
PUT_CHARACTER   equ     0F809h
KEY_DOWN        equ     0F81Bh
GET_CURSOR      equ     0F81Eh
NO_KEY_FROM     equ     0FEh            ; KEY_DOWN gives this for RUS/LAT, and FF for none

BELL            equ     07h
LF              equ     0Ah
CR              equ     0Dh
ESCAPE          equ     1Bh
CLEAR_CODE      equ     1Fh
BREAK_KEY       equ     03h
BACK_KEY        equ     08h
FORWARD_KEY     equ     18h
SCREEN_COLUMNS  equ     64
SCREEN_ROWS     equ     25
LAST_ZONE       equ     48
FIRST_INK       equ     1

USR_JUMP        equ     0048h
POINTERS        equ     0050h
WORK            equ     0100h
INTERPRETER     equ     0600h
PROGRAM         equ     2C00h
STACK_FLOOR     equ     0
FIRST_STRING_SPACE equ  1000

        include "cells.inc"

; A saved program begins with a jump to BASIC, so that it can be started like any other file.
SAVED_START     equ     PROGRAM - 3
end_of_basic macro
        if      $ > SAVED_START
        .error  BASIC has grown into its program
        endif
        ds      SAVED_START - $
        jp      0
        dw      0
        endm

        org     0
        jp      greet
        ds      INTERPRETER - $

greet:  ld      sp, MEMORY_END
        call    say
        db      CLEAR_CODE, "MASHZAL BASIC", CR, LF, 0
        jp      start_basic

        include "scanner.asm"
        include "keywords.asm"
        include "editor.asm"
        include "program.asm"
        include "control.asm"
        include "expression.asm"
        include "variables.asm"
        include "strings.asm"
        include "arithmetic.asm"
        include "decimal.asm"
        include "functions.asm"
        include "constants.asm"
        include "input_output.asm"
        include "drawing.asm"
        include "circle.asm"
        include "shapes.asm"

do_monitor      equ     MONITOR_ENTRY
do_merge        equ     bad_argument
do_vpoke        equ     bad_argument
fn_vpeek        equ     bad_argument
await_key       equ     GET_KEY

do_load:
        jp      do_cload
do_save:
        jp      do_csave

take_back:
        call    say
        db      BACK_KEY, " ", BACK_KEY, 0
        ret

do_beep:
        ld      a, BELL
        jp      put_character

do_cls: ld      a, CLEAR_CODE
put_character:
        push    bc
        ld      c, a
        call    PUT_CHARACTER
        pop     bc
        ret

key_now:
        call    KEY_DOWN
        cp      NO_KEY_FROM
        ret     c
        xor     a
        ret

break_pressed:
        call    KEY_DOWN
        cp      BREAK_KEY
        ret

print_column:
cursor_place:
        call    GET_CURSOR
        ld      de, -HOME_PLACE
        add     hl, de
        ret

; LOCATE [column][, row]. A third argument is passed over.
do_locate:
        call    cursor_place
        call    read_place
        call    say
        db      ESCAPE, "Y", 0
        ld      a, h
        ld      e, SCREEN_ROWS - 1
        call    put_coordinate
        ld      a, l
        ld      e, SCREEN_COLUMNS - 1
        call    put_coordinate
        jp      next_optional_byte

put_coordinate:                         ; A, or E if that is less
        call    at_most_length
        add     a, " "
        jp      put_character

; COLOR [ink]. The background and the palette are passed over.
do_color:
        ld      hl, INK
        ld      e, (hl)
        call    optional_byte
        ld      (INK), a
        call    next_optional_byte
        jp      next_optional_byte

; SOUND period, length: half a wave is that many turns, and the whole tone 256 times length.
do_sound:
        call    byte_expression
        push    af
        call    next_byte_expression
        ld      d, a
        ld      e, 255
        pop     bc
sound_wave:
        speaker_up
        call    hold_speaker
        speaker_down
        call    nz, hold_speaker
        jp      nz, sound_wave
        ret

; Waits B turns, and counts them off DE. Sets the zero flag when that has run out.
hold_speaker:
        ld      c, b
hold_turn:
        dec     de
        ld      a, d
        or      e
        ret     z
        dec     c
        jp      nz, hold_turn
        or      a
        ret
