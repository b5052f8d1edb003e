; Errors, ONERR and stopping. An error's code is the distance of its text from the first.

BAD_ANSWER = 254                ; these two have no text, and only ONERR sees them
INTERRUPTED = 255

.macro message name, text
    name = <(* - messages)
    marked text
.endmacro

room LINPRT

messages:
    message NO_FOR, "NEXT WITHOUT FOR"
    message BAD_SYNTAX, "SYNTAX"
    message NO_GOSUB, "RETURN WITHOUT GOSUB"
    message NO_DATA, "OUT OF DATA"
    message BAD_QUANTITY, "ILLEGAL QUANTITY"
    message TOO_LARGE, "OVERFLOW"
    message NO_MEMORY, "OUT OF MEMORY"
    message NO_LINE, "UNDEF'D STATEMENT"
    message BAD_SUBSCRIPT, "BAD SUBSCRIPT"
    message DECLARED_TWICE, "REDIM'D ARRAY"
    message ZERO_DIVISOR, "DIVISION BY ZERO"
    message NOT_RUNNING, "ILLEGAL DIRECT"
    message WRONG_TYPE, "TYPE MISMATCH"
    message TOO_LONG, "STRING TOO LONG"
    message TOO_COMPLEX, "FORMULA TOO COMPLEX"
    message NOT_STOPPED, "CAN'T CONTINUE"
    message NO_FUNCTION, "UNDEF'D FUNCTION"

room HPLOT

error_text:
    .byte " ERROR", BEL ^ $80, 0
break_text:
    .byte RETURN ^ $80, "BREAK", BEL ^ $80, 0
in_text:
    .byte " IN ", 0

room LINKSET

syntax_error:
    ldx #BAD_SYNTAX
    bne fail
quantity_error:
    ldx #BAD_QUANTITY
    bne fail
overflow_error:
    ldx #TOO_LARGE
    bne fail
memory_error:
    ldx #NO_MEMORY
    bne fail
type_error:
    ldx #WRONG_TYPE
; Ends the statement with error X.
fail:
    jsr offer_error
    jsr put_return
    lda #'?'
    jsr put_char
:   lda messages,x
    jsr put_letter
    inx
    bcc :-
    jsr forget_calls
    lda #<error_text
    ldy #>error_text
; Ends a message with the text at A and Y and the line's number, and prompts.
report:
    jsr put_text
    ldx LINE+1
    inx
    beq :+
    lda #<in_text
    ldy #>in_text
    jsr put_text
    jsr put_line_number
:   jmp RESTART

; Returns unless the running program wants to handle error X.
offer_error:
    ldy LINE+1
    iny
    beq :+
    bit TRAPPING
    bmi @trap
:   rts
@trap:
    stx ERROR_CODE
    ldx STATEMENT_STACK
    stx ERROR_STACK
    txs
    set_word ERROR_LINE, LINE
    set_word ERROR_STATEMENT, STATEMENT
    set_word WORD, TRAP_LINE
    lda #0
    sta HELD_END
    sta TRAPPING                ; a handler that is missing must not be asked about itself
    jsr go_to_line
    dec TRAPPING
    jmp next_statement

room SET_NORMAL

interrupt:
    bit KEY_TAKEN
    ldx #INTERRUPTED
    jsr offer_error
    jmp announce_break

; CONT will go on after a statement that has been read to its end, and repeat any other.
trap_or_break:
    jsr offer_error
    jsr this_char
    bne announce_break
do_stop:
    jsr mark_statement
announce_break:
    jsr mark_stop
    lda #<break_text
    ldy #>break_text
    jmp report

room LINPRT

do_end:
    jsr mark_statement
    jsr mark_stop
    jmp RESTART

mark_stop:
    ldx LINE+1
    inx
    beq :+
    set_word STOPPED_LINE, LINE
:   rts

do_cont:
    ldx #NOT_STOPPED
    lda STATEMENT+1
    jeq fail
    set_word LINE, STOPPED_LINE
repeat_statement:
    set_word TEXT, STATEMENT
    jmp leave_statement

room AYINT

do_onerr:
    expect TOKEN_GOTO
    jsr read_line_number
    set_word TRAP_LINE, WORD
    lda #$80
    sta TRAPPING
    jmp skip_line

do_resume:
    set_word LINE, ERROR_LINE
    set_word TEXT, ERROR_STATEMENT
restore_error_stack:
    ldx ERROR_STACK
    txs
    jmp next_statement
