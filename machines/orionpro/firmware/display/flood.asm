; GRAPH 16: filling up to a border.
;
; The paint goes along runs of dots, over all but the border. From a run it spreads to its two sides,
; but only onto dots that are open: of neither the border's colour nor its own. Runs lie level if
; FILL_MODE is 0, and else upright.
;
; The work is done on the dots C of the byte at HL, all at once. Painted bytes whose sides are still
; to be tried wait in a ring in the system's segment.

RING            equ     WINDOW_2_START + 2000h
RING_BYTES      equ     1000h           ; four to an entry: line, column, dots and a spare

BORDER_BITS     equ     SCRATCH
RING_IN         equ     SCRATCH + 1
RING_OUT        equ     SCRATCH + 3
FIRST_DOTS      equ     SCRATCH + 5     ; the window's dots in its first column, and that column
LAST_DOTS       equ     SCRATCH + 7

; Fills from DE,BC with colour L, up to dots of colour H. The first dot may have any colour.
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
        call    fill_runs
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

spread: ld      a,(FILL_MODE)
        or      a
        jr      nz,spread_across
        ld      de,step_up
        call    try_side
        ld      de,step_down
        jr      try_side
spread_across:
        ld      de,step_left
        call    try_side
        ld      de,step_right
        call    try_side
        ld      de,step_within
; Starts runs at the open dots to which the step at DE leads. Keeps BC and HL.
try_side:
        push    bc
        push    hl
        call    take_step
        call    nz,open_dots
        and     c
        ld      c,a
        call    nz,fill_runs
        pop     hl
        pop     bc
        ret

fill_runs:
        ld      a,(FILL_MODE)
        or      a
        jr      nz,fill_upright
        call    inside_dots
        call    grow_and_paint
        ld      de,step_left
        call    follow_runs
        ld      de,step_right
        jr      follow_runs
fill_upright:
        call    open_dots
        call    grow_and_paint
        ld      de,step_up
        call    follow_runs
        ld      de,step_down
; Paints on by the step at DE until every run has met the border. Keeps BC and HL.
follow_runs:
        push    bc
        push    hl
follow_step:
        push    de
        call    take_step
        call    nz,inside_dots
        ld      b,a
        and     c
        jr      z,runs_ended
        ld      c,a
        ld      a,(FILL_MODE)
        or      a
        ld      a,b
        jr      z,growth_known
        xor     a
growth_known:
        call    grow_and_paint
        pop     de
        jr      follow_step
runs_ended:
        pop     de
        pop     hl
        pop     bc
        ret

; Moves HL and C by the step at DE. Gives A = 0 and Z if that leaves no dots.
take_step:
        call    jump_to_de
        ld      c,a
        or      a
        ret
jump_to_de:
        push    de
        ret

; A step moves HL, and gives in A the dots there that touch the dots C.
step_up:
        ld      a,(WINDOW + TOP)
        sub     l
        ret     z
        dec     l
        ld      a,c
        ret
step_down:
        ld      de,(WINDOW + TOP)
        inc     l
        ld      a,e
        add     a,d
        sub     l
        ret     z
        ld      a,c
        ret
step_left:
        dec     h
        ld      a,c
        rlca
        and     01h
        ret
step_right:
        inc     h
        ld      a,c
        rrca
        and     80h
        ret
step_within:
        ld      a,c
        add     a,a
        ld      e,c
        srl     e
        or      e
        ret

; Adds to C the dots of A that it reaches within the byte, paints it, and puts it in the ring. Keeps
; HL.
grow_and_paint:
        ld      b,a
grow_dots:
        call    step_within
        and     b
        or      c
        cp      c
        ld      c,a
        jr      nz,grow_dots
        push    bc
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
        pop     bc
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

; These give in A the dots at HL that lie in the window and are open, or are not the border. They
; keep C and HL.
open_dots:
        call    inside_dots
        ld      b,a
        ld      a,(PEN_BITS)
        jr      leave_out_colour
inside_dots:
        ld      b,0FFh
        ld      de,(FIRST_DOTS)
        ld      a,h
        cp      d
        jr      c,nothing_inside
        jr      nz,past_first_column
        ld      b,e
past_first_column:
        ld      de,(LAST_DOTS)
        ld      a,d
        cp      h
        jr      c,nothing_inside
        jr      nz,before_last_column
        ld      a,b
        and     e
        ld      b,a
before_last_column:
        ld      a,(BORDER_BITS)
leave_out_colour:
        call    dots_of_colour
        cpl
        and     b
        ret
nothing_inside:
        xor     a
        ret
