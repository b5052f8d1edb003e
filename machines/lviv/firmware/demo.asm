; Snow over Lviv, to the tune of Shchedryk: an .lvt that runs on any firmware. A key ends it.

        include "hardware.inc"

START           equ     8000h           ; stays in view while video RAM is in
FILE_HEAD       equ     22
FLAKE_COUNT     equ     64
STEPS_A_BEAT    equ     7
PLUCK           equ     3               ; the length of a note, for TONE
GREEN           equ     1
BLUE            equ     2
RED             equ     3

        org     START - FILE_HEAD
        db      "LVOV/2.0/", 0D0h, "SNOW  "
        dw      START, last_byte, START

        xor     a
        ld      (BORDER), a
        ld      (BACKGROUND), a
        ld      (TEXT_COLOUR), a
        ld      a, 6                    ; black, with white, red and blue for the three colours
        ld      (PALETTE_NUMBER), a
        call    SET_PALETTE
        ld      a, 0FFh
        ld      (CURSOR_HIDDEN), a
        ld      (NEW_HIDDEN), a
        call    CLEAR_SCREEN
        call    draw_town
        ld      hl, 3 * 256 + 9
        ld      de, title
        call    print_at
        ld      hl, 5 * 256 + 9
        ld      de, subtitle
        call    print_at
        call    scatter

play:   ld      hl, tune
beat:   ld      a, (hl)
        inc     hl
        cp      FINE
        jp      z, play
        push    hl
        ld      l, a
        ld      d, PLUCK
        or      a
        call    nz, TONE
        ld      b, STEPS_A_BEAT
snow:   push    bc
        call    let_fall
        pop     bc
        dec     b
        jp      nz, snow
        pop     hl
        call    KEY_STATUS
        jp      z, beat

        xor     a
        ld      (CURSOR_HIDDEN), a
        ld      (PALETTE_NUMBER), a
        call    SET_PALETTE
        call    CLEAR_SCREEN
        jp      WARM_START

; Prints the text at DE in column L of row H.
print_at:
        ld      (NEW_COLUMN), hl
        call    LOCATE
        ex      de, hl
        jp      PRINT_TEXT

draw_town:
        ld      hl, town
draw_block:
        ld      a, (hl)
        cp      FINE
        ret     z
        ld      (DOT_COLOUR), a
        irp     cell, DOT_X, DOT_Y, END_X, END_Y
        inc     hl
        ld      a, (hl)
        ld      (cell), a
        endm
        inc     hl
        call    FILLED_BOX
        jp      draw_block

; A flake is an address in video RAM and the mask of its dot. It is drawn and erased by inverting.
scatter:
        call    show_video
        ld      hl, flakes
        ld      de, 0
        ld      bc, FLAKE_COUNT * 256 + 80h
scatter_flake:
        push    hl                      ; the next of a well-mixed sequence: 5 times itself, and more
        ld      h, d
        ld      l, e
        add     hl, hl
        add     hl, hl
        add     hl, de
        ld      de, 3619h
        add     hl, de
        ex      de, hl
        pop     hl
        call    store_flake
        ld      (hl), c
        inc     hl
        ld      a, c
        rrca
        cp      08h
        jp      nz, mask_chosen
        ld      a, 80h
mask_chosen:
        ld      c, a
        dec     b
        jp      nz, scatter_flake
        jp      hide_video

; Every second flake is nearer, and falls twice as fast.
let_fall:
        call    show_video
        ld      hl, flakes
        ld      b, FLAKE_COUNT
move_flake:
        push    hl
        ld      e, (hl)
        inc     hl
        ld      d, (hl)
        inc     hl
        ld      c, (hl)
        call    invert_flake
        ld      hl, LINE_BYTES
        ld      a, b
        rrca
        jp      c, speed_chosen
        add     hl, hl
speed_chosen:
        add     hl, de
        ex      de, hl
        pop     hl
        call    store_flake
        inc     hl
        dec     b
        jp      nz, move_flake
hide_video:
        ld      a, VIDEO_OFF
        output  SYSTEM
        ret
show_video:
        xor     a
        output  SYSTEM
        ret

; Wraps DE into video RAM, stores it at HL, which moves on, and draws the flake with mask C there.
store_flake:
        ld      a, d
        and     high (VIDEO_END - VIDEO - 1)
        or      high VIDEO
        ld      d, a
        ld      (hl), e
        inc     hl
        ld      (hl), d
        inc     hl
invert_flake:
        ld      a, (de)
        xor     c
        ld      (de), a
        ret

FINE            equ     0FFh

title:          db      "SNOW OVER LVIV", 0
subtitle:       db      73h, 6Eh, "I", 67h, " ", 75h, " ", 6Ch, 78h, 77h, 6Fh, 77h, "I!", 0 ; СНIГ У ЛЬВОВI!

; Colour, left, top, right, bottom. In this palette GREEN shows as white, BLUE as red, RED as blue.
house   macro   colour, left, top, width
        db      colour, left, top, left + width, 216
        db      GREEN, left - 1, top - 2, left + width + 1, top - 1
        rept    (208 - top) / 14, storey
        rept    width / 8, window
        db      0, left + 3 + 8 * window, top + 5 + 14 * storey
        db      left + 5 + 8 * window, top + 11 + 14 * storey
        endm
        endm
        endm

town:   house   RED, 2, 172, 24
        house   BLUE, 29, 158, 24
        house   RED, 56, 178, 24
        house   BLUE, 83, 112, 24       ; the town hall's tower, its clock and its flag
        db      BLUE, 88, 94, 102, 109, GREEN, 92, 98, 98, 105, 0, 95, 99, 95, 102
        db      GREEN, 87, 92, 103, 93, GREEN, 95, 76, 95, 91, RED, 96, 76, 104, 81
        house   RED, 110, 164, 32
        house   BLUE, 145, 176, 24
        house   RED, 172, 152, 24
        db      GREEN, 0, 217, 199, 223
        db      FINE

; A byte for each quaver: the period for TONE, or 0.
G4      equ     55
A4      equ     49
Bb4     equ     46
C5      equ     41
D5      equ     36
Eb5     equ     34
F5      equ     31
G5      equ     27

tune:   rept    4
        db      Bb4, 0, A4, Bb4, G4, 0
        endm
        rept    4
        db      D5, 0, C5, D5, Bb4, 0
        endm
        db      G5, 0, G5, G5, F5, Eb5, D5, 0, D5, D5, C5, Bb4
        db      C5, 0, C5, C5, D5, C5, Bb4, 0, A4, Bb4, G4, 0
last_byte:
        db      FINE

flakes:
