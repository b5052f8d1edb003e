; PRINT, and the statements that steer the text screen.

ZONE = 16
LAST_ZONE_FROM = 24             ; from this column on, a comma starts a new line
FLASHING = $40

room HCOLOR

put_return:
    lda #RETURN ^ $80
    bne put_char
put_blank:
    lda #' '
; Keeps X and Y.
put_char:
    eor #$80
    bit IS_ALTERNATE_SET        ; only that one has small letters
    bmi :+
    ora #$80
:   bit KEY_MODE
    bvc put_code                ; in MODE1 nothing flashes
    cmp #' ' | $80
    bcc put_code
    cmp #'@' | $80
    ora FLASH_BIT
    bcs put_code
    bit FLASH_BIT
    bvc put_code
    and #$7F                    ; a flashing sign goes out as its code on the screen
put_code:
    jsr COUT
    lda PRINT_DELAY
    cmp #1
    beq :+
    jmp WAIT
:   rts

room GIVAYF

; Prints a character of marked text, and sets the carry if it is the last.
put_letter:
    pha
    and #$7F
    jsr put_char
    pla
    asl
    rts

; Prints the text at A (low) and Y, up to a zero.
put_text:
    sta CHARACTERS
    sty CHARACTERS+1
    ldy #0
:   lda (CHARACTERS),y
    beq :+
    jsr put_char
    iny
    bne :-
:   rts

put_line_number:
    lda LINE+1
    ldx LINE
; Prints A (high) and X.
put_word:
    pha
    txa
    tay
    pla
    jsr from_word
put_value:
    bit KIND
    bmi @string
    jsr format_number
    stx LENGTH
    store_word DIGITS, CHARACTERS
@string:
    ldy #0
:   cpy LENGTH
    beq @done
    lda (CHARACTERS),y
    jsr put_char
    iny
    bne :-
@done:
    rts

room LINKSET

do_print:
    jeq put_return
@item:
    cmp #';'
    beq @separator
    cmp #','
    beq @zone
    cmp #TOKEN_TAB
    beq @blanks
    cmp #TOKEN_SPC
    beq @blanks
    cmp #'#'
    beq @hex
    jsr evaluate
    jsr put_value
@printed:
    jsr this_char
    jmp do_print
@hex:
    jsr next_char
    jsr evaluate_word
    tax
    lda WORD+1
    jsr PRNTAX
    jmp @printed
@zone:
    lda COLUMN
    cmp #LAST_ZONE_FROM
    bcc :+
    jsr put_return
    jmp @separator
:   ora #ZONE - 1
    adc #1
    sta COLUMN
@separator:
    jsr next_char
@open_line:
    bne @item
    rts
@blanks:
    pha
    jsr next_char
    jsr evaluate_byte
    jsr expect_close
    pla
    cmp #TOKEN_SPC
    beq :+
    dex
    txa
    sec
    sbc COLUMN
    bcc @spaced
    tax
:   inx
:   dex
    beq @spaced
    jsr put_blank
    jmp :-
@spaced:
    jsr this_char
    jmp @open_line

room EXECUTE

do_htab:
    jsr evaluate_byte
    dex
:   txa
    sec
    sbc #SCREEN_COLUMNS
    bcc :+
    tax
    jsr put_return
    jmp :-
:   stx COLUMN
    rts

do_vtab:
    lda #SCREEN_ROWS + 1
    jsr evaluate_below
    jeq quantity_error
    dex
    txa
    jmp TABV

room HANDLERR

do_normal:
    lda #NORMAL
    bne steady
do_inverse:
    lda #INVERSE
steady:
    ldx #0
    beq set_style
do_flash:
    lda #INVERSE | FLASHING
    ldx #FLASHING
set_style:
    sta TEXT_MASK
    stx FLASH_BIT
    rts

room STROUT

do_speed:
    jsr evaluate_byte
    dex
    txa
    eor #$FF
    sta PRINT_DELAY
    rts

room EXECUTE

do_setmod:
    jsr evaluate_byte
    txa
    and #1
    sta KEY_MODE
    tax
    sta PRIMARY_SET,x
    rts

room LINPRT

do_trace:
    lda #$80
    bne :+
do_notrace:
    lda #0
:   sta TRACING
    rts
