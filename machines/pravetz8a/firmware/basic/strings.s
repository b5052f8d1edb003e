; Strings. Their characters lie in the program, or between STRINGS and MEMORY_END, where no two
; variables share any. A value may borrow all or part of a variable's; storing it makes a copy.

MOST_HELD = 3                   ; the fourth place is the collector's

room GETADR

; Sets the value aside where the collector will find it. Keeps Y.
hold_string:
    lda HELD_END
    cmp #MOST_HELD * STRING
    ldx #TOO_COMPLEX
    jcs fail
hold_anyway:
    ldx HELD_END
    .repeat STRING, i
        lda LENGTH+i
        sta HELD+i,x
    .endrepeat
    inx
    inx
    inx
    stx HELD_END
    rts

; Takes back the string last set aside: its length to COUNT and A, its address to FROM.
release_string:
    ldx HELD_END
    dex
    dex
    dex
    stx HELD_END
    lda HELD+1,x
    sta FROM
    lda HELD+2,x
    sta FROM+1
    lda HELD,x
    sta COUNT
    rts

; Makes it the value again.
restore_string:
    jsr release_string
    sta LENGTH
    copy_word FROM, CHARACTERS
borrow:
    lda #BORROWED
    sta KIND
    rts

read_quoted:
    increment_word TEXT
    lda #QUOTE
    tax
    jsr read_until
    cmp #QUOTE
    jne this_char
    jmp next_char

; Makes the value the text from TEXT up to character A, character X or a zero, and returns that.
read_until:
    sta WORK
    stx WORK+1
    copy_word TEXT, CHARACTERS
    jsr borrow
    ldy #$FF
:   iny
    lda (TEXT),y
    beq :+
    cmp WORK
    beq :+
    cmp WORK+1
    bne :-
:   sty LENGTH
    tax
    jsr skip_y
    txa
    rts

room GETADR

; Takes A bytes of string space, at STRINGS.
allocate:
    sta WORK
    jsr reserve_bytes
    lda STRINGS
    sec
    sbc WORK
    sta STRINGS
    bcs :+
    dec STRINGS+1
:   rts

; Makes the value fit to be stored: a copy, unless it is fresh or lies in the program.
own_string:
    lda KIND
    cmp #FRESH
    beq @done
    lda CHARACTERS+1
    cmp #>TEXT_PAGE
    bcc copy_string
    compare_words CHARACTERS, STRINGS
    bcs copy_string
@done:
    rts

copy_string:
    lda LENGTH
    jsr allocate
    lda #0
; Copies the value to A bytes past STRINGS, and makes the value all from STRINGS to there.
append_value:
    clc
    adc STRINGS
    sta TO
    lda STRINGS+1
    adc #0
    sta TO+1
    ldy LENGTH
    beq @copied
:   dey
    lda (CHARACTERS),y
    sta (TO),y
    tya
    bne :-
@copied:
    lda WORK
    sta LENGTH
    copy_word STRINGS, CHARACTERS
    lda #FRESH
    sta KIND
    rts

; Puts the string last set aside before the value.
join_strings:
    ldx HELD_END
    lda HELD - STRING,x
    clc
    adc LENGTH
    ldx #TOO_LONG
    jcs fail
    jsr allocate
    jsr release_string
    tay
    beq append_value
:   dey
    lda (FROM),y
    sta (STRINGS),y
    tya
    bne :-
    lda COUNT
    bne append_value

room SET_NORMAL

; Returns how the string last set aside compares with the value.
compare_strings:
    jsr release_string
    ldy #$FF
@character:
    iny
    cpy COUNT
    beq @lengths
    cpy LENGTH
    beq @lengths
    lda (FROM),y
    cmp (CHARACTERS),y
    beq @character
    jmp outcome
@lengths:
    lda COUNT
    cmp LENGTH
    jmp outcome

room LINPRT

; Packs the strings in use against MEMORY_END. Each round moves the one that ends highest among
; those not yet moved. Variables are looked at first, so one wins over a part borrowed from it.
OWNER = PRODUCT                 ; where that string's length and address are kept
HIGHEST_END = PRODUCT+2
UNMOVED_END = OPERAND
OLD_STRINGS = OPERAND+2
collect_garbage:
    push_word FOUND
    lda KIND
    pha
    bpl :+
    jsr hold_anyway
:   set_word OLD_STRINGS, STRINGS
    set_word STRINGS, MEMORY_END
    set_word UNMOVED_END, MEMORY_END
@round:
    set_word HIGHEST_END, OLD_STRINGS
    lda #$FF
    sta OWNER+1
    jsr survey_strings
    ldx OWNER+1
    inx
    beq @finished
    jsr move_string
    jmp @round
@finished:
    pla
    bpl :+
    pha
    jsr restore_string
    pla
:   sta KIND
    pull_word FOUND
    rts

move_string:
    ldy #0
    sty COUNT+1
    lda (OWNER),y
    sta COUNT
    subtract_word STRINGS, COUNT
    set_word TO, STRINGS
    set_word FROM, HIGHEST_END
    subtract_word FROM, COUNT
    set_word UNMOVED_END, FROM
    ldx HELD_END
@held:
    dex
    dex
    dex
    bmi @owner
    lda HELD+1,x                ; how far into the string does this one start?
    sec
    sbc FROM
    tay
    lda HELD+2,x
    sbc FROM+1
    bne @held
    cpy COUNT
    bcs @held
    tya
    adc TO
    sta HELD+1,x
    lda TO+1
    adc #0
    sta HELD+2,x
    bcc @held
@owner:
    ldy #1
    lda TO
    sta (OWNER),y
    iny
    lda TO+1
    sta (OWNER),y
    jmp copy_up

room GIVAYF

survey_strings:
    set_word FOUND, VARIABLES
@variable:
    compare_words FOUND, ARRAYS
    bcs @array
    lda #2
    jsr @is_string
    bpl :+
    jsr @consider
:   lda #VARIABLE_BYTES
    advance_word FOUND
    jmp @variable
@array:
    compare_words FOUND, ARRAYS_END
    bcs @held
    ldy #ARRAY_RANK
    lda (FOUND),y
    asl
    adc #ARRAY_RANK + 1
    jsr @is_string
    php
    jsr next_array
    plp
    bpl @array
    jsr @consider_all
    jmp @array
@held:
    store_word HELD, POINTER
    sta FOUND+1
    lda HELD_END
    clc
    adc #HELD
    sta FOUND
@consider_all:                  ; from POINTER up to FOUND
    compare_words POINTER, FOUND
    bcs @done
    jsr @consider
    lda #STRING
    advance_word POINTER
    jmp @consider_all

; Points POINTER A bytes past FOUND, and sets N if the name at FOUND is a string's.
@is_string:
    clc
    adc FOUND
    sta POINTER
    ldy #0
    tya
    adc FOUND+1
    sta POINTER+1
    lda (FOUND),y
    eor #$80
    iny
    and (FOUND),y
@done:
    rts

@consider:
    ldy #0
    lda (POINTER),y
    beq @done
    iny
    clc
    adc (POINTER),y
    sta TO
    iny
    lda (POINTER),y
    adc #0
    sta TO+1
    compare_words HIGHEST_END, TO
    bcs @done
    compare_words UNMOVED_END, TO
    bcc @done
    copy_word TO, HIGHEST_END
    copy_word POINTER, OWNER
    rts

room STROUT

fn_fre:
    jsr set_zero
    jsr collect_garbage
    set_word WORD, STRINGS
    subtract_word WORD, ARRAYS_END
    ldy WORD
    jmp from_integer

fn_len:
    lda LENGTH
    jmp from_byte

fn_asc:
    lda LENGTH
    jeq quantity_error
    ldy #0
    lda (CHARACTERS),y
    jmp from_byte

fn_chr:
    jsr to_byte
    txa
from_character:
    sta DIGITS
    ldx #1
    bne from_digits

fn_str:
    jsr format_number
; Makes the value a string of the first X characters of DIGITS.
from_digits:
    stx LENGTH
    store_word DIGITS, CHARACTERS
    jmp copy_string

room NEWSTT

LONGEST_NUMBER = 32

fn_val:
    ldx #0
    ldy #0
@copy:
    cpy LENGTH
    beq @copied
    lda (CHARACTERS),y
    iny
    cmp #' '
    beq @copy
    sta DIGITS,x
    inx
    cpx #LONGEST_NUMBER
    bcc @copy
@copied:
    lda #0
    sta DIGITS,x
    push_word TEXT
    store_word DIGITS, TEXT
    jsr read_signed
    pull_word TEXT
    rts

room BASIC_ROM

; Reads a bracket, a string, which is set aside, and a number from 1 to 255, which is in X.
read_string_and_count:
    jsr expect_open
    jsr evaluate
    jsr require_string
    jsr hold_string
    jsr comma_byte
    cpx #0
    jeq quantity_error
    rts

fn_left:
    jsr read_string_and_count
    lda #0
    beq slice

fn_right:
    jsr read_string_and_count
    ldy HELD_END
    lda HELD - STRING,y
    sec
    sbc WORD
    bcs slice
    lda #0
    beq slice

fn_mid:
    jsr read_string_and_count
    dex
    tay
    txa
    pha
    ldx #$FF
    cpy #','
    bne :+
    jsr comma_byte
:   pla
; Makes the value at most X characters of the string set aside, after its first A.
slice:
    stx WORK
    sta WORK+1
    jsr restore_string
    lda LENGTH
    sec
    sbc WORK+1
    bcs :+
    lda #0
:   cmp WORK
    bcc :+
    lda WORK
:   sta LENGTH
    lda WORK+1
    advance_word CHARACTERS
    jmp expect_close
