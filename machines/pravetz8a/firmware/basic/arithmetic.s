; Floating point. An operator takes OPERAND on its left and the value on its right, and leaves the
; value, rounded to the nearest mantissa. What is too small becomes 0.

room BASIC_ROM

; Unpacks the number at POINTER into 6 cells.
.macro unpack cells
    ldy #REAL - 1
    .repeat 3, i
        lda (POINTER),y
        sta cells+4-i
        dey
    .endrepeat
    lda (POINTER),y
    sta cells+5
    ora #$80
    sta cells+1
    dey
    lda (POINTER),y
    sta cells
.endmacro

; A number "at A" is in the zero page; otherwise its address is in A (low) and Y.
load_kept:
    ldy #0
load_number:
    sta POINTER
    sty POINTER+1
    unpack EXPONENT
    sty KIND
    rts

constant_operand:
    clc
    adc #<constants
    ldy #>constants
    bcc load_operand
    iny
    bne load_operand
kept_operand:
    ldy #0
load_operand:
    sta POINTER
    sty POINTER+1
    unpack OPERAND
    rts

room CHKCOM

store_at_place:
    lda PLACE
    ldy PLACE+1
    bne store_number
keep_a:
    lda #KEPT_A
keep:
    ldy #0
store_number:
    sta POINTER
    sty POINTER+1
    ldy #REAL - 1
    .repeat 3, i
        lda MANTISSA+3-i
        sta (POINTER),y
        dey
    .endrepeat
    lda SIGN
    ora #$7F
    and MANTISSA
    sta (POINTER),y
    dey
    lda EXPONENT
    sta (POINTER),y
    rts

exchange:
    ldx #SIGN - EXPONENT
:   lda EXPONENT,x
    ldy OPERAND,x
    sta OPERAND,x
    sty EXPONENT,x
    dex
    bpl :-
    rts

room HGLIN

; Shifts the mantissa of the number whose exponent is at X down by A bits, into GUARD.
shift_down:
    ldy #0
    sty GUARD
@bytes:
    cmp #8
    bcc @bits
    sbc #8
    .repeat 4, i
        ldy 4-i,x
        .if i = 0
            sty GUARD
        .else
            sty 5-i,x
        .endif
    .endrepeat
    ldy #0
    sty 1,x
    beq @bytes
@bits:
    tay
    beq @done
    lda 1,x
:   lsr
    ror 2,x
    ror 3,x
    ror 4,x
    ror GUARD
    dey
    bne :-
    sta 1,x
@done:
    rts

room AYINT

; Applies ADC or SBC to two mantissas, and leaves the result in the first.
.macro combine instruction, first, second
    .repeat 4, i
        lda first+3-i
        instruction second+3-i
        sta first+3-i
    .endrepeat
.endmacro

add_constant:
    jsr constant_operand
    jmp add
subtract:
    jsr negate
add:
    lda EXPONENT
    cmp OPERAND
    bcs :+
    jsr exchange                ; the value now has the larger exponent
:   lda OPERAND
    beq @done
    lda EXPONENT
    sec
    sbc OPERAND
    ldx #OPERAND
    jsr shift_down
    lda SIGN
    eor OPERAND_SIGN
    bmi @difference
    clc
    combine adc, MANTISSA, OPERAND+1
    bcc @round
    .repeat 4, i
        ror MANTISSA+i
    .endrepeat
    ror GUARD
    inc EXPONENT
    jeq overflow_error
@round:
    jmp round
@done:
    rts
@difference:
    lda #0
    sec
    sbc GUARD
    sta GUARD
    combine sbc, MANTISSA, OPERAND+1
    bcs :+
    jsr change_sides            ; the exponents were equal, so GUARD is 0
:   jmp normalise

; Turns a negative integer in the mantissa into its size, and the sign over.
change_sides:
    ldx #3
    sec
:   lda #0
    sbc MANTISSA,x
    sta MANTISSA,x
    dex
    bpl :-
negate:
    lda SIGN
    eor #$80
    sta SIGN
    rts

room HGLIN

; These make the value from A; from A (high) and Y without a sign; and the same with one.
from_byte:
    tay
    lda #0
from_word:
    clc
    bcc :+
from_integer:
    cmp #$80
:   pha
    jsr set_zero
    pla
    sta MANTISSA
    sty MANTISSA+1
    bcc :+
    jsr change_sides
:   lda #BIAS + 16
    bne scale_mantissa

; The mantissa holds an integer.
from_mantissa:
    lda #WHOLE
scale_mantissa:
    sta EXPONENT
    lda #0
    sta GUARD
; Shifts the mantissa and GUARD up until the top bit is set, and rounds.
normalise:
    ldx EXPONENT
    ldy #5
@bytes:
    lda MANTISSA
    bmi round
    bne @bits
    dey
    beq set_zero
    .repeat 3, i
        lda MANTISSA+1+i
        sta MANTISSA+i
    .endrepeat
    lda GUARD
    sta MANTISSA+3
    lda #0
    sta GUARD
    txa
    sec
    sbc #8
    tax
    stx EXPONENT
    beq set_zero
    bcs @bytes
    bcc set_zero
@bits:
    dex
    beq set_zero
    asl GUARD
    rol MANTISSA+3
    rol MANTISSA+2
    rol MANTISSA+1
    rol
    bpl @bits
    sta MANTISSA
    stx EXPONENT
round:
    bit GUARD
    bpl @done
    ldx #3
:   inc MANTISSA,x
    bne @done
    dex
    bpl :-
    sec
    ror MANTISSA
    inc EXPONENT
    jeq overflow_error
@done:
    rts

; Keeps X, Y and the carry.
set_zero:
    lda #0
    .repeat 6, i
        sta EXPONENT+i
    .endrepeat
    sta KIND
    rts

room HANDLERR

; Sets the sign of a product or a quotient, and its exponent from the sum of two in A and the
; carry. If the result is 0, it returns for its caller too. An exponent of 256, which normalising may
; yet bring into range, is left as 0.
start_product:
    bcs @high
    cmp #BIAS + 1
    bcs @fits
    pla
    pla
    jmp set_zero
@high:
    cmp #BIAS + 1
    jcs overflow_error
@fits:
    eor #BIAS
    sta EXPONENT
    lda SIGN
    eor OPERAND_SIGN
    sta SIGN
    rts

times_constant:
    jsr constant_operand
    jmp multiply
times_kept:
    jsr kept_operand
; Each byte of the multiplier leaves GUARD bit by bit, as the product's low bits come in.
multiply:
    lda EXPONENT
    beq @zero
    lda OPERAND
    bne :+
@zero:
    jmp set_zero
:   clc
    adc EXPONENT
    jsr start_product
    ldx #4
    lda #0
:   sta PRODUCT-1,x
    dex
    bne :-
    ldx #4
:   dex                         ; zeros at the low end add nothing
    lda MANTISSA,x
    beq :-
@byte:
    lda MANTISSA,x
    lsr
    sta GUARD
    ldy #8
@bit:
    bcc :+
    clc
    combine adc, PRODUCT, OPERAND+1
:   .repeat 5, i
        ror PRODUCT+i
    .endrepeat
    dey
    bne @bit
    dex
    bpl @byte
take_product:
    ldx #3
:   lda PRODUCT,x
    sta MANTISSA,x
    dex
    bpl :-
    ldx EXPONENT
    bne :+
    tax
    jmi overflow_error
:   jmp normalise

room BASIC_ROM

; Divides the number at A by the value.
divide_kept:
    jsr kept_operand
; Long division, with OPERAND as the remainder.
divide:
    ldx #ZERO_DIVISOR
    lda EXPONENT
    jeq fail
    ldx OPERAND
    jeq set_zero
    eor #$FF
    sec
    adc OPERAND
    jsr start_product
    lda EXPONENT
    jeq overflow_error
    inc EXPONENT                ; the first bit of the quotient counts 1, not 1/2
    ldx #<-5
    clc
@byte:
    ldy #8
@bit:
    bcs @goes                   ; the remainder has a 33rd bit
    lda OPERAND+1
    cmp MANTISSA
    bne @known
    .repeat 3, i
        lda OPERAND+4-i
        sbc MANTISSA+3-i
    .endrepeat
@known:
    bcc :+
@goes:
    combine sbc, OPERAND+1, MANTISSA
    sec
:   rol PRODUCT+5,x
    asl OPERAND+4
    rol OPERAND+3
    rol OPERAND+2
    rol OPERAND+1
    dey
    bne @bit
    inx
    bne @byte
    jmp take_product

room BASIC_ROM

; Returns whether OPERAND is GREATER than the value, EQUAL to it or LESS.
compare_numbers:
    lda OPERAND
    bne :+
    lda EXPONENT
    beq outcome_equal
    lda SIGN
    eor #$80
    jmp @by_sign
:   lda EXPONENT
    beq @by_operand
    lda SIGN
    eor OPERAND_SIGN
    bmi @by_operand
    ldx #<-5
:   lda OPERAND+5,x
    cmp EXPONENT+5,x
    bne @differ
    inx
    bne :-
    beq outcome_equal
@differ:
    ror                         ; bit 7: the operand is the larger in size
    eor #$80
    eor SIGN
    jmp @by_sign
@by_operand:
    lda OPERAND_SIGN
@by_sign:
    bmi outcome_less
outcome_greater:
    lda #GREATER
    rts

; Turns the flags of a CMP into an outcome.
outcome:
    beq outcome_equal
    bcs outcome_greater
outcome_less:
    lda #LESS
    rts
outcome_equal:
    lda #EQUAL
    rts

room HANDLERR

; Rounds down to a whole number.
floor:
    lda EXPONENT
    beq @done
    cmp #WHOLE
    bcs @done
    ldx SIGN
    sbc #BIAS                   ; the bits before the point, less 1
    bcs @mask
    jsr set_zero
    txa
    bmi @step_down
@done:
    rts
@mask:
    pha
    lsr
    lsr
    lsr
    tax
    pla
    and #7
    tay
    lda @fraction_bits,y
    ldy #0
@byte:
    and MANTISSA,x
    beq :+
    iny
    eor MANTISSA,x
    sta MANTISSA,x
:   lda #$FF
    inx
    cpx #4
    bne @byte
    tya
    beq @done
    lda SIGN
    bpl @done
@step_down:
    lda #ONE
    jsr constant_operand
    dec OPERAND_SIGN
    jmp add
@fraction_bits:
    .byte $7F, $3F, $1F, $0F, $07, $03, $01, $00

room DRAW

; Rounds a value whose size is below 65536 down into WORD, and returns its low byte. WORK is $FF if
; it was negative, or else 0.
to_word:
    lda #0
    sta WORK
    ldx EXPONENT
    beq @size
    bit SIGN
    bpl @size
    jsr floor
    jsr @size
    dec WORK
    lda #0
    sec
    sbc WORD
    tay
    lda #0
    sbc WORD+1
    sta WORD+1
    tya
    jmp @done
@size:
    lda #0
    sta WORD+1
    ldx EXPONENT
    cpx #BIAS + 1
    bcc @done
    lda MANTISSA
    cpx #BIAS + 9
    bcs @wide
:   cpx #BIAS + 8
    beq @done
    lsr
    inx
    bne :-
@wide:
    cpx #BIAS + 17
    jcs quantity_error
    sta WORD+1
    lda MANTISSA+1
:   cpx #BIAS + 16
    beq @done
    lsr WORD+1
    ror
    inx
    bne :-
@done:
    sta WORD
    rts

room SET_NORMAL

; Leaves the nearest integer to the value's size in the mantissa. The size must be below 2^31.
to_mantissa:
    lda #WHOLE
    sec
    sbc EXPONENT
    ldx #EXPONENT
    jsr shift_down
    jmp round
