; Arithmetic, and rectangles on the screen.

; HL = A times DE. Keeps BC.
multiply:
        ld      hl,0
multiply_step:
        srl     a
        jr      nc,multiply_on
        add     hl,de
multiply_on:
        ret     z
        sla     e
        rl      d
        or      a
        jr      multiply_step

; HL = A, where 0 stands for 256.
widen:  dec     a
        ld      l,a
        ld      h,0
        inc     hl
        ret

; HL = HL divided by 8.
to_bytes:
        rept    3
        srl     h
        rr      l
        endm
        ret

; A = HL divided by A, which is taken as widen does. Keeps BC.
divide: ex      de,hl
        call    widen
        ex      de,hl
        ld      a,0FFh
        or      a
divide_step:
        inc     a
        sbc     hl,de
        jr      nc,divide_step
        ret

; Turns an address in a segment, in HL, into one in window 2.
in_window_2:
        set     7,h
        res     6,h
        ret

jump_to_hl:
        jp      (hl)

; Makes AREA the rectangle at DE,BC that is HL wide and A high. Gives the carry unless all of it
; lies within the window.
choose_area:
        ld      (AREA + HEIGHT),a
        ld      (AREA + WIDTH),hl
        add     hl,de
        ret     c
        push    de
        ex      de,hl
        ld      hl,(WINDOW + WIDTH)
        sbc     hl,de
        pop     de
        ret     c
        ld      hl,(WINDOW + LEFT_EDGE)
        add     hl,de
        ld      (AREA + LEFT_EDGE),hl
        dec     a
        add     a,c                     ; the last line
        ret     c
        ld      hl,(WINDOW + TOP)
        dec     h
        ld      e,a
        ld      a,h
        cp      e
        ret     c
        ld      a,l
        add     a,c
        ld      (AREA + TOP),a
        xor     a
        cp      b
        ret

choose_window:
        ld      hl,WINDOW
        ld      de,AREA
copy_rectangle:
        ld      bc,RECTANGLE_BYTES
        ldir
        or      a
        ret

; For the dot whose X ends in A: its bit and all to the right of it. Keeps BC and DE.
dots_from:
        and     7
        add     a,low right_parts
        ld      l,a
        adc     a,high right_parts
        sub     l
        ld      h,a
        ld      a,(hl)
        ret
right_parts:
        db      0FFh, 7Fh, 3Fh, 1Fh, 0Fh, 07h, 03h, 01h

; Gives the byte in window 1 of the column for X in HL, in A.
column_of:
        ld      a,l
        rr      h
        rra
        rrca
        rrca
        and     high (SEGMENT_BYTES - 1)
        or      high WINDOW_1_START
        ret

; Gives the columns of AREA, first and last, in H and D, and their dots in C and E.
area_edges:
        ld      hl,(AREA + LEFT_EDGE)
        ld      de,(AREA + WIDTH)
        push    hl
        add     hl,de
        dec     hl
        call    column_of
        ld      d,a
        ld      a,l
        call    dots_from
        srl     a
        cpl
        ld      e,a
        pop     hl
        call    column_of
        ld      b,a
        ld      a,l
        call    dots_from
        ld      c,a
        ld      h,b
        ret

; Calls the routine at HL for each column of bytes of AREA, from the left. That gets the top byte
; in HL, the height in B and the area's dots in C. Clears the carry.
each_column:
        ld      (COLUMN_JOB),hl
        call    area_edges
next_column:
        ld      a,h
        cp      d
        jr      z,last_column
        push    de
        push    hl
        call    do_column
        pop     hl
        pop     de
        inc     h
        ld      c,0FFh
        jr      next_column
last_column:
        ld      a,c
        and     e
        ld      c,a
        call    do_column
        or      a
        ret
do_column:
        ld      de,(AREA + TOP)
        ld      l,e
        ld      b,d
        ld      de,(COLUMN_JOB)
        push    de
        ret

; Calls the routine at HL for each plane, with that in window 1 and its number in E. C is FF if
; it holds attributes, and else 0. Clears the carry.
each_plane:
        ld      e,0
next_plane:
        push    hl
        ld      d,0
        ld      hl,PLANES
        add     hl,de
        ld      a,(hl)
        out     (WINDOW_1),a
        ld      a,(DOT_PLANES)
        dec     a
        cp      e
        sbc     a,a
        ld      c,a
        pop     hl
        push    de
        push    hl
        call    jump_to_hl
        pop     hl
        pop     de
        inc     e
        ld      a,(PLANE_COUNT)
        cp      e
        jr      nz,next_plane
        ret
