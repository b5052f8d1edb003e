; F830. Floods the area around DOT_X, DOT_Y with DOT_COLOUR, up to dots of PAINT_EDGE. Dots
; that have the new colour already are crossed along a line, but not up or down. A = 2, BC and
; DE = 0, flags zero and parity.
;
; The stack holds seeds, each a y and an x. A seed grows into a run along its line, and the lines
; above and below get a seed for each stretch of open dots beside that run. Throughout, HL and the
; mask in D point at a dot, and C is its x.

NO_SEED         equ     0FFh            ; as a y

paint:  push    hl
        call    video_on
        ld      a, (DOT_COLOUR)
        and     3
        look_up inks
        ld      (PAINT_INK), a
        ld      a, (PAINT_EDGE)
        and     3
        look_up inks
        ld      (EDGE_INK), a
        ld      b, NO_SEED
        push    bc
        ld      hl, (DOT_X)
        ld      a, l
        cp      FIELD_WIDTH
        jp      nc, next_seed
        ld      a, h
        cp      FIELD_HEIGHT
        jp      nc, next_seed
        ld      b, h
        ld      c, l
        call    point_at_dot
        call    is_inside
        jp      nz, find_left_end
next_seed:
        pop     bc
        ld      a, b
        cp      NO_SEED
        jp      nz, grow_seed
        pop     hl
        xor     a
        ld      b, a
        ld      c, a
        ld      d, a
        ld      e, a
        jp      video_off

grow_seed:
        call    point_at_dot
        call    is_open
        jp      z, next_seed
find_left_end:
        ld      a, c
        or      a
        jp      z, at_left_end
        call    step_left
        call    is_inside
        jp      nz, find_left_end
        call    step_right
at_left_end:
        ld      a, c
        ld      (BOX_LEFT), a
paint_dot:
        ld      a, (PAINT_INK)
        xor     (hl)
        and     d
        xor     (hl)
        ld      (hl), a
        call    step_right
        ld      a, c
        cp      FIELD_WIDTH
        jp      z, run_painted
        call    is_inside
        jp      nz, paint_dot
run_painted:
        ld      e, c                    ; just past the run
        dec     b
        call    sow
        inc     b
        inc     b
        call    sow
        jp      next_seed

; Pushes seeds on line B, from BOX_LEFT up to x = E. They stay on the stack when it returns.
sow:    ld      a, b
        cp      FIELD_HEIGHT
        ret     nc
        pop     hl
        ld      (SOWER), hl
        ld      a, (BOX_LEFT)
        ld      c, a
        call    point_at_dot
find_open:
        call    is_open
        jp      z, skip_closed
        push    bc
skip_open:
        call    step_right
        ld      a, c
        cp      e
        jp      z, sown
        call    is_open
        jp      nz, skip_open
skip_closed:
        call    step_right
        ld      a, c
        cp      e
        jp      nz, find_open
sown:   ld      hl, (SOWER)
        jp      (hl)

; Points HL and D at the dot at x = C, y = B. Changes A.
point_at_dot:
        push    bc
        push    de
        ld      a, b
        call    dot_address
        ld      a, c
        look_up dot_masks
        pop     de
        pop     bc
        ld      d, a
        ret

; Clears the zero flag if the dot is no edge, and has yet to be painted. Changes A.
is_open:
        ld      a, (PAINT_INK)
        xor     (hl)
        and     d
        ret     z
; Clears the zero flag if the dot is no edge. Changes A.
is_inside:
        ld      a, (EDGE_INK)
        xor     (hl)
        and     d
        ret

step_left:
        dec     c
        ld      a, d
        rlca
        ld      d, a
        ret     nc
        dec     hl
        ret

step_right:
        inc     c
        ld      a, d
        rrca
        ld      d, a
        ret     nc
        inc     hl
        ret
