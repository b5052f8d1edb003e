; CIRCLE (x, y), radius[, colour[, start[, end[, aspect]]]]
;
; An eighth of the circle is stepped out, and mirrored. A dot's bearing is a word that grows with its
; angle: its eighth, and then how far along that it lies. A negative angle also draws its radius.

        cell    RADIUS, 1
        cell    X_SCALE, 1              ; in 256ths; 0 is a whole
        cell    Y_SCALE, 1
        cell    ARC_START, 2            ; bearings
        cell    ARC_LENGTH, 2

BEARING_MASK    equ     7               ; of the high byte

; What each eighth does to a dot of the first. On the screen, up is less.
SWAPPED         equ     1
LEFTWARD        equ     2
UPWARD          equ     4
eighths:
        db      UPWARD, UPWARD + SWAPPED, UPWARD + LEFTWARD + SWAPPED, UPWARD + LEFTWARD
        db      LEFTWARD, LEFTWARD + SWAPPED, SWAPPED, 0

do_circle:
        call    read_point
        call    next_byte_expression
        ld      (RADIUS), a
        call    read_ink
        with    optional_number, zero
        push_value
        with    optional_number, zero
        push_value
        with    optional_number, one
        call    set_aspect
        pop_value
        call    take_angle
        pop_value
        push    hl
        call    take_angle
        ld      (ARC_START), hl
        ex      de, hl
        pop     hl
        call    subtract_words
        dec     hl                      ; so that equal ends make a whole circle
        ld      a, h
        and     BEARING_MASK
        ld      h, a
        ld      (ARC_LENGTH), hl
        ld      a, (RADIUS)
        ld      b, a                    ; along the axis
        ld      c, 0                    ; across it
        or      a
        rra
        ld      l, a                    ; what is left before B must shrink
        ld      h, c
circle_step:
        push    hl
        ld      d, 7
mirror_dot:
        push    de
        push    bc
        call    bearing_of
        call    on_arc
        call    nc, put_on_circle
        pop     bc
        pop     de
        dec     d
        jp      p, mirror_dot
        pop     hl
        inc     c
        ld      e, c
        ld      d, 0
        call    subtract_words
        jp      nc, circle_stepped
        ld      a, b
        or      a
        ret     z
        dec     b
        ld      e, b
        add     hl, de
circle_stepped:
        ld      a, b
        cp      c
        jp      nc, circle_step
        ret

; The value = the next argument, or else the number at HL.
optional_number:
        call    load_number
        call    accept_comma
        ret     nz
        call    argument_follows
        ret     z
        jp      number_expression

; The value is the height over the width. The radius is that of the longer.
set_aspect:
        ld      hl, 0
        ld      (X_SCALE), hl
        call    absolute
        ld      hl, Y_SCALE
        ld      a, b
        cp      EXPONENT_BIAS + 1
        jp      c, set_scale
        call    reciprocal
        ld      hl, X_SCALE
set_scale:
        push    hl
        ld      a, b
        add     a, 8
        ld      b, a
        call    floor_bits
        pop     hl
        ld      (hl), e
        ld      a, d
        or      e
        ret     nz
        inc     (hl)
        ret

; HL = the bearing of the angle that the value is. Draws its radius if it is negative.
take_angle:
        call    sign_of
        ld      hl, 0
        ret     z
        push    af
        call    absolute
        with    store_number, OPERAND
        with    multiply, eighths_in_radian
        call    to_word
        ld      a, e
        and     BEARING_MASK
        push    af
        with    load_number, OPERAND
        call    sine
        call    part_of_radius
        push    af
        with    load_number, OPERAND
        call    cosine
        call    part_of_radius
        pop     bc
        ld      c, a
        cp      b
        jp      c, sides_sorted
        ld      c, b
        ld      b, a
sides_sorted:
        pop     de
        pop     af
        push    de
        push    bc
        call    m, put_radius
        pop     bc
        pop     de

; HL = the bearing of the dot that is C from the axis in eighth D.
bearing_of:
        ld      h, d
        ld      a, d
        rra
        sbc     a, a
        xor     c
        ld      l, a
        ret

part_of_radius:
        call    absolute
        with    store_number, ARGUMENT
        ld      a, (RADIUS)
        call    from_byte
        with    multiply, ARGUMENT
        call    nearest_whole
        jp      to_byte

; Clears the carry if the bearing in HL is. Keeps BC and DE.
on_arc: push    de
        ex      de, hl
        ld      hl, (ARC_START)
        ex      de, hl
        call    subtract_words
        and     BEARING_MASK
        ld      h, a
        ex      de, hl
        ld      hl, (ARC_LENGTH)
        call    compare_words
        pop     de
        ret

put_radius:
        call    place_on_circle
        call    start_at
        jp      put_line

put_on_circle:
        call    place_on_circle
        jp      put_point

; DE and HL = x and y of the dot that is B along the axis and C from it in eighth D.
place_on_circle:
        ld      e, d
        ld      d, 0
        ld      hl, eighths
        add     hl, de
        ld      a, (hl)
        rra
        jp      nc, sides_placed
        ld      e, b
        ld      b, c
        ld      c, e
sides_placed:
        rra
        push    af
        ld      a, (X_SCALE)
        ld      e, b
        call    scale_side
        ld      hl, (PEN_X)
        add     hl, de
        pop     af
        push    hl
        rra
        ld      a, (Y_SCALE)
        ld      e, c
        call    scale_side
        ld      hl, (PEN_Y)
        add     hl, de
        pop     de
        ret

; DE = E at the scale A, negated if the carry is set. Keeps BC.
scale_side:
        push    af
        ld      d, 0
        or      a
        jp      z, side_scaled
        call    times_byte
        ld      a, l
        rla
        ld      a, h
        adc     a, d
        ld      e, a
side_scaled:
        pop     af
        ret     nc
        ex      de, hl
        call    negate_word
        ex      de, hl
        ret
