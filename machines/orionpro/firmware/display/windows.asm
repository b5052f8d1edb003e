; SCRCTL: the window, and clearing and scrolling in it.

SCROLL_LINES    equ     SCRATCH         ; how far
SCROLL_STEP     equ     SCRATCH + 1     ; 1 to work downwards, FF upwards

; The window starts at DE,C on the screen, and is HL wide and B high.
set_window:
        ld      a,h
        or      l
        scf
        ret     z
        ld      a,b
        dec     a
        add     a,c
        ret     c
        push    hl
        add     hl,de
        jr      c,window_measured
        push    de
        ex      de,hl
        call    screen_width
        or      a
        sbc     hl,de
        pop     de
window_measured:
        pop     hl
        ret     c
        ld      (WINDOW + TOP),bc
        ld      (WINDOW + LEFT_EDGE),de
        ld      (WINDOW + WIDTH),hl
        jr      forget_places

clear_window:
        call    wipe_window
forget_places:
        xor     a
        ld      h,a
        ld      l,a
        ld      (CURSOR_SHOWN),a
        ld      (TEXT_COLUMN),hl
        ld      (LINE_START),hl
        ld      (LINE_START + 2),hl
        ret

wipe_window:
        call    choose_window
        jp      clear_area

; Chooses the A lines from line C of the window on, as choose_area does.
choose_lines:
        ld      b,0
        ld      de,0
; The same from DE,BC to the right edge.
choose_rest_of_lines:
        ld      hl,(WINDOW + WIDTH)
        scf
        sbc     hl,de
        ret     c
        inc     hl
        jp      choose_area

; Clears L lines from DE,BC to the right.
clear_to_line_end:
        ld      a,l
        call    choose_rest_of_lines
        ret     c
        jp      clear_area

clear_to_window_end:
        push    bc
        push    hl
        call    clear_to_line_end
        pop     hl
        pop     bc
        ret     c
        ld      a,c
        add     a,l
        ld      c,a
        ld      a,(WINDOW + HEIGHT)
        sub     c
        ret     z
clear_lines:
        call    choose_lines
        jp      clear_area

; These move the H lines from line C on by L lines, and clear what is left behind.
scroll_up:
        ld      a,1
        call    scroll
        ret     c
        ld      a,c
        add     a,h
        sub     l
        ld      c,a
        ld      a,l
        jr      clear_lines

scroll_down:
        ld      a,0FFh
        call    scroll
        ret     c
        ld      a,l
        jr      clear_lines

; Keeps C and HL.
scroll: ld      (SCROLL_STEP),a
        ld      a,l
        ld      (SCROLL_LINES),a
        ld      b,h
        dec     b
        sub     1
        ret     c
        ld      e,a
        ld      a,b
        cp      e
        ret     c
        push    bc
        push    hl
        ld      a,h
        call    choose_lines
        ld      hl,scroll_plane
        call    nc,each_plane
        pop     hl
        pop     bc
        ret

scroll_plane:
        ld      hl,scroll_column
        inc     c
        jp      nz,each_column
        ld      hl,scroll_attributes
        jp      each_column

scroll_attributes:
        ld      c,0FFh
scroll_column:
        ld      a,(SCROLL_LINES)
        ld      d,a
        ld      a,b
        sub     d
        ret     z
        ld      e,b
        ld      b,a                     ; the lines that are copied
        ld      a,(SCROLL_STEP)
        dec     a
        ld      a,l
        jr      nz,scroll_column_down
        add     a,d
        ld      d,h
        ld      e,a
        inc     c
        jr      z,copy_upwards
        dec     c
; Copies the dots C of B bytes from DE on to HL on.
merge_bytes:
        ld      a,(de)
        xor     (hl)
        and     c
        xor     (hl)
        ld      (hl),a
        inc     e
        inc     l
        djnz    merge_bytes
        ret
copy_upwards:
        ex      de,hl
        ld      c,b
        ld      b,0
        ldir
        ret

scroll_column_down:
        add     a,e
        dec     a
        ld      l,a
        sub     d
        ld      d,h
        ld      e,a
merge_downwards:
        ld      a,(de)
        xor     (hl)
        and     c
        xor     (hl)
        ld      (hl),a
        dec     e
        dec     l
        djnz    merge_downwards
        ret
