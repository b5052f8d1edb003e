; GR280: 280 by 192 dots, seven to a byte with bit 0 leftmost. Bit 7 chooses a pair of colours. The
; pen is the dot PEN_MASK in byte PEN_BYTE of the row at PLOT_BASE.

HIRES_COLUMNS = 280
HIRES_ROWS = 192
HIRES_PAGE = $2000
LEFTMOST_DOT = $81
RIGHTMOST_DOT = $C0

room GETBYT

do_hgr2:
    bit PAGE2_ON
    bit MIXED_OFF
    lda #>(2 * HIRES_PAGE)
    bne show_hires
do_hgr:
    bit PAGE2_OFF
    bit MIXED_ON
    lda #>HIRES_PAGE
show_hires:
    sta PEN_PAGE
    bit HIRES_ON
    bit GRAPHICS_ON
    jmp HCLR

room GIVAYF

fill_page:
    lda PATTERN
    jsr choose_pattern
    lda PEN_PAGE
    sta SHAPE+1
    ldy #0
    sty SHAPE
    ldx #>HIRES_PAGE
    lda PATTERN
:   sta (SHAPE),y
    eor PATTERN_FLIP
    iny
    bne :-
    inc SHAPE+1
    dex
    bne :-
    rts

; Black and white look the same in every byte. The other colours light every second dot, and a
; byte has an odd number of them.
choose_pattern:
    sta PATTERN
    lsr
    eor PATTERN
    lsr
    lda #0
    bcc :+
    lda #$7F
:   sta PATTERN_FLIP
    rts

room FRMEVL

do_hcolor:
    jsr evaluate_byte
choose_colour:
    cpx #8
    jcs quantity_error
    lda @dots,x
    sta PEN_COLOUR
    rts
@dots:
    .repeat 8, colour
        .byte (colour & 1) * %0101010 | (colour >> 1 & 1) * %1010101 | (colour >> 2) << 7
    .endrepeat

room BASIC_ROM

; Moves the pen to the column in X (low) and Y, and the row in A.
place_pen:
    sta PEN_Y
    stx PEN_X
    sty PEN_X+1
    tya
    lsr
    txa
    ldy #0
    bcc @divide
    ldy #256 / 7
    adc #256 .mod 7 - 1
@divide:                        ; by 7, four bytes at a time while that is possible
    cmp #4 * 7
    bcc @bytes
    sbc #4 * 7
    .repeat 4
        iny
    .endrepeat
    bcs @divide
@bytes:
    cmp #7
    bcc @divided
    sbc #7
    iny
    bcs @bytes
@divided:
    sty PEN_BYTE
    tax
    lda @dots,x
    sta PEN_MASK
    lda PEN_COLOUR
    jsr choose_pattern
    lda PEN_BYTE
    lsr
    bcc :+
    jsr flip_pattern
:   jmp find_pen_row
@dots:
    .repeat 7, dot
        .byte $80 | 1 << dot
    .endrepeat

room BLTU2

; A row of text's place in its page, and $400 for each row of dots within it.
find_pen_row:
    lda PEN_Y
    lsr
    lsr
    lsr
    jsr GBASCALC
    lda PEN_Y
    and #7
    asl
    asl
    adc PLOT_BASE+1
    adc PEN_PAGE
    sbc #>TEXT_PAGE - 1
    sta PLOT_BASE+1
    rts

; These four move the pen by a dot. It leaves by one edge and comes in at the other.
pen_down:
    inc PEN_Y
    lda PEN_Y
    and #7
    beq :+
    lda #4
    bne within_cell
:   lda PEN_Y
    cmp #HIRES_ROWS
    bcc find_pen_row
    lda #0
    beq wrap_row

pen_up:
    lda PEN_Y
    dec PEN_Y
    tay
    and #7
    beq :+
    lda #<-4
within_cell:
    clc
    adc PLOT_BASE+1
    sta PLOT_BASE+1
    rts
:   tya
    bne find_pen_row
    lda #HIRES_ROWS - 1
wrap_row:
    sta PEN_Y
    jmp find_pen_row

; Moves it in direction A: 0 to 3 are up, right, down and left.
move_pen:
    lsr
    and #1
    bcs :+
    beq pen_up
    bne pen_down
:   bne pen_left
pen_right:
    lda PEN_MASK
    asl
    bmi :+
    ora #$80
    sta PEN_MASK
    rts
:   lda #LEFTMOST_DOT
    ldy PEN_BYTE
    iny
    cpy #SCREEN_COLUMNS
    bcc enter_byte
    ldy #0
    beq enter_byte

pen_left:
    lda PEN_MASK
    lsr
    bcs :+
    eor #$C0
    sta PEN_MASK
    rts
:   lda #RIGHTMOST_DOT
    ldy PEN_BYTE
    dey
    bpl enter_byte
    ldy #SCREEN_COLUMNS - 1
enter_byte:
    sta PEN_MASK
    sty PEN_BYTE
flip_pattern:
    lda PATTERN
    eor PATTERN_FLIP
    sta PATTERN
    rts

room LINPRT

; Reads a dot's place, and returns it as place_pen takes it.
read_dot:
    jsr evaluate_word
    cmp #<HIRES_COLUMNS
    lda WORD+1
    sbc #>HIRES_COLUMNS
    jcs quantity_error
    copy_word WORD, ARGUMENT
    jsr expect_comma
    lda #HIRES_ROWS
    jsr evaluate_below
    ldx ARGUMENT
    ldy ARGUMENT+1
    rts

do_hplot:
    cmp #TOKEN_TO
    beq @line
    jsr read_dot
    jsr plot_at
@more:
    jsr this_char
    cmp #TOKEN_TO
    bne plotted
@line:
    jsr next_char
    jsr read_dot
    tay
    txa
    ldx ARGUMENT+1
    jsr line_to
    jmp @more

plot_at:
    jsr place_pen
plot_dot:
    ldy PEN_BYTE
    lda (PLOT_BASE),y
    eor PATTERN
    and PEN_MASK
    eor (PLOT_BASE),y
    sta (PLOT_BASE),y
plotted:
    rts

room GIVAYF

; Draws from the pen to the column in A (low) and X, and the row in Y. Every step is across or
; upright, never both: across while the balance is not negative.
line_to:
@width = FROM
@height = TO
@balance = COUNT
@steps = INDEX
@leftward = FACTOR              ; bit 7
@upward = FACTOR+1
    sta @width
    stx @width+1
    pha
    txa
    pha
    tya
    sec
    sbc PEN_Y
    ldx #0
    stx @height+1
    stx @leftward
    bcs :+
    eor #$FF
    adc #1
    dex
:   sta @height
    stx @upward
    ldx PEN_X
    ldy PEN_X+1
    lda PEN_Y
    jsr place_pen
    subtract_word @width, PEN_X
    bcs :+
    dec @leftward
    lda #0
    sec
    sbc @width
    sta @width
    lda #0
    sbc @width+1
    sta @width+1
:   pla
    sta PEN_X+1
    pla
    sta PEN_X
    set_word @balance, @width
    ldx #@steps
    jsr copy_cells
    add_word @steps, @height
    ldx #@balance
    jsr subtract_cells
    ldx @steps
    inx                         ; X counts the dots, and @steps+1 its further rounds
    jmp @plot
@across:
    lda @balance
    sec
    sbc @height
    sta @balance
    bcs :+
    dec @balance+1
:   bit @leftward
    bmi :+
    jsr pen_right
    jmp @plot
:   jsr pen_left
@plot:
    jsr plot_dot
    dex
    bne :+
    dec @steps+1
    bmi @done
:   bit @balance+1
    bpl @across
    lda @balance
    clc
    adc @width
    sta @balance
    lda @balance+1
    adc @width+1
    sta @balance+1
    bit @upward
    bmi :+
    jsr pen_down
    jmp @plot
:   jsr pen_up
    jmp @plot
@done:
    rts

room EXECUTE

do_rot:
    jsr evaluate_byte
    stx SHAPE_ROTATION
    rts

do_scale:
    jsr evaluate_byte
    stx SHAPE_SCALE
    rts

room SET_NORMAL

do_draw:
    jsr read_shape
    jmp draw_shape

do_xdraw:
    jsr read_shape
    jmp flip_shape

; Reads "number [AT x, y]", and returns the shape as draw_shape takes it. A table is the number of
; its shapes, a spare byte, and each shape's distance from the table's start.
read_shape:
    jsr evaluate_byte
    txa
    ldy #0
    cmp (SHAPE_TABLE),y
    beq :+
    jcs quantity_error
:   pha
    set_word POINTER, SHAPE_TABLE
    pla
    asl
    bcc :+
    inc POINTER+1
:   tay
    lda (POINTER),y
    sta SHAPE
    iny
    lda (POINTER),y
    sta SHAPE+1
    add_word SHAPE, SHAPE_TABLE
    jsr this_char
    cmp #TOKEN_AT
    bne :+
    jsr next_char
    jsr read_dot
    jsr place_pen
:   ldx SHAPE
    ldy SHAPE+1
    lda SHAPE_ROTATION
    rts

room GIVAYF

; A shape's byte holds up to three moves of three bits, the lowest first: a direction, and whether
; to draw before moving. A zero ends the shape. Turned, a move is shared between two directions.
draw_shape:
    clc
    bcc :+
flip_shape:
    sec
:
@flipping = FACTOR              ; bit 7
@quarters = FACTOR+1
@ahead = FROM                   ; the share of each direction, in 256ths
@aside = FROM+1
@sums = TO
@moves = COUNT
@repeats = COUNT+1
    ror @flipping
    stx SHAPE
    sty SHAPE+1
    pha
    jsr HIGH_HALF
    sta @quarters
    pla
    and #$0F
    tax
    eor #$0F
    tay
    lda @cosines,x
    sta @ahead
    lda @cosines+1,y
    sta @aside
    lda #0
    sta COLLISIONS
@byte:
    ldy #0
    lda (SHAPE),y
    beq @done
@move:
    sta @moves
    lda #$80
    sta @sums
    sta @sums+1
    lda SHAPE_SCALE
    sta @repeats
@repeat:
    lda @sums
    sec
    adc @ahead
    sta @sums
    bcc :+
    lda #0
    jsr @step
:   lda @sums+1
    clc
    adc @aside
    sta @sums+1
    bcc :+
    lda #1
    jsr @step
:   dec @repeats
    bne @repeat
    lda @moves
    lsr
    lsr
    lsr
    bne @move
    increment_word SHAPE
    bne @byte
@done:
    rts

@step:
    clc
    adc @quarters
    adc @moves
    tax
    lda @moves
    and #%100
    beq @moving
    ldy PEN_BYTE
    lda PEN_MASK
    and #$7F
    bit @flipping
    bmi @flip
    pha
    lda (PLOT_BASE),y
    eor PATTERN
    sta WORK
    pla
    and WORK
    bne @change
    inc COLLISIONS              ; the dot has this colour already
    jmp @moving
@flip:
    pha
    and (PLOT_BASE),y
    bne :+
    inc COLLISIONS
:   pla
@change:
    eor (PLOT_BASE),y
    sta (PLOT_BASE),y
@moving:
    txa
    jmp move_pen
@cosines:                       ; of 0 to 16 sixteenths of a right angle
    .byte 255, 254, 250, 244, 236, 225, 212, 197, 180, 161, 141, 120, 97, 73, 49, 24, 0
