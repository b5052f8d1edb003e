; The cold start, and the warm start that Ц with the reset key asks for.

SYSTEM_PINS     equ     88h             ; all outputs but the high half of port C
KEYBOARD_PINS   equ     8Ah             ; the same, but port B is an input
FIRST_PALETTE   equ     8Fh             ; black, blue, green and red, with the sound on
WARM_LINE       equ     0DFh            ; selects the line of Ц, whose bit is the highest

reset:  ld      a, SYSTEM_PINS
        output  SYSTEM_MODE
        ld      a, VIDEO_OFF
        output  SYSTEM
        ld      a, FIRST_PALETTE
        output  PALETTE
        ld      a, KEYBOARD_PINS
        output  KEYBOARD_MODE
        ld      sp, VECTORS
        ld      a, WARM_LINE
        output  MAIN_LINES
        in      a, (MAIN_KEYS)
        rlca
        jp      nc, warm_reset

        ld      hl, default_start
        call    set_up
        ld      hl, banner
        call    print_string
        ld      hl, greeting
        call    print_string
        jp      cold_basic

; Memory below B000 and the start's address are kept.
warm_reset:
        ld      hl, (VECTORS + 1)
        call    set_up
await_release:
        call    any_key
        jp      nz, await_release
        jp      WARM_START

; Makes system RAM and the screen anew, with HL as the address of the warm start.
STACK_ROOM      equ     32
set_up: push    hl
        ld      hl, FONT
        ld      de, rom_font
        ld      bc, FONT_BYTES
        call    copy
        ld      bc, VECTORS - STACK_ROOM - (FONT + FONT_BYTES)
        ld      e, 0
        call    fill
        ld      hl, VECTORS
        ld      de, first_vectors
        ld      bc, first_vectors_end - first_vectors
        call    copy
        pop     hl
        ld      (VECTORS + 1), hl
        ld      a, 0FFh
        ld      (KEY_CLICK), a
        ld      a, BLUE_INK
        ld      (BORDER), a
        ld      a, 1
        ld      (PAGE_LEFT), a
        ld      a, 0B8h
        ld      (PRINTER_7_BIT), a
        jp      clear

first_vectors:
        jp      default_start
        jp      0E800h
        jp      0E843h
        jp      0DF68h
        jp      0E236h
        jp      0E222h
        jp      0E888h
first_vectors_end:

greeting:
        db      CR, "BUILT-IN BASIC", CR, LF, 0
