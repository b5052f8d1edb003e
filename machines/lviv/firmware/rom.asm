; The built-in firmware of the PK-01 Lviv: 16 KB at C000.
;
; This is 8080 code in Zilog's notation. Programs call the original's routines at fixed addresses,
; and may lean on whatever those leave in the registers. So each routine here leaves the same, and
; its comment says what that is; registers that it does not name are kept.
;
; The fixed addresses hold only jumps, and the routines lie from F070 on. BASIC fills the room
; between the lower ones.

        include "hardware.inc"

; Moves on to a fixed address.
pin     macro   address
        if      ($ - 1) > (address - 1)
        .error  The code before this address has grown too long
        endif
        ds      address - $, 0FFh
        endm

entry   macro   address, routine
        pin     address
        jp      routine
        endm

; BASIC's memory and keys.
USR_JUMP        equ     0048h
POINTERS        equ     0243h
WORK            equ     0700h
PROGRAM         equ     1723h
MEMORY_END      equ     FONT
STACK_FLOOR     equ     VIDEO_END
FIRST_STRING_SPACE equ  50
LAST_ZONE       equ     224
FIRST_INK       equ     0
BREAK_KEY       equ     07h             ; F0
BACK_KEY        equ     1Ah
FORWARD_KEY     equ     19h

        include "cells.inc"

        org     0C000h
        jp      reset

        include "scanner.asm"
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

default_start:  equ     0D7D9h
        entry   default_start, warm_basic

        include "keywords.asm"
        include "input_output.asm"

        entry   0DD94h, load_code

        pin     0DE54h
; What SET_PALETTE sends to the port: a row for each background, a column for each palette.
palettes:
        db      08Fh, 08Eh, 08Dh, 08Ch, 0CAh, 0C8h, 0D3h, 08Fh
        db      085h, 084h, 09Fh, 09Eh, 0C3h, 0C1h, 0DAh, 085h
        db      08Ah, 088h, 093h, 0CFh, 0CEh, 0CDh, 0CCh, 08Ah
        db      083h, 081h, 09Ah, 0C5h, 0C4h, 0DFh, 0DEh, 083h
        db      0FFh, 0FEh, 0E5h, 0E4h, 0BAh, 0B8h, 0A3h, 0FFh
        db      0F5h, 0F4h, 0EFh, 0EEh, 0B3h, 0B1h, 0AAh, 0F5h
        db      0F3h, 0F1h, 0EAh, 0AFh, 0AEh, 0B5h, 0B4h, 0F3h
        db      0FAh, 0F8h, 0E3h, 0BDh, 0BCh, 0BFh, 0BEh, 0FAh

        entry   0DF68h, print_character

        include "basic_tape.asm"

        pin     0E067h
banner: db      "MASHZAL  ", 70h, 6Bh, "-01 '", 6Ch, 78h, 77h, "I", 77h, "'", 0 ; ПК-01 'ЛЬВIВ'

        entry   0E11Fh, copy
        entry   0E12Ah, fill
        entry   0E222h, print_to_both
        entry   0E236h, send_to_printer

        include "basic.asm"

        entry   0E425h, compare
        entry   0E42Bh, write_leader
        entry   0E437h, write_byte
        entry   0E443h, find_header
        entry   PRINT_TEXT, print_string
; The board's fast tape watches these two, so the firmware too calls them by these addresses.
READ_BYTE       equ     0E4BEh
FIND_LEADER     equ     0E4D0h
        entry   READ_BYTE, hear_byte
        entry   FIND_LEADER, hear_leader
        entry   0E50Bh, load_basic
        entry   0E627h, dump_screen

        include "basic_text.asm"

        entry   0E800h, obey_keys
        entry   0E843h, wait_for_key
        entry   0E888h, any_key

        include "drawing.asm"
        include "circle.asm"

        entry   0EBA5h, clear_field
        entry   0EBBCh, clear_video
        entry   0EBD0h, clear
        entry   0EBE4h, home

; The glyphs from 1E on must start at ECF0.
        pin     0EC00h
rom_font:
        incbin  "lviv_font.bin"
FONT_BYTES      equ     $ - rom_font

        entry   0F020h, erase_dot
        entry   0F067h, dot_address

        pin     0F070h
        include "start.asm"
        include "keyboard.asm"
        include "console.asm"
        include "printer.asm"
        include "sound.asm"
        include "utilities.asm"

        pin     0F800h
        rept    7, vector
        jp      VECTORS + 3 * vector    ; F800 to F812
        endm
        jp      print_checksum          ; F815
        jp      dot_address             ; F818
        jp      beep                    ; F81B
        jp      play_tone               ; F81E
        jp      plot_dot                ; F821
        jp      draw_line               ; F824
        jp      draw_box                ; F827
        jp      fill_box                ; F82A
        jp      move_cursor             ; F82D
        jp      paint                   ; F830
        jp      choose_palette          ; F833
        jp      clear                   ; F836

        include "graphics.asm"
        include "paint.asm"
        include "tape.asm"
        include "monitor.asm"

        entry   0FFD1h, print_word
        entry   0FFD6h, print_byte
        pin     0                       ; the end of the ROM
