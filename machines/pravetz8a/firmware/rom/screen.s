; The entries for the text screen. All keep X. The work is done by the text engine.

; The text screen, as after a reset.
entry INIT, $FB2F
    lda #0
    sta SAVED_P
entry LORES_PAGE1, $FB33
    bit HIRES_OFF
entry TEXT_PAGE1, $FB36
    bit PAGE2_OFF
; Text, in a window of the whole screen, with the cursor in its last row.
entry SETTXT, $FB39
    lda #0
    bit TEXT_ON
    beq SETWND                  ; A is 0, so BIT sets Z

; Cleared graphics over a window of four rows.
entry SETGR, $FB40
    jsr CLRTOP
    bit MIXED_ON
    jmp show_graphics

; A window from row A down.
entry SETWND, $FB4B
    sta WINDOW_TOP
    jsr widen_window
    lda #SCREEN_ROWS - 1
    jmp TABV

; Moves the cursor to row A.
entry TABV, $FB5B
    sta ROW
    jmp VTAB

entry VIDWAIT, $FB78
    jmp VIDOUT

; Points ROW_BASE at the start of row A, whatever the window.
entry BASCALC, $FBC1
    locate_row ROW_BASE
    rts

; Puts screen code A at the cursor, and moves on.
entry STORADV, $FBF0
    ldy COLUMN
    sta (ROW_BASE),y
entry ADVANCE, $FBF4
    jmp advance

; Shows character A, or obeys it if it is one of four control codes.
entry VIDOUT, $FBFD
    cmp #$80
    bcc STORADV
    cmp #' '
    bcs STORADV
    jmp control_code

entry BS, $FC10
    lda #DO_LEFT
    bne screen_command

entry CURSOR_UP, $FC1A
    lda #DO_UP
    bne screen_command

; Points ROW_BASE at the window's part of the cursor's row.
entry VTAB, $FC22
    lda ROW
; The same for row A.
entry VTABZ, $FC24
    jmp find_window_row

; Does what the key A does after Esc.
entry ESC1, $FC2C
    inside escape_command

; Clears from the cursor to the end of the window.
entry CLREOP, $FC42
    lda #DO_CLEAR_BELOW
clear_command:
    ldy #0
screen_command:
    inside engine_command

; Clears the window, and moves the cursor to its top left corner.
entry HOME, $FC58
    lda #DO_CLEAR_WINDOW
    bne clear_command

entry CR, $FC62
    lda #DO_RETURN
    bne screen_command

entry LF, $FC66
    lda #DO_DOWN
    bne screen_command

entry SCROLL, $FC70
    lda #DO_SCROLL_UP
    bne screen_command

; Clears from the cursor to the window's right edge.
entry CLREOL, $FC9C
    ldy COLUMN
; The same from column Y.
entry CLEOLZ, $FC9E
    jmp clear_to_edge

room ROOM_SCREEN

advance:
    inc COLUMN
    lda COLUMN
    cmp WINDOW_WIDTH
    bcs CR
    rts

control_code:
    cmp #RETURN
    beq screen_command
    cmp #DOWN
    beq screen_command
    cmp #LEFT
    beq screen_command
    cmp #BEL
    beq screen_command
    rts

room ROOM_GATES

clear_to_edge:
    inside clear_from

find_window_row:
    inside find_row

widen_window:
    inside full_width

room ROOM_LORES

show_graphics:
    bit GRAPHICS_ON
    lda #MIXED_TEXT_ROW
    jmp SETWND
