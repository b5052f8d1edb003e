; Drawing shapes: glyphs, the cursor and the mouse's pointer. IY points at the shape.

KEPT_WINDOW     equ     SCRATCH + 10

; Chooses the area that the shape covers at DE,BC, as choose_area does.
place_shape:
        ld      a,(iy+SHAPE_WIDTH)
        call    widen
        ld      a,(iy+SHAPE_HEIGHT)
        jp      choose_area

; Draws the glyph for code L at DE,BC.
draw_glyph:
        push    de
        ld      a,l
        ld      de,(GLYPH_BYTES)
        call    multiply
        ld      de,(FONT_START)
        add     hl,de
        ld      (GLYPH),hl
        pop     de
        ld      iy,FONT_SHAPE
        call    place_shape
        ret     c
; Draws the shape on AREA.
draw_shape:
        ld      a,(iy+SHAPE_MODE)
draw_in_mode:
        ld      c,a
        ld      a,(iy+SHAPE_SEGMENT)
        out     (WINDOW_2),a
        ld      l,(iy+SHAPE_PATTERN)
        ld      h,(iy+SHAPE_PATTERN+1)
        call    in_window_2
        call    can_stamp
        jp      c,stamp
        push    bc
        ld      a,(iy+SHAPE_SKIP)
        and     7
        call    start_source
        pop     bc
        ld      a,c
        and     MIX_BITS
        push    bc
        call    z,paint_ground
        pop     bc
        ld      a,c
        and     MIX_BITS
        ld      e,a
        cp      MIX_AND
        ld      a,0
        jr      nz,sense_known
        cpl
sense_known:
        ld      (SOURCE_SENSE),a
        call    mixing_pen
        ld      d,0
        ld      hl,attributes_kept
        add     hl,de
        ld      a,(hl)
        call    keep_of_attributes
        ld      hl,draw_column
        jp      each_column

attributes_kept:                        ; by each way of mixing
        db      0, PAPER_DIGIT, INK_DIGIT, 0

draw_column:
        call    fetch_strip
        jp      paint_strip

paint_ground:
        ld      a,0FFh
        call    mixing_pen
        jp      paint_area

; Chooses the pen in mode C for the 1 bits of a pattern if A is 0, and for its 0 bits if A is FF.
mixing_pen:
        ld      b,a
        ld      a,c
        cpl
        and     MIX_BITS
        jp      z,flipping_pen
        ld      a,b
        xor     c
        bit     INVERSE_BIT,a
        jp      z,ink_pen
        jp      paper_pen

; The cursor at DE,BC, before its offset.
show_cursor:
        call    offset_cursor
show_shape:
        call    place_shape
        ret     c
        bit     SAVING_BIT,(iy+SHAPE_MODE)
        jp      z,draw_shape
        ld      de,save_column
        call    move_beneath
        ret     c
        jp      draw_shape

hide_cursor:
        call    offset_cursor
hide_shape:
        call    place_shape
        ret     c
        bit     SAVING_BIT,(iy+SHAPE_MODE)
        jp      z,draw_shape
        ld      de,restore_column
; Keeps IY.
move_beneath:
        push    iy
        pop     hl
        push    hl
        ld      bc,SHAPE_BUFFER
        add     hl,bc
        xor     a
        call    move_area
        pop     iy
        ret

offset_cursor:
        ld      iy,CURSOR_SHAPE
        ld      h,0
        ld      l,(iy+SHAPE_Y)
        add     hl,bc
        ld      b,h
        ld      c,l
        ld      h,0
        ld      l,(iy+SHAPE_X)
        add     hl,de
        ex      de,hl
        ret

measure_cursor:
        ld      hl,(CURSOR_SHAPE + SHAPE_HEIGHT)
        jr      measure_shape
measure_pointer:
        ld      hl,(POINTER_SHAPE + SHAPE_HEIGHT)
measure_shape:
        ld      b,l
        ld      a,h
        call    widen
        ld      a,b
        jp      give_size

show_pointer:
        ld      hl,show_shape
        jr      pointer_job
hide_pointer:
        ld      hl,hide_shape
pointer_job:
        ld      iy,POINTER_SHAPE
        bit     WHOLE_SCREEN_BIT,(iy+SHAPE_MODE)
        jp      z,jump_to_hl
        push    bc
        push    de
        push    hl
        ld      hl,WINDOW
        ld      de,KEPT_WINDOW
        call    copy_rectangle
        call    open_whole_screen
        pop     hl
        pop     de
        pop     bc
        call    jump_to_hl
        push    af
        ld      hl,KEPT_WINDOW
        ld      de,WINDOW
        call    copy_rectangle
        pop     af
        ret
