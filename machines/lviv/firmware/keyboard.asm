; The keyboard. A key's place is 8 times its line plus its bit; the small matrix has lines 8 to 11.

LINE_COUNT      equ     12
NO_KEY          equ     0FFh            ; as a place, or as the code of a shift

; Places.
LOWER_KEY       equ     3 * 8 + 3       ; НР
LAT_KEY         equ     3 * 8 + 5
RUS_KEY         equ     6 * 8 + 1
CONTROL_KEY     equ     6 * 8 + 2       ; СУ
UPPER_KEY       equ     7 * 8 + 0       ; ВР

; Bits of KEY_MODE.
LOWER           equ     01h
UPPER           equ     02h
CONTROL         equ     04h
MADE_CONTROL    equ     10h             ; the code came from СУ and a letter, not from a function key
RUSSIAN         equ     80h

; Codes.
CLEAR_CODE      equ     1Fh             ; СТР

; In scans, which come about 7 ms apart while a key is down.
FIRST_REPEAT    equ     110
NEXT_REPEAT     equ     5
SETTLE_TURNS    equ     500

key_codes:
        db      "678", 09h, 18h, "-09"
        db      "G[]", CR, LF, ":HZ"
        db      "ROL", RUB_OUT, ".", 5Ch, "VD"
        db      " B@", NO_KEY, "_", NO_KEY, "/,"
        db      CLEAR_CODE, 00h, 01h, "54321"
        db      "  JNEKUC"
        db      ";", NO_KEY, NO_KEY, "PAWYF"
        db      NO_KEY, "Q^XTIMS"
        db      05h, 04h, 03h, 02h, 0, 0, 0, 0
        db      06h, 07h, 15h, 12h, 0, 0, 0, 0
        db      08h, 13h, 14h, 16h, 0, 0, 0, 0
        db      19h, 1Ch, 1Ah, 1Dh

; F812. A = FF with sign and carry if any key is down; else A = 0 with the zero flag.
any_key:
        xor     a
        output  MAIN_LINES
        output  SMALL_MATRIX
        in      a, (MAIN_KEYS)
        inc     a
        jp      nz, some_key
        in      a, (SMALL_MATRIX)
        cpl
        and     0F0h
        jp      nz, some_key
        xor     a
        ld      (KEYS_SEEN), a
        ret
some_key:
        or      0FFh
        scf
        ret

; The zero flag is set if the down arrow, which breaks off printing and tape, is held. Changes A.
break_held:
        ld      a, 0F7h
        output  SMALL_MATRIX
        in      a, (SMALL_MATRIX)
        and     80h
        ret

; F806. Waits for a key and gives its code in A, with all flags clear. A key that stays down repeats.
wait_for_key:
        push    hl
        push    de
        push    bc
next_scan:
        call    any_key
        jp      z, next_scan
        ld      bc, SETTLE_TURNS
        call    delay
        call    scan
        call    read_shifts
        ld      hl, REPEAT_WAIT
        ld      a, b
        cp      NO_KEY
        jp      nz, new_key
        ld      a, (HELD_KEY)
        call    is_down
        jp      nc, next_scan
        dec     (hl)
        jp      nz, next_scan
        ld      (hl), NEXT_REPEAT
        jp      take_key
new_key:
        ld      (HELD_KEY), a
        ld      (hl), FIRST_REPEAT
take_key:
        ld      a, (KEY_CLICK)
        or      a
        call    nz, beep
        call    translate
        ld      a, 1
        or      a
        ld      a, b
        pop     bc
        pop     de
        pop     hl
        ret

; Fills KEY_LINES. B = the place of a key that has gone down since the last scan, or NO_KEY.
; Changes all registers.
scan:   ld      b, NO_KEY
        ld      de, 0FFFEh              ; a zero that walks along the lines
        ld      hl, KEY_LINES
scan_line:
        ld      a, e
        output  MAIN_LINES
        ld      a, d
        output  SMALL_MATRIX
        in      a, (SMALL_MATRIX)
        or      0Fh
        call    swap_halves
        ld      c, a
        in      a, (MAIN_KEYS)
        and     c
        cpl
        ld      c, a
        ld      a, (KEYS_SEEN)
        and     (hl)
        ld      (hl), c
        cpl
        and     c
        call    nz, note_new_keys
        ex      de, hl
        add     hl, hl
        inc     hl
        ex      de, hl
        inc     hl
        ld      a, l
        cp      low (KEY_LINES + LINE_COUNT)
        jp      nz, scan_line
        ld      a, 0FFh
        ld      (KEYS_SEEN), a
        ret

; A has the new keys of the line at HL. B = the place of one that is no shift. Changes A and C.
note_new_keys:
        push    de
        ld      d, a
        ld      a, l                    ; KEY_LINES starts a page
        add     a, a
        add     a, a
        add     a, a
        ld      c, a
next_new_key:
        ld      a, d
        or      a
        rra
        ld      d, a
        jp      nc, not_new
        ld      a, c
        call    code_of_key
        cp      NO_KEY
        jp      z, not_new
        ld      b, c
not_new:
        inc     c
        ld      a, d
        or      a
        jp      nz, next_new_key
        pop     de
        ret

; A = the plain code of the key whose place is in A.
code_of_key:
        push    hl
        ld      hl, key_codes
        call    add_to_hl
        ld      a, (hl)
        pop     hl
        ret

; Sets the carry if the key whose place is in A was down at the last scan. Changes A and DE.
is_down:
        ld      e, a
        rrca
        rrca
        rrca
        and     0Fh
        push    hl
        ld      h, high KEY_LINES
        ld      l, a
        ld      d, (hl)
        pop     hl
        ld      a, e
        and     7
        ld      e, a
        ld      a, d
shift_to_key:
        rrca
        dec     e
        jp      p, shift_to_key
        ret

; Brings KEY_MODE up to date with the last scan. Changes A, C, DE and HL.
read_shifts:
        ld      c, 0
        ld      hl, shift_keys
next_shift:
        ld      a, (hl)
        inc     hl
        call    is_down
        ld      a, c
        rla
        ld      c, a
        ld      a, l
        cp      low shift_keys_end
        jp      nz, next_shift
        ld      hl, KEY_MODE
        ld      a, c                    ; ЛАТ clears the alphabet's bit, and РУС sets it
        call    swap_halves
        cpl
        and     (hl)
        ld      d, a
        ld      a, c
        rlca
        rlca
        rlca
        or      d
        and     RUSSIAN
        ld      d, a
        ld      a, c
        and     CONTROL | UPPER | LOWER
        or      d
        ld      (hl), a
        ret

shift_keys:                             ; bits 4 to 0
        db      RUS_KEY, LAT_KEY, CONTROL_KEY, UPPER_KEY, LOWER_KEY
shift_keys_end:

; B = the code of HELD_KEY under KEY_MODE. Changes A and HL.
translate:
        ld      hl, KEY_MODE
        ld      a, (HELD_KEY)
        call    code_of_key
        ld      b, a
        cp      " " + 1
        ret     c
        cp      "@"
        jp      nc, translate_letter
        ld      a, (hl)
        and     UPPER
        ret     z
        ld      a, b
        xor     10h
        ld      b, a
        ret
translate_letter:
        ld      a, (hl)
        or      a
        jp      p, apply_control
        ld      a, b
        cp      "_"                     ; its Russian code would be RUB_OUT
        ld      b, " "
        ret     z
        or      20h
        ld      b, a
apply_control:
        ld      a, (hl)
        and     CONTROL
        ret     z
        ld      a, (hl)
        or      MADE_CONTROL
        ld      (hl), a
        ld      a, b
        and     1Fh
        ld      b, a
        ret

; F803. The same as F806, but carries out the function keys and then waits on. The flags are those
; of a comparison of A with CLEAR_CODE, or all clear after СУ and a letter.
obey_keys:
        call    wait_for_key
        push    bc
        ld      b, a
        ld      a, (KEY_MODE)
        and     MADE_CONTROL
        ld      a, b
        pop     bc
        ret     nz
        cp      FUNCTION_COUNT
        jp      c, obey_function
        cp      CLEAR_CODE
        ret     nz
        ld      a, FUNCTION_COUNT
obey_function:
        push    hl
        push    de
        push    bc
        call    call_function
        pop     bc
        pop     de
        pop     hl
        jp      obey_keys

call_function:
        ld      hl, functions
        add     a, a
        call    add_to_hl
        ld      a, (hl)
        inc     hl
        ld      h, (hl)
        ld      l, a
        jp      (hl)

functions:                              ; by code
        dw      green_scheme, blue_scheme, red_scheme, toggle_click
        dw      toggle_paging, printer_key, toggle_printer_only
FUNCTION_COUNT  equ     ($ - functions) / 2
        dw      clear

green_scheme:
        ld      bc, FIRST_PALETTE * 256 + 0
        jp      set_scheme
blue_scheme:
        ld      bc, 0D3h * 256 + 0
        jp      set_scheme
red_scheme:
        ld      bc, 0BDh * 256 + 2
set_scheme:                             ; B for the palette's port, C for the text
        ld      a, b
        output  PALETTE
        ld      a, c
        ld      (TEXT_COLOUR), a
        xor     a
        ld      (BORDER), a
        jp      clear

toggle_click:
        ld      hl, KEY_CLICK
        jp      toggle
toggle_paging:
        ld      hl, PAGING
        jp      toggle
toggle_printer_only:
        ld      hl, PRINTER_ONLY
toggle: ld      a, (hl)
        cpl
        ld      (hl), a
        ret

; ПЧ switches the printer, which a star below the text shows. With СУ it prints the screen.
PRINTER_STAR    equ     7B9Eh
printer_key:
        ld      a, (KEY_MODE)
        and     CONTROL
        jp      nz, dump_screen
        ld      a, (PRINTER_ON)
        xor     80h
        ld      (PRINTER_ON), a
        ld      c, "*"
        jp      m, show_star
        ld      c, " "
show_star:
        call    video_on
        call    text_ink
        ld      hl, PRINTER_STAR
        ld      e, 0
        call    draw_glyph
        jp      video_off
