; The functions of numbers. Each brings its argument into a short range, where a polynomial serves.

room SCRTCH

fn_sgn:
    lda EXPONENT
    beq @done
    lda SIGN
    pha
    jsr set_one
    pla
    sta SIGN
@done:
    rts

fn_abs:
    lsr SIGN
    rts

room HCOLOR

; The value times polynomial A of its square.
odd_polynomial:
    pha
    lda #KEPT_B
    jsr keep
    lda #KEPT_B
    jsr times_kept
    pla
    jsr polynomial
    lda #KEPT_B
    jmp times_kept

polynomial:
    pha
    jsr keep_a
    jsr set_zero
@term:
    lda #KEPT_A
    jsr times_kept
    pla
    pha
    jsr add_constant
    pla
    clc
    adc #REAL
    pha
    tax
    lda constants,x
    bne @term
    pla
    rts

; Takes the nearest whole number away from the value, and returns the low byte of its size.
split_whole:
    jsr keep_a
    lda EXPONENT
    cmp #WHOLE
    bcs :+
    jsr to_mantissa
    lda MANTISSA+3
    pha
    jsr from_mantissa
    pla
:   pha
    lda #KEPT_A
    jsr kept_operand
    jsr subtract
    pla
    rts

room HPOSN

; Heron's rule, four times from a guess that has half the exponent.
fn_sqr:
    lda EXPONENT
    beq @done
    ldx SIGN
    jmi quantity_error
    jsr keep_a
    clc
    adc #BIAS + 1
    ror
    sta EXPONENT
    lda #4
    sta WORK
@better:
    lda #KEPT_B
    jsr keep
    lda #KEPT_A
    jsr divide_kept
    lda #KEPT_B
    jsr kept_operand
    jsr add
    dec EXPONENT
    dec WORK
    bne @better
@done:
    rts

room STROUT

; With x = m * 2^k and m near 1, the polynomial takes (m - 1) / (m + 1).
fn_log:
    lda EXPONENT
    beq @bad
    ldx SIGN
    bpl :+
@bad:
    jmp quantity_error
:   ldx #BIAS
    ldy MANTISSA
    cpy #181                    ; 256 / sqrt(2)
    bcs :+
    inx
:   stx EXPONENT
    sec
    sbc EXPONENT
    pha
    lda #0
    sbc #0
    pha
    jsr keep_a
    lda #ONE
    jsr constant_operand
    dec OPERAND_SIGN
    jsr add
    lda #KEPT_B
    jsr keep
    lda #KEPT_A
    jsr load_kept
    lda #ONE
    jsr add_constant
    lda #KEPT_B
    jsr divide_kept
    lda #LOG_SERIES
    jsr odd_polynomial
    jsr keep_a
    pla
    tax
    pla
    tay
    txa
    jsr from_integer
    lda #LOG_OF_2
    jsr times_constant
    lda #KEPT_A
    jsr kept_operand
    jmp add

room LINPRT

; Small whole powers are made by squaring, and so are exact where they can be.
power:
    lda EXPONENT
    jeq set_one
    lda OPERAND
    jeq set_zero
    lda #KEPT_C
    jsr keep
    jsr exchange
    lda #KEPT_B
    jsr keep
    jsr exchange
    jsr split_whole
    ldx EXPONENT
    bne @fraction
    ldx KEPT_C+1
    bmi @whole
    ldx KEPT_C
    cpx #BIAS + 9
    bcs @whole
    sta WORK+2
    jsr set_one
    lda #8
    sta WORK+3
@bit:
    jsr keep_a
    lda #KEPT_A
    jsr times_kept
    asl WORK+2
    bcc :+
    lda #KEPT_B
    jsr times_kept
:   dec WORK+3
    bne @bit
    rts
@whole:
    lsr
    ror
    and KEPT_B+1                ; bit 7: an odd power of a negative number
    asl KEPT_B+1
    lsr KEPT_B+1
    pha
    jsr @fraction
    pla
    sta SIGN
    rts
@fraction:
    lda #KEPT_B
    jsr load_kept
    jsr fn_log
    lda #KEPT_C
    jsr times_kept
fn_exp:
    lda #LOG2_OF_E
    jsr times_constant
    lda SIGN
    ldx EXPONENT
    cpx #BIAS + 8
    bcs @beyond
    sta WORK+2
    jsr split_whole
    sta WORK+3
    lda #EXP_SERIES
    jsr polynomial
    lda EXPONENT
    bit WORK+2
    bmi @smaller
    clc
    adc WORK+3
    bcc @done
@overflow:
    jmp overflow_error
@smaller:
    sec
    sbc WORK+3
    bcs @done
@beyond:
    tax
    bpl @overflow
    lda #0
@done:
    sta EXPONENT
    rts

room HANDLERR

fn_tan:
    lda #KEPT_C
    jsr keep
    jsr fn_sin
    jsr exchange
    lda #KEPT_C
    jsr load_kept
    jsr exchange
    lda #KEPT_C
    jsr keep
    jsr exchange
    jsr fn_cos
    lda #KEPT_C
    jmp divide_kept

; These two count in half turns. Each whole one turns the sign over. Only a quarter turn, to nine
; digits, gives 1 or -1: programs that scale a sine to the whole screen count on its falling short
; elsewhere.
fn_cos:
    lda #ONE_OVER_PI
    jsr times_constant
    lda #HALF
    jsr add_constant
    jmp sine_of_half_turns
fn_sin:
    lda #ONE_OVER_PI
    jsr times_constant
sine_of_half_turns:
    jsr split_whole
    lsr
    bcc :+
    jsr negate
:   lda #SIN_SERIES
    jsr odd_polynomial
    bit KEPT_B                  ; the argument's exponent, which is BIAS for 1/2
    bmi @done
    lda KEPT_B+4                ; just below 1/2, the mantissa is all ones
    ora #$0F
    and KEPT_B+3
    and KEPT_B+2
    cmp #$FF
    beq @done
    lda #NEARLY_ONE
    jsr constant_operand
    lda SIGN
    sta OPERAND_SIGN
    ldx #<-5
:   lda OPERAND+5,x
    cmp EXPONENT+5,x
    jcc exchange
    bne @done
    inx
    bne :-
@done:
    rts

room LINPRT

; Beyond 1, arctan x is a right angle less arctan 1/x.
fn_atn:
    lda EXPONENT
    cmp #BIAS + 1
    bcc @near
    lda #ONE
    jsr constant_operand
    jsr divide
    jsr @near
    lda #HALF_PI
    jsr constant_operand
    lda KEPT_B+1
    sta OPERAND_SIGN
    jmp subtract
@near:
    lda #ATN_SERIES
    jmp odd_polynomial

room GETADR

; A shift register of 32 bits with feedback, moved on by a whole length for each number. RND(0)
; repeats the last number, and a negative argument starts a sequence of its own.
RND_TAPS = $AF                  ; x^32 + x^7 + x^5 + x^3 + x^2 + x + 1

fn_rnd:
    lda EXPONENT
    beq @number
    bit SIGN
    bpl @step
    ldx #3
:   eor MANTISSA,x
    sta SEED,x
    dex
    bpl :-
@step:
    ldy #32
    lda SEED+3
    ora SEED+2
    ora SEED+1
    ora SEED
    bne @shift
    sty SEED                    ; zeros would stay zeros
@shift:
    asl SEED+3
    rol SEED+2
    rol SEED+1
    rol SEED
    bcc :+
    lda SEED+3
    eor #RND_TAPS
    sta SEED+3
:   dey
    bne @shift
@number:
    jsr set_zero
    ldx #3                      ; sums of the bytes hide how each number follows from the last
:   clc
    adc SEED,x
    sta MANTISSA,x
    dex
    bpl :-
    lda #BIAS
    jmp scale_mantissa
