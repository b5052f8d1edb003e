; The graphics statements. The machine gives these, which draw with INK and leave out what is off the
; screen:
;   put_point       at x = DE, y = HL
;   point_colour    A = the colour at PEN_X, PEN_Y
;   put_line, put_box, put_block    between FROM_X, FROM_Y and PEN_X, PEN_Y
; and the constants LAST_COORDINATE, PLOT_LEFT and PLOT_BOTTOM.

; Reads (x, y) into PEN_X and PEN_Y.
read_point:
        call    open_bracket
        call    read_pair
        jp      close_bracket

read_pair:
        call    read_coordinate
        push    hl
        call    take_comma
        call    read_coordinate
        ld      (PEN_Y), hl
        pop     hl
        ld      (PEN_X), hl
        ret

read_coordinate:
        call    word_expression
        ld      hl, LAST_COORDINATE
        call    compare_words
        ex      de, hl
        ret     nc
        jp      bad_argument

; A colour that is given stays for later statements.
read_ink:
        ld      hl, INK
        ld      e, (hl)
        call    next_optional_byte
        ld      (INK), a
        ret

; HL and DE = PEN_Y and PEN_X.
pen_place:
        ld      hl, (PEN_X)
        ex      de, hl
        ld      hl, (PEN_Y)
        ret

; The line starts at y = HL, x = DE.
start_at_pen:
        call    pen_place
start_at:
        ld      (FROM_Y), hl
        ex      de, hl
        ld      (FROM_X), hl
        ret

do_pset:
        call    read_point
mark_pen:
        call    read_ink
put_at_pen:
        call    pen_place
        jp      put_point

do_preset:
        call    read_point
        ld      hl, INK
        ld      a, (hl)
        push    af
        ld      (hl), 0
        call    put_at_pen
        pop     af
        ld      (INK), a
        ret

; Asking does not move the pen.
fn_point:
        with    load_number, PEN_X
        push_value
        call    read_point
        call    point_colour
        pop_value
        with    store_number, PEN_X
        jp      from_byte

; LINE [(x, y)]-(x, y)[, colour[, B or BF]]
do_line:
        cp      T_MINUS
        call    nz, read_point
        call    start_at_pen
        expect  T_MINUS
        call    read_point
        call    read_ink
        call    accept_comma
        jp      nz, put_line
        expect  "B"
        accept  "F"
        jp      nz, put_box
        jp      put_block

; PLOT x, y, colour and DRAW x, y count y from the bottom.
do_plot:
        call    read_upward_pair
        call    current
        jp      z, syntax_error
        jp      mark_pen

do_draw:
        call    start_at_pen
        call    read_upward_pair
        jp      put_line

read_upward_pair:
        call    read_pair
        ld      de, PLOT_LEFT
        add     hl, de
        ld      (PEN_X), hl
        ld      hl, (PEN_Y)
        ex      de, hl
        ld      hl, PLOT_BOTTOM
        call    subtract_words
        ld      (PEN_Y), hl
        ret
