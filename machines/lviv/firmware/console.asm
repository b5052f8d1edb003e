; Text: 32 by 24 cells of 6 dots by 9. A cell is a byte and a half wide, so an odd column starts in
; the middle of a byte.

COLUMNS         equ     32
ROWS            equ     24
GLYPH_ROWS      equ     7
ROW_BYTES       equ     9 * LINE_BYTES
TEXT_HOME       equ     4408h
CURSOR_GLYPH    equ     1Fh

; Both change A alone, and keep the flags.
video_on:
        ld      a, 0
        output  SYSTEM
        ret
video_off:
        ld      a, VIDEO_OFF
        output  SYSTEM
        ret

; F809. Prints the character in C. A = 2; the flags are those of a comparison of CURSOR_HIDDEN with
; 0, or of equality after RUB_OUT and after a LF that does nothing.
print_character:
        push    hl
        push    de
        push    bc
        call    video_on
        call    obey_character
        call    video_off
        pop     bc
        pop     de
        pop     hl
        ret

obey_character:
        ld      hl, AFTER_CR
        ld      a, c
        cp      RUB_OUT
        jp      z, rub_out_last
        jp      nc, print_space
        cp      CR
        jp      z, carriage_return
        cp      LF
        jp      z, line_feed
        cp      CURSOR_GLYPH
        jp      nc, print_glyph
print_space:
        ld      c, " "
print_glyph:
        call    text_ink
        call    draw_at_cursor
        ld      hl, COLUMN
        ld      a, (hl)
        cp      COLUMNS - 1
        jp      z, next_row
        inc     (hl)
        and     1                       ; one byte on from an even column, two from an odd one
        inc     a
        call    shift_cursor
        jp      show_cursor

line_feed:
        ld      a, (hl)
        ld      (hl), 0
        or      a
        jp      z, lone_line_feed
        cp      a
        ret
lone_line_feed:                         ; keeps the column, unless it scrolls
        call    erase_cell
        jp      step_down
carriage_return:
        ld      (hl), 1
        call    erase_cell
next_row:
        ld      a, (COLUMN_BYTES)
        cpl
        inc     a
        call    shift_cursor
        xor     a
        ld      (COLUMN), a
step_down:
        ld      hl, ROW
        ld      a, (hl)
        cp      ROWS - 1
        jp      z, scroll
        inc     (hl)
        ld      de, ROW_BYTES
        call    add_to_cursor

; Draws the cursor unless it is hidden, and compares CURSOR_HIDDEN with 0, in A. If it draws,
; BC is as after draw_glyph, E = 0 and A = TEXT_COLOUR.
show_cursor:
        ld      a, (CURSOR_HIDDEN)
        cp      0
        ret     nz
        push    de
        ld      d, RED_INK
        ld      a, (TEXT_COLOUR)
        and     2
        jp      z, ink_chosen
        ld      d, GREEN_INK
ink_chosen:
        ld      c, CURSOR_GLYPH
        call    draw_at_cursor
        pop     de
        ld      e, 0
        ld      a, (TEXT_COLOUR)
        cp      a
        ret

rub_out_last:
        call    erase_cell
        call    step_back
        call    erase_cell
        call    show_cursor
        cp      a
        ret

LAST_COLUMN_BYTES       equ     (COLUMNS - 1) * 3 / 2
step_back:
        ld      hl, COLUMN
        ld      a, (hl)
        or      a
        jp      z, step_up
        dec     (hl)
        and     1
        sub     2
        jp      shift_cursor
step_up:
        ld      a, (ROW)
        or      a
        ret     z
        dec     a
        ld      (ROW), a
        ld      (hl), COLUMNS - 1
        ld      a, LAST_COLUMN_BYTES
        ld      (COLUMN_BYTES), a
        ld      de, LAST_COLUMN_BYTES - ROW_BYTES
        jp      add_to_cursor

; Moves the cursor along its row by A bytes, which may be negative. Changes A, DE and HL.
shift_cursor:
        ld      e, a
        ld      hl, COLUMN_BYTES
        add     a, (hl)
        ld      (hl), a
        ld      a, e
        rla
        sbc     a, a
        ld      d, a
add_to_cursor:
        ld      hl, (CURSOR)
        add     hl, de
        ld      (CURSOR), hl
        ret

; What scrolls is a byte wider than the field, and starts a line above the text.
SCROLL_TOP      equ     TEXT_HOME - LINE_BYTES - 1
SCROLL_BYTES    equ     FIELD_BYTES + 1
SCROLL_LINES    equ     210
LAST_ROW        equ     TEXT_HOME + (ROWS - 1) * ROW_BYTES
scroll: ld      a, (PAGING)
        or      a
        call    nz, turn_page
        ld      hl, SCROLL_TOP
        ld      de, SCROLL_TOP + ROW_BYTES
        ld      b, SCROLL_LINES
scroll_line:
        push    bc
        ld      c, SCROLL_BYTES / 3
scroll_some:
        rept    3
        ld      a, (de)
        ld      (hl), a
        inc     e
        inc     l
        endm
        dec     c
        jp      nz, scroll_some
        ld      bc, LINE_BYTES - SCROLL_BYTES
        add     hl, bc
        ex      de, hl
        add     hl, bc
        ex      de, hl
        pop     bc
        dec     b
        jp      nz, scroll_line
        ld      hl, LAST_ROW
        ld      (CURSOR), hl
        xor     a
        ld      (COLUMN), a
        dec     hl
        ld      b, ROW_BYTES / LINE_BYTES
        call    clear_lines
        jp      show_cursor

turn_page:
        ld      hl, PAGE_LEFT
        dec     (hl)
        ret     nz
        ld      (hl), ROWS - 1
        call    wait_for_key
        jp      video_on

; D = the ink of text. Changes A.
text_ink:
        ld      a, (TEXT_COLOUR)
        cp      1
        ld      d, GREEN_INK
        ret     c
        ld      d, BLUE_INK
        ret     z
        ld      d, RED_INK
        ret

erase_cell:
        call    text_ink
        ld      c, " "
draw_at_cursor:
        ld      hl, (CURSOR)
        ld      a, (COLUMN)
        ld      e, a

; Draws glyph C with ink D in the cell at HL, in column E. BC = the address of the glyph's last
; byte, which is not drawn. Changes A and E.
draw_glyph:
        push    hl
        push    hl
        ld      l, c
        ld      h, FONT / 8 / 256
        add     hl, hl
        add     hl, hl
        add     hl, hl
        ld      b, h
        ld      c, l
        pop     hl
glyph_row:
        ld      a, (bc)
        push    bc
        push    de
        call    draw_row
        ld      bc, LINE_BYTES - 1
        add     hl, bc
        pop     de
        pop     bc
        inc     bc
        ld      a, c
        and     7
        cp      GLYPH_ROWS
        jp      nz, glyph_row
        pop     hl
        ret

; Draws the six high bits of A, and moves HL on to the cell's second byte. Changes A, BC and E.
draw_row:
        ld      b, a
        ld      a, e
        rrca
        ld      a, b
        ld      bc, 0FFCCh              ; the cell's dots in its first byte and in its second
        jp      nc, row_aligned
        ld      bc, 33FFh
        rrca
        rrca
row_aligned:
        push    af
        and     0F0h
        call    draw_half
        inc     hl
        ld      b, c
        pop     af
        and     0Fh

; One half of A has four dots. Draws those that mask B lets through. Changes A and E.
draw_half:
        ld      e, a
        call    swap_halves
        or      e
        and     d
        xor     (hl)
        and     b
        xor     (hl)
        ld      (hl), a
        ret

; F82D. Moves the cursor to NEW_COLUMN and NEW_ROW, or as near as there is, but does not draw it.
; HL = its address, A = FF; the flags are zero and parity, and half carry unless in the top row.
move_cursor:
        push    de
        push    bc
        call    graphics_on
        ld      a, (CURSOR_HIDDEN)
        or      a
        call    z, erase_cell
        ld      a, (NEW_HIDDEN)
        ld      (CURSOR_HIDDEN), a
        ld      a, (NEW_COLUMN)
        ld      c, COLUMNS - 1
        call    at_most
        ld      b, a
        ld      a, (NEW_ROW)
        ld      c, ROWS - 1
        call    at_most
        ld      c, a
        call    place_cursor
        ld      a, c
        or      a
        jp      z, moved
        cp      a
moved:  pop     bc
        pop     de
        jp      graphics_off

at_most:
        cp      c
        ret     c
        ld      a, c
        ret

; Sets the cursor's cells for column B and row C. HL = its address. Changes A.
place_cursor:
        push    de
        ld      a, b
        ld      (COLUMN), a
        or      a
        rra
        add     a, b
        ld      (COLUMN_BYTES), a
        ld      hl, TEXT_HOME - ROW_BYTES
        ld      d, 0
        ld      e, a
        add     hl, de
        ld      de, ROW_BYTES
        ld      a, c
        ld      (ROW), a
count_rows:
        add     hl, de
        dec     a
        jp      p, count_rows
        ld      (CURSOR), hl
        pop     de
        ret

; F836. Clears the screen and puts the cursor home. A = 2; BC, DE and the flags are as clear_field
; and then home leave them.
clear:  push    hl
        call    video_on
        call    clear_video
        call    clear_field
        call    home
        pop     hl
        jp      video_off

; The next three need video RAM switched in.

; EBE4. Puts the cursor home, and draws it as show_cursor does. HL = its address.
home:   push    bc
        ld      bc, 0
        call    place_cursor
        pop     bc
        jp      show_cursor

; EBBC. Fills video RAM with BORDER. A = 0, BC = 00FF, E = BORDER, HL = VIDEO_END, flags of equality.
clear_video:
        ld      a, (BORDER)
        ld      e, a
        ld      hl, VIDEO
        ld      a, high VIDEO_END
clear_some:
        rept    4
        ld      (hl), e
        inc     hl
        endm
        cp      h
        jp      nz, clear_some
        ld      a, 0
        ld      bc, 00FFh
        ret

; EBA5. Clears the working field. BC = 0, DE = the gap between its lines, HL = just past its end,
; flags of equality.
clear_field:
        ld      hl, FIELD
        ld      b, FIELD_HEIGHT
clear_lines:                            ; B lines of the field, from HL on
        ld      de, LINE_BYTES - FIELD_BYTES
clear_line:
        ld      c, FIELD_BYTES / 2
clear_pair:
        ld      (hl), d
        inc     hl
        ld      (hl), d
        inc     hl
        dec     c
        jp      nz, clear_pair
        dec     b
        jp      z, lines_cleared
        add     hl, de
        jp      clear_line
lines_cleared:
        cp      a
        ret

; E4A4. Prints the text at HL, up to a zero. HL = the zero's address, C = the last character, A = 0,
; flags of equality.
print_string:
        ld      a, (hl)
        cp      0
        ret     z
        ld      c, a
        call    PRINT
        inc     hl
        jp      print_string

; FFD1 and FFD6. Print HL, or A, in hexadecimal. C = the last digit; the rest is as after PRINT.
print_word:
        ld      a, h
        call    print_byte
        ld      a, l
print_byte:
        push    af
        call    swap_halves
        call    print_digit
        pop     af
print_digit:
        and     0Fh
        cp      10
        jp      c, print_numeral
        add     a, "A" - "0" - 10
print_numeral:
        add     a, "0"
        ld      c, a
        jp      PRINT

print_new_line:
        ld      c, CR
        call    PRINT
        ld      c, LF
        jp      PRINT
