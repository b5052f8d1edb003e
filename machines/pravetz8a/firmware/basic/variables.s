; Variables and arrays. Two characters of a name count. Bit 7 is set in the second for a string, in
; both for an integer, and in the first for a function.
;
; An array is its name, its size in bytes, the number of its subscripts, how many values each of
; them has (the last one first, high bytes first), and its elements.

ARRAY_SIZE = 2
ARRAY_RANK = 4
DEFAULT_EXTENT = 11

room STROUT

; Sets SOUGHT and TYPE, and returns the next character.
read_name:
    jsr this_char
    cmp #'A'
    bcc @bad
    cmp #'Z' + 1
    bcs @bad
    sta SOUGHT
    ldx #0
@more:
    jsr next_char
    bcc @part
    cmp #'A'
    bcc @suffix
    cmp #'Z' + 1
    bcs @suffix
@part:
    cpx #0
    bne @more
    tax
    bne @more
@bad:
    jmp syntax_error
@suffix:
    ldy #STRING
    cmp #'$'
    beq @marked
    ldy #REAL
    cmp #'%'
    bne @done
    ldy #INTEGER
    lda SOUGHT
    ora #$80
    sta SOUGHT
@marked:
    txa
    ora #$80
    tax
    jsr next_char
@done:
    stx SOUGHT+1
    sty TYPE
    rts

room FRMEVL

; Points PLACE at the value of the simple variable SOUGHT and sets the carry, if there is one.
find_simple:
    ldx VARIABLES
    lda VARIABLES+1
    sta PLACE+1
    ldy #0
@look:
    stx PLACE
    cpx ARRAYS
    bne @compare
    lda PLACE+1
    cmp ARRAYS+1
    bcs @missing
@compare:
    lda (PLACE),y
    cmp SOUGHT
    beq @second
@other:
    txa
    clc
    adc #VARIABLE_BYTES
    tax
    bcc @look
    inc PLACE+1
    bne @look
@missing:
    clc
    rts
@second:
    iny
    lda (PLACE),y
    dey
    cmp SOUGHT+1
    bne @other
    txa
    adc #2 - 1
    sta PLACE
    bcc :+
    inc PLACE+1
:   sec
    rts

room BASIC_ROM

; Reads a variable or an element, and points PLACE at it. Makes it if it is new.
locate_variable:
    jsr read_name
    cmp #'('
    jeq locate_element
locate_simple:
    jsr find_simple
    bcs @done
    set_word FOUND, ARRAYS
    lda #VARIABLE_BYTES
    jsr open_gap
    lda #VARIABLE_BYTES
    advance_word ARRAYS
    ldy #VARIABLE_BYTES - 1
    lda #0
:   sta (FOUND),y
    dey
    bne :-
    jsr write_name
    jmp locate_simple
@done:
    rts

; Puts SOUGHT at FOUND, and returns Y = 2.
write_name:
    ldy #0
    lda SOUGHT
    sta (FOUND),y
    iny
    lda SOUGHT+1
    sta (FOUND),y
    iny
    rts

room LINPRT

; Reading a simple variable does not make it, so no expression moves the arrays.
evaluate_variable:
    jsr read_name
    cmp #'('
    bne @simple
    jsr locate_element
    jmp @load
@simple:
    jsr find_simple
    bcs @load
    store_word @nothing, PLACE
@load:
    ldx TYPE
    cpx #STRING
    bcc @integer
    beq @string
    lda PLACE
    ldy PLACE+1
    jmp load_number
@string:
    ldy #STRING - 1
:   lda (PLACE),y
    sta LENGTH,y
    dey
    bpl :-
    sty KIND
    rts
@integer:
    ldy #1
    lda (PLACE),y
    tay
    lda (PLACE - INTEGER,x)
    jmp from_integer
@nothing:
    .res REAL, 0

room AYINT

; Reads the variable that a statement will store into.
read_destination:
    jsr locate_variable
    copy_word PLACE, DESTINATION
    lda TYPE
    sta DESTINATION_TYPE
    rts

do_let:
    jsr read_destination
    expect TOKEN_EQUAL
    jsr evaluate
; Stores the value at DESTINATION.
assign:
    lda DESTINATION_TYPE
    cmp #STRING
    beq @string
    jsr require_number
    bcc @integer
    lda DESTINATION
    ldy DESTINATION+1
    jmp store_number
@integer:
    jsr to_word
    ldy #1
    sta (DESTINATION),y
    dey
    lda WORD+1
    eor WORK
    jmi quantity_error
    lda WORD+1
    sta (DESTINATION),y
    rts
@string:
    jsr require_string
    jsr own_string
    ldy #STRING - 1
:   lda LENGTH,y
    sta (DESTINATION),y
    dey
    bpl :-
    rts

room BASIC_WARM

declare_more:
    jsr next_char
do_dim:
    jsr read_name
    cmp #'('
    beq :+
    jsr locate_simple
    jmp :++
:   lda #$80
    jsr read_subscripts
:   jsr this_char
    cmp #','
    beq declare_more
    rts

; With TEXT at the bracket after SOUGHT, points PLACE at the element.
locate_element:
    lda #0
; The same, but with bit 7 of A set it declares the array. The subscripts gather on the stack,
; beneath what must outlive their evaluation.
read_subscripts:
    tay
    ldx TYPE
@subscript:
    push_xy
    push_word SOUGHT
    jsr next_char
    jsr evaluate_word
    lda WORK
    ora WORD+1
    jmi quantity_error
    pull_word SOUGHT
    pull_xy
    iny
    push_word WORD
    jsr this_char
    cmp #','
    beq @subscript
    stx TYPE
    sty DECLARING
    tya
    and #$7F
    sta SUBSCRIPTS
    jsr expect_close
    jsr find_array
    bcs @known
    tsx
    jsr make_array
    jmp @index
@known:
    ldx #DECLARED_TWICE
    bit DECLARING
    bmi @fail
@index:
    ldy #ARRAY_RANK
    lda (FOUND),y
    cmp SUBSCRIPTS
    bne @out_of_range
    lda #0
    sta INDEX
    sta INDEX+1
@dimension:
    iny
    lda (FOUND),y
    sta FACTOR+1
    iny
    lda (FOUND),y
    sta FACTOR
    pull_word PLACE
    compare_words PLACE, FACTOR
    bcs @out_of_range
    jsr multiply_index
    dec SUBSCRIPTS
    bne @dimension
    tya
    sec
    adc FOUND
    sta PLACE
    lda FOUND+1
    adc #0
    sta PLACE+1
    lda TYPE
    jmp multiply_index_by
@out_of_range:
    ldx #BAD_SUBSCRIPT
@fail:
    jmp fail

room GETADR

; As multiply_index, with the factor in A.
multiply_index_by:
    sta FACTOR
    lda #0
    sta FACTOR+1
; Sets both INDEX and PLACE to INDEX * FACTOR + PLACE. Keeps X and Y.
multiply_index:
    lda INDEX
    ora INDEX+1
    beq @done
@bit:
    lsr FACTOR+1
    ror FACTOR
    bcc :+
    clc
    lda PLACE
    adc INDEX
    sta PLACE
    lda PLACE+1
    adc INDEX+1
    sta PLACE+1
    bcs @too_large
:   lda FACTOR
    ora FACTOR+1
    beq @done
    asl INDEX
    rol INDEX+1
    bcc @bit
@too_large:
    jmp memory_error
@done:
    copy_word PLACE, INDEX
    rts

room BASIC_WARM

; Points FOUND at the array SOUGHT and sets the carry, or else at the end of the arrays.
find_array:
    copy_word ARRAYS, FOUND
@look:
    compare_words FOUND, ARRAYS_END
    bcs @missing
    ldy #0
    lda (FOUND),y
    cmp SOUGHT
    bne @other
    iny
    lda (FOUND),y
    cmp SOUGHT+1
    beq @done
@other:
    jsr next_array
    bcc @look
@missing:
    clc
@done:
    rts

next_array:
    ldy #ARRAY_SIZE
    lda (FOUND),y
    clc
    adc FOUND
    tax
    iny
    lda (FOUND),y
    adc FOUND+1
    stx FOUND
    sta FOUND+1
    rts

room STKINI

; Makes the array SOUGHT at FOUND, for the subscripts that lie on the stack above X.
make_array:
    stx WORK
    lda SUBSCRIPTS
    sta WORK+1
    asl
    adc #ARRAY_RANK + 1
    pha
    jsr reserve_bytes
    jsr write_name
    ldy #ARRAY_RANK
    lda SUBSCRIPTS
    sta (FOUND),y
    lda TYPE
    sta INDEX
    lda #0
    sta INDEX+1
@dimension:
    lda #0
    sta PLACE
    sta PLACE+1
    ldx #DEFAULT_EXTENT
    bit DECLARING
    bpl @extent
    ldx WORK
    lda STACK+1,x
    clc
    adc #1
    pha
    lda STACK+2,x
    adc #0
    sta FACTOR+1
    pla
    tax
    lda FACTOR+1
@extent:
    iny
    sta (FOUND),y
    sta FACTOR+1
    iny
    txa
    sta (FOUND),y
    sta FACTOR
    jsr multiply_index
    inc WORK
    inc WORK
    dec WORK+1
    bne @dimension
    pla
    pha
    advance_word INDEX
    bcc :+
    jeq memory_error
:   lda INDEX
    ldy INDEX+1
    jsr reserve
    ldy #ARRAY_SIZE
    lda INDEX
    sta (FOUND),y
    iny
    lda INDEX+1
    sta (FOUND),y
    pla
    advance_word ARRAYS_END
@clear:                         ; ARRAYS_END moves up through the new elements, clearing them
    ldy #0
:   lda PLACE
    bne :+
    lda PLACE+1
    beq @done
    dec PLACE+1
:   dec PLACE
    tya
    sta (ARRAYS_END),y
    increment_word ARRAYS_END
    jmp :--
@done:
    rts

room HANDLERR

reserve_bytes:
    ldy #0
; Makes sure that A (low) and Y bytes are free. Keeps FOUND, PLACE, INDEX and WORK.
reserve:
    jsr @fits
    bcc @done
    pha
    tya
    pha
    jsr collect_garbage
    pla
    tay
    pla
    jsr @fits
    jcs memory_error
@done:
    rts
@fits:
    pha
    clc
    adc ARRAYS_END
    tax
    tya
    adc ARRAYS_END+1
    bcs :+
    cpx STRINGS
    sbc STRINGS+1
:   pla
    rts

; Moves everything from FOUND to ARRAYS_END up by A bytes.
open_gap:
    pha
    jsr reserve_bytes
    set_word FROM, FOUND
    set_word TO, FOUND
    set_word COUNT, ARRAYS_END
    subtract_word COUNT, FOUND
    pla
    pha
    advance_word ARRAYS_END
    pla
    advance_word TO
; Copies COUNT bytes from FROM to TO, the last one first.
copy_up:
    ldx COUNT+1
    txa
    clc
    adc FROM+1
    sta FROM+1
    txa
    adc TO+1
    sta TO+1
    ldy COUNT
    beq @page
@byte:
    dey
    lda (FROM),y
    sta (TO),y
    tya
    bne @byte
@page:
    txa
    beq @done
    dec FROM+1
    dec TO+1
    dex
    jmp @byte
@done:
    rts

room HPLOT

; Copies COUNT bytes from FROM to TO, the first one first.
copy_down:
    ldy #0
@byte:
    cpy COUNT
    bne :+
    lda COUNT+1
    beq @done
    dec COUNT+1
:   lda (FROM),y
    sta (TO),y
    iny
    bne @byte
    inc FROM+1
    inc TO+1
    bne @byte
@done:
    rts

room GETBYT

; The routines behind set_word and its kin. X and Y are addresses in the zero page.
copy_cells:
    lda 0,y
    sta 0,x
    lda 1,y
    sta 1,x
    rts

add_cells:
    lda 1,y
    clc
    adc 1,x
    sta 1,x
    lda 0,y
advance_cell:
    clc
    adc 0,x
    sta 0,x
    bcc :+
    inc 1,x
:   rts

subtract_cells:
    lda 0,x
    sec
    sbc 0,y
    sta 0,x
    lda 1,x
    sbc 1,y
    sta 1,x
    rts
