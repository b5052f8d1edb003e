; The demo: a waving title, drifting stars, and a figure that plays a tune by hopping along a piano.
;
; The processor makes every sound wave itself, so it cannot draw and play at once. Each step draws
; for a moment and then sounds until STEP_FRAMES have passed, which gives a balalaika's tremolo.

        include "hardware.inc"

MONITOR_START   equ     0F800h
SCAN_KEYS       equ     0F81Bh

STEP_FRAMES     equ     4

; The picture has 38 rows of 8 lines, so that block graphics join up.
PICTURE         equ     4000h
PICTURE_ROWS    equ     38
PICTURE_BYTES   equ     PICTURE_ROWS * ROW_BYTES
PICTURE_LINES   equ     77h             ; rows of 8 lines
PICTURE_MODE    equ     53h             ; glyphs start on a row's first line
OWN_STACK       equ     PICTURE

TOP_HALF        equ     03h
BOTTOM_HALF     equ     14h
LEFT_HALF       equ     11h
FULL_CELL       equ     17h
FIGURE          equ     09h

        org     0
        ld      sp,OWN_STACK
        call    draw_backdrop
        call    prepare_title
        call    show_picture
await_release:                          ; of the key that started us
        call    SCAN_KEYS
        inc     a
        jp      nz,await_release
step:   ld      hl,clock
        inc     (hl)
        call    wave_title
        call    drift_stars
        call    play_step
        jp      step

clock:  db      0                       ; counts the steps

show_picture:
        ld      hl,CRT_COMMAND
        ld      (hl),CRT_RESET
        dec     hl
        ld      (hl),ROW_BYTES - 1
        ld      (hl),PICTURE_ROWS - 1
        ld      (hl),PICTURE_LINES
        ld      (hl),PICTURE_MODE
        inc     hl
        ld      (hl),CRT_CURSOR
        ld      a,0FFh                  ; off the screen
        ld      (CRT_PARAMETER),a
        ld      (CRT_PARAMETER),a
        ld      (hl),CRT_START
        ld      a,(hl)
await_frame:
        ld      a,(hl)
        and     CRT_FRAME_END
        jp      z,await_frame
        point_dma PICTURE, PICTURE_BYTES
        ret

        include "demo/backdrop.asm"
        include "demo/stars.asm"
        include "demo/tune.asm"
        include "demo/title.asm"
