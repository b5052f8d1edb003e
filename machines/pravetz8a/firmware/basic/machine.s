; The statements and functions that reach memory, the slots, the paddles and GR40.

LORES_ROWS = LAST_LORES_ROW + 1

room HANDLERR

; Reads an address into ARGUMENT, a comma, and a byte into X.
read_address_and_byte:
    jsr evaluate_word
    copy_word WORD, ARGUMENT
    jmp comma_byte

do_poke:
    jsr read_address_and_byte
    txa
    ldx #0
    sta (ARGUMENT,x)            ; unlike (ARGUMENT),Y this does not read the address first
    rts

do_wait:
    jsr read_address_and_byte
    stx DESTINATION
    ldx #0
    cmp #','
    bne :+
    jsr comma_byte
:   ldy #0
:   txa
    eor (ARGUMENT),y
    and DESTINATION
    beq :-
    rts

room HCOLOR

fn_peek:
    jsr to_word
    ldy #0
    lda (WORD),y
    jmp from_byte

do_call:
    jsr evaluate_word
    jmp (WORD)

room PTRGET

fn_pdl:
    jsr to_byte
    jsr PREAD
    tya
    jmp from_byte

fn_pos:
    lda COLUMN
    jmp from_byte

room HCOLOR

do_pr:
    jsr evaluate_byte
    txa
    jmp OUTPORT

do_in:
    jsr evaluate_byte
    txa
    jmp INPORT

room DROP_ERROR

do_himem:
    jsr evaluate_word
    compare_words WORD, ARRAYS_END
    bcc no_space
    set_word MEMORY_END, WORD
    ldx #STRINGS
    jmp copy_cells

do_lomem:
    jsr evaluate_word
    compare_words WORD, MEMORY_END
    bcs no_space
    compare_words WORD, PROGRAM_END
    bcc no_space
    set_word VARIABLES, WORD
    jmp clear_variables
no_space:
    jmp memory_error

room BASIC_WARM

do_gr:
    bit HIRES_OFF
    jmp SETGR

do_color:
    jsr evaluate_byte
    txa
    jmp SETCOL

room LINPRT

; Reads two numbers below A and LORES_ROWS, and returns them in Y and A.
read_lores_pair:
    jsr evaluate_below
    pha
    jsr expect_comma
    lda #LORES_ROWS
    jsr evaluate_below
    pla
    tay
    txa
    rts

do_plot:
    lda #SCREEN_COLUMNS
    jsr read_lores_pair
    jmp PLOT

fn_scrn:
    lda #LORES_ROWS
    jsr read_lores_pair
    jsr SCRN
    jsr from_byte
    jmp expect_close

; Reads "first, last AT place", the place being below A. Returns the lower end in Y, the higher in
; X and the place in A.
read_lores_line:
    pha
    lda #LORES_ROWS
    jsr read_lores_pair
    sty ARGUMENT
    cmp ARGUMENT
    bcs :+
    sta ARGUMENT
    tya
:   sta ARGUMENT+1
    expect TOKEN_AT
    pla
    jsr evaluate_below
    ldy ARGUMENT
    ldx ARGUMENT+1
    rts

do_hlin:
    lda #LORES_ROWS
    jsr read_lores_line
    cpx #SCREEN_COLUMNS
    jcs quantity_error
    stx LINE_END_X
    jmp HLINE

do_vlin:
    lda #SCREEN_COLUMNS
    jsr read_lores_line
    stx LINE_END_Y
    tay
    lda ARGUMENT
    jmp VLINE

room FRMEVL

MOVE_TO_END = $94
MOVE_END    = $96
MOVE_START  = $9B

.macro decrement_word cell
    lda cell
    bne :+
    dec cell+1
:   dec cell
.endmacro

move_block_up:
    ldy #0
@next:
    compare_words MOVE_START, MOVE_END
    bcs @done
    decrement_word MOVE_END
    decrement_word MOVE_TO_END
    lda (MOVE_END),y
    sta (MOVE_TO_END),y
    jmp @next
@done:
    rts
