; The title waves like a flag: each of its columns rides on a sine, in steps of half a cell.

TITLE_AT        equ     PICTURE + 8 * ROW_BYTES + 11
TITLE_COLUMNS   equ     55
TITLE_ROWS      equ     7
STRIP_CELLS     equ     TITLE_ROWS + 2  ; a blank at each end wipes the last position
WAVE_LENGTH     equ     64

title:
        db      "##   ##   ###    #####  ##   ## #######   ###   ##     "
        db      "### ###  ## ##  ##   ## ##   ##     ##   ## ##  ##     "
        db      "####### ##   ## ##      ##   ##    ##   ##   ## ##     "
        db      "## # ## ##   ##  #####  #######   ##    ##   ## ##     "
        db      "##   ## #######      ## ##   ##  ##     ####### ##     "
        db      "##   ## ##   ## ##   ## ##   ## ##      ##   ## ##     "
        db      "##   ## ##   ##  #####  ##   ## ####### ##   ## #######"

; Half cells down from the top. The wave moves two places a step, and no height may change by more
; than 1 in that time.
wave:   db      0, 0, 0, 0, 0, 0, 1, 1, 1, 1, 1, 2, 2, 2, 2, 3
        db      3, 3, 4, 4, 4, 4, 5, 5, 5, 5, 5, 6, 6, 6, 6, 6
        db      6, 6, 6, 6, 6, 6, 5, 5, 5, 5, 5, 4, 4, 4, 4, 3
        db      3, 3, 2, 2, 2, 2, 1, 1, 1, 1, 1, 0, 0, 0, 0, 0

; Makes two strips of cells from each column of the title: one level, one half a cell lower.
prepare_title:
        ld      hl,title
        ld      de,strips
        ld      b,TITLE_COLUMNS
prepare_column:
        push    bc
        ld      bc,FULL_CELL * 256
        call    prepare_strip
        ld      bc,BOTTOM_HALF * 256 + TOP_HALF
        call    prepare_strip
        pop     bc
        inc     hl
        dec     b
        jp      nz,prepare_column
        ret

; Makes a strip at DE from the column at HL. A dot adds B to its own cell and C to the next.
prepare_strip:
        push    hl
        xor     a
        ld      (de),a
        inc     de
        ld      (de),a
        ld      a,TITLE_ROWS
prepare_dot:
        push    af
        ld      a,(hl)
        sub     '#'
        ld      a,0
        jp      nz,next_cell
        ld      a,(de)
        or      b
        ld      (de),a
        ld      a,c
next_cell:
        inc     de
        ld      (de),a
        push    bc
        ld      bc,TITLE_COLUMNS
        add     hl,bc
        pop     bc
        pop     af
        dec     a
        jp      nz,prepare_dot
        inc     de
        pop     hl
        ret

; Redraws the columns whose height has changed.
wave_title:
        ld      bc,0                    ; the column
        ld      de,heights
wave_column:
        ld      a,(clock)
        add     a,a
        cpl
        add     a,c
        and     WAVE_LENGTH - 1
        ld      l,a
        ld      h,b
        push    de
        ld      de,wave
        add     hl,de
        pop     de
        ld      a,(de)
        cp      (hl)
        ld      a,(hl)
        ld      (de),a
        call    nz,draw_column
        inc     de
        inc     c
        ld      a,c
        cp      TITLE_COLUMNS
        jp      nz,wave_column
        ret

; Draws column BC, A half cells down.
draw_column:
        push    bc
        push    de
        or      a
        rra                             ; whole cells, with the half in the carry
        push    af
        ld      a,c
        rla                             ; the number of the strip
        ld      e,a
        ld      d,b
        ld      hl,strips
        rept    STRIP_CELLS
        add     hl,de
        endm
        ex      de,hl
        ld      hl,TITLE_AT - ROW_BYTES
        add     hl,bc
        ld      c,ROW_BYTES
        pop     af
lower:  add     hl,bc
        dec     a
        jp      p,lower
        rept    STRIP_CELLS
        ld      a,(de)
        ld      (hl),a
        inc     de
        add     hl,bc
        endm
        pop     de
        pop     bc
        ret

heights:
        ds      TITLE_COLUMNS, 0FFh     ; as last drawn
strips:                                 ; the free memory after the program
