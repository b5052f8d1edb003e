; Expressions. An operator waits on the stack, with its left side, until what follows it has been
; evaluated as far as the operators that bind more tightly reach.

RELATION = TOKEN_GREATER - TOKEN_PLUS

room GETADR

binding:
    .byte 4, 4, 5, 5, 6, 2, 1, 3, 3, 3  ; + - * / ^ AND OR > = <
OPERATORS = * - binding

evaluate:
    lda #0
; Stops at the first operator whose binding is A or less.
evaluate_above:
    pha
    tsx
    cpx #STACK_LIMIT - 16
    jcc memory_error
    jsr evaluate_term
@operator:
    jsr this_char
    sec
    sbc #TOKEN_PLUS
    cmp #OPERATORS
    bcs @done
    tay
    pla
    cmp binding,y
    bcs @return
    pha
    jsr read_operator
    pha
    bit KIND
    bmi @strings
    .repeat 6, i
        lda EXPONENT+i
        pha
    .endrepeat
    lda binding,y
    jsr evaluate_above
    jsr require_number
    .repeat 6, i
        pla
        sta OPERAND_SIGN-i
    .endrepeat
    pla
    bpl @compare_numbers
    jsr call_token
    jmp @operator
@done:
    pla
@return:
    rts
@compare_numbers:
    pha
    jsr compare_numbers
@judge:
    sta WORK
    pla
    and WORK
    jsr set_truth
    jmp @operator
@strings:
    jsr hold_string
    lda binding,y
    jsr evaluate_above
    jsr require_string
    pla
    bmi @join
    pha
    jsr compare_strings
    jmp @judge
@join:
    cmp #TOKEN_PLUS
    jne type_error
    jsr join_strings
    jmp @operator

room HANDLERR

; Passes over operator Y. Returns its token, or for a relation the outcomes that make it true.
; Keeps Y.
read_operator:
    jsr this_char
    cpy #RELATION
    bcs @relation
    pha
    jsr next_char
    pla
    rts
@relation:
    ldx #0
    stx WORK
@sign:
    sec
    sbc #TOKEN_GREATER
    cmp #3
    bcs @done
    tax
    lda @outcomes,x
    ora WORK
    sta WORK
    jsr next_char
    jmp @sign
@done:
    lda WORK
    rts
@outcomes:
    .byte GREATER, EQUAL, LESS

both:
    lda OPERAND
    beq set_truth
either_right:
    lda EXPONENT
; Makes the value 0 if Z is set, or else 1.
set_truth:
    jeq set_zero
set_one:
    lda #1
    jmp from_byte

either:
    lda OPERAND
    bne set_one
    beq either_right

room HPLOT

; A constant, a variable, a call or an expression in brackets, with any signs before it.
evaluate_term:
    jsr this_char
    bcc @number
    tax
    bmi @token
    cmp #'A'
    jcs evaluate_variable
    cmp #QUOTE
    jeq read_quoted
    cmp #'.'
    beq @number
    cmp #'$'
    bne evaluate_brackets
@number:
    jmp read_unsigned
@token:
    pha
    tsx
    cpx #STACK_LIMIT - 16
    jcc memory_error
    jsr next_char
    pla
    cmp #TOKEN_SGN
    bcs call_function
    cmp #TOKEN_PLUS
    beq evaluate_term
    cmp #TOKEN_FN
    jeq call_defined
    cmp #TOKEN_MINUS
    beq @minus
    cmp #TOKEN_NOT
    bne not_expected
    jsr @number_term
    lda EXPONENT
    jeq set_one
    jmp set_zero
@minus:
    jsr @number_term
    jmp negate
@number_term:
    jsr evaluate_term
    jmp require_number

evaluate_brackets:
    jsr expect_open
    jsr evaluate
expect_close:
    lda #')'
    bne expect_character
expect_open:
    lda #'('
    bne expect_character
expect_comma:
    lda #','
; Passes over character A, which must be next. Keeps X.
expect_character:
    ldy #0
    cmp (TEXT),y
    bne not_expected
    jmp next_char
not_expected:
    jmp syntax_error

; SCRN( and the functions from LEFT$ on read their own arguments. The others find theirs evaluated.
call_function:
    cmp #FIRST_TOKEN + token_count
    bcs not_expected
    cmp #TOKEN_LEFT
    bcs @call
    cmp #TOKEN_SCRN
    beq @call
    pha
    jsr evaluate_brackets
    pla
    cmp #TOKEN_FRE
    beq @call
    cmp #TOKEN_LEN
    beq @of_string
    cmp #TOKEN_VAL
    beq @of_string
    cmp #TOKEN_ASC
    beq @of_string
    jsr require_number
@call:
    jmp call_token
@of_string:
    jsr require_string
    jmp call_token

room LINPRT

evaluate_number:
    jsr evaluate
; These two keep A, X and Y.
require_number:
    bit KIND
    bmi mismatch
    rts
require_string:
    bit KIND
    bpl mismatch
    rts
mismatch:
    jmp type_error

evaluate_word:
    jsr evaluate_number
    jmp to_word

; These three return 0 to 255 in X, and the next character in A.
comma_byte:
    jsr expect_comma
evaluate_byte:
    jsr evaluate_number
to_byte:
    jsr to_word
    tax
    lda WORD+1
    ora WORK
    jne quantity_error
    jmp this_char

; Returns in X and A a byte that is less than A.
evaluate_below:
    pha
    jsr evaluate_byte
    pla
    clc
    sbc WORD
    jcc quantity_error
    txa
    rts

room LINKSET

; A defined function is kept as a variable: the address of its expression, then of its parameter.
read_function_name:
    jsr read_name
    lda TYPE
    cmp #REAL
    jne type_error
    lda SOUGHT
    ora #$80
    sta SOUGHT
    rts

do_def:
    jsr require_running
    expect TOKEN_FN
    jsr read_function_name
    jsr locate_simple
    set_word DESTINATION, PLACE
    jsr expect_open
    jsr read_function_name
    asl SOUGHT
    lsr SOUGHT
    jsr locate_simple
    jsr expect_close
    expect TOKEN_EQUAL
    ldy #0
    ldx #TEXT
    jsr @keep
    ldx #PLACE
    jsr @keep
    jmp skip_statement
@keep:
    jsr :+
    inx
:   lda 0,x
    sta (DESTINATION),y
    iny
    rts

room GETADR

call_defined:
    jsr read_function_name
    jsr find_simple
    ldx #NO_FUNCTION
    jcc fail
    push_word PLACE
    jsr evaluate_brackets
    jsr require_number
    pull_word FOUND
    push_word TEXT
    ldy #0
    ldx #TEXT
    jsr @fetch
    ldx #PLACE
    jsr @fetch
:   lda (PLACE),y               ; the parameter hides the variable of its name
    pha
    dey
    bpl :-
    push_word PLACE
    jsr store_at_place
    jsr evaluate_number
    jsr this_char
    jne syntax_error
    pull_word PLACE
    ldy #0
:   pla
    sta (PLACE),y
    iny
    cpy #REAL
    bne :-
    pull_word TEXT
    rts
@fetch:
    jsr :+
    inx
:   lda (FOUND),y
    sta 0,x
    iny
    rts
