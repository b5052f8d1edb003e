; SCRCTL: modes, screens and colours. An odd mode is the 512-dot form of the even one before it.

PSEUDOCOLOUR    equ     2
LAYERED_MODES   equ     6               ; 8 and 16 colours, which have only two screens
ATTRIBUTE_MODES equ     10
MODE_COUNT      equ     12
FOUR_COLOURS    equ     3               ; as a mask
BLANK_SCREEN    equ     02h             ; for port COLOUR_MODE

scrctl_calls:
        functions BOTH_WINDOWS, modes
        does    set_drawn_mode          ; 0
        does    give_drawn_mode
        does    set_shown_mode          ; 2
        does    give_shown_mode
        does    set_drawn_screen        ; 4
        does    give_drawn_screen
        does    set_shown_screen        ; 6
        does    give_shown_screen
        does    blank                   ; 8
        does    unblank
        does    set_paper               ; 10
        gets    R_C, PAPER
        does    set_ink                 ; 12
        gets    R_C, INK
        does    set_palette             ; 14
        does    give_palette
        does    set_window              ; 16
        gets    R_ALL, WINDOW
        does    clear_window            ; 18
        keeps   R_ALL, WINDOW_BUFFER    ; 19, 20
        does    measure_window          ; 21
        does    save_window
        does    restore_window
        does    scroll_up               ; 24
        does    scroll_down
        does    clear_to_line_end       ; 26
        does    clear_to_window_end

; For each pair of modes: port COLOUR_MODE and the palettes; the colours; the planes and those of
; them that hold dots; and their segments on screen 0.
MODE_PORT       equ     0
MODE_PALETTES   equ     1
MODE_BYTES      equ     9
modes:  db      00h, 01h,  01h,  1, 1,  3, 0, 0, 0
        db      0Eh, 0FFh, 01h,  1, 1,  3, 0, 0, 0
        db      04h, 01h,  03h,  2, 2,  3, 7, 0, 0
        db      10h, 00h,  07h,  3, 3,  6, 3, 2, 0
        db      14h, 00h,  0Fh,  4, 4,  6, 3, 2, 7
        db      06h, 00h,  0Fh,  2, 1,  3, 7, 0, 0

; Points IY at the line for mode A. Keeps BC.
find_mode:
        srl     a
        ld      de,MODE_BYTES
        call    multiply
        ex      de,hl
        ld      iy,modes
        add     iy,de
        ret

; A screen is known by its depth: by how many segments it lies below screen 0. Below, L is a mode
; and H a depth.

; Gives the carry if each screen of the mode takes two segments of a page.
is_layered:
        ld      a,l
        sub     LAYERED_MODES
        cp      ATTRIBUTE_MODES - LAYERED_MODES
        ret

; Gives in A the nearest depth that the mode has, and in L the mode that it has there: the wide
; screen 0 would cover the BIOS.
fit_screen:
        call    is_layered
        ld      a,h
        jr      nc,depth_fits
        and     2
depth_fits:
        or      a
        ret     nz
        res     0,l
        ret

; Gives in H the depth of screen C.
depth_of_screen:
        call    is_layered
        ld      a,c
        jr      nc,depth_found
        add     a,a
depth_found:
        and     3
        ld      h,a
        ret

give_drawn_mode:
        ld      hl,(DRAWN_MODE)
        jr      give_mode
give_shown_mode:
        ld      hl,(SHOWN_MODE)
give_mode:
        call    fit_screen
        ld      (ix+CALLER_C),l
        ret

give_drawn_screen:
        ld      hl,(DRAWN_MODE)
        jr      give_screen
give_shown_screen:
        ld      hl,(SHOWN_MODE)
give_screen:
        call    is_layered
        jr      nc,screen_found
        srl     h
screen_found:
        ld      (ix+CALLER_C),h
        or      a
        ret

set_drawn_mode:
        ld      a,c
        cp      MODE_COUNT
        ret     nc
        ld      hl,(DRAWN_MODE)
        ld      l,c
        jr      choose_drawn
set_drawn_screen:
        ld      hl,(DRAWN_MODE)
        call    depth_of_screen
choose_drawn:
        ld      (DRAWN_MODE),hl
        call    fit_screen
        ld      c,a
        ld      a,l
        call    find_mode
        push    iy
        pop     hl
        inc     hl
        inc     hl                      ; the colours
        ld      de,COLOUR_MASK
        ld      a,c
        ld      bc,PLANES - COLOUR_MASK
        ldir
        ld      c,a
        ld      b,4
place_plane:
        ld      a,(hl)
        sub     c
        ld      (de),a
        inc     hl
        inc     de
        djnz    place_plane
        call    open_whole_screen
        jp      forget_places

open_whole_screen:
        ld      hl,0
        ld      (WINDOW + TOP),hl
        ld      (WINDOW + LEFT_EDGE),hl
        call    screen_width
        ld      (WINDOW + WIDTH),hl
        ret

screen_width:
        ld      hl,(DRAWN_MODE)
        call    fit_screen
        bit     0,l
        ld      hl,384
        ret     z
        ld      hl,512
        ret

set_paper:
        ld      a,(COLOUR_MASK)
        and     c
        ld      (PAPER),a
        ret
set_ink:
        ld      a,(COLOUR_MASK)
        and     c
        ld      (INK),a
        ret

set_shown_mode:
        ld      a,c
        cp      MODE_COUNT
        ret     nc
        ld      (SHOWN_MODE),a
        jr      show_screen
set_shown_screen:
        ld      hl,(SHOWN_MODE)
        call    depth_of_screen
        ld      (SHOWN_MODE),hl
        jr      show_screen
blank:  ld      a,1
        jr      set_blanked
unblank:
        xor     a
set_blanked:
        ld      (BLANKED),a
        jr      show_screen
set_palette:
        call    find_palette
        ld      a,c
        and     (iy+MODE_PALETTES)
        ld      (hl),a
; Brings the ports in line with the cells.
show_screen:
        ld      hl,(SHOWN_MODE)
        call    fit_screen
        bit     0,l
        jr      z,select_screen
        or      WIDE_SCREEN
select_screen:
        out     (SCREEN_SELECT),a
        call    find_palette
        ld      a,(iy+MODE_PALETTES)
        inc     a
        ld      a,(hl)
        jr      nz,palette_in_mode
        out     (COLOURS),a
        xor     a
palette_in_mode:
        or      (iy+MODE_PORT)
        ld      hl,BLANKED
        bit     0,(hl)
        jr      z,select_colours
        ld      a,BLANK_SCREEN
select_colours:
        out     (COLOUR_MODE),a
        ret

give_palette:
        call    find_palette
        ld      a,(hl)
        ld      (ix+CALLER_C),a
        ret

; Points HL at the palette of the mode that is shown, and IY at the mode. Keeps BC.
find_palette:
        ld      a,(SHOWN_MODE)
        call    find_mode
        ld      a,(SHOWN_MODE)
        srl     a
        ld      e,a
        ld      d,0
        ld      hl,PALETTES
        add     hl,de
        ret
