; Stars drift to the left, the near ones faster than the far ones.

; A place is counted in quarters of a cell, so a byte goes once across the 64 columns.
star    macro   row, place, speed, glyph
        dw      PICTURE + row * ROW_BYTES + FIRST_COLUMN - 1
        db      speed, place, glyph
        endm

stars:  star    3, 20, 1, '.'
        star    3, 150, 1, '.'
        star    4, 90, 3, '+'
        star    4, 230, 3, '+'
        star    5, 50, 1, '.'
        star    5, 125, 1, '.'
        star    5, 205, 1, '.'
        star    6, 170, 6, '*'
        star    7, 10, 2, '.'
        star    7, 110, 2, '.'
        star    20, 70, 1, '.'
        star    20, 215, 1, '.'
        star    22, 30, 4, '*'
        star    23, 140, 2, '.'
        star    23, 245, 2, '.'
        dw      0

drift_stars:
        ld      hl,stars
drift_star:
        ld      e,(hl)
        inc     hl
        ld      d,(hl)
        inc     hl
        ld      a,d
        or      a
        ret     z
        ld      b,(hl)
        inc     hl
        ld      c,0
        call    put_star
        ld      a,(hl)
        sub     b
        ld      (hl),a
        inc     hl
        ld      c,(hl)
        dec     hl
        call    put_star
        inc     hl
        inc     hl
        jp      drift_star

; Puts C in the row at DE, at the place that HL points to.
put_star:
        push    hl
        ld      a,(hl)
        rrca
        rrca
        and     TEXT_COLUMNS - 1
        ld      l,a
        ld      h,0
        add     hl,de
        ld      (hl),c
        pop     hl
        ret
