; SYMCTL 0, and so TVC: control codes and escape sequences.

LITERAL         equ     10h             ; the next code is a glyph, whatever it is
BELL_MS         equ     100
BELL_HZ         equ     1024
BLINKING_CURSOR equ     (1 shl IN_KBRD_BIT) + (1 shl BLINKING_BIT)
CURSOR_HABITS   equ     (1 shl ALWAYS_ON_BIT) + BLINKING_CURSOR

print_code:
        ld      iy,(NEXT_CODE)
        call    expect_text
        jp      without_cursor

expect_text:
        ld      hl,take_text
; The next code will go to the routine at HL, in C.
expect: ld      (NEXT_CODE),hl
ignore: ret

take_text:
        ld      a,(TEXT_MODE)
        bit     OBEYING_BIT,a
        jr      z,put_glyph
        ld      hl,controls
        ld      a,c
        cp      ' '
        jr      c,obey
put_glyph:
        push    bc
        call    cursor_place
        pop     hl
        push    bc
        push    de
        call    draw_glyph
        pop     de
        pop     bc
        ld      a,(UNDERLINING)
        or      a
        call    nz,underline
        call    advance
        ret     nc
        jp      feed_line

; The line is the cursor's pattern, drawn as a glyph would be.
underline:
        call    offset_cursor
        call    place_shape
        ret     c
        ld      a,(TEXT_MODE)
        jp      draw_in_mode

take_letter:
        ld      hl,escapes
; Goes to the routine for C in the table at HL, which ends with 0 and a routine for the rest.
obey:   ld      a,(hl)
        inc     hl
        ld      e,(hl)
        inc     hl
        ld      d,(hl)
        inc     hl
        or      a
        jr      z,obey_entry
        cp      c
        jr      nz,obey
obey_entry:
        ex      de,hl
        jp      (hl)

controls:
        entry   CR, go_to_line_start
        entry   LF, feed_line
        entry   ESC, start_escape
        entry   LEFT, go_left
        entry   RIGHT, go_right
        entry   UP, go_up
        entry   DOWN, go_down
        entry   TAB, go_to_tab
        entry   HOME, clear_window
        entry   CLEAR, clear_window
        entry   BELL, ring
        entry   LITERAL, start_literal
        entry   0, ignore

escapes:
        entry   'Y', start_place
        irp     digit, '2', '3', '4', '5', '6', '7'
        entry   digit, switch_text_mode
        endm
        entry   '8', switch_underlining
        entry   '9', switch_underlining
        irp     sign, ':', 3Bh, 3Ch, '=', 3Eh
        entry   sign, choose_cursor
        endm
        entry   'A', go_up
        entry   'B', go_down
        entry   'C', go_right
        entry   'D', go_left
        entry   'E', wipe_window
        entry   'F', start_colours
        entry   'H', go_home
        entry   'J', clear_rest_of_window
        entry   'K', clear_rest_of_row
        entry   'L', insert_row
        entry   'M', delete_row
        entry   'R', start_cursor_height
        entry   'S', start_screen
        entry   'T', start_palette
        entry   'U', start_mode
        entry   'V', start_blanking
        entry   0, ignore

expecting macro routine
        ld      hl,routine
        jp      expect
        endm

start_escape:           expecting take_letter
start_literal:          expecting put_glyph
start_place:            expecting take_row
start_colours:          expecting take_paper
start_cursor_height:    expecting set_cursor_height
start_screen:           expecting take_screen
start_palette:          expecting set_palette
start_mode:             expecting take_mode
start_blanking:         expecting take_blanking

take_row:
        ld      a,c
        sub     ' '
        ld      (FIRST_ARGUMENT),a
        expecting take_column
take_column:
        ld      a,(FIRST_ARGUMENT)
        ld      h,a
        ld      a,c
        sub     ' '
        ld      l,a
        jp      move_cursor

take_paper:
        call    set_paper
        expecting set_ink

take_screen:
        push    bc
        call    set_drawn_screen
        pop     bc
        jp      set_shown_screen

take_mode:
        ld      a,c                     ; a digit will do
        and     0Fh
        ld      c,a
        push    bc
        call    set_drawn_mode
        pop     bc
        jp      set_shown_mode

take_blanking:
        bit     0,c
        jp      z,blank
        jp      unblank

ring:   ld      bc,BELL_MS
        ld      de,BELL_HZ
        jp      SOUND

; In each pair of digits the even one switches on.
switch_text_mode:
        ld      b,1 shl WRAPPING_BIT
        ld      a,c
        cp      '4'
        jr      c,switch_bit
        ld      b,1 shl SCROLLING_BIT
        cp      '6'
        jr      c,switch_bit
        ld      b,1 shl INVERSE_BIT
switch_bit:
        ld      hl,TEXT_MODE
        jr      switch_bit_at_hl
switch_underlining:
        ld      b,1
        ld      hl,UNDERLINING
switch_bit_at_hl:
        ld      a,(hl)
        or      b
        ld      (hl),a
        bit     0,c
        ret     z
        xor     b
        ld      (hl),a
        ret

choose_cursor:
        ld      hl,cursor_habits - ':'
        ld      b,0
        add     hl,bc
        ld      a,(CURSOR_SHAPE + SHAPE_MODE)
        and     0FFh - CURSOR_HABITS
        or      (hl)
        ld      (CURSOR_SHAPE + SHAPE_MODE),a
        ret
cursor_habits:
        db      1 shl ALWAYS_ON_BIT, 0, BLINKING_CURSOR, 1 shl IN_KBRD_BIT, 1 shl IN_KBRD_BIT
