; Keys and lines. Input goes through INPUT_HOOK, so that a card or DOS can supply it.

LONG_LINE = 248                 ; from here on each key beeps; a line of 256 is cancelled

; Waits for a key and returns it. The hook gets the character under the cursor in A.
entry RDKEY, $FD0C
    ldy COLUMN
    lda (ROW_BASE),y
entry RDKEY1, $FD10
    jmp (INPUT_HOOK)
entry RDKEY2, $FD18
    jmp (INPUT_HOOK)

; The keyboard's own hook. Blinks a cursor in column Y, and puts A there when the key comes.
entry KEYIN, $FD1B
    jsr blink_until_key
    take_key
    ldy COLUMN
    rts

; Waits for a key, and meanwhile obeys Esc and the keys after it.
entry RDCHAR, $FD35
    jsr RDKEY
    cmp #ESCAPE
    beq @escape
    rts
@escape:
    jsr RDKEY
    jsr ESC1
    bmi @escape
    bpl RDCHAR

; Rubs out the last character of the line, or starts again if there is none. LEFT is shown even
; then: BASIC.SYSTEM ends each of its commands with it, and counts on that.
rub_out:
    lda #LEFT
    jsr COUT
    txa
    beq GETLNZ
    dex
    jmp NXTCHAR

cancel_line:
    lda #'\'
    jsr COUT
    jmp GETLNZ

; Shows the prompt on a new line, and reads a line into INPUT. Returns in X where its RETURN is.
entry GETLNZ, $FD67
    jsr CROUT
; The same without the new line.
entry GETLN, $FD6A
    lda PROMPT
    jsr COUT
; The same without the prompt.
entry GETLN1, $FD6F
    ldx #0
    beq NXTCHAR
; Goes on with a line that has X characters already.
entry NXTCHAR, $FD75
    jsr RDCHAR
    cmp #LEFT
    beq rub_out
    cmp #CHECKER
    beq rub_out
    cmp #'X' - CTRL
    beq cancel_line
    jmp add_to_line

; Clears the rest of the row, and starts a new line.
entry CROUT1, $FD8B
    jsr CLREOL
    runs_into CROUT

room ROOM_INPUT

add_to_line:
    cmp #RIGHT
    bne :+
    ldy COLUMN                  ; the right arrow types what it passes over
    lda (ROW_BASE),y
:   sta INPUT,x
    cmp #RETURN
    bne :+
    jmp CROUT1
:   lda TEXT_MASK               ; typing is never inverse
    pha
    jsr SETNORM
    lda INPUT,x
    jsr COUT
    pla
    sta TEXT_MASK
    cpx #LONG_LINE
    bcc :+
    jsr BELL
:   inx
    beq :+
    jmp NXTCHAR
:   jmp cancel_line

room ROOM_CURSOR

blink_until_key:
    pha
@show:
    pla
    pha
    bit RANDOM+1                ; bit 6 turns over four times a second
    bvs :+
    lda #CHECKER
:   sta (ROW_BASE),y
@wait:
    inc RANDOM
    beq @carry
    bit KEYBOARD
    bpl @wait
    pla
    sta (ROW_BASE),y
    rts
@carry:
    inc RANDOM+1
    jmp @show

room ROOM_INNER

; Does what the key A does after Esc. Keeps X. Returns A = $80 if Esc still holds, or else 0.
escape_command:
    ora #$80                    ; small letters count as capitals
    ldy #@commands - @keys - 1
    bit DRIVER_STATE
    bpl @find
    ldy #@driver_keys - @keys - 1
@find:
    cmp @keys,y
    beq @found
    dey
    bpl @find
    bmi @over
@found:
    lda @commands,y
    jsr engine_command
    lda #$80
    cpy #@single_keys - @keys
    bcc @done
@over:
    lda #0
@done:
    rts
@keys:
    .byte "IJKM", UP, LEFT, RIGHT, DOWN
@single_keys:
    .byte "DBAC@EF"
@driver_keys:
    .byte "48", 'Q' - CTRL
@commands:
    .repeat 3
        .byte DO_UP, DO_LEFT, DO_RIGHT, DO_DOWN
    .endrepeat
    .byte DO_CLEAR_WINDOW, DO_CLEAR_RIGHT, DO_CLEAR_BELOW
    .byte DO_40_COLUMNS, DO_80_COLUMNS, DO_QUIT
