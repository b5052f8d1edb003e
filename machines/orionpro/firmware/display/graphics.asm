; GRAPH: dots, lines, rectangles and circles.

graph_calls:
        functions BOTH_WINDOWS, colour_dot
        does    colour_dot              ; 0
        does    ink_dot
        does    paper_dot
        does    flip_dot
        does    read_dot                ; 4
        keeps   R_BC + R_DE, LINE_START ; 5, 6
        does    colour_line             ; 7
        does    flip_line
        does    dashed_line
        does    set_dash_mode           ; 10
        gets    R_C + R_HL, DASH_MODE
        does    colour_frame            ; 12
        does    flip_frame
        does    bar                     ; 14
        does    circle
        does    flood                   ; 16
        keeps   R_C, FILL_MODE          ; 17, 18
        does    save_sprite             ; 19
        does    show_sprite
        keeps   R_ALL, SPRITE_BUFFER    ; 21, 22
        does    measure_sprite          ; 23

colour_dot:
        ld      a,l
        call    colour_pen
        jr      plot
ink_dot:
        call    ink_pen
        jr      plot
paper_dot:
        call    paper_pen
        jr      plot
flip_dot:
        call    flipping_pen
; Paints the dot at DE,BC, or gives the carry if it is outside the window.
plot:   call    locate_dot
        ret     c
        ld      b,1
        call    paint_column
        or      a
        ret

; Gives the byte of the dot at DE,BC in HL and its bit in C, or the carry.
locate_dot:
        xor     a
        cp      b
        ret     c
        ld      hl,(WINDOW + WIDTH)
        scf
        sbc     hl,de
        ret     c
        ld      hl,(WINDOW + TOP)
        ld      a,h
        dec     a
        cp      c
        ret     c
        ld      a,l
        add     a,c
        ld      hl,(WINDOW + LEFT_EDGE)
        add     hl,de
        ld      e,a
        call    column_of
        ld      d,a
        ld      a,l
        call    dots_from
        ld      c,a
        srl     a
        xor     c
        ld      c,a
        ex      de,hl
        ret

; Gives the colour in A, and Z for a dark dot where there are attributes.
read_dot:
        call    locate_dot
        ret     c
        call    has_attributes
        jr      nz,read_attribute
        ld      b,0
try_colour:
        ld      a,b
        call    plane_bits
        call    dots_of_colour
        inc     b
        and     c
        jr      z,try_colour
        ld      a,b
        dec     a
        inc     b                       ; NZ
        ret
read_attribute:
        ld      a,1
        call    dots_of_colour
        and     c
        ld      c,a
        ld      a,(PLANES + 1)
        out     (WINDOW_1),a
        ld      a,(hl)
        jr      nz,digit_chosen
        rept    4
        rrca
        endm
digit_chosen:
        and     INK_DIGIT
        inc     c
        dec     c
        ret

; Gives in A the dots of the byte at HL whose planes have the bits in A. Keeps BC and HL.
dots_of_colour:
        push    bc
        ld      d,a
        ld      e,0FFh
        ld      iy,PLANES
        ld      a,(DOT_PLANES)
        ld      b,a
compare_plane:
        ld      a,(iy+0)
        out     (WINDOW_1),a
        inc     iy
        rr      d
        sbc     a,a
        xor     (hl)
        cpl
        and     e
        ld      e,a
        djnz    compare_plane
        pop     bc
        ret

; A line. Each axis has its place, its step of 1 or -1, and its length in dots.
AXIS_PLACE      equ     0
AXIS_STEP       equ     2
AXIS_DOTS       equ     4
ALONG_Y         equ     SCRATCH
ALONG_X         equ     SCRATCH + 6
LINE_PLOTTER    equ     SCRATCH + 12

set_dash_mode:
        ld      a,c
        ld      (DASH_MODE),a
set_dashes:
        ld      (DASHES),hl
        ld      (DASHES_LEFT),hl
        ret

plot_dash:
        ld      hl,(DASHES_LEFT)
        add     hl,hl
        jr      nc,dashes_turned
        inc     l
dashes_turned:
        ld      (DASHES_LEFT),hl
        ld      a,(DASH_MODE)
        ld      h,a
        and     MIX_BITS
        jr      z,dash_is_drawn
        xor     l                       ; OR and XOR draw the 1 bits, and AND the 0 bits
        rrca
        ret     c
dash_is_drawn:
        push    bc
        ld      c,h
        ld      a,l
        and     1
        dec     a
        call    mixing_pen
        pop     bc
        jp      plot

dashed_line:
        ld      hl,plot_dash
        jr      line
flip_line:
        call    flipping_pen
        jr      solid_line
colour_line:
        ld      a,l
        call    colour_pen
solid_line:
        ld      hl,plot
; Draws from LINE_START to DE,BC with the routine at HL. The dots of the longer axis are shared out
; evenly among those of the shorter.
line:   ld      (LINE_PLOTTER),hl
        push    ix
        push    de
        ld      ix,ALONG_Y
        ld      hl,(LINE_START)
        ld      (LINE_START),bc
        call    start_axis
        pop     bc
        ld      ix,ALONG_X
        ld      hl,(LINE_START + 2)
        ld      (LINE_START + 2),bc
        call    start_axis
        ld      iy,ALONG_Y              ; IX is the longer axis, and IY the shorter
        ld      bc,(ALONG_X + AXIS_DOTS)
        ld      de,(ALONG_Y + AXIS_DOTS)
        ld      h,b
        ld      l,c
        or      a
        sbc     hl,de
        ld      h,b                     ; HL counts down to the next step of the shorter
        ld      l,c
        dec     hl
        jr      nc,line_dot
        ld      ix,ALONG_Y
        ld      iy,ALONG_X
        ex      de,hl
        ld      d,b
        ld      e,c
        ld      b,h
        ld      c,l
        or      a
        sbc     hl,de
line_dot:
        push    bc
        push    hl
        push    iy
        ld      bc,(ALONG_Y + AXIS_PLACE)
        ld      de,(ALONG_X + AXIS_PLACE)
        ld      hl,(LINE_PLOTTER)
        call    jump_to_hl
        push    ix
        pop     hl
        call    step_axis
        pop     iy
        pop     hl
        ld      e,(iy+AXIS_DOTS)
        ld      d,(iy+AXIS_DOTS+1)
        or      a
        sbc     hl,de
        jr      nc,line_stepped
        ld      e,(ix+AXIS_DOTS)
        ld      d,(ix+AXIS_DOTS+1)
        add     hl,de
        push    hl
        push    iy
        pop     hl
        call    step_axis
        pop     hl
line_stepped:
        pop     bc
        dec     bc
        ld      a,b
        or      c
        jr      nz,line_dot
        pop     ix
        ret

; Fills in the axis at IX, from HL to BC.
start_axis:
        give    AXIS_PLACE, h, l
        call    span
        give    AXIS_DOTS, h, l
        sbc     a,a
        ld      (ix+AXIS_STEP+1),a
        or      1
        ld      (ix+AXIS_STEP),a
        ret

; Gives in HL the number of dots from HL to BC, in DE the lesser of them, and the carry if that is
; BC.
span:   ld      d,h
        ld      e,l
        ld      a,h                     ; they have signs
        xor     80h
        ld      h,a
        ld      a,b
        xor     80h
        push    bc
        ld      b,a
        sbc     hl,bc
        pop     bc
        jr      c,span_forwards
        inc     hl
        ld      d,b
        ld      e,c
        scf
        ret
span_forwards:
        ld      h,b
        ld      l,c
        or      a
        sbc     hl,de
        inc     hl
        or      a
        ret

; Moves the axis at HL on.
step_axis:
        ld      d,h
        ld      e,l
        inc     de
        inc     de
        ld      a,(de)
        add     a,(hl)
        ld      (hl),a
        inc     hl
        inc     de
        ld      a,(de)
        adc     a,(hl)
        ld      (hl),a
        ret

; Chooses the area with the corners LINE_START and DE,BC, as choose_area does.
choose_corners:
        push    de
        ld      hl,(LINE_START)
        call    span
        pop     bc
        dec     hl
        ld      a,h
        add     a,0FFh
        ret     c
        inc     l
        ld      h,l
        push    hl
        push    de
        ld      hl,(LINE_START + 2)
        call    span
        pop     bc
        ld      a,h
        or      l
        jr      nz,corners_apart
        dec     hl                      ; all 65536 dots
corners_apart:
        pop     af
        jp      choose_area

bar:    push    hl
        call    choose_corners
        pop     hl
        ret     c
        ld      a,l
        call    colour_pen
        call    both_colours            ; it brings the paper along, where there are attributes
        and     PAPER_DIGIT
        ld      hl,(PEN_KEEPS)
        or      h
        ld      h,a
        ld      l,0
        ld      (PEN_KEEPS),hl
        jp      paint_area

flip_frame:
        call    flipping_pen
        jr      frame
colour_frame:
        ld      a,l
        call    colour_pen
; No dot is painted twice.
frame:  call    choose_corners
        ret     c
        ld      hl,(AREA + TOP)         ; L is the top, and H the height
        call    paint_rule
        dec     h
        ret     z
        push    hl
        ld      a,l
        add     a,h
        ld      l,a
        call    paint_rule
        pop     hl
        inc     l
        dec     h
        ret     z
        ld      (AREA + TOP),hl
        ld      hl,(AREA + WIDTH)
        dec     hl
        push    hl
        ld      hl,1
        ld      (AREA + WIDTH),hl
        call    paint_area
        pop     de
        ld      a,d
        or      e
        ret     z
        ld      hl,(AREA + LEFT_EDGE)
        add     hl,de
        ld      (AREA + LEFT_EDGE),hl
        jp      paint_area

; Paints line L of AREA. Keeps HL.
paint_rule:
        push    hl
        ld      h,1
        ld      (AREA + TOP),hl
        call    paint_area
        pop     hl
        ret

CENTRE_Y        equ     SCRATCH
CENTRE_X        equ     SCRATCH + 2

; Walks an eighth of the circle of radius H, with the place in DE,BC and in HL how far the next
; midpoint lies outside.
circle: ld      (CENTRE_Y),bc
        ld      (CENTRE_X),de
        ld      a,l
        call    colour_pen
        ld      a,h
        call    widen
        ld      b,h
        ld      c,l
        ld      de,0
        or      a                       ; the radius less 1
        ld      hl,0                    ; radius 1 must step at once, or it would give a square
        jr      z,circle_step
        sbc     hl,bc
circle_step:
        push    hl
        call    plot_mirrored
        call    swap_axes
        call    plot_mirrored
        call    swap_axes
        pop     hl
        bit     7,h
        jr      nz,circle_across
        dec     bc
        or      a
        sbc     hl,bc
        or      a
        sbc     hl,bc
circle_across:
        inc     de
        add     hl,de
        add     hl,de
        inc     hl
        ld      a,c
        sub     e
        ld      a,b
        sbc     a,d
        jr      nc,circle_step
        ret

swap_axes:
        push    bc
        push    de
        pop     bc
        pop     de
        ret

; Plots the four dots that lie DE across and three quarters of BC along from the centre, for a dot
; is higher than it is wide. Keeps BC and DE.
plot_mirrored:
        push    bc
        ld      h,b
        ld      l,c
        add     hl,hl
        add     hl,bc
        inc     hl
        inc     hl
        add     hl,hl
        call    to_bytes
        call    plot_pair
        call    negate
        call    plot_pair
        pop     bc
        ret
; Keeps DE and HL.
plot_pair:
        call    plot_and_mirror
plot_and_mirror:
        push    hl
        push    de
        ld      bc,(CENTRE_Y)
        add     hl,bc
        ld      b,h
        ld      c,l
        ld      hl,(CENTRE_X)
        add     hl,de
        ex      de,hl
        call    plot
        pop     hl
        call    negate
        ex      de,hl
        pop     hl
        ret

negate: xor     a
        sub     l
        ld      l,a
        sbc     a,a
        sub     h
        ld      h,a
        ret
