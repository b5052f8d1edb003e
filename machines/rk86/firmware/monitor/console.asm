; The console. Many games draw through it and have no other clock, so its routines are not as fast
; as they could be: they take the time that those games expect.
;
; Below print_char, HL is the cursor's address, D its row and E its column. A program may change
; the address alone, so it is moved in steps and never worked out from the row and the column.

GLYPH_PAUSE     equ     6
TOP_TO_BOTTOM   equ     (TEXT_ROWS - 1) * ROW_BYTES

; Prints C, or obeys it if it is a control code. Keeps every register and the flags.
        pin     0FCBAh
print_char:
        push    af
        push    bc
        push    de
        push    hl
        call    key_status              ; so that a key pressed during output is not lost
        ld      hl,(CURSOR_PLACE)
        ex      de,hl
        ld      hl,(CURSOR_ADDRESS)
        call    interpret
        ld      (CURSOR_ADDRESS),hl
        ld      hl,CRT_COMMAND
        ld      (hl),CRT_CURSOR
        dec     hl
        ld      (hl),e
        ld      (hl),d
        ex      de,hl
        ld      (CURSOR_PLACE),hl
        pop     hl
        pop     de
        pop     bc
        pop     af
        ret

interpret:
        ld      a,(ESCAPE_STATE)
        or      a
        jp      nz,continue_escape
        ld      a,c
        and     7Fh
        ld      c,a
        cp      ' '
        jp      nc,put_glyph
        push    hl
        ld      hl,controls
        add     a,l
        ld      l,a
        ld      l,(hl)
        ex      (sp),hl
        ret

; Beeps. Changes BC.
        pin     0FD24h
beep:   ld      bc,5 * 256 + 240
; Sounds C waves, each half of which lasts B steps of 19 cycles. Leaves C = 0.
; The speaker hangs on the processor's "interrupts enabled" pin.
        pin     0FD27h
tone:   ld      a,b
tone_high:
        ei
        dec     a
        jp      nz,tone_high
        ld      a,b
tone_low:
        di
        dec     a
        jp      nz,tone_low
        dec     c
        jp      nz,tone
        ret

; The routine for each code below 20h. They lie in one page with this table, so a byte is enough.
handle  macro   code, routine
        rept    controls + code - $
        db      low put_glyph
        endm
        db      low routine
        endm

controls:
        handle  BELL, beep
        handle  LEFT, go_left
        handle  LF, feed_line
        handle  HOME, go_home
        handle  CR, go_line_start
        handle  RIGHT, go_right
        handle  UP, go_up
        handle  DOWN, go_down
        handle  ESC, start_escape
        handle  CLEAR, clear_screen

put_glyph:
        ld      (hl),c
        ld      a,GLYPH_PAUSE
        call    delay
        ld      a,e
        cp      LAST_COLUMN
        jp      nz,go_right
        call    go_line_start
feed_line:
        ld      a,d
        cp      LAST_ROW
        jp      nz,go_down
        push    de
        push    hl
        ld      hl,TEXT_START + ROW_BYTES
        ld      de,TEXT_START
        ld      bc,TEXT_ROWS * ROW_BYTES ; the blank margin below becomes the last row
scroll: ld      a,(hl)
        ld      (de),a
        inc     hl
        inc     de
        dec     bc
        ld      a,b
        or      c
        jp      nz,scroll
        pop     hl
        pop     de
        ret

; The four moves wrap round the edges of the screen.
go_right:
        inc     hl
        inc     e
        ld      a,e
        cp      LAST_COLUMN + 1
        ret     nz
        call    go_line_start
go_down:
        ld      bc,ROW_BYTES
        ld      a,d
        inc     d
        cp      LAST_ROW
        jp      nz,move
        ld      d,FIRST_ROW
        ld      bc,-TOP_TO_BOTTOM
move:   add     hl,bc
        ret

go_left:
        dec     hl
        ld      a,e
        dec     e
        cp      FIRST_COLUMN
        ret     nz
        ld      e,LAST_COLUMN
        ld      bc,TEXT_COLUMNS
        add     hl,bc
go_up:  ld      bc,-ROW_BYTES
        ld      a,d
        dec     d
        cp      FIRST_ROW
        jp      nz,move
        ld      d,LAST_ROW
        ld      bc,TOP_TO_BOTTOM
        jp      move

go_line_start:
        ld      a,FIRST_COLUMN
        sub     e
        ld      c,a
        sbc     a,a
        ld      b,a
        ld      e,FIRST_COLUMN
        jp      move

clear_screen:
        ld      hl,SCREEN
        ld      bc,SCREEN_BYTES + 1
clear_byte:
        ld      (hl),0
        inc     hl
        dec     bc
        ld      a,b
        or      c
        jp      nz,clear_byte
go_home:
        ld      hl,TEXT_START
        ld      de,FIRST_ROW * 256 + FIRST_COLUMN
        ret

; ESC Y, 20h + row, 20h + column: the cursor goes home and walks from there.
start_escape:
        ld      a,WANT_Y
set_escape:
        ld      (ESCAPE_STATE),a
        ret

        if      (high start_escape) != (high beep)
        .error  The control routines have outgrown their page
        endif

continue_escape:
        cp      WANT_ROW
        jp      c,expect_y
        ld      a,c
        jp      z,take_row
        sub     ' '
        ld      c,a
        xor     a
        call    set_escape
walk_right:
        dec     c
        ret     m
        push    bc
        call    go_right
        pop     bc
        jp      walk_right

take_row:
        sub     ' '
        ld      c,a
        ld      a,WANT_COLUMN
        call    set_escape
walk_down:
        dec     c
        ret     m
        push    bc
        call    go_down
        pop     bc
        jp      walk_down

expect_y:
        ld      a,c
        cp      'Y'
        ld      a,0
        jp      nz,set_escape
        call    go_home
        ld      a,WANT_ROW
        jp      set_escape
