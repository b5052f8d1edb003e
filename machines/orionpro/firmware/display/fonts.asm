; SYMCTL: the standard font in four encodings and four sizes.

; The bits of the code for unpack_font, after the encoding.
WIDE_BIT        equ     2
TALL_BIT        equ     3
WITH_CURSOR_BIT equ     6
ACTIVATE_BIT    equ     7

FACE_WIDTH      equ     6
FACE_HEIGHT     equ     10

FONT_CODE       equ     SCRATCH

set_font:
        ld      (GLYPH_BYTES),de
        ld      (FONT_START),hl
        ld      a,c
        ld      (FONT_SHAPE + SHAPE_SEGMENT),a
        ret

give_font:
        ld      hl,(GLYPH_BYTES)
        give    CALLER_E, h, l
        ld      hl,(FONT_START)
        give    CALLER_L, h, l
        ld      a,(FONT_SHAPE + SHAPE_SEGMENT)
        ld      (ix+CALLER_C),a
        ret

; Writes the font that B describes to HL in segment C. Gives its length in DE, and the carry if it
; does not fit.
unpack_font:
        ld      a,b
        ld      (FONT_CODE),a
        push    hl
        call    glyph_size
        ld      d,e
        ld      e,0
        bit     WITH_CURSOR_BIT,b
        jr      z,length_known
        ld      e,d
length_known:
        give    CALLER_E, d, e
        call    in_window_2
        push    hl
        add     hl,de
        dec     hl
        ld      a,high (WINDOW_2_START + SEGMENT_BYTES - 1)
        cp      h
        pop     de
        pop     hl
        ret     c

        ld      a,c
        out     (WINDOW_2),a
        push    bc
        push    hl
        xor     a
unpack_glyph:
        push    af
        call    write_glyph
        pop     af
        inc     a
        jr      nz,unpack_glyph
        pop     hl
        pop     bc
        push    de
        pop     iy                      ; the font's end
        call    glyph_size
        bit     WITH_CURSOR_BIT,b
        call    nz,write_cursor
        or      a
        bit     ACTIVATE_BIT,b
        ret     z

        call    set_font
        ld      hl,FACE_WIDTH * 256 + FACE_HEIGHT
        ld      de,256 * (8 - FACE_WIDTH) + 1 ; unused dots, and the cursor's height
        bit     WIDE_BIT,b
        jr      z,width_known
        sla     h
        sla     d
width_known:
        bit     TALL_BIT,b
        jr      z,height_known
        sla     l
        sla     e
height_known:
        ld      (FONT_SHAPE + SHAPE_Y),hl
        ld      (FONT_SHAPE + SHAPE_HEIGHT),hl
        ld      a,d
        ld      (FONT_SHAPE + SHAPE_SKIP),a
        bit     WITH_CURSOR_BIT,b
        ret     z
        ld      (CURSOR_SHAPE + SHAPE_SKIP),a
        ld      (CURSOR_SHAPE + SHAPE_PATTERN),iy
        ld      iy,CURSOR_SHAPE
        ld      (iy+SHAPE_SEGMENT),c
        ld      (iy+SHAPE_WIDTH),h
        ld      (iy+SHAPE_X),0
        ld      c,e
; Makes the cursor the lowest C lines of a glyph.
set_cursor_height:
        ld      a,(FONT_SHAPE + SHAPE_HEIGHT)
        sub     c
        ret     c
        ld      (CURSOR_SHAPE + SHAPE_Y),a
        ld      a,c
        ld      (CURSOR_SHAPE + SHAPE_HEIGHT),a
        ret

; Gives in DE the bytes of a glyph of font B.
glyph_size:
        ld      de,FACE_HEIGHT
        bit     WIDE_BIT,b
        jr      z,narrow_size
        sla     e
narrow_size:
        bit     TALL_BIT,b
        ret     z
        sla     e
        ret

; Lights E bytes from IY on. Keeps all but A.
write_cursor:
        push    iy
        ld      a,e
write_cursor_byte:
        ld      (iy+0),0FFh
        inc     iy
        dec     a
        jr      nz,write_cursor_byte
        pop     iy
        ret

; Writes the glyph for code A to DE, and moves DE on.
write_glyph:
        push    de
        call    to_alt_code
        ld      de,FACE_HEIGHT
        call    multiply
        ld      de,face
        add     hl,de
        pop     de
        ld      iy,as_it_is
        ld      a,(FONT_CODE)
        bit     WIDE_BIT,a
        jr      z,write_column
        ld      iy,double_left
        push    hl
        call    write_column
        pop     hl
        ld      iy,double_right
; Writes the rows at HL, each through the routine at IY.
write_column:
        ld      b,FACE_HEIGHT
write_row:
        ld      a,(FONT_CODE)
        bit     TALL_BIT,a
        call    nz,write_byte
        call    write_byte
        inc     hl
        djnz    write_row
        ret
write_byte:
        ld      a,(hl)
        call    jump_to_iy
        ld      (de),a
        inc     de
as_it_is:
        ret

; These spread half of A over all of it.
double_right:
        rept    4
        add     a,a
        endm
double_left:
        push    bc
        ld      c,a
        ld      b,4
double_dot:
        rlc     c
        rla
        rrc     c
        rlc     c
        rla
        djnz    double_dot
        pop     bc
        ret

; Gives the code in the alternative encoding for code A of the font's.
to_alt_code:
        ld      c,a
        ld      a,(FONT_CODE)
        and     ENCODING_BITS
        ld      b,a
        ld      a,c
        ret     z
        dec     b
        jr      z,from_koi8
        and     7Fh
        cp      '`'
        jr      nc,koi_letter
        dec     b
        ret     z
        cp      '@'                     ; the Cyrillic set has small letters here
        ret     c
        jr      koi_letter
from_koi8:
        cp      80h
        ret     c
        add     a,0C0h - 80h            ; frames
        cp      0C0h
        jr      c,koi8_letter
        cp      0E0h
        ret     c
        add     a,0F0h - 0E0h           ; signs
        ret     nc
        ld      a,c                     ; frames that stay in place
        ret
koi8_letter:
        ld      a,c
koi_letter:
        ld      c,a
        and     1Fh
        ld      e,a
        ld      d,0
        ld      hl,alphabet_places
        add     hl,de
        ld      a,c
        cpl
        and     ALT_SMALL - ALT_CAPITALS
        add     a,ALT_CAPITALS
        add     a,(hl)
        cp      ALT_FRAMES
        ret     c
        add     a,ALT_FRAME_COUNT
        ret

alphabet_places:
        koi_order

face:   incbin  "orionpro_font_pro.bin"
