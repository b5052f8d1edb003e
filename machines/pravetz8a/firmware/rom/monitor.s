; The monitor's command line. A line is a row of items, each a number, which may be missing, and
; the character after it. The number goes into LAST. Unless a sign such as `.` was waiting for it,
; it is an address, and goes into FIRST and NEXT_STORE too. Then the character's routine runs.

; The reset of the oldest machines: straight into the monitor.
entry OLDRST, $FF59
    jsr reset_devices
    jmp MON

entry MON, $FF65
    cld
    jsr BELL
; CALL -151 from BASIC.
entry MONZ, $FF69
    lda #'*'
    sta PROMPT
    jsr GETLNZ
; Runs the line that is in INPUT.
entry RUN_LINE, $FF70
    jsr @inside
    jmp MONZ
@inside:
    inside run_line

; Returns Y = 0, with no sign waiting.
entry ZMODE, $FFC7
    ldy #0
    sty PENDING
    rts

; Calls the program at PC, or at FIRST if X is not 0, with the saved registers.
entry GO, $FEB6
    jsr choose_pc
    jsr RESTORE
    jmp (PC)

entry XBASIC, $FEB0
    jmp BASIC_COLD
entry BASCONT, $FEB3
    jmp BASIC_WARM
entry REGZ, $FEBF
    jmp REGDSP
entry USR, $FECA
    jmp USER_JUMP

room ROOM_CALLS

choose_pc:
    txa
    beq :+
    copy_word FIRST, PC
:   rts

go:
    outside {jsr GO}
user_command:
    outside {jsr USR}
cold_basic:
    sta SHOW_CARD_ROMS
    jmp XBASIC
warm_basic:
    sta SHOW_CARD_ROMS
    jmp BASCONT

room ROOM_MONITOR

run_line:
    jsr ZMODE
@item:
    jsr read_item
    sty LINE_INDEX
    ldy #commands_end - commands - 3
@find:
    cmp commands,y
    beq @found
    dey
    dey
    dey
    bpl @find
    say @unknown
    rts
@found:
    jsr @call
    ldy LINE_INDEX
    lda INPUT-1,y
    cmp #RETURN
    bne @item
    rts
@call:
    lda commands+2,y
    pha
    lda commands+1,y
    pha
    lda PENDING
    jmp ZMODE                   ; its RTS goes to the routine
@unknown:
    .byte BEL, RETURN, "TYPE ? FOR HELP", 0

; A routine gets the sign that was waiting in A, X = 0 if there was no number, and Y = 0.
.macro command key, routine
    .byte key
    .addr routine-1
.endmacro

commands:
    command RETURN, end_of_line
    command ' ', end_of_item
    command '.', await_number
    command ':', await_number
    command '+', await_number
    command '-', await_number
    command '<', set_target
    command '=', convert
    command '!', assemble
    command '?', help
    command 'G', go
    command 'I', SETINV
    command 'K', set_key_mode
    command 'L', list_screenful
    command 'M', move
    command 'N', SETNORM
    command 'S', search
    command 'V', verify
    command 'B' - CTRL, cold_basic
    command 'C' - CTRL, warm_basic
    command 'E' - CTRL, registers
    command 'K' - CTRL, input_from_slot
    command 'P' - CTRL, output_to_slot
    command 'Y' - CTRL, user_command
commands_end:

await_number:
    ldy LINE_INDEX
    lda INPUT-1,y
    sta PENDING
    rts

set_target:
    copy_word LAST, TARGET
    rts

end_of_line:
    ldy LINE_INDEX
    dey
    bne end_of_item
    jmp dump_row                ; an empty line shows the next bytes
end_of_item:
    cpx #0
    beq @keep_sign
    cmp #'+'
    beq @add
    cmp #'-'
    beq @subtract
    cmp #':'
    beq @store
    jmp dump
@store:
    lda LAST
    jsr store_byte
    lda #':'
@keep_sign:
    sta PENDING
    rts
@add:
    clc
    lda FIRST
    adc LAST
    jmp @result
@subtract:
    lda FIRST
    sbc LAST                    ; CMP has set the carry
@result:
    pha
    lda #'='
    jsr print_character
    pla
    jmp print_byte

registers:
    jsr print_return
    jmp show_registers

input_from_slot:
    lda LAST
    jmp INPORT

output_to_slot:
    lda LAST
    jmp OUTPORT

; 0K is MODE0 with the primary set, and 1K is MODE1 with the alternate one.
set_key_mode:
    lda LAST
    and #1
    sta KEY_MODE
    tay
    sta PRIMARY_SET,y
    rts

help:
    say help_text
    rts

room ROOM_INNER

help_text:
    .byte RETURN, "300.31F    SHOW     300:A9 0 STORE"
    .byte RETURN, "300L       LIST     300!     ASSEMBLE"
    .byte RETURN, "300G       GO       CTRL-E   REGISTERS"
    .byte RETURN, "900<0.FFM  MOVE     #255=    CONVERT"
    .byte RETURN, "900<0.FFV  VERIFY   1K       MODE1"
    .byte RETURN, "0.FFS 1 2  SEARCH   3 CTRL-P 80 COLUMNS", 0
