; The keywords in the order of their tokens, each with the routine that does its work.

FIRST_TOKEN = $80

.macro for_each_keyword row
    row "END", do_end
    row "FOR", do_for, TOKEN_FOR
    row "NEXT", do_next
    row "DATA", skip_statement, TOKEN_DATA
    row "INPUT", do_input, TOKEN_INPUT
    row "DEL", do_del
    row "DIM", do_dim
    row "READ", do_read
    row "GR", do_gr
    row "TEXT", TEXT_PAGE1
    row "PR#", do_pr
    row "IN#", do_in
    row "CALL", do_call
    row "PLOT", do_plot
    row "HLIN", do_hlin
    row "VLIN", do_vlin
    row "HGR2", do_hgr2
    row "HGR", do_hgr
    row "HCOLOR=", do_hcolor
    row "HPLOT", do_hplot
    row "DRAW", do_draw
    row "XDRAW", do_xdraw
    row "HTAB", do_htab
    row "HOME", HOME
    row "ROT=", do_rot
    row "SCALE=", do_scale
    row "SETMOD", do_setmod
    row "TRACE", do_trace
    row "NOTRACE", do_notrace
    row "NORMAL", do_normal
    row "INVERSE", do_inverse
    row "FLASH", do_flash
    row "COLOR=", do_color
    row "POP", do_pop
    row "VTAB", do_vtab
    row "HIMEM:", do_himem
    row "LOMEM:", do_lomem
    row "ONERR", do_onerr
    row "RESUME", do_resume
    row "", syntax_error
    row "", syntax_error
    row "SPEED=", do_speed
    row "LET", do_let
    row "GOTO", do_goto, TOKEN_GOTO
    row "RUN", do_run
    row "IF", do_if
    row "RESTORE", do_restore
    row "&", AMPERSAND_JUMP
    row "GOSUB", do_gosub, TOKEN_GOSUB
    row "RETURN", do_return
    row "REM", skip_line, TOKEN_REM
    row "STOP", do_stop
    row "ON", do_on
    row "WAIT", do_wait
    row "LINE", do_line_input
    row "CONV", do_conv
    row "DEF", do_def
    row "POKE", do_poke
    row "PRINT", do_print, TOKEN_PRINT
    row "CONT", do_cont
    row "LIST", do_list
    row "CLEAR", clear_variables
    row "GET", do_get
    row "NEW", do_new
    row "TAB(", syntax_error, TOKEN_TAB
    row "TO", syntax_error, TOKEN_TO
    row "FN", syntax_error, TOKEN_FN
    row "SPC(", syntax_error, TOKEN_SPC
    row "THEN", syntax_error, TOKEN_THEN
    row "AT", syntax_error, TOKEN_AT
    row "NOT", syntax_error, TOKEN_NOT
    row "STEP", syntax_error, TOKEN_STEP
    row "+", add, TOKEN_PLUS
    row "-", subtract, TOKEN_MINUS
    row "*", multiply
    row "/", divide
    row "^", power
    row "AND", both
    row "OR", either
    row ">", syntax_error, TOKEN_GREATER
    row "=", syntax_error, TOKEN_EQUAL
    row "<", syntax_error
    row "SGN", fn_sgn, TOKEN_SGN
    row "INT", floor
    row "ABS", fn_abs
    row "USR", USR_JUMP
    row "FRE", fn_fre, TOKEN_FRE
    row "SCRN(", fn_scrn, TOKEN_SCRN
    row "PDL", fn_pdl
    row "POS", fn_pos
    row "SQR", fn_sqr
    row "RND", fn_rnd
    row "LOG", fn_log
    row "EXP", fn_exp
    row "COS", fn_cos
    row "SIN", fn_sin
    row "TAN", fn_tan
    row "ATN", fn_atn
    row "PEEK", fn_peek
    row "LEN", fn_len, TOKEN_LEN
    row "STR$", fn_str
    row "VAL", fn_val, TOKEN_VAL
    row "ASC", fn_asc, TOKEN_ASC
    row "CHR$", fn_chr
    row "LEFT$", fn_left, TOKEN_LEFT
    row "RIGHT$", fn_right
    row "MID$", fn_mid
.endmacro

.macro spelling_row text, routine, name
    .ifnblank name
        name = token_count + FIRST_TOKEN
    .endif
    token_count .set token_count + 1
    .if .strlen(text)
        marked text
    .else
        .byte $80               ; a token that is not in use: nothing typed can match it
    .endif
.endmacro

.macro routine_row text, routine, name
    .addr routine - 1
.endmacro

room GETADR

token_count .set 0
spellings:
    for_each_keyword spelling_row
    .byte 0

room GETADR

routines:
    for_each_keyword routine_row

; Goes to the routine of token A.
call_token:
    asl
    tax
    lda routines+1,x
    pha
    lda routines,x
    pha
    rts

; Points POINTER at the first spelling.
first_spelling:
    store_word spellings, POINTER
    rts

; Moves POINTER to the next spelling. Keeps X.
next_spelling:
    ldy #$FF
:   iny
    lda (POINTER),y
    bpl :-
    tya
    sec
    adc POINTER
    sta POINTER
    bcc :+
    inc POINTER+1
:   rts

room STKINI

; Turns the typed line, from TEXT on, into tokens at the start of INPUT. Returns its size with the
; closing zero in COUNT.
tokenise:
@written = COUNT
@closer = WORK                  ; the character that ends the text being kept as it is, or 0
@in_data = WORK+1
@token = WORK+2
@start = WORK+3
    ldx TEXT
    lda #0
    sta @written
    sta @closer
    sta @in_data
@next:
    lda INPUT,x
    beq @store
    ldy @closer
    beq @outside
    cmp @closer
    bne @store
    ldy #0
    beq @set_closer
@outside:
    tay
    cmp #QUOTE
    beq @set_closer
    cmp #':'
    bne :+
    lsr @in_data
:   ldy @in_data
    bne @store
    and #$7F                    ; small letters become capitals
    cmp #' '
    beq @skip
    cmp #'?'
    bne :+
    lda #TOKEN_PRINT
    bne @store
:   cmp #'0'
    bcc :+
    cmp #'<'
    bcc @store
:   jsr @match
    cmp #TOKEN_DATA
    bne :+
    inc @in_data
:   cmp #TOKEN_REM
    bne @store
    ldy #RETURN ^ $80           ; which no line holds
@set_closer:
    sty @closer
@store:
    ldy @written
    inc @written
    sta INPUT,y
    tay
    beq @done
@skip:
    inx
    bne @next
@done:
    rts

; Returns the token that is spelled from X on, with X at its last letter, or else the character.
@match:
    stx @start
    jsr first_spelling
    lda #FIRST_TOKEN
    sta @token
@try:
    ldy #0
    lda (POINTER),y
    beq @none
    dex
@letter:
    inx
    lda INPUT,x
    beq @differs
    cmp #' '
    beq @letter
    eor (POINTER),y
    asl
    bne @differs
    lda (POINTER),y
    iny
    asl
    bcc @letter
    lda @token
    cmp #TOKEN_AT
    bne @done
    lda INPUT+1,x               ; ATN and A TO are not AT
    and #$7F
    cmp #'N'
    beq @differs
    cmp #'O'
    beq @differs
    lda @token
    rts
@differs:
    ldx @start
    jsr next_spelling
    inc @token
    bne @try
@none:
    lda INPUT,x
    and #$7F
    rts
