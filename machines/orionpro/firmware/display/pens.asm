; Pens, which hide the colour modes from all that draws. Choosing one keeps BC, DE and HL.
;
; Where there are attributes, ink is a lit dot and the low digit, and paper a dark dot and the
; high digit.

INK_DIGIT       equ     0Fh
PAPER_DIGIT     equ     0F0h

; Gives NZ if there are attributes.
has_attributes:
        ld      a,(DRAWN_MODE)
        cp      ATTRIBUTE_MODES
        sbc     a,a
        inc     a
        ret

; Turns the colour in A into a bit for each plane.
plane_bits:
        push    hl
        ld      hl,COLOUR_MASK
        and     (hl)
        ld      l,(hl)
        ld      h,a
        ld      a,l
        cp      FOUR_COLOURS
        ld      a,h
        pop     hl
        ret     nz
        rrca                            ; blue is in both planes, green in the first
        ret     nc
        and     1
        xor     3
        ret

ink_pen:
        ld      a,(INK)
; The pen for colour A.
colour_pen:
        push    bc
        ld      b,a
        call    has_attributes
        ld      a,b
        jr      z,plain_pen
        and     INK_DIGIT
        ld      bc,PAPER_DIGIT * 256 + 1
        jr      attribute_pen

paper_pen:
        push    bc
        call    has_attributes
        ld      a,(PAPER)
        jr      z,plain_pen
        call    both_colours
        and     PAPER_DIGIT
        ld      bc,INK_DIGIT * 256
attribute_pen:
        ld      (PEN_ATTRIBUTE),a
        ld      a,b
        ld      (PEN_KEEPS),a
        jr      clearing_pen
plain_pen:
        call    plane_bits
        ld      c,a
clearing_pen:
        ld      b,0FFh
        jr      pen_made

flipping_pen:
        push    bc
        ld      a,0FFh
        call    keep_of_attributes
        ld      bc,00FFh
pen_made:
        ld      (PEN_BITS),bc
        pop     bc
        ret

; Makes the pen keep the bits A of an attribute, and set the others from the present colours.
keep_of_attributes:
        ld      (PEN_KEEPS),a
        push    bc
        cpl
        ld      b,a
        call    both_colours
        and     b
        ld      (PEN_ATTRIBUTE),a
        pop     bc
        ret

both_colours:
        push    hl
        ld      hl,(PAPER)
        ld      a,l
        rept    4
        add     a,a
        endm
        or      h
        pop     hl
        ret

; Clears AREA to the paper.
clear_area:
        call    paper_pen
        xor     a
        call    keep_of_attributes
; Covers AREA with the pen.
paint_area:
        ld      hl,paint_column
        jp      each_column

; Paints the dots C of B bytes from HL down.
paint_column:
        ld      iy,paint_plane
; Calls the routine at IY for each plane of dots, with HL and BC, with D = FF if the pen flips the
; plane, and E = FF if it clears the dots first. Then sees to the attributes.
use_pen:
        ld      a,(PEN_BITS)
        ld      d,a
        ld      a,(DOT_PLANES)
        ld      e,a
        push    ix
        ld      ix,PLANES
pen_on_plane:
        ld      a,(ix+0)
        out     (WINDOW_1),a
        inc     ix
        rr      d
        push    bc
        push    de
        push    hl
        sbc     a,a
        ld      d,a
        ld      a,(PEN_CLEARS)
        ld      e,a
        call    jump_to_iy
        pop     hl
        pop     de
        pop     bc
        dec     e
        jr      nz,pen_on_plane
        pop     ix
        call    has_attributes
        ret     z
        ld      a,(PLANES + 1)
        out     (WINDOW_1),a
        ld      de,(PEN_KEEPS)
        jr      change_bytes

jump_to_iy:
        jp      (iy)

paint_plane:
        ld      a,d
        and     c
        ld      d,a
        ld      a,e
        and     c
        cpl
        ld      e,a
; Keeps the bits E of B bytes from HL down, and then flips the bits D.
change_bytes:
        ld      a,e
        or      a
        jr      z,store_bytes
change_byte:
        ld      a,(hl)
        and     e
        xor     d
        ld      (hl),a
        inc     l
        djnz    change_byte
        ret
store_bytes:
        ld      (hl),d
        inc     l
        djnz    store_bytes
        ret

; Paints the dots of STRIP instead.
paint_strip:
        ld      iy,strip_on_plane
        jr      use_pen
strip_on_plane:
        ld      c,d
        ld      d,high STRIP
        ld      a,e
        ld      e,l
        or      a
        jr      z,flip_dots
        inc     c
        jr      z,light_dots
darken_dots:
        ld      a,(de)
        cpl
        and     (hl)
        ld      (hl),a
        inc     e
        inc     l
        djnz    darken_dots
        ret
light_dots:
        ld      a,(de)
        or      (hl)
        ld      (hl),a
        inc     e
        inc     l
        djnz    light_dots
        ret
flip_dots:
        ld      a,(de)
        xor     (hl)
        ld      (hl),a
        inc     e
        inc     l
        djnz    flip_dots
        ret

; Starts on the pattern at HL in window 2, whose first A dots are unused, for AREA. A pattern is
; columns of bytes, as high as the area.
start_source:
        ld      b,a
        ld      a,(AREA + LEFT_EDGE)
        and     7
        ld      c,a
        ld      a,b
        sub     c
        jr      nc,source_found
        push    hl                      ; the first strip starts in the column before the first
        push    af
        ld      a,(AREA + HEIGHT)
        call    widen
        ex      de,hl
        pop     af
        pop     hl
        or      a
        sbc     hl,de
source_found:
        and     7
        ld      (SOURCE_SHIFT),a
        ld      (SOURCE),hl
        ret

; Fills B bytes of STRIP from line L on with the dots C of the next column of the source, which
; come from two columns of the pattern. Keeps BC and HL.
fetch_strip:
        push    bc
        push    hl
        push    ix
        ld      e,l
        ld      d,high STRIP
        ld      a,b
        call    widen
        ex      de,hl
        ld      ix,(SOURCE)
        ld      iy,(SOURCE)
        add     iy,de
        ld      (SOURCE),iy
        ex      de,hl
fetch_byte:
        ld      h,(ix+0)
        ld      l,(iy+0)
        ld      a,(SOURCE_SHIFT)
        call    shift_left
        ld      a,(SOURCE_SENSE)
        xor     h
        and     c
        ld      (de),a
        inc     e
        inc     ix
        inc     iy
        djnz    fetch_byte
        pop     ix
        pop     hl
        pop     bc
        ret

; Shifts HL left by A, which is less than 8.
shift_left:
        rra
        jr      nc,shift_by_two
        add     hl,hl
shift_by_two:
        rra
        jr      nc,shift_by_four
        add     hl,hl
        add     hl,hl
shift_by_four:
        rra
        ret     nc
        rept    4
        add     hl,hl
        endm
        ret
