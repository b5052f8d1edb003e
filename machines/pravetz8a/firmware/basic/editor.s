; The prompt, and the program's lines. A line is the address of the next, its number, its tokens
; and a zero. An address of zero ends the program.

LINE_HEAD = 4
LONGEST_LINE = 239
LINE_LIMIT = 64000

room FRMEVL

start_without_disk:
    store_word BASIC_WARM, RESET_VECTOR
    jsr SETPWRC
start_basic:
    ldx #reader_end - reader - 1
:   lda reader,x
    sta next_char,x
    dex
    bpl :-
    ldx #first_jumps_end - first_jumps - 1
:   lda first_jumps,x
    sta WARM_JUMP,x
    dex
    bpl :-
    sta USR_JUMP
    sta SEED
    store_word quantity_error, USR_JUMP+1
    ldx #0
    stx PROGRAM_PAGE
    stx MEMORY_END
    stx TRACING
    stx FLASH_BIT
    inx
    stx PRINT_DELAY
    stx PROGRAM
    lda #>PROGRAM_PAGE
    sta PROGRAM+1
    lda #>RAM_END
    sta MEMORY_END+1
    jsr put_return
do_new:
    jsr erase_program
    jmp RESTART

first_jumps:
    jmp RESTART
    jmp STROUT
first_jumps_end:

room BASIC_ROM

erase_program:
    lda #0
    sta RUN_ONLY
    tay
    sta (PROGRAM),y
    iny
    sta (PROGRAM),y
    set_word PROGRAM_END, PROGRAM
    lda #3
    advance_word PROGRAM_END
    jmp clear_to_program_end

room LINPRT

; This runs in the zero page, where TEXT is the operand of its LDA. next_char moves TEXT on,
; and this_char does not. Both pass over blanks and return a character, with the carry clear
; for a digit and Z set at the end of a statement. They keep X and Y.
reader:
    increment_word TEXT
    lda a:0
    cmp #'0'
    bcs @high
    cmp #' '
    beq reader
    cmp #0
    rts
@high:
    cmp #':'
    rts
reader_end:

room GETADR

; Reads a line into INPUT after the prompt A, as ASCII that ends in a zero.
read_typed_line:
    sta PROMPT
    jsr GETLN
    cpx #LONGEST_LINE
    bcc :+
    ldx #LONGEST_LINE
:   lda #$80
    sta INPUT,x
:   lda INPUT,x
    jsr key_to_text
    sta INPUT,x
    dex
    cpx #$FF
    bne :-
    rts

; In MODE0 bit 7 means nothing, and a disk system may supply text without it.
key_to_text:
    eor #$80
    bit KEY_MODE
    bvc :+
    and #$7F
:   rts

room BASIC_ROM

take_command:
    ldx STATEMENT_STACK
    txs
    lda #TYPED
    sta LINE+1
    lda #']' | $80
    jsr read_typed_line
    lsr PROMPT                  ; DOS takes `]` there to mean that no program is running
    jsr text_at_input
    beq @prompt
    bit RUN_ONLY
    bpl :+
    jsr rewind_program
    jmp next_statement
:   bcc @numbered
    jsr tokenise
    lda #0
    ldy COUNT
    sta INPUT+1,y               ; what follows a command looks like the end of a program
    sta TEXT
    jmp run_statement
@prompt:
    jmp RESTART

@numbered:
    jsr read_line_number
    jsr tokenise
    lda COUNT
    pha
    jsr find_line
    jsr remove_lines
    pla
    cmp #1
    beq program_changed
    adc #LINE_HEAD - 1
    sta WORK
    jsr clear_to_program_end
    lda WORK
    jsr open_gap
    lda WORK
    advance_word PROGRAM_END
    ldy WORK
@copy:
    dey
    lda INPUT - LINE_HEAD,y
    cpy #LINE_HEAD
    bcs :+
    lda WORD - 2,y
:   sta (FOUND),y
    cpy #2
    bne @copy
    dey
    tya
    sta (FOUND),y               ; any address but zero, until the lines are linked

; Links the lines afresh, forgets the variables and prompts.
program_changed:
    jsr clear_to_program_end
    set_word FOUND, PROGRAM
@line:
    ldy #1
    lda (FOUND),y
    beq @done
    ldy #LINE_HEAD - 1
:   iny
    beq @done                   ; no line is this long, so this is not a program
    lda (FOUND),y
    bne :-
    tya
    sec
    adc FOUND
    ldy #0
    sta (FOUND),y
    tya
    adc FOUND+1
    iny
    sta (FOUND),y
    jsr next_line
    jmp @line
@done:
    jmp RESTART

room HCOLOR

; Points TEXT at the typed line, and returns its first character.
text_at_input:
    store_word INPUT, TEXT
    jmp this_char

do_del:
    jcs syntax_error
    jsr read_line_number
    jsr find_line
    jsr expect_comma
    jsr read_line_number
    jsr remove_lines
    jmp program_changed

; Removes the lines from FOUND up to the number in WORD.
remove_lines:
    set_word TO, FOUND
    jsr find_line_onward
    bcc :+
    jsr next_line
:   set_word FROM, FOUND
    set_word FOUND, TO
    set_word COUNT, PROGRAM_END
    subtract_word COUNT, FROM
    set_word PROGRAM_END, TO
    add_word PROGRAM_END, COUNT
    jmp copy_down

room DROP_ERROR

; Points FOUND at the first line whose number is WORD or more, or at the program's end. Sets the
; carry if it is that very line.
find_line:
    copy_word PROGRAM, FOUND
find_line_onward:
    ldy #1
    lda (FOUND),y
    beq @missing
    iny
    lda (FOUND),y
    cmp WORD
    iny
    lda (FOUND),y
    sbc WORD+1
    bcs @reached
    jsr next_line
    jmp find_line_onward
@reached:
    bne @missing
    dey
    lda (FOUND),y
    cmp WORD
    beq @done
@missing:
    clc
@done:
    rts

next_line:
    ldy #0
    lda (FOUND),y
    tax
    iny
    lda (FOUND),y
    stx FOUND
    sta FOUND+1
    rts

room HANDLERR

; Reads digits into WORD. With none it is 0.
read_line_number:
    jsr set_zero
    jsr this_char
    bcs @done
:   jsr shift_in_digit
    lda MANTISSA+2
    cmp #>LINE_LIMIT
    lda MANTISSA+1
    sbc #0
    jcs syntax_error
    jsr next_char
    bcc :-
@done:
    ldx MANTISSA+3
    stx WORD
    ldx MANTISSA+2
    stx WORD+1
    jmp this_char

room AYINT

LIST_MARGIN = 33
LIST_INDENT = 5

do_list:
    php
    jsr read_line_number
    jsr find_line
    plp
    beq @to_the_end
    jsr this_char
    beq @line
    cmp #TOKEN_MINUS
    beq :+
    cmp #','
    jne syntax_error
:   jsr next_char
    bne :+
@to_the_end:
    lda #$FF
    sta WORD+1
    bne @line
:   jsr read_line_number
@line:
    jsr put_return
    ldy #1
    lda (FOUND),y
    beq @done
    lda KEYBOARD
    cmp #CONTROL_C | $80
    beq @done                   ; the next statement will see the key too
    iny
    lda WORD
    cmp (FOUND),y
    lda (FOUND),y
    tax
    iny
    lda WORD+1
    sbc (FOUND),y
    jcc put_return
    lda (FOUND),y
    jsr put_word
    jsr list_line
    jsr next_line
    jmp @line
@done:
    rts

room STROUT

; Prints a blank and the text of the line at FOUND.
list_line:
@at = ARGUMENT
@literal = ARGUMENT+1           ; bit 7: within quotes; bit 6: after REM; bit 5: within DATA
    lda #LINE_HEAD - 1
    sta @at
    lda #0
    sta @literal
@blank:
    lda #' '
@character:
    jsr @put_and_fold
    inc @at
    beq @done
    ldy @at
    lda (FOUND),y
    beq @done
    tax
    lda @literal
    cpx #QUOTE
    bne :+
    eor #$80
:   cpx #':'
    bne :+
    cmp #$20
    bne :+
    lda #0
:   sta @literal
    tay
    txa
    bpl @character
    cpy #0
    bne @character              ; a small letter
    cmp #FIRST_TOKEN + token_count
    bcs @character
    ldy #$40
    cmp #TOKEN_REM
    beq :+
    ldy #$20
    cmp #TOKEN_DATA
    bne :++
:   sty @literal
:   lda #' '
    jsr @put_and_fold
    jsr first_spelling
@find:
    dex
    bpl @spell
    jsr next_spelling
    jmp @find
@spell:
    ldy #0
@letter:
    lda (POINTER),y
    pha
    and #$7F
    cpy #0
    beq :+
    cmp #'A'
    bcc :+
    ora #$80                    ; small, where the alternate set is on
:   jsr put_char
    iny
    pla
    bpl @letter
    bmi @blank
@put_and_fold:
    jsr put_char
    lda COLUMN
    cmp #LIST_MARGIN
    bcc @done
    jsr put_return
    lda #LIST_INDENT
    sta COLUMN
@done:
    rts

room HANDLERR

clear_to_program_end:
    set_word VARIABLES, PROGRAM_END
rewind_program:
    lda #0
    sta TRAPPING
    ldy #PROGRAM
    ldx #TEXT
    jsr point_before
clear_variables:
    set_word STRINGS, MEMORY_END
    set_word ARRAYS, VARIABLES
    set_word ARRAYS_END, VARIABLES
    jsr do_restore
; Empties the stack of all but this call's return address, and rules out CONT. Keeps X, and
; returns A = 0.
forget_calls:
    pull_word POINTER
    txa
    ldx #STACK_START
    stx STATEMENT_STACK
    txs
    tax
    lda #0
    sta STACK + STACK_START + 1 ; neither a loop nor a call
    sta STATEMENT+1
    sta HELD_END
    push_word POINTER
    lda #0
    rts

do_restore:
    ldy #PROGRAM
    ldx #DATA_AT
; Sets the word at X to one less than the word at Y.
point_before:
    jsr copy_cells
    lda 0,x
    bne :+
    dec 1,x
:   dec 0,x
    rts
