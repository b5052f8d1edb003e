; The quick way to draw a shape, which serves for ordinary text. IY points at the shape.

STAMP_PLANES    equ     SCRATCH         ; the ground's plane bits, and those in which a dot differs

; Gives the carry if mode C replaces what is there and the pattern is one byte wide. Keeps C and HL.
can_stamp:
        ld      a,c
        and     MIX_BITS
        ret     nz
        ld      a,(iy+SHAPE_SKIP)
        and     7
        ld      b,(iy+SHAPE_WIDTH)
        dec     b
        add     a,b
        ccf
        ret     nc
        cp      8
        ret

; Draws the pattern at HL in mode C. A byte of it is turned until it lines up with AREA, and what
; comes round at its left then fits the second column.
stamp:  ld      (SOURCE),hl
        ld      hl,(PAPER)
        call    has_attributes
        jr      z,stamp_sense
        ld      hl,0100h                ; ink is a lit dot, and paper a dark one
stamp_sense:
        bit     INVERSE_BIT,c
        ld      a,l
        jr      z,stamp_colours
        ld      a,h
        ld      h,l
stamp_colours:
        call    plane_bits
        ld      l,a
        ld      a,h
        call    plane_bits
        xor     l
        ld      h,a
        ld      (STAMP_PLANES),hl
        ld      a,(AREA + LEFT_EDGE)
        sub     (iy+SHAPE_SKIP)
        cpl
        and     7
        ld      e,a
        ld      d,0
        ld      iy,stamp_turns
        add     iy,de
        push    ix
        ld      hl,stamp_column
        call    each_column
        pop     ix
        ret

stamp_column:
        ld      de,(STAMP_PLANES)
        ld      a,(PLANES)
        call    stamp_plane
        call    has_attributes
        jr      nz,stamp_attributes
        irp     plane, 1, 2, 3
        ld      a,(DOT_PLANES)
        cp      plane
        ret     z
        ld      a,(PLANES + plane)
        call    stamp_plane
        endm
        ret
stamp_attributes:
        ld      a,(PLANES + 1)
        out     (WINDOW_1),a
        call    both_colours
        ld      d,a
        jp      store_bytes

; Works in segment A, and shifts its bits out of D and E. Keeps BC and HL.
stamp_plane:
        out     (WINDOW_1),a
        rr      e
        sbc     a,a
        ld      ixl,a                   ; FF if the ground lights this plane,
        rr      d
        sbc     a,a
        ld      ixh,a                   ; and if the pattern's dots differ from it there
        push    bc
        push    de
        push    hl
        ld      de,(SOURCE)
stamp_byte:
        ld      a,(de)
        jp      (iy)
stamp_turns:
        rept    7
        rrca
        endm
        and     ixh
        xor     ixl
        xor     (hl)
        and     c
        xor     (hl)
        ld      (hl),a
        inc     de
        inc     l
        djnz    stamp_byte
        pop     hl
        pop     de
        pop     bc
        ret
