; The parts of the picture that stand still.

PIANO_ROW       equ     26
PIANO_COLUMN    equ     14
KEY_WIDTH       equ     5

caption macro   row, column, text
        dw      PICTURE + (row) * ROW_BYTES + column
        db      text, 0
        endm

; Small letters show as Cyrillic capitals; # is a full cell and [ its left half.
captions:
        caption 21, 29, "r a d i o - 8 6 r k"
        caption PIANO_ROW,     PIANO_COLUMN, "####[###   ##   ##   ###[###   ##   ###[###   ###["
        caption PIANO_ROW + 1, PIANO_COLUMN, "####[###   ##   ##   ###[###   ##   ###[###   ###["
        caption PIANO_ROW + 2, PIANO_COLUMN, "####[###   ##   ##   ###[###   ##   ###[###   ###["
        caption PIANO_ROW + 3, PIANO_COLUMN, "####[####[####[####[####[####[####[####[####[####["
        caption PIANO_ROW + 4, PIANO_COLUMN, "####[####[####[####[####[####[####[####[####[####["
        caption 33, 15, "MASHZAL DEMO  -  PRESS ANY KEY FOR THE MONITOR"
        dw      0

draw_backdrop:
        ld      hl,PICTURE
wipe:   ld      (hl),0
        inc     hl
        ld      a,h
        cp      1 + (high (PICTURE + PICTURE_BYTES))
        jp      nz,wipe
        ld      hl,captions
draw_caption:
        ld      e,(hl)
        inc     hl
        ld      d,(hl)
        inc     hl
        ld      a,d
        or      a
        ret     z
draw_cell:
        ld      a,(hl)
        inc     hl
        or      a
        jp      z,draw_caption
        cp      '#'
        jp      nz,not_full
        ld      a,FULL_CELL
not_full:
        cp      '['
        jp      nz,not_half
        ld      a,LEFT_HALF
not_half:
        ld      (de),a
        inc     de
        jp      draw_cell
