; The monitor's commands on the range FIRST to LAST. All expect Y = 0.

; Moves TARGET on, and then FIRST.
entry NXTA4, $FCB4
    increment_word TARGET
    runs_into NXTA1
; Moves FIRST on, and sets the carry if it had reached LAST.
entry NXTA1, $FCBA
    step_first
    rts

; Copies the range to TARGET, lowest byte first.
entry MOVE, $FE2C
    jmp copy_range

room ROOM_GATES

; Steps the pointers itself, which is quicker than a call for each byte.
copy_range:
    lda (FIRST),y
    sta (TARGET),y
    increment_word TARGET
    step_first
    bcc copy_range
    rts

; Shows where the range differs from the bytes at TARGET.
entry VFY, $FE36
    inside verify

move:
    outside {jsr MOVE}

; Shows the bytes from FIRST up to the next multiple of 8.
entry XAM8, $FDA3
    inside dump_row

; Shows the range.
entry XAM, $FDB3
    inside dump

print_first:
    outside {jsr PRA1}

room ROOM_MONITOR

dump_row:
    lda FIRST
    ora #7
    sta LAST
    lda FIRST+1
    sta LAST+1
dump:
    jsr print_first
@byte:
    lda #' '
    jsr print_character
    jsr peek_first
    jsr print_byte
    jsr NXTA1
    bcs @done
    lda FIRST
    and #7
    bne @byte
    beq dump
@done:
    rts

store_byte:
    ldy #0
    jsr poke_next
    increment_word NEXT_STORE
    rts

verify:
    jsr peek_target
    sta SCRATCH
    jsr peek_first
    cmp SCRATCH
    beq @same
    jsr print_first
    jsr peek_first
    jsr print_byte
    lda #' '
    jsr print_character
    lda #'('
    jsr print_character
    lda SCRATCH
    jsr print_byte
    lda #')'
    jsr print_character
@same:
    jsr NXTA4
    bcc verify
    rts

; Shows each place in the range where the bytes after the S start. With none, it looks for the one
; or two bytes before `<`. They are gathered at the start of INPUT, which has been read already.
PATTERN_LENGTH = FORMAT
search:
    sty PATTERN_LENGTH
    lda LAST
    pha
    lda LAST+1
    pha
    ldy LINE_INDEX
@gather:
    jsr read_number
    pha
    txa
    beq :+
    lda LAST
    jsr add_to_pattern
:   pla
    cmp #' '
    beq @gather
    dey
    sty LINE_INDEX
    pla
    sta LAST+1
    pla
    sta LAST
    lda PATTERN_LENGTH
    bne @place
    lda TARGET
    jsr add_to_pattern
    lda TARGET+1
    beq @place
    jsr add_to_pattern
@place:
    ldy #0
@compare:
    jsr peek_first
    cmp INPUT,y
    bne @next
    iny
    cpy PATTERN_LENGTH
    bne @compare
    jsr print_first
@next:
    jsr NXTA1
    bcc @place
    rts

add_to_pattern:
    ldx PATTERN_LENGTH
    sta INPUT,x
    inc PATTERN_LENGTH
    rts
