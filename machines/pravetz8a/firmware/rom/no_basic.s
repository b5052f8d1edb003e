; $D000-$F7FF has no BASIC in it. Its bytes are BRK, and a call to any of them ends in a message
; and the monitor. The hooks stay, so the commands of DOS 3.3 still work from there.

BASIC_START         = $D000
BASIC_END           = $F800
PROGRAM_START       = $67       ; 2 bytes: where DOS loads a BASIC program
RUNNING_LINE        = $75       ; 2 bytes: DOS takes commands only while the high byte is $FF

; DOS looks for a JMP here before it agrees to start.
entry BASIC_COLD, $E000
    jmp start_without_basic
entry BASIC_WARM, $E003
    brk

; What follows is here, and not in a room, because it goes when BASIC comes.
entry NO_BASIC, $F6C0
start_without_disk:
    ldx #no_disk_text - texts
    jsr print_notice
    jmp MONZ

start_without_basic:
    store_word $0801, PROGRAM_START
    store_word BASIC_COLD, PC
    bne no_basic

; Returns unless the BRK two bytes before PC is one of BASIC's. Keeps Y.
check_break_address:
    lda PC
    sec
    sbc #2
    tax
    lda PC+1
    sbc #0
    cmp #>BASIC_START
    bcc @not_ours
    cmp #>BASIC_END
    bcc @ours
@not_ours:
    rts
@ours:
    stx PC
    sta PC+1
no_basic:
    ldx #$FF
    txs
    stx RUNNING_LINE+1
    sta SHOW_CARD_ROMS
    bit PAGE2_OFF
    bit IS_TEXT
    bmi :+
    jsr SETTXT
:   jsr SETNORM
@tell:
    lda #0
    sta COLUMN
    ldx #no_basic_text - texts
    jsr print_notice
    lda COLUMN
    bne @shown
    jsr SETVID                  ; a hook that hides what BASIC prints has to go
    jsr SETKBD
    jmp @tell
@shown:
    lda PC+1
    ldx PC
    jsr PRNTAX
    jsr CROUT
    jmp MON

print_notice:
    lda texts,x
    beq :+
    jsr COUT
    inx
    bne print_notice
:   rts

texts:
no_disk_text:
    .byte RETURN, RETURN, "NO DISK TO START FROM."
    .byte RETURN, "C600G TRIES AGAIN. ? SHOWS HELP.", RETURN, 0
no_basic_text:
    .byte RETURN, "THIS NEEDS BASIC, WHICH THE BUILT-IN"
    .byte RETURN, "ROM LACKS. USE AN ORIGINAL ROM."
    .byte RETURN, "THE CALL WAS TO $", 0

room ROOM_BREAK

catch_call_to_basic:
    bit IS_HIGH_RAM
    bmi :+
    jmp check_break_address
:   rts
