; SYMCTL: the table of its functions, and text in rows and columns.

; The bits of the font's mode, after those of any shape.
OBEYING_BIT     equ     4
WRAPPING_BIT    equ     5
SCROLLING_BIT   equ     6
FIRST_TEXT_MODE equ     (1 shl SCROLLING_BIT) + (1 shl WRAPPING_BIT) + (1 shl OBEYING_BIT)

TEXT_MODE       equ     FONT_SHAPE + SHAPE_MODE
ROW_PITCH       equ     FONT_SHAPE + SHAPE_Y
COLUMN_PITCH    equ     FONT_SHAPE + SHAPE_X

symctl_calls:
        functions BOTH_WINDOWS, edits
        does    print_code                              ; 0
        does    draw_glyph
        does    show_cursor                             ; 2
        does    hide_cursor
        does    edit                                    ; 4
        does    place_cursor
        does    give_cursor                             ; 6
        keeps   R_C, TEXT_MODE                          ; 7, 8
        keeps   SHAPE_SIZES, FONT_SHAPE + SHAPE_Y       ; 9, 10
        does    set_font                                ; 11
        does    give_font
        does    unpack_font                             ; 13
        does    set_cursor_mode
        gets    R_C, CURSOR_SHAPE + SHAPE_MODE          ; 15
        keeps   SHAPE_SIZES, CURSOR_SHAPE + SHAPE_Y     ; 16, 17
        keeps   R_C + R_HL, CURSOR_SHAPE + SHAPE_SEGMENT ; 18, 19
        keeps   R_ALL, CURSOR_SHAPE + SHAPE_BUFFER      ; 20, 21
        does    measure_cursor                          ; 22

; What function 4 does for each C.
edits:  dw      go_home, go_left, go_right, go_up, go_down, go_to_tab, go_to_line_start
        dw      feed_line, rub_out, set_text_window, wipe_window, clear_rest_of_window
        dw      clear_rest_of_row, scroll_text_up, scroll_text_down, insert_row, delete_row
EDIT_COUNT      equ     ($ - edits) / 2

edit:   ld      a,c
        cp      EDIT_COUNT
        ret     nc
        push    hl
        ld      b,0
        ld      hl,edits
        add     hl,bc
        add     hl,bc
        ld      a,(hl)
        inc     hl
        ld      h,(hl)
        ld      l,a
        ex      (sp),hl
        pop     iy
; Calls the routine at IY while a cursor that is always on is out of the way.
without_cursor:
        ld      a,(CURSOR_SHOWN)
        or      a
        jr      z,cursor_is_off
        push    bc
        push    de
        push    hl
        push    iy
        call    cursor_place
        call    hide_cursor
        xor     a
        ld      (CURSOR_SHOWN),a
        pop     iy
        pop     hl
        pop     de
        pop     bc
cursor_is_off:
        call    jump_to_iy
        ld      hl,CURSOR_SHAPE + SHAPE_MODE
        bit     ALWAYS_ON_BIT,(hl)
        ret     z
        push    af
        call    cursor_place
        call    show_cursor
        sbc     a,a
        inc     a
        ld      (CURSOR_SHOWN),a
        pop     af
        ret

set_cursor_mode:
        ld      iy,store_cursor_mode
        jr      without_cursor
store_cursor_mode:
        ld      a,c
        ld      (CURSOR_SHAPE + SHAPE_MODE),a
        ret

place_cursor:
        ld      iy,move_cursor
        jr      without_cursor

give_cursor:
        ld      hl,(TEXT_COLUMN)
        give    CALLER_L, h, l
        call    cursor_place
        give    CALLER_C, b, c
        give    CALLER_E, d, e
        ret

cursor_place:
        ld      hl,(TEXT_COLUMN)
; Gives in DE,BC the corner of column L in row H.
place_of:
        push    hl
        ld      e,h
        ld      d,0
        ld      a,(ROW_PITCH)
        call    multiply
        ld      b,h
        ld      c,l
        pop     de
        ld      d,0
        ld      a,(COLUMN_PITCH)
        call    multiply
        ex      de,hl
        ret

; Gives the carry unless the window has room for column L, or for row H. These keep HL.
has_column:
        ld      e,l
        ld      a,(COLUMN_PITCH)
        ld      bc,(WINDOW + WIDTH)
        jr      has_room
has_row:
        ld      e,h
        ld      a,(WINDOW + HEIGHT)
        dec     a
        ld      c,a
        ld      b,0
        inc     bc
        ld      a,(ROW_PITCH)
has_room:
        push    hl
        ld      d,0
        inc     de
        call    multiply
        ld      a,c
        sub     l
        ld      a,b
        sbc     a,h
        pop     hl
        ret

; These give A, and keep BC and HL.
count_columns:
        push    hl
        ld      hl,(WINDOW + WIDTH)
        ld      a,(COLUMN_PITCH)
        jr      count_cells
count_rows:
        push    hl
        ld      a,(WINDOW + HEIGHT)
        call    widen
        ld      a,(ROW_PITCH)
count_cells:
        call    divide
        pop     hl
        ret

; The moves give the carry when they come round at the window's top or bottom.
go_home:
        ld      hl,0
move_cursor:
        ld      (TEXT_COLUMN),hl
        ret

go_to_line_start:
        xor     a
        ld      (TEXT_COLUMN),a
        ret

go_left:
        ld      hl,(TEXT_COLUMN)
        ld      a,l
        dec     l
        or      a
        jr      nz,move_cursor
        call    count_columns
        dec     a
        ld      (TEXT_COLUMN),a
go_up:  ld      hl,(TEXT_COLUMN)
        ld      a,h
        dec     h
        or      a
        jr      nz,move_cursor
        call    count_rows
        ld      h,a
        dec     h
        scf
        jr      move_cursor

; Moves right. Gives the carry if that has led to the start of the row.
advance:
        ld      hl,(TEXT_COLUMN)
        inc     l
        ld      a,(TEXT_MODE)
        and     1 shl WRAPPING_BIT
        call    nz,has_column
        jr      nc,move_cursor
        ld      l,0
        jr      move_cursor

go_right:
        call    advance
        ret     nc
go_down:
        ld      hl,(TEXT_COLUMN)
        inc     h
        call    has_row
        jr      nc,move_cursor
        ld      h,0
        jr      move_cursor

go_to_tab:
        call    go_right
        ld      a,(TEXT_COLUMN)
        and     7
        jr      nz,go_to_tab
        ret

feed_line:
        ld      a,(TEXT_MODE)
        bit     SCROLLING_BIT,a
        jr      z,go_down
        ld      hl,(TEXT_COLUMN)
        inc     h
        call    has_row
        jr      nc,move_cursor
scroll_text_up:
        xor     a
        jr      delete_row_a
delete_row:
        ld      a,(TEXT_ROW)
delete_row_a:
        call    rows_from
        jp      scroll_up

scroll_text_down:
        xor     a
        jr      insert_row_a
insert_row:
        ld      a,(TEXT_ROW)
insert_row_a:
        call    rows_from
        jp      scroll_down

; Gives C, H and L for a scroll of the whole rows from row A on.
rows_from:
        ld      c,a
        call    count_rows
        sub     c
        call    lines_of_rows
        ld      b,l
        ld      a,c
        call    lines_of_rows
        ld      c,l
        ld      h,b
        ld      a,(ROW_PITCH)
        ld      l,a
        ret
lines_of_rows:
        ld      de,(ROW_PITCH)
        ld      d,0
        jp      multiply

rub_out:
        call    go_left
        call    cursor_place
        ld      hl,TEXT_MODE
        ld      a,(hl)
        push    af
        and     0FFh - MIX_BITS
        ld      (hl),a
        ld      l,' '
        call    draw_glyph
        pop     af
        ld      (TEXT_MODE),a
        ret

clear_rest_of_row:
        call    cursor_place
        ld      hl,(ROW_PITCH)
        jp      clear_to_line_end
clear_rest_of_window:
        call    cursor_place
        ld      hl,(ROW_PITCH)
        jp      clear_to_window_end

; The window starts at column E of row D, and has L columns and H rows.
set_text_window:
        push    hl
        call    go_home
        pop     hl
        push    de
        call    place_of
        pop     hl
        dec     bc
        ld      a,b
        inc     bc
        add     a,0FFh                  ; the carry unless it is 1 to 256 lines high
        ret     c
        push    de
        push    bc
        call    place_of
        ld      a,b
        pop     hl
        ld      b,l
        pop     hl
        add     a,0FFh
        ret     c
        jp      set_window
