; INPUT, GET and READ. While an item is read, TEXT is in the data and OTHER_TEXT in the program.

NO_PROMPT = $80

room XDRAW

require_running:
    ldx LINE+1
    inx
    bne :+
    ldx #NOT_RUNNING
    jmp fail
:   rts

; Returns the character under the new TEXT.
exchange_texts:
    ldx #1
:   lda TEXT,x
    ldy OTHER_TEXT,x
    sta OTHER_TEXT,x
    sty TEXT,x
    dex
    bpl :-
    jmp this_char

; Stores the item that starts under TEXT, and clears the carry if it ends as an item should.
take_item:
    lda DESTINATION_TYPE
    cmp #STRING
    beq @string
    jsr read_signed
    jmp @read
@string:
    jsr this_char
    cmp #QUOTE
    bne :+
    jsr read_quoted
    jmp @read
:   lda #','
    ldx #':'
    jsr read_until
@read:
    jsr this_char
    beq @good
    cmp #','
    sec
    bne @done
@good:
    jsr assign
    clc
@done:
    rts

room XDRAW

; Reads an answer, and points OTHER_TEXT at it.
ask_with_mark:
    lda #'?'
    jsr put_char
ask:
    jsr require_running
    lda #NO_PROMPT
    jsr read_typed_line
    store_word INPUT, OTHER_TEXT
    lda INPUT
    cmp #CONTROL_C
    jeq interrupt
    rts

do_line_input:
    expect TOKEN_INPUT
    jsr read_destination
    jsr ask
    jsr exchange_texts
    lda #<INPUT                 ; blanks at the start count too
    sta TEXT
    tax
    jsr read_until
    jsr exchange_texts
    jmp assign

room GIVAYF

do_input:
    cmp #QUOTE
    bne @ask
    jsr read_quoted
    expect ';'
    jsr put_value
    jsr ask
    jmp @variable
@ask:
    jsr ask_with_mark
@variable:
    jsr read_destination
    jsr exchange_texts
    lda INPUT
    bne :+
    lda DESTINATION_TYPE
    cmp #STRING
    bne @again                  ; an empty line is no number
:   jsr take_item
    bcs @again
    jsr this_char
    pha
    jsr next_char
    jsr exchange_texts
    beq @last
    jsr expect_comma
    pla
    cmp #','
    beq @variable
    lda #'?'
    jsr put_char
    jmp @ask
@last:
    pla
    beq @done
    lda #<@extra_text
    ldy #>@extra_text
    jmp put_text
@again:
    ldx #BAD_ANSWER
    jsr offer_error
    lda #<@again_text
    ldy #>@again_text
    jsr put_text
    jmp repeat_statement
@done:
    rts
@extra_text:
    .byte "?EXTRA IGNORED", RETURN ^ $80, 0
@again_text:
    .byte "?REENTER", RETURN ^ $80, 0

room GETADR

get_more:
    jsr expect_comma
do_get:
    jsr require_running
    jsr read_destination
    jsr RDKEY
    jsr key_to_text
    ldx DESTINATION_TYPE
    cpx #STRING
    beq @string
    eor #'0'
    cmp #10
    jcs syntax_error
    jsr from_byte
    jmp @store
@string:
    ldx #0
    stx KIND
    jsr from_character
@store:
    jsr assign
    jsr this_char
    bne get_more
    rts

room LINPRT

read_more:
    jsr expect_comma
do_read:
    jsr read_destination
    set_word OTHER_TEXT, DATA_AT
    jsr exchange_texts
    cmp #','
    beq @item
@statement:                     ; TEXT is at the end of one
    ldy #0
    lda (TEXT),y
    bne @starts
    ldx #NO_DATA
    ldy #2
    lda (TEXT),y
    jeq fail
    iny
    lda (TEXT),y
    sta DATA_LINE
    iny
    lda (TEXT),y
    sta DATA_LINE+1
    jsr skip_y
@starts:
    jsr next_char
    cmp #TOKEN_DATA
    beq @item
    cmp #TOKEN_REM
    bne :+
    jsr skip_line
:   jsr skip_statement
    jmp @statement
@item:
    jsr next_char
    jsr take_item
    bcs @bad
    set_word DATA_AT, TEXT
    jsr exchange_texts
    bne read_more
    rts
@bad:
    set_word LINE, DATA_LINE
    jmp syntax_error
