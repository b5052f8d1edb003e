; The 80-column driver. It looks like a card in slot 3: PR#3, or 3 Ctrl-P in the monitor, starts it.
; Touching $C3xx brings the rest of the inner ROM, $C800-$CFFF, into view.

BIT_ZERO_PAGE = $24             ; as an opcode, it hides the one-byte instruction after it

; Starts the driver, and then serves the call. Bytes 5, 7, 11 and 12 are its signature.
entry DRIVER_START, $C300
    jmp start_from_hook
entry DRIVER_INPUT, $C305
    sec
    .byte BIT_ZERO_PAGE
entry DRIVER_OUTPUT, $C307
    clc
    jmp serve_hook
entry DRIVER_KIND, $C30B
    .byte $01, $88              ; has Pascal entries; is an 80-column display
    .byte <PASCAL_INIT, <PASCAL_READ, <PASCAL_WRITE, <PASCAL_STATUS

; For programs that draw a cursor of their own, once the driver has brought $C800 into view.
; Shows or hides the cursor, and keeps the registers.
entry DRIVER_FLIP, $CEDD
    pha
    tya
    pha
    jsr accept_column
    jsr flip_cursor
    pla
    tay
    pla
    rts

; Write and read the screen code in column Y of the cursor's row.
entry DRIVER_PUT, $CEF2
    jmp put_cell
entry DRIVER_GET, $CF01
    jmp get_cell

room ROOM_DRIVER

start_from_hook:
    pha
    push_xy
    lda INPUT_HOOK              ; was it IN#3, and not PR#3?
    bne @output
    lda INPUT_HOOK+1
    cmp #>DRIVER_START
    bne @output
    cmp OUTPUT_HOOK+1
    sec
    bne @start
    lda OUTPUT_HOOK
    bne @start
@output:
    clc
@start:
    php
    store_word DRIVER_INPUT, INPUT_HOOK
    store_word DRIVER_OUTPUT, OUTPUT_HOOK
    jsr start_driver
    plp
    pull_xy
    pla
; Reads a key if the carry is set, or else shows A. Keeps X and Y.
serve_hook:
    pha
    push_xy
    php
    jsr accept_column
    jsr find_cursor_row
    plp
    find_on_stack 3
    bcs @input
    lda STACK,x
    jsr driver_write
    jmp @done
@input:
    jsr driver_read
    sta STACK,x
@done:
    jsr publish_cursor
    pull_xy
    pla
    rts

start_driver:
    lda #>DRIVER_START
    sta C800_OWNER
    lda #DRIVER_ON
    sta DRIVER_STATE
    lda #0
    sta GOTO_STEP
    sta STORE80_ON
    sta COLUMNS_80
    sta ALTERNATE_SET
    bit IS_TEXT
    bmi :+
    lda #MIXED_TEXT_ROW
:   sta WINDOW_TOP
    jsr full_width
    jsr clear_window
    jmp publish_cursor

; Stretches the window to both sides and the bottom of the screen.
full_width:
    lda #0
    sta WINDOW_LEFT
    lda #SCREEN_ROWS
    sta WINDOW_BOTTOM
    lda #SCREEN_COLUMNS
    jsr is_wide
    bpl :+
    asl
:   sta WINDOW_WIDTH
    rts

; Shows screen code A, or obeys it if its low 7 bits are a control code.
driver_write:
    tay
    and #%01100000
    bne :+
    tya
    jmp obey
:   tya
put_character:
    jsr apply_driver_mask
    ldy COLUMN
    jsr put_cell
    jmp cursor_right

; The driver makes a character inverse by turning over its bit 7. In the alternate set that gives
; inverse digits and signs, and small letters for capitals.
apply_driver_mask:
    bit TEXT_MASK
    bmi :+
    eor #$80
:   rts

; Shows the cursor, or takes it away. Returns the code that is now there.
flip_cursor:
    ldy COLUMN
    jsr get_cell
    eor #$80
    jmp put_cell

; Waits for a key under a steady cursor. Keeps X.
driver_read:
    jsr flip_cursor
    jsr await_key
    jsr flip_cursor
    tay
    jsr read_key
    cmp #RIGHT
    bne :+
    tya                         ; the right arrow types what it passes over
:   rts

await_key:
    inc RANDOM
    bne :+
    inc RANDOM+1
:   bit KEYBOARD
    bpl await_key
    rts

read_key:
    take_key
    rts

room ROOM_INNER

; Hands the hooks back to the 40-column screen and the keyboard, with the cursor in the last row.
quit_driver:
    store_word KEYIN, INPUT_HOOK
    store_word COUT1, OUTPUT_HOOK
    jsr use_40_columns
    lda #DRIVER_OFF
    sta DRIVER_STATE
    bit KEY_MODE
    bvc :+                      ; MODE1 needs the alternate set
    sta PRIMARY_SET
:   lda #0
    sta COLUMN
    lda #SCREEN_ROWS - 1
    sta ROW
    jmp find_cursor_row

use_40_columns:
    jsr is_wide
    bpl :+
    ldx #0
    beq change_columns
:   rts
use_80_columns:
    jsr is_wide
    bmi :-
    ldx #1
; Changes to 40 columns (X = 0) or 80 (X = 1). The left 40 characters of each row stay.
change_columns:
    sta COLUMNS_80
    lda #SCREEN_ROWS - 1
@row:
    sta SCROLL_BASE
    jsr change_row
    ldy SCROLL_BASE
    dey
    tya
    bmi @finish
    bit IS_TEXT
    bmi @row
    cmp #MIXED_TEXT_ROW         ; graphics are left alone
    bcs @row
@finish:
    sta COLUMNS_40,x
    lda COLUMN
    cmp WINDOW_WIDTH
    bcc :+
    lda #SCREEN_COLUMNS - 1
    sta COLUMN
:   jmp find_cursor_row

room ROOM_DRIVER

; Carries row A from the old layout to the new one on the stack. STORE80 decides which is seen.
change_row:
    ldy #0
    sty WINDOW_LEFT
    jsr find_row
    txa
    eor #1
    tay
    sta STORE80_OFF,y
    ldy #SCREEN_COLUMNS - 1
:   jsr get_cell
    pha
    dey
    bpl :-
    sta STORE80_OFF,x
    jsr full_width
    ldy #0
:   pla
    jsr put_cell
    iny
    cpy #SCREEN_COLUMNS
    bne :-
    cpy WINDOW_WIDTH
    beq :+
    jmp clear_from
:   rts
