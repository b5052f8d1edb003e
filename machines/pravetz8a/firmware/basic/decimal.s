; Numbers to and from text. Both ways go through an integer in the mantissa and a power of ten.

room STROUT

; Sets the mantissa to ten times itself plus the digit in A.
shift_in_digit:
    and #$0F
    sta GUARD                   ; what is carried into the next byte
    ldx #3
@byte:
    lda MANTISSA,x
    beq @only_carry
    ldy #0
    sty PRODUCT
    asl
    rol PRODUCT
    asl
    rol PRODUCT
    adc MANTISSA,x
    bcc :+
    inc PRODUCT
:   asl
    rol PRODUCT
    adc GUARD
    ldy PRODUCT
    bcc @store
    iny
    bcs @store
@only_carry:
    tay
    lda GUARD
@store:
    sta MANTISSA,x
    sty GUARD
    dex
    bpl @byte
    rts

room DROP_ERROR

; Passes over a sign, as a character or a token, and sets the carry if it is a minus.
read_sign:
    jsr this_char
    cmp #'-'
    beq @minus
    cmp #TOKEN_MINUS
    beq @minus
    cmp #'+'
    beq @plus
    cmp #TOKEN_PLUS
    bne :+
@plus:
    jsr next_char
:   clc
    rts
@minus:
    jsr next_char
    sec
    rts

; Reads as much as can be part of a number. Nothing at all is 0.
read_signed:
    jsr read_sign
    jcc read_unsigned
    jsr read_unsigned
    jmp negate

room LINPRT

; Only the last four digits count, and from $8000 on they are negative.
read_hex:
    jsr next_char
    bcc @digit
    cmp #'A'
    bcc @done
    cmp #'F' + 1
    bcs @done
    adc #9
@digit:
    and #$0F
    ldx #4
:   asl MANTISSA+1
    rol MANTISSA
    dex
    bne :-
    ora MANTISSA+1
    sta MANTISSA+1
    jmp read_hex
@done:
    lda MANTISSA
    ldy MANTISSA+1
    jmp from_integer

read_unsigned:
@tens = WORK+2                  ; the power of ten that the digits are to be multiplied by
@point = WORK+3                 ; bit 7: the point has been passed
    jsr set_zero
    sta @tens
    sta @point
    jsr this_char
    bcc @digit
    cmp #'$'
    beq read_hex
    bne @other
@digit:
    ldx MANTISSA
    cpx #256 / 10
    bcc :+
    inc @tens                   ; no room for this digit
    bcs :++
:   jsr shift_in_digit
:   bit @point
    bpl @next
    dec @tens
@next:
    jsr next_char
    bcc @digit
@other:
    cmp #'.'
    bne :+
    bit @point
    bmi :+
    dec @point
    bmi @next
:   cmp #'E'
    bne @scale
    jsr next_char
    jsr read_sign
    php
    ldx #0
    jsr this_char
    bcs @exponent_read
@exponent_digit:
    and #$0F
    cpx #10
    bcc :+
    lda #99                     ; as good as any larger one
    bne :++
:   adc @times_ten,x
:   tax
    jsr next_char
    bcc @exponent_digit
@exponent_read:
    txa
    plp
    bcc :+
    eor #$FF
:   adc @tens
    sta @tens
@scale:
    jsr from_mantissa
    lda @tens
    jmp scale_by_tens
@times_ten:
    .byte 0, 10, 20, 30, 40, 50, 60, 70, 80, 90

room LINPRT

; Multiplies the value by 10 to the signed power A, at most nine powers at a time.
scale_by_tens:
@left = WORK+2
    sta @left
@more:
    lda @left
    beq @done
    bpl :+
    eor #$FF
    clc
    adc #1
:   cmp #9
    bcc :+
    lda #9
:   sta WORK
    asl
    asl
    adc WORK
    .assert ONE = 0, error, "the powers of ten must come first"
    jsr constant_operand
    lda @left
    bmi @smaller
    sec
    sbc WORK
    sta @left
    jsr multiply
    jmp @more
@smaller:
    clc
    adc WORK
    sta @left
    jsr exchange
    jsr divide
    jmp @more
@done:
    rts

; Divides the mantissa by ten, and returns the remainder as a digit. Keeps X.
take_digit:
    lda #0
    ldy #32
@bit:
    asl MANTISSA+3
    rol MANTISSA+2
    rol MANTISSA+1
    rol MANTISSA
    rol
    cmp #10
    bcc :+
    sbc #10
    inc MANTISSA+3
:   dey
    bne @bit
    ora #'0'
    rts

room CHKCOM

SHOWN_DIGITS = 9

; Writes the value at DIGITS, and returns its length in X.
format_number:
@tens = WORK+1                  ; the power of ten of the first digit
@count = WORK+2
    ldx #0
    lda EXPONENT
    bne :+
    lda #'0'
    jmp write_character
:   lda SIGN
    pha
    lsr SIGN
    jsr keep_a
    sta INDEX                   ; 77/256 is just below log 2, so this guess is right or 1 too low
    stx INDEX+1
    stx PLACE
    stx PLACE+1
    lda #77
    jsr multiply_index_by
    sec
    sbc #39 + 1
    sta @tens
@scale:
    inc @tens
    lda #KEPT_A
    jsr load_kept
    lda #SHOWN_DIGITS - 1
    sec
    sbc @tens
    jsr scale_by_tens
    lda EXPONENT
    cmp #WHOLE - 1
    bcs @scale
    jsr to_mantissa
    lda MANTISSA+2
    cmp #>1000000000
    lda MANTISSA+1
    sbc #^1000000000
    lda MANTISSA
    sbc #1000000000 >> 24
    bcs @scale
    ldx #0
    pla
    bpl :+
    lda #'-'
    jsr write_character
:   lda #SHOWN_DIGITS
    sta @count
    lda #0
    pha                         ; the digits gather on the stack above this, without final zeros
    sta WORK
@digit:
    jsr take_digit
    cmp #'0'
    bne :+
    ldy WORK
    beq :++
:   pha
    sta WORK
:   dec @count
    bne @digit
    ldy @tens
    iny
    iny
    cpy #SHOWN_DIGITS + 2       ; from .01 to 999999999 there is no exponent
    bcc @plain
    ldy #1
    bne @write
@plain:
    lda #0
    sta @tens
    dey
    bpl @write
    lda #'0'
    pha
    iny
@write:                         ; Y digits come before the point
    pla
    beq @pad
    dey
    cpy #$FF
    bne :+
    pha
    lda #'.'
    jsr write_character
    pla
:   jsr write_character
    bne @write
@pad:
    lda #'0'
:   dey
    bmi @exponent
    jsr write_character
    bne :-
@exponent:
    lda @tens
    beq written
    lda #'E'
    jsr write_character
    lda #'+'
    ldy @tens
    bpl :+
    tya
    eor #$FF
    tay
    iny
    lda #'-'
:   jsr write_character
    sty MANTISSA+3
    jsr take_digit
    pha
    jsr take_digit
    jsr write_character
    pla
write_character:
    sta DIGITS,x
    inx
written:
    rts

room BASIC_ROM

WIDEST_FIELD = 10

; CONV string, width, decimals, number: the number, rounded and set to the right of a field.
do_conv:
@width = ARGUMENT
@point = ARGUMENT+1             ; where it goes; with no decimals, beyond the field
    jsr read_destination
    jsr expect_comma
    lda #WIDEST_FIELD + 1
    jsr evaluate_below
    sta @width
    jsr expect_comma
    ldx @width
    jeq quantity_error
    dex
    txa
    jsr evaluate_below
    pha
    eor #$FF
    clc
    adc @width
    sta @point
    jsr expect_comma
    jsr evaluate_number
    pla
    bne :+
    inc @point
:   jsr scale_by_tens
    lda EXPONENT
    cmp #WHOLE
    bcs @too_wide
    jsr to_mantissa
    ldx @width
@place:
    dex
    bmi @full
    lda #'.'
    cpx @point
    beq @put
    bcs @digit
    jsr @rest
    bne @digit
    txa
    tay
    iny
    cpy @width
    beq @digit                  ; a whole number has at least one
    lda #' '
    bit SIGN
    bpl @put
    sta SIGN
    lda #'-'
    bne @put
@digit:
    jsr take_digit
@put:
    sta DIGITS,x
    jmp @place
@full:
    jsr @rest
    bne @too_wide
    bit SIGN
    bmi @too_wide
    ldx @width
    jsr from_digits
    jmp assign
@too_wide:
    jmp quantity_error
@rest:
    lda MANTISSA
    ora MANTISSA+1
    ora MANTISSA+2
    ora MANTISSA+3
    rts
