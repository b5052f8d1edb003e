; Running statements, and the statements that choose what runs next.
;
; Between statements the stack holds only frames. Each starts with the token that made it:
FRAME_TOKEN         = STACK + 1
FRAME_TEXT          = STACK + 2 ; where to go back to
FRAME_LINE          = STACK + 4
CALL_FRAME_BYTES    = 5
FRAME_VARIABLE      = STACK + 6 ; the rest is for loops
FRAME_STEP          = STACK + 8
FRAME_LIMIT         = STACK + 13
LOOP_FRAME_BYTES    = 17

room BASIC_ROM

; Goes on without returning from the statement's routine.
leave_statement:
    ldx STATEMENT_STACK
    txs
    jmp next_statement

trace_line:
    jsr put_line_number
    jsr put_blank
    jmp enter_statement

start_statement:
    bit TRACING
    bpl enter_statement
    ldx LINE+1
    inx
    beq enter_statement
    lda #'#' | $80
    ora FLASH_BIT
    jmp TRACE_SIGN
enter_statement:
    increment_word TEXT
run_statement:
    jsr dispatch
next_statement:
    tsx
    stx STATEMENT_STACK
    jsr mark_statement
    lda KEYBOARD
    cmp #CONTROL_C | $80
    beq @interrupt
    ldy #0
    lda (TEXT),y
    beq @line_ends
    cmp #':'
    beq start_statement
    jmp syntax_error
@interrupt:
    jmp interrupt
@line_ends:
    ldy #2
    lda (TEXT),y
    jeq do_end
    iny
    lda (TEXT),y
    sta LINE
    iny
    lda (TEXT),y
    sta LINE+1
    jsr skip_y
    jmp start_statement

; Notes where a running program is, for CONT and RESUME. LINE cannot tell it from a typed command,
; as it still says TYPED before the first line.
mark_statement:
    lda TEXT+1
    cmp #>INPUT
    beq :+
    sta STATEMENT+1
    lda TEXT
    sta STATEMENT
:   rts

room AYINT

do_if:
    jsr evaluate
    jsr this_char
    cmp #TOKEN_GOTO
    beq :+
    expect TOKEN_THEN
:   lda EXPONENT
    jeq skip_line
    jsr this_char
    jcc do_goto
; A statement's routine starts with the character after its token in A, and that one's flags.
dispatch:
    jsr this_char
    beq @empty
    asl
    jcc do_let
    bmi @not_a_statement
    tax
    lda routines+1,x
    pha
    lda routines,x
    pha
    jmp next_char
@not_a_statement:
    jmp syntax_error
@empty:
    rts

room AYINT

; Moves TEXT to the colon or zero that ends the statement.
skip_statement:
    ldy #$FF
@outside:
    iny
    lda (TEXT),y
    beq skip_y
    cmp #':'
    beq skip_y
    cmp #QUOTE
    bne @outside
@inside:
    iny
    lda (TEXT),y
    beq skip_y
    cmp #QUOTE
    bne @inside
    beq @outside

skip_line:
    ldy #$FF
:   iny
    lda (TEXT),y
    bne :-
; Moves TEXT on by Y. Keeps X and Y.
skip_y:
    tya
    clc
    adc TEXT
    sta TEXT
    bcc :+
    inc TEXT+1
:   rts

room PROMPT_NOW

do_run:
    beq @from_the_start
    jsr read_line_number
    jsr rewind_program
    jsr go_to_line
    jmp leave_statement
@from_the_start:
    jsr rewind_program
    jmp leave_statement

do_gosub:
    jsr read_line_number
call_line:
    ldx STATEMENT_STACK
    cpx #STACK_LIMIT
    jcc memory_error
    txs
    push_word LINE
    push_word TEXT
    lda #TOKEN_GOSUB
    pha
    jsr jump_to_line
    jmp next_statement

do_goto:
    jsr read_line_number
; Looks from here on if the line lies ahead.
jump_to_line:
    compare_words LINE, WORD
    bcs go_to_line
    jsr skip_line
    ldx TEXT
    ldy TEXT+1
    inx
    bne :+
    iny
:   stx FOUND
    sty FOUND+1
    jsr find_line_onward
    bcs arrive
go_to_line:
    jsr find_line
    ldx #NO_LINE
    jcc fail
arrive:
    copy_word WORD, LINE
    ldy #FOUND
    ldx #TEXT
    jmp point_before

do_on:
    jsr evaluate_byte
    stx ARGUMENT
    sta ARGUMENT+1
    cmp #TOKEN_GOTO
    beq @choice
    cmp #TOKEN_GOSUB
    jne syntax_error
@choice:
    jsr next_char
    jsr read_line_number
    dec ARGUMENT
    beq @chosen
    cmp #','
    beq @choice
    rts
@chosen:
    lda ARGUMENT+1
    cmp #TOKEN_GOTO
    beq jump_to_line
    jmp call_line

room GETADR

do_return:
    jsr find_call
    jsr go_to_frame
    jsr skip_statement
drop_call:
    txa
    clc
    adc #CALL_FRAME_BYTES
    tax
    txs
    jmp next_statement

do_pop:
    jsr find_call
    beq drop_call

; Points X at the newest GOSUB's frame, and sets Z.
find_call:
    lda #$FF                    ; no loop has its variable there
    sta PLACE+1
    jsr find_loop
    cmp #TOKEN_GOSUB
    beq :+
    ldx #NO_GOSUB
    jmp fail
:   rts

; Points X at the frame of the loop over the variable at PLACE, and sets Z. Failing that, X is at
; the first frame that is not a loop's, and A is its token.
find_loop:
    ldx STATEMENT_STACK
@frame:
    lda FRAME_TOKEN,x
    cmp #TOKEN_FOR
    bne @done
    lda FRAME_VARIABLE,x
    cmp PLACE
    bne @older
    lda FRAME_VARIABLE+1,x
    cmp PLACE+1
    beq @done
@older:
    jsr past_loop
    bcc @frame
    lda #1
@done:
    rts

past_loop:
    txa
    clc
    adc #LOOP_FRAME_BYTES
    tax
    rts

go_to_frame:
    lda FRAME_TEXT,x
    sta TEXT
    lda FRAME_TEXT+1,x
    sta TEXT+1
    lda FRAME_LINE,x
    sta LINE
    lda FRAME_LINE+1,x
    sta LINE+1
    rts

room STROUT

do_for:
    jsr do_let
    lda DESTINATION_TYPE
    cmp #REAL
    jne syntax_error
    set_word PLACE, DESTINATION
    jsr find_loop
    bne :+
    jsr past_loop               ; a loop that starts again ends its old self, and those within it
    stx STATEMENT_STACK
:   lda STATEMENT_STACK
    cmp #STACK_LIMIT
    jcc memory_error
    sbc #LOOP_FRAME_BYTES - CALL_FRAME_BYTES
    tax
    txs
    expect TOKEN_TO
    jsr evaluate_number
    lda #<FRAME_LIMIT
    jsr @store
    jsr set_one
    jsr this_char
    cmp #TOKEN_STEP
    bne :+
    jsr next_char
    jsr evaluate_number
:   lda #<FRAME_STEP
    jsr @store
    pla
    pla
    push_word DESTINATION
    push_word LINE
    push_word TEXT
    lda #TOKEN_FOR
    pha
    jmp next_statement
@store:
    clc
    adc STATEMENT_STACK
    sec
    sbc #LOOP_FRAME_BYTES
    ldy #>STACK
    jmp store_number

room FRMEVL

do_next:
    bne @named
    ldx STATEMENT_STACK
    lda FRAME_TOKEN,x
    cmp #TOKEN_FOR
    beq @step
@no_loop:
    ldx #NO_FOR
    jmp fail
@named:
    jsr locate_variable
    jsr find_loop
    bne @no_loop
@step:
    stx STATEMENT_STACK
    txs
    lda FRAME_VARIABLE,x
    sta PLACE
    ldy FRAME_VARIABLE+1,x
    sty PLACE+1
    jsr load_number
    lda #<FRAME_STEP
    jsr @operand
    lda #EQUAL                  ; how the limit compares with the variable once the loop is over
    ldx OPERAND
    beq :+
    lda #LESS
    ldx OPERAND_SIGN
    bpl :+
    lda #GREATER
:   sta ARGUMENT
    jsr add
    jsr store_at_place
    lda #<FRAME_LIMIT
    jsr @operand
    jsr compare_numbers
    tsx
    cmp ARGUMENT
    beq @over
    jsr go_to_frame
@go_on:
    jmp next_statement
@over:
    jsr past_loop
    txs
    stx STATEMENT_STACK
    jsr this_char
    cmp #','
    bne @go_on
    jsr next_char
    jmp @named
@operand:
    clc
    adc STATEMENT_STACK
    ldy #>STACK
    jmp load_operand
