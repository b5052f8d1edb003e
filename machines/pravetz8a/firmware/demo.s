; A bootable demo: rings of colour that move out with each note of a dance in 7/8. A key ends it.
; It uses only the ROM's public entries, so it runs on the original ROMs too.

.include "include/hardware.inc"
.include "include/cells.inc"

GBASCALC            = $F847
INIT                = $FB2F
SETGR               = $FB40
HOME                = $FC58
COUT1               = $FDF0
MONZ                = $FF69

PHASE               = $06       ; how far the rings have moved
NOTE                = $07       ; the place in the tune
TEXT_ROW            = $08
UPPER_RING          = $09       ; the rings of the row's two blocks in the middle column
LOWER_RING          = $0A
BEATS               = $0B

CLOCK               = 1020484   ; cycles a second
BEATS_A_SECOND      = 10

    .byte 2                     ; sectors to load

    lda MOTOR_OFF,x
    jsr SETGR
    jsr HOME
    ldx #0
:   lda caption,x
    beq from_the_top
    jsr COUT1
    inx
    bne :-

from_the_top:
    lda #0
    sta NOTE
next_note:
    jsr draw_rings
    jsr play_note
    dec PHASE
    bit KEYBOARD
    bmi leave
    lda NOTE
    cmp #tune_end - tune
    bne next_note
    beq from_the_top

leave:
    bit KEY_TAKEN
    jsr INIT
    jsr HOME
    jmp MONZ

; A block's ring is its distance from the middle, across plus down.
draw_rings:
    lda #MIXED_TEXT_ROW - 1
    sta TEXT_ROW
@row:
    lda TEXT_ROW
    jsr GBASCALC
    lda TEXT_ROW
    asl
    tay
    lda PHASE
    adc distances,y
    sta UPPER_RING
    lda PHASE
    clc
    adc distances+1,y
    sta LOWER_RING
    ldy #SCREEN_COLUMNS - 1
@block:
    lda UPPER_RING
    clc
    adc distances,y
    and #$0F
    tax
    lda upper_colours,x
    sta COLOUR
    lda LOWER_RING
    clc
    adc distances,y
    and #$0F
    tax
    lda lower_colours,x
    ora COLOUR
    sta (PLOT_BASE),y
    dey
    bpl @block
    dec TEXT_ROW
    bpl @row
    rts

play_note:
    ldx NOTE
    lda tune+2,x
    sta BEATS
@beat:
    ldy tune+1,x
@half_wave:
    lda tune,x
    sec
:   sbc #1
    bne :-
    bit SPEAKER
    dey
    bne @half_wave
    dec BEATS
    bne @beat
    inx
    inx
    inx
    stx NOTE
    rts

.rodata

caption:
    .byte RETURN, "           prawec 8a - ma{zal"  ; ПРАВЕЦ 8А - МАШЗАЛ
    .byte RETURN, "       ANY KEY OPENS THE MONITOR", 0

distances:
    .repeat 20, step
        .byte 19 - step
    .endrepeat
    .repeat 20, step
        .byte step
    .endrepeat

.macro rainbow scale
    .byte 0 * scale, 2 * scale, 2 * scale, 6 * scale, 7 * scale, 14 * scale, 12 * scale, 4 * scale
    .byte 0 * scale, 8 * scale, 9 * scale, 13 * scale, 15 * scale, 11 * scale, 3 * scale, 1 * scale
.endmacro
upper_colours:
    rainbow $01
lower_colours:
    rainbow $10

; A note is its delay (a half-wave takes 5 cycles for each, and 14 more), its half-waves in a beat,
; and its beats. A bar is three notes: short, short, long.
.macro note hertz, beats
    .byte (CLOCK / (2 * hertz) - 14) / 5, 2 * hertz / BEATS_A_SECOND, beats
.endmacro
.macro bar first, second, third
    note first, 2
    note second, 2
    note third, 3
.endmacro

A4 = 440
B_FLAT4 = 466
C_SHARP5 = 554
D5 = 587
E5 = 659
F5 = 698
G5 = 784

tune:
    bar A4, C_SHARP5, E5
    bar F5, E5, D5
    bar C_SHARP5, D5, E5
    bar D5, C_SHARP5, B_FLAT4
    bar A4, E5, G5
    bar F5, D5, E5
    bar D5, B_FLAT4, C_SHARP5
    bar B_FLAT4, A4, A4
tune_end:
