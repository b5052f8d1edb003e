; GRAPH 16: filling up to a border. The paint spreads a byte at a time, and the bytes whose
; neighbours are still to be tried wait in a ring in the system's segment.

RING            equ     WINDOW_2_START + 2000h
RING_BYTES      equ     1000h           ; four to an entry: line, column, dots and a spare

BORDER_BITS     equ     SCRATCH
RING_IN         equ     SCRATCH + 1
RING_OUT        equ     SCRATCH + 3
FIRST_DOTS      equ     SCRATCH + 5     ; the window's dots in its first column, and that column
LAST_DOTS       equ     SCRATCH + 7

; Fills from DE,BC with colour L, up to dots of colour H or L.
flood:  ld      a,h
        call    colour_pen
        ld      a,(PEN_BITS)
        ld      (BORDER_BITS),a
        ld      a,l
        call    colour_pen
        call    locate_dot
        ret     c
        push    bc
        push    hl
        call    choose_window
        call    area_edges
        ld      l,c
        ld      (FIRST_DOTS),hl
        ld      (LAST_DOTS),de
        ld      a,SYSTEM_SEGMENT
        out     (WINDOW_2),a
        ld      hl,RING
        ld      (RING_IN),hl
        ld      (RING_OUT),hl
        pop     hl
        pop     bc
        call    wet
flood_on:
        ld      hl,(RING_OUT)
        ld      de,(RING_IN)
        or      a
        sbc     hl,de
        ret     z
        add     hl,de
        ld      e,(hl)
        inc     l
        ld      d,(hl)
        inc     l
        ld      c,(hl)
        call    next_entry
        ld      (RING_OUT),hl
        ex      de,hl
        call    spread
        jr      flood_on

; Tries the neighbours of the dots C at HL.
spread: ld      a,(WINDOW + TOP)
        dec     a
        push    hl
        dec     l
        cp      l
        call    nz,wet
        pop     hl
        ld      de,(WINDOW + TOP)
        ld      a,e
        add     a,d
        push    hl
        inc     l
        cp      l
        call    nz,wet
        pop     hl
        ld      b,c
        dec     h
        ld      c,01h
        bit     7,b
        call    nz,wet
        inc     h
        inc     h
        ld      c,80h
        bit     0,b
        ret     z
; Paints those of the dots C at HL that are open, with all that they reach in that byte. Keeps BC
; and HL.
wet:    push    bc
        call    open_dots
        ld      b,a
        and     c
        jr      z,wetted
grow_dots:
        ld      c,a
        add     a,a
        or      c
        ld      e,a
        ld      a,c
        srl     a
        or      e
        and     b
        cp      c
        jr      nz,grow_dots
        push    hl
        ex      de,hl
        ld      hl,(RING_IN)
        ld      (hl),e
        inc     l
        ld      (hl),d
        inc     l
        ld      (hl),c
        call    next_entry
        ld      (RING_IN),hl
        ex      de,hl
        ld      b,1
        call    paint_column
        pop     hl
wetted: pop     bc
        ret

; Moves HL from the third byte of an entry to the next entry.
next_entry:
        inc     hl
        inc     hl
        ld      a,h
        and     high (RING_BYTES - 1)
        or      high RING
        ld      h,a
        ret

; Gives in A the dots at HL that lie in the window and have neither colour. Keeps C and HL.
open_dots:
        ld      b,0FFh
        ld      de,(FIRST_DOTS)
        ld      a,h
        cp      d
        jr      c,nothing_open
        jr      nz,past_first_column
        ld      b,e
past_first_column:
        ld      de,(LAST_DOTS)
        ld      a,d
        cp      h
        jr      c,nothing_open
        jr      nz,before_last_column
        ld      a,b
        and     e
        ld      b,a
before_last_column:
        ld      a,(PEN_BITS)
        call    dots_of_colour
        cpl
        and     b
        ld      b,a
        and     c
        ret     z
        ld      a,(BORDER_BITS)
        call    dots_of_colour
        cpl
        and     b
        ret
nothing_open:
        xor     a
        ret
