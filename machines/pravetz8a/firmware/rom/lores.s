; GR40: 40 by 48 blocks of 16 colours. A byte of the text page holds two blocks, the upper one in
; its low half. All entries keep X.

LAST_LORES_ROW      = 47
LAST_MIXED_ROW      = 39

; Draws the block in row A and column Y.
entry PLOT, $F800
    jsr choose_lores_row
    jmp paint_block

; Draws the block in column Y of the row last drawn on.
entry PLOT1, $F80E
    jmp paint_block

; Draws row A from column Y to column LINE_END_X.
entry HLINE, $F819
    jsr choose_lores_row
    dey
:   iny
    jsr paint_block
    cpy LINE_END_X
    bcc :-
    rts

; Draws column Y from row A to row LINE_END_Y.
entry VLINE, $F828
    jmp vertical_line

entry LORES_RTS, $F831
    rts

; Clears the whole screen, or the part above the text, and leaves the colour black.
entry CLRSCR, $F832
    ldy #LAST_LORES_ROW
    bne CLRSC2
entry CLRTOP, $F836
    ldy #LAST_MIXED_ROW
; Clears rows 0 to Y.
entry CLRSC2, $F838
    sty LINE_END_Y
    ldy #SCREEN_COLUMNS - 1
; Clears rows 0 to LINE_END_Y in columns 0 to Y.
entry CLRSC3, $F83C
    lda #0
    sta COLOUR
    jmp paint_columns

; Points PLOT_BASE at text row A.
entry GBASCALC, $F847
    locate_row PLOT_BASE
    rts

; Goes three colours on.
entry NXTCOL, $F85F
    clc
    lda #3
    adc COLOUR
; Chooses colour A.
entry SETCOL, $F864
    sty COLOUR
    and #$0F
    tay
    lda both_halves,y
    ldy COLOUR
    sta COLOUR
    rts

; Returns the colour of the block in row A and column Y.
entry SCRN, $F871
    jsr fetch_two_blocks
    jmp SCRN2

; Returns the high half of A if the carry is set, or else the low half.
entry SCRN2, $F879
    bcc LOW_HALF
entry HIGH_HALF, $F87B
    .repeat 4
        lsr
    .endrepeat
entry LOW_HALF, $F87F
    and #$0F
    rts

room ROOM_LORES

both_halves:
    .repeat 16, colour
        .byte colour * $11
    .endrepeat

; Sets PLOT_BASE and PLOT_MASK for row A. Keeps Y.
choose_lores_row:
    pha
    lsr
    lda #$0F
    bcc :+
    lda #$F0
:   sta PLOT_MASK
    pla
    lsr
    jmp GBASCALC

; Returns the byte that holds row A and column Y, with the carry set if the row is its high half.
fetch_two_blocks:
    pha
    lsr
    jsr GBASCALC
    pla
    lsr
    lda (PLOT_BASE),y
    rts

next_line_row:
    adc #1
vertical_line:
    pha
    jsr PLOT
    pla
    cmp LINE_END_Y
    bcc next_line_row
    rts

paint_columns:
    lda #0
    jsr vertical_line
    dey
    bpl paint_columns
    rts

room ROOM_BOOT

; Makes the block white, and then takes out the bits that the colour lacks.
paint_block:
    lda PLOT_MASK
    ora (PLOT_BASE),y
    sta (PLOT_BASE),y
    lda #$FF
    eor COLOUR
    and PLOT_MASK
    eor (PLOT_BASE),y
    sta (PLOT_BASE),y
    rts
