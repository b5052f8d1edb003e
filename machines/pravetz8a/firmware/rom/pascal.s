; The 80-column driver as UCSD Pascal and CP/M call it. Characters are plain ASCII, a RETURN does
; not feed a line, and the cursor is always shown. These systems use the zero page for themselves,
; so the driver keeps its state in the text page between calls. An entry returns X = 0 for success.

DO_GOTO             = $9E       ; then the column and the row, each plus 32

NO_SUCH_REQUEST     = 3

; Found through the table at DRIVER_KIND.
entry PASCAL_INIT, $C34B
    jmp pascal_init
entry PASCAL_READ, $C351
    jmp pascal_read
entry PASCAL_WRITE, $C357
    jmp pascal_write
entry PASCAL_STATUS, $C35D
    jmp pascal_status

; Pascal 1.0 and CP/M 2.20 know no table, and pass characters in PASCAL_CHARACTER.
entry OLD_PASCAL_INIT, $C800
pascal_init:
    jsr write_normal
    jsr start_driver
    jmp pascal_leave

pascal_read:
    jsr await_key
    jsr read_key
    and #$7F
    sta PASCAL_CHARACTER
    ldx #0
    rts

; Sets the carry if the driver is ready: for output if A is 0, for input if A is 1.
pascal_status:
    ldx #0
    cmp #1
    bcc @output
    bne @unknown
    lda KEYBOARD
    asl
    rts
@output:
    sec
    rts
@unknown:
    ldx #NO_SUCH_REQUEST
    clc
    rts

entry OLD_PASCAL_READ, $C84D
    jmp pascal_read
entry OLD_PASCAL_WRITE, $C9AA
    lda PASCAL_CHARACTER
    jmp pascal_write

room ROOM_INNER

pascal_write:
    pha
    lda #0
    sta WINDOW_TOP
    jsr full_width
    lda PASCAL_MASK
    sta TEXT_MASK
    lda DRIVER_COLUMN
    sta COLUMN
    lda DRIVER_ROW
    sta ROW
    jsr find_cursor_row
    jsr flip_cursor
    pla
    jsr pascal_character
pascal_leave:
    lda TEXT_MASK
    sta PASCAL_MASK
    jsr publish_cursor
    jsr find_cursor_row
    jsr flip_cursor
    ldx #0
    rts

room ROOM_SLOT3

pascal_character:
    ldx GOTO_STEP
    bne coordinate
    cmp #$20                    ; here $80 to $9F are characters, not control codes
    ora #$80
    bcs @character
    cmp #RETURN
    beq @return
    cmp #DO_GOTO
    beq @goto
    cmp #DO_QUIT
    beq @done
    cmp #DO_RIGHT
    bne :+
    ldy COLUMN
    cpy #2 * SCREEN_COLUMNS - 1
    beq @return                 ; past the edge it is a RETURN, and so stays in its row
:   jmp obey
@character:
    jmp put_character
@return:
    stx COLUMN
@done:
    rts
@goto:
    lda #2
    sta GOTO_STEP
    rts

; A coordinate that is off the screen leaves the cursor's as it is.
coordinate:
    and #$7F
    sec
    sbc #32
    dec GOTO_STEP
    beq @row
    sta GOTO_COLUMN
    rts
@row:
    cmp #SCREEN_ROWS
    bcs :+
    sta ROW
:   lda GOTO_COLUMN
    cmp WINDOW_WIDTH
    bcs :+
    sta COLUMN
:   rts
