; The console: 25 rows of 64 cells, each 6 dots by 10. ROM1 and the Orion-128 Monitor both have it.
;
; Below print_char, H is the cursor's row and L its column times 4, so L wraps at the end of a row.

TEXT_ROWS       equ     25
CELL_LINES      equ     10
GLYPH_LINES     equ     8
COLUMN_STEP     equ     4
LAST_ROW_LINE   equ     (TEXT_ROWS - 1) * CELL_LINES

; Which byte of an escape sequence is due.
WANT_LETTER     equ     0F0h
WANT_COLUMN     equ     0F1h
WANT_ROW        equ     0F2h

; Prints C, or obeys it if it is a control code. Keeps every register and the flags.
print_char:
        push    af
        push    bc
        push    de
        push    hl
        ld      hl,(CURSOR_COLUMN)
        call    interpret
        ld      (CURSOR_COLUMN),hl
        pop     hl
        pop     de
        pop     bc
        pop     af
        ret

interpret:
        ld      a,(ESCAPE_STATE)
        or      a
        jr      nz,continue_escape
        ld      a,c
        cp      INVERT
        jr      z,invert
        ld      de,controls
        cp      ' '
        jr      c,dispatch
        call    draw_glyph
go_right:
        ld      a,l
        add     a,COLUMN_STEP
        ld      l,a
        ret     nc
feed_line:
        ld      a,h
        cp      TEXT_ROWS - 1
        jp      nc,scroll
go_down:
        inc     h
        ld      a,h
        cp      TEXT_ROWS
        ret     c
        ld      h,0
        ret

go_left:
        ld      a,l
        sub     COLUMN_STEP
        ld      l,a
        ret     nc
go_up:  dec     h
        ret     p
        ld      h,TEXT_ROWS - 1
        ret

go_tab: ld      a,l
        and     100h - 8 * COLUMN_STEP
        add     a,8 * COLUMN_STEP
        ld      l,a
        ret

invert: ld      a,(INVERSION)
        cpl
        ld      (INVERSION),a
        ret

continue_escape:
        cp      WANT_COLUMN
        ld      a,c
        jr      c,take_letter
        jr      z,take_column
        sub     ' '
        ld      h,a
        ld      a,WANT_COLUMN
        jr      set_escape
take_column:
        sub     ' '
        add     a,a
        add     a,a
        ld      l,a
end_escape:
        xor     a
        jr      set_escape
want_row:
        ld      a,WANT_ROW
        jr      set_escape
start_escape:
        ld      a,WANT_LETTER
set_escape:
        ld      (ESCAPE_STATE),a
ignore: ret

take_letter:
        call    end_escape
        ld      de,escapes
dispatch:
        call    look_up
        push    de
        ret

; Gives in DE the routine for the code in C. The table at DE ends with 0 and a routine for the rest.
look_up:
        push    hl
        ex      de,hl
try_entry:
        ld      a,(hl)
        inc     hl
        ld      e,(hl)
        inc     hl
        ld      d,(hl)
        inc     hl
        or      a
        jr      z,entry_found
        cp      c
        jr      nz,try_entry
entry_found:
        pop     hl
        ret

controls:
        entry   ESC, start_escape
        entry   LF, feed_line
        entry   CR, go_line_start
        entry   LEFT, go_left
        entry   UP, go_up
        entry   DOWN, go_down
        entry   HOME, go_home
        entry   TAB, go_tab
        entry   CLEAR, clear_screen
        entry   BELL, beep
        entry   0, go_right

escapes:
        entry   'Y', want_row
        entry   'A', go_up
        entry   'B', go_down
        entry   'C', go_right
        entry   'D', go_left
        entry   'E', clear_screen
        entry   'H', go_home
        entry   'J', clear_to_bottom
        entry   'K', clear_to_line_end
        entry   0, ignore

clear_screen:
        xor     a
        call    clear_from_line
go_home:
        ld      h,0
go_line_start:
        ld      l,0
        ret

clear_to_line_end:
        push    hl
clear_cell:
        ld      c,' '
        call    draw_glyph
        ld      a,l
        add     a,COLUMN_STEP
        ld      l,a
        jr      nc,clear_cell
        pop     hl
        ret

clear_to_bottom:
        call    clear_to_line_end
        call    top_line
        add     a,CELL_LINES
        jr      clear_from_line

scroll: push    hl
        ld      hl,(SCREEN_START)
        ld      a,h
        ld      d,l
scroll_column:
        ld      e,0
        ld      h,d
        ld      l,CELL_LINES
        ld      bc,LAST_ROW_LINE
        ldir
        inc     d
        dec     a
        jr      nz,scroll_column
        pop     hl
        ld      a,LAST_ROW_LINE
; Clears the screen from line A down.
clear_from_line:
        push    hl
        ld      de,(SCREEN_START)
        ld      h,e
        ld      e,a
        ld      a,(INVERSION)
clear_column:
        ld      l,e
clear_byte:
        ld      (hl),a
        inc     l
        jr      nz,clear_byte
        inc     h
        dec     d
        jr      nz,clear_column
        pop     hl
        ret

; Gives in A the first line of row H.
top_line:
        ld      a,h
        add     a,a
        add     a,a
        add     a,h
        add     a,a
        ret

; Four cells share three bytes, so a cell lies in one byte or two. Gives the address of the first in
; HL, and the cell's dots in the first and the second in C and B.
locate_cell:
        call    top_line
        push    af
        ld      a,l
        rrca
        rrca
        ld      h,a
        and     3
        ld      bc,0FCh
        jr      z,masks_found
        ld      bc,0F003h
        dec     a
        jr      z,masks_found
        ld      bc,0C00Fh
        dec     a
        jr      z,masks_found
        ld      bc,3Fh
masks_found:
        ld      a,h
        add     a,a
        add     a,h
        srl     a
        srl     a
        ld      hl,SCREEN_START
        add     a,(hl)
        ld      h,a
        pop     af
        ld      l,a
        ret

; Draws the glyph for the code in C.
draw_glyph:
        push    hl
        ld      a,c
        sub     ' '
        ld      l,a
        ld      h,0
        add     hl,hl
        add     hl,hl
        add     hl,hl
        ld      de,(FONT)
        add     hl,de
        ex      de,hl
        pop     hl
        push    hl
        call    locate_cell
        call    draw_part
        inc     h
        ld      c,b
        inc     b
        dec     b
        call    nz,draw_part
        pop     hl
        ret

; Puts the dots C of the glyph at DE into the column of bytes at HL.
draw_part:
        push    bc
        push    de
        push    hl
        ld      b,CELL_LINES
draw_line:
        ld      a,CELL_LINES - GLYPH_LINES
        cp      b
        sbc     a,a                     ; 0 in the blank lines below the glyph
        ex      de,hl
        and     (hl)
        inc     hl
        ex      de,hl
        push    hl
        ld      hl,INVERSION
        xor     (hl)
        pop     hl
        call    align_dots
        xor     (hl)
        and     c
        xor     (hl)
        ld      (hl),a
        inc     l
        djnz    draw_line
        pop     hl
        pop     de
        pop     bc
        ret

; Rotates a glyph's row in A to where the mask in C has it.
align_dots:
        bit     0,c
        jr      z,align_left
        bit     4,c                     ; 03, 0F and 3F
        ret     nz
        rrca
        rrca
        bit     2,c
        ret     nz
        rrca
        rrca
        ret
align_left:
        rlca                            ; FC, F0 and C0
        rlca
        bit     2,c
        ret     nz
        rlca
        rlca
        bit     4,c
        ret     nz
        rlca
        rlca
        ret

; Shows the cursor, or hides it again. Changes BC and HL.
flip_cursor:
        ld      hl,(CURSOR_COLUMN)
        call    locate_cell
        ld      a,l
        add     a,CELL_LINES - 1
        ld      l,a
        ld      a,(hl)
        xor     c
        ld      (hl),a
        ld      a,b
        or      a
        ret     z
        inc     h
        xor     (hl)
        ld      (hl),a
        ret

; Sounds a short tone, at the slow clock so that its pitch is always the same. Keeps BC.
beep:   ld      a,32
; Flips the speaker A times.
buzz:   push    bc
        ld      c,a
        in      a,(DISPATCHER)
        push    af
        or      SLOW_CLOCK
        out     (DISPATCHER),a
half_wave:
        out     (SPEAKER),a
        ld      a,(BEEP_PITCH)
half_wave_step:
        dec     a
        jr      nz,half_wave_step
        dec     c
        jr      nz,half_wave
        pop     af
        out     (DISPATCHER),a
        pop     bc
        ret
