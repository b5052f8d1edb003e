; The text engine: the cursor, clearing and scrolling, in 40 and in 80 columns. It serves both the
; screen entries and the 80-column driver. Pascal and CP/M run with RAM at $D000-$FFFF, so nothing
; here calls out of the inner ROM.
;
; In 80 columns the even columns are in auxiliary memory, which PAGE2 brings into view.

; Its commands are the control codes of the 80-column driver. `obey` has them all.
DO_LEFT             = $88
DO_DOWN             = $8A
DO_CLEAR_BELOW      = $8B
DO_CLEAR_WINDOW     = $8C
DO_RETURN           = $8D
DO_40_COLUMNS       = $91
DO_80_COLUMNS       = $92
DO_QUIT             = $95
DO_SCROLL_UP        = $97
DO_RIGHT            = $9C
DO_CLEAR_RIGHT      = $9D
DO_UP               = $9F

room ROOM_INNER

; Does command A for a screen entry. Keeps X and Y, and returns the low byte of ROW_BASE.
engine_command:
    pha
    push_xy
    jsr is_wide
    bpl :+
    jsr accept_column
:   find_on_stack 3
    lda STACK,x
    jsr obey
    jsr is_wide
    bpl :+
    jsr publish_cursor
:   pull_xy
    pla
    lda ROW_BASE
    rts

; Does command A. Like most of what follows, it may change all registers.
obey:
    and #$1F
    asl
    tay
    lda @routines+1,y
    pha
    lda @routines,y
    pha
    rts                         ; goes to the address on the stack, plus one
@routines:
    .addr ignore-1, ignore-1, ignore-1, ignore-1                                ; $80
    .addr ignore-1, ignore-1, ignore-1, beep-1                                  ; $84
    .addr cursor_left-1, ignore-1, cursor_down-1, clear_below-1                 ; $88
    .addr clear_window-1, carriage_return-1, write_normal-1, write_inverse-1    ; $8C
    .addr ignore-1, use_40_columns-1, use_80_columns-1, ignore-1                ; $90
    .addr ignore-1, quit_driver-1, scroll_down-1, scroll_up-1                   ; $94
    .addr ignore-1, cursor_home-1, clear_row-1, ignore-1                        ; $98
    .addr cursor_right-1, clear_right-1, ignore-1, cursor_up-1                  ; $9C

; Sets N if the driver is on and has 80 columns. Keeps the registers and the carry.
is_wide:
    bit DRIVER_STATE
    bmi @narrow
    bit IS_80_COLUMNS
    bpl ignore
    bit IS_STORE80
    rts
@narrow:
    bit ignore                  ; any byte below $80 will do
ignore:
    rts

; Programs move the driver's cursor through either COLUMN or DRIVER_COLUMN.
accept_column:
    lda DRIVER_COLUMN
    cmp TOLD_COLUMN
    beq :+
    sta COLUMN
:   rts

publish_cursor:
    lda COLUMN
    sta DRIVER_COLUMN
    sta TOLD_COLUMN
    lda ROW
    sta DRIVER_ROW
    rts

write_inverse:
    lda #DRIVER_INVERSE
    bne :+
write_normal:
    lda #NORMAL
:   sta TEXT_MASK
    rts

; A tenth of a second at 1 kHz.
beep:
    ldy #200
@half_wave:
    ldx #100
:   dex
    bne :-
    bit SPEAKER
    dey
    bne @half_wave
    rts

; The cursor.

cursor_home:
    lda #0
    sta COLUMN
    lda WINDOW_TOP
    sta ROW
find_cursor_row:
    lda ROW
; Points ROW_BASE at the window's part of row A. Keeps X and Y.
find_row:
    locate_row ROW_BASE
    lda WINDOW_LEFT
    jsr is_wide
    bpl :+
    lsr
:   clc
    adc ROW_BASE
    sta ROW_BASE
    rts

cursor_left:
    ldx COLUMN
    bne @same_row
    jsr cursor_up
    ldx WINDOW_WIDTH
@same_row:
    dex
    stx COLUMN
    rts

cursor_up:
    ldx ROW
    beq :+
    dex
    cpx WINDOW_TOP
    bcc :+
    stx ROW
    bcs find_cursor_row
:   rts

cursor_right:
    ldx COLUMN
    inx
    stx COLUMN
    cpx WINDOW_WIDTH
    bcs new_line
    rts

; Ctrl-S holds a listing at the end of a line until the next key. A Ctrl-C stays for the program.
carriage_return:
    lda KEYBOARD
    cmp #'S' - CTRL
    bne new_line
    bit KEY_MODE
    bpl new_line
    sta KEY_TAKEN
:   lda KEYBOARD
    bpl :-
    cmp #'C' - CTRL
    beq new_line
    sta KEY_TAKEN
new_line:
    lda #0
    sta COLUMN
cursor_down:
    ldx ROW
    inx
    cpx WINDOW_BOTTOM
    bcs scroll_up
    stx ROW
    jmp find_cursor_row

; Scrolling. X is the row that is copied next.

scroll_up:
    ldx WINDOW_TOP
    txa
    jsr find_row
@next:
    inx
    cpx WINDOW_BOTTOM
    bcs clear_vacated_row
    jsr copy_row
    jmp @next

scroll_down:
    ldx WINDOW_BOTTOM
    dex
    txa
    jsr find_row
@next:
    cpx WINDOW_TOP
    beq clear_vacated_row
    dex
    jsr copy_row
    jmp @next

clear_vacated_row:
    jsr clear_row
    jmp find_cursor_row

; Copies row X into the row at ROW_BASE, and leaves ROW_BASE at row X.
copy_row:
    copy_word ROW_BASE, SCROLL_BASE
    txa
    jsr find_row
    lda WINDOW_WIDTH
    jsr is_wide
    bpl @bytes
    lsr
    pha
    adc #0                      ; an odd width has one more column in auxiliary memory
    sta PAGE2_ON
    jsr @bytes
    sta PAGE2_OFF
    pla
@bytes:
    tay
    bpl @count
    rts
@copy:
    lda (ROW_BASE),y
    sta (SCROLL_BASE),y
@count:
    dey
    bpl @copy
    rts

; Clearing.

clear_window:
    jsr cursor_home
clear_below:
    ldx ROW
    ldy COLUMN
@next:
    txa
    jsr find_row
    jsr clear_from
    ldy #0
    inx
    cpx WINDOW_BOTTOM
    bcc @next
    jmp find_cursor_row

clear_row:
    ldy #0
    beq clear_from
clear_right:
    ldy COLUMN
; Clears the row at ROW_BASE from column Y to the window's edge, and leaves Y there. Keeps X.
clear_from:
    lda #' '
    jsr is_wide
    bmi @wide
@narrow:
    sta (ROW_BASE),y
    iny
    cpy WINDOW_WIDTH
    bcc @narrow
    rts
@wide:
    jsr apply_driver_mask
:   jsr put_cell
    iny
    cpy WINDOW_WIDTH
    bcc :-
    rts

; Single characters. Both routines work on column Y of the row at ROW_BASE, and keep X and Y.

put_cell:
    jsr is_wide
    bmi :+
    sta (ROW_BASE),y
    rts
:   jsr open_half
    sta (ROW_BASE),y
    jmp close_half

get_cell:
    jsr is_wide
    bmi :+
    lda (ROW_BASE),y
    rts
:   jsr open_half
    lda (ROW_BASE),y
; Undoes open_half. Keeps A.
close_half:
    sta PAGE2_OFF
    pha
    tya
    rol
    tay
    pla
    rts

; Halves Y, with the remainder in the carry, and brings that half of the screen into view. Keeps A.
open_half:
    pha
    tya
    lsr
    tay
    pla
    sta PAGE2_OFF
    bcs :+
    sta PAGE2_ON
:   rts
