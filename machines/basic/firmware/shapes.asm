; Lines, boxes and painting from single dots, for a screen of two colours. Any INK but 0 lights a dot.
; The machine gives DOTS_ACROSS, DOTS_DOWN and find_dot, which takes x = DE and y = HL and gives the
; address of the dot's byte in HL, the dot's bit in B, and the byte in A.

LAST_COORDINATE equ     1023
PLOT_LEFT       equ     0
PLOT_BOTTOM     equ     DOTS_DOWN - 1
OFF_SCREEN      equ     0FFh

        cell    ACROSS, 2               ; a line's extent in x, and its direction
        cell    ACROSS_STEP, 2
        cell    DOWNWARD, 2             ; the same in y
        cell    DOWNWARD_STEP, 2
        cell    DRIFT, 2
        cell    PAINT_COLOUR, 1

; Sets the carry if x = DE, y = HL is. Changes A.
on_screen:
        ld      a, e
        sub     low DOTS_ACROSS
        ld      a, d
        sbc     a, high DOTS_ACROSS
        ret     nc
        ld      a, l
        sub     low DOTS_DOWN
        ld      a, h
        sbc     a, high DOTS_DOWN
        ret

; These two keep BC, DE and HL.
put_point:
        call    on_screen
        ret     nc
        push    hl
        push    de
        push    bc
        call    find_dot
        or      b
        ld      (hl), a
        ld      a, (INK)
        or      a
        jp      nz, dot_done
        ld      a, (hl)
        xor     b
        ld      (hl), a
        jp      dot_done

; A = 0, 1 or OFF_SCREEN.
colour_at:
        call    on_screen
        ld      a, OFF_SCREEN
        ret     nc
        push    hl
        push    de
        push    bc
        call    find_dot
        and     b
        jp      z, dot_done
        ld      a, 1
dot_done:
        pop     bc
        pop     de
        pop     hl
        ret

point_colour:
        call    pen_place
        jp      colour_at

; Notes the size of HL - DE at BC, and after it 1 or -1.
note_extent:
        push    bc
        call    subtract_words
        ld      bc, 1
        jp      p, extent_known
        call    negate_word
        ld      bc, -1
extent_known:
        ex      de, hl
        pop     hl
        jp      store_number

; DRIFT is how far the dot is off the true line. Each step goes across, down or both, to keep it small.
put_line:
        ld      hl, (FROM_X)
        ex      de, hl
        ld      hl, (PEN_X)
        ld      bc, ACROSS
        call    note_extent
        push    de
        ld      hl, (FROM_Y)
        ex      de, hl
        ld      hl, (PEN_Y)
        ld      bc, DOWNWARD
        call    note_extent
        pop     hl
        push    hl
        call    subtract_words
        ld      (DRIFT), hl
        pop     hl
        call    compare_words
        jp      nc, longer_known
        ex      de, hl
longer_known:
        ld      b, h
        ld      c, l
line_dot:                               ; BC more will follow
        ld      hl, (FROM_X)
        ex      de, hl
        ld      hl, (FROM_Y)
        call    put_point
        ld      a, b
        or      c
        ret     z
        dec     bc
        ld      hl, (DRIFT)
        add     hl, hl
        push    hl
        ex      de, hl
        ld      hl, (DOWNWARD)
        add     hl, de
        ld      a, h
        or      a
        call    p, step_across
        ld      hl, (ACROSS)
        pop     de
        call    subtract_words
        call    p, step_downward
        jp      line_dot

step_across:
        ld      hl, (ACROSS_STEP)
        ex      de, hl
        ld      hl, (FROM_X)
        add     hl, de
        ld      (FROM_X), hl
        ld      hl, (DOWNWARD)
        call    negate_word
        jp      add_to_drift

step_downward:
        ld      hl, (DOWNWARD_STEP)
        ex      de, hl
        ld      hl, (FROM_Y)
        add     hl, de
        ld      (FROM_Y), hl
        ld      hl, (ACROSS)
add_to_drift:
        ex      de, hl
        ld      hl, (DRIFT)
        add     hl, de
        ld      (DRIFT), hl
        ret

; A line leaves FROM_X and FROM_Y at its end, so two from each of two corners make a box.
put_box:
        with    load_number, FROM_X
        push_value
        call    two_sides
        with    load_number, PEN_X
        with    store_number, OPERAND
        pop_value
        with    store_number, PEN_X
        call    two_sides
        with    load_number, OPERAND
        ld      hl, PEN_X
        jp      store_number

two_sides:
        call    level_line
        jp      put_line

; From FROM_X to PEN_X, at FROM_Y.
level_line:
        ld      hl, (PEN_Y)
        push    hl
        ld      hl, (FROM_Y)
        ld      (PEN_Y), hl
        call    put_line
        pop     hl
        ld      (PEN_Y), hl
        ret

put_block:
        ld      hl, (FROM_X)
        push    hl
        call    level_line
        pop     hl
        ld      (FROM_X), hl
        ld      hl, (PEN_Y)
        ex      de, hl
        ld      hl, (FROM_Y)
        call    compare_words
        ret     z
        inc     hl
        jp      c, next_level
        dec     hl
        dec     hl
next_level:
        ld      (FROM_Y), hl
        jp      put_block

; PAINT (x, y)[, colour]. With two colours the edge has that of the paint. Each run of dots in a row
; leaves on the stack one seed for every run that touches it.
do_paint:
        call    read_point
        call    read_ink
        call    next_optional_byte
        ld      a, (INK)
        cp      1
        sbc     a, a
        and     1
        ld      (PAINT_COLOUR), a       ; of what is to be painted over
        ld      hl, -1
        push    hl
        call    pen_place
paint_run:
        call    is_unpainted
        jp      nz, next_seed
find_run_start:
        dec     de
        call    is_unpainted
        jp      z, find_run_start
        ld      bc, 0                   ; whether a run is open above, and below
paint_dot:
        inc     de
        call    is_unpainted
        jp      nz, next_seed
        call    put_point
        dec     hl
        call    note_seed
        inc     hl
        inc     hl
        call    note_seed
        dec     hl
        jp      paint_dot
next_seed:
        pop     hl
        inc     h
        ret     z
        dec     h
        pop     de
        jp      paint_run

; Pushes the dot under the return address if a run starts there. Swaps B and C.
note_seed:
        call    is_unpainted
        ld      a, b
        ld      b, c
        ld      c, 0
        ret     nz
        inc     c
        or      a
        ret     nz
        ld      (OPERAND), hl
        call    check_stack
        pop     hl
        push    de
        push    hl
        ld      hl, (OPERAND)
        ex      (sp), hl
        push    hl
        ld      hl, (OPERAND)
        ret

; Sets the zero flag if so. Keeps BC, DE and HL.
is_unpainted:
        call    colour_at
        push    hl
        ld      hl, PAINT_COLOUR
        cp      (hl)
        pop     hl
        ret
