; Dots, lines and boxes in the field of 200 by 225 dots. Nothing checks the coordinates.

ORIGIN          equ     FIELD + LINE_BYTES
FIRST_DOT       equ     88h             ; the two bits of a byte's leftmost dot

inks:           db      0, GREEN_INK, BLUE_INK, RED_INK
dot_masks:      db      FIRST_DOT, 44h, 22h, 11h
tail_masks:     db      0FFh, 77h, 33h, 11h     ; a dot and those to its right

; A = byte A of a table that lies within a page.
look_up macro   table
        push    hl
        add     a, low table
        ld      l, a
        ld      h, high table
        ld      a, (hl)
        pop     hl
        endm

; As video_on and video_off, but with the port's other bits set.
ALL_BUT_VIDEO_OFF       equ     0FFh - VIDEO_OFF
graphics_on:
        ld      a, ALL_BUT_VIDEO_OFF
        output  SYSTEM
        ret
graphics_off:
        ld      a, 0FFh
        output  SYSTEM
        ret

; F833. Sets the palette from PALETTE_NUMBER and BACKGROUND. A = the port's value, BC = its place
; in the table, DE = its address.
choose_palette:
        ld      a, (BACKGROUND)
        add     a, a
        add     a, a
        add     a, a
        ld      c, a
        ld      a, (PALETTE_NUMBER)
        or      c
        ld      c, a
        ld      b, 0
        ex      de, hl
        ld      hl, palettes
        add     hl, bc
        ex      de, hl
        ld      a, (de)
        output  PALETTE
        ret

; F818. HL = the address of the dot at x = C, y = A. B = x, C = its place in the byte, A and DE =
; x / 4.
dot_address:
        ld      l, a
        ld      h, 0
        rept    6
        add     hl, hl
        endm
        ld      de, ORIGIN
        add     hl, de
        ld      b, c
        ld      a, c
        and     3
        ld      c, a
        ld      a, b
        rrca
        rrca
        and     LINE_BYTES - 1
        ld      e, a
        ld      d, 0
        add     hl, de
        ret

; As dot_address, but D = the ink of DOT_COLOUR. Changes A.
aim_at_dot:
        ld      hl, (DOT_X)
        ld      c, l
        ld      a, h
aim:    call    dot_address
        ld      a, (DOT_COLOUR)
        and     3
        look_up inks
        ld      d, a
        ret

; Gives the dot at HL, place C, the ink D. B = the byte as it was; the rest is as after merge.
put_dot:
        ld      b, (hl)
        ld      a, c
        look_up dot_masks

; Gives the dots at HL under mask A the ink D. E = the byte's other dots; A and the flags are the
; new byte's.
merge:  ld      e, a
        ld      a, (hl)
        xor     d
        and     e
        xor     (hl)
        ld      (hl), a
        or      e
        xor     e
        ld      e, a
        ld      a, (hl)
        or      a
        ret

; F821. Draws the dot at DOT_X, DOT_Y. A = FF, and the flags are the new byte's.
plot_dot:
        push    hl
        push    de
        push    bc
        ld      a, ALL_BUT_VIDEO_OFF
        output  SYSTEM
        call    aim_at_dot
        call    put_dot
        pop     bc
        pop     de
        pop     hl
        jp      graphics_off

; F020. Erases that dot. A = FF; BC, DE and the flags are as after put_dot.
erase_dot:
        push    hl
        ld      a, ALL_BUT_VIDEO_OFF
        output  SYSTEM
        call    aim_at_dot
        ld      d, 0
        call    put_dot
        pop     hl
        jp      graphics_off

; F824. Draws a line from DOT_X, DOT_Y towards END_X, END_Y, and leaves the former at its last dot.
; Going left or up, a line stops one dot short. E and A = its longer extent, D = the shorter,
; B = its dots, C = the error that remains; the flags are those of comparing A with B.
draw_line:
        push    hl
        ld      hl, (DOT_X)
        ld      a, (END_X)
        sub     l
        call    extent
        ld      e, a
        ld      l, c
        ld      a, (END_Y)
        sub     h
        call    extent
        ld      d, a
        ld      h, c
        ld      (DIAGONAL_STEP), hl
        ld      a, e
        cp      d
        jp      c, steep_line
        ld      h, 0
        jp      line_planned
steep_line:
        ld      l, 0
        ld      e, d
        ld      d, a
line_planned:
        ld      (STRAIGHT_STEP), hl
        ld      a, e
        or      a
        rra
        ld      c, a
        ld      b, 0
line_dot:
        call    plot_dot
        ld      a, b
        inc     b
        cp      e
        jp      z, line_done
        call    choose_step
        ld      a, (DOT_X)
        add     a, l
        ld      (DOT_X), a
        ld      a, (DOT_Y)
        add     a, h
        ld      (DOT_Y), a
        jp      line_dot
line_done:
        cp      b
        pop     hl
        ret

; From a difference in A and its borrow: A = the steps to take, C = 1 or -1.
extent: ld      c, 1
        ret     nc
        ld      c, -1
        cpl
        ret

; Adds D to the error in C. HL = the next step, which is diagonal once the error exceeds E.
choose_step:
        ld      a, c
        add     a, d
        ld      c, a
        jp      c, step_diagonally
        ld      hl, (STRAIGHT_STEP)
        ld      a, e
        cp      c
        ret     nc
step_diagonally:
        ld      a, c
        sub     e
        ld      c, a
        ld      hl, (DIAGONAL_STEP)
        ret

; F827. Draws the box with corners DOT_X, DOT_Y and END_X, END_Y. A = FF, flags of equality; BC and
; DE are as after put_dot on its bottom right corner.
draw_box:
        push    hl
        call    measure_box
        ld      a, (BOX_TOP)
        call    draw_span
        ld      hl, BOX_HEIGHT
        ld      a, (BOX_TOP)
        add     a, (hl)
        call    draw_span
        ld      a, (BOX_LEFT)
        call    draw_side
        ld      hl, BOX_WIDTH
        ld      a, (BOX_LEFT)
        add     a, (hl)
        call    draw_side
        pop     hl
        cp      a
        jp      graphics_off

; F82A. The same box, filled. A = 0, flags of equality; BC and DE are as after its last draw_span.
fill_box:
        push    hl
        call    measure_box
        ld      hl, BOX_HEIGHT
        ld      h, (hl)
        ld      a, (BOX_TOP)
        ld      l, a
fill_line:
        push    hl
        ld      a, l
        call    draw_span
        pop     hl
        inc     l
        ld      a, h
        dec     h
        or      a
        jp      nz, fill_line
        call    graphics_off
        pop     hl
        sub     a
        ret

; Fills the BOX cells and switches video RAM in. Changes A, BC and HL.
measure_box:
        ld      a, (END_X)
        ld      hl, DOT_X
        call    put_in_order
        ld      (BOX_WIDTH), a
        ld      c, b
        ld      a, (END_Y)
        inc     hl
        call    put_in_order
        ld      (BOX_HEIGHT), a
        ld      l, c
        ld      h, b
        ld      (BOX_LEFT), hl
        jp      graphics_on

; B = the lesser of A and the byte at HL, A = the distance between them.
put_in_order:
        ld      b, (hl)
        sub     b
        ret     nc
        push    af
        add     a, b
        ld      b, a
        pop     af
        cpl
        inc     a
        ret

; Draws the box's side at x = A, downwards.
draw_side:
        ld      c, a
        ld      a, (BOX_TOP)
        call    aim
        ld      a, (BOX_HEIGHT)
side_dot:
        push    af
        call    put_dot
        ld      a, LINE_BYTES
        call    add_to_hl
        pop     af
        sub     1
        jp      nc, side_dot
        ret

; Draws the box's whole width at y = A. BC and D are as after aim at its left end, and so is E,
; unless a merge changes it. Changes A and HL.
draw_span:
        ld      hl, BOX_LEFT
        ld      c, (hl)
        call    aim
        push    bc
        ld      a, (BOX_WIDTH)
        ld      b, a                    ; the dots to go, less one
        cp      3
        jp      nc, span_by_bytes
        add     a, c
        cp      4
        jp      c, span_by_dots
span_by_bytes:
        ld      a, c
        or      a
        jp      z, span_bytes
        look_up tail_masks
        call    merge
        inc     hl
        ld      a, b
        add     a, c
        sub     4
        ld      b, a
span_bytes:
        ld      a, b
span_byte:
        sub     4
        jp      c, span_end
        ld      (hl), d
        inc     hl
        jp      span_byte
span_end:
        add     a, 5                    ; from 1 to 4 dots are left
        and     3
        jp      nz, span_head
        ld      (hl), d
        pop     bc
        ret
span_head:
        look_up tail_masks
        cpl
        call    merge
        pop     bc
        ret

span_by_dots:                           ; within one byte
        ld      a, b
span_dot:
        push    af
        call    put_dot
        inc     c
        pop     af
        sub     1
        jp      nc, span_dot
        pop     bc
        ret
