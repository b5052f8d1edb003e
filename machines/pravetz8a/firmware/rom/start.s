; Power-on and the three reset chords.

entry VECTORS, $FFFA
    .addr NMI_JUMP, RESET, IRQ

; The bytes by which programs tell the models apart. These say "like an Apple IIe".
entry MODEL, $FBB3
    .byte $06
entry SUBMODEL, $FBC0
    .byte $EA
entry IDROUTINE, $FE1F
    rts

; The six letters in the middle tell a Pravetz. The outer bytes bring the eight to the checksum
; without which ProDOS 1.x stops.
entry TITLE, $FB09
    .byte $C1, "prawec", $D9    ; ПРАВЕЦ

entry RESET, $FA62
    cld
    jsr reset_devices
    jsr BELL
    bit IS_F1_DOWN
    bmi PWRUP                   ; Ctrl-F1-Reset: as if switched off and on
    bit IS_F2_DOWN
    bmi @monitor                ; Ctrl-F2-Reset
    lda RESET_VECTOR+1
    eor RESET_SEAL
    cmp #SEAL_KEY
    bne PWRUP                   ; fresh RAM, or a program that wants no warm start
    jmp (RESET_VECTOR)
@monitor:
    jmp MONZ

reset_devices:
    inside reset_switches

; The cold start: tries the cards from slot 7 down.
entry PWRUP, $FAA6
    ldx #$FF
    txs
    jsr prepare_cold_start
    store_word CARD_ROMS + 8 * $100, BOOT_CARD
    jmp SLOOP

; Goes on with the next lower slot. A card with nothing to start comes back here.
entry SLOOP, $FABA
    dec BOOT_CARD+1
    lda BOOT_CARD+1
    cmp #>CARD_ROMS
    beq @none
    sta C800_OWNER
    jsr card_can_boot
    bne SLOOP
    jmp (BOOT_CARD)
@none:
    jmp start_without_disk

; Makes the reset vector count.
entry SETPWRC, $FB6F
    lda #SEAL_KEY
    eor RESET_VECTOR+1
    sta RESET_SEAL
    rts

; Clears the screen and shows the machine's name.
entry SHOW_TITLE, $FB60
    inside show_title

room ROOM_BOOT

prepare_cold_start:
    inside cold_start

room ROOM_GATES

; Sets Z if the card at BOOT_CARD is a disk controller. A floppy controller also needs a disk.
card_can_boot:
    ldx #3
@compare:
    txa
    sec
    rol
    tay                         ; the signature is in bytes 1, 3, 5 and 7
    lda (BOOT_CARD),y
    cmp @signature,x
    bne @done
    dex
    bpl @compare
    ldy #$FF
    lda (BOOT_CARD),y           ; 0 on a 16-sector floppy controller
    beq @floppy
    lda #0
@done:
    rts
@floppy:
    inside look_for_disk
@signature:
    .byte $20, $00, $03, $3C

room ROOM_INNER

reset_switches:
    sta STORE80_OFF
    sta COLUMNS_40
    sta PRIMARY_SET
    bit OUTPUT0_OFF
    bit OUTPUT1_OFF
    bit OUTPUT2_ON
    bit OUTPUT3_ON
    bit RELEASE_C800
    bit KEY_TAKEN
    lda #DRIVER_OFF
    sta DRIVER_STATE
    sta DRIVER_COLUMN
    sta TOLD_COLUMN
    jsr SETNORM
    jsr INIT
    jsr SETVID
    jmp SETKBD

cold_start:
    ldx #@vectors_end - @vectors - 1
:   lda @vectors,x
    sta BRK_VECTOR,x
    dex
    bpl :-
    bmi show_title
@vectors:
    .addr OLDBRK                ; BRK_VECTOR
    .addr MONZ                  ; RESET_VECTOR
    .byte >MONZ ^ SEAL_KEY      ; RESET_SEAL
    jmp MON                     ; BASIC's &
    jmp MON                     ; USER_JUMP
    jmp MON                     ; NMI_JUMP
    .addr MON                   ; IRQ_VECTOR
@vectors_end:

show_title:
    jsr HOME
    ldy #@length
:   lda @name-1,y
    sta TEXT_PAGE + (SCREEN_COLUMNS - @length) / 2 - 1,y
    dey
    bne :-
    rts
@name:
    .byte "prawec 8a"           ; ПРАВЕЦ 8А
@length = <(* - @name)

room ROOM_MONITOR

; Returns A = 0 if the first drive of the controller at BOOT_CARD holds a formatted disk. A boot
; ROM would wait for one for ever.
look_for_disk:
    lda BOOT_CARD+1
    asl
    asl
    asl
    asl
    tax
    lda DISK_READ_MODE,x
    lda FIRST_DRIVE,x
    lda MOTOR_ON,x
    jsr await_mark
    beq @done
    stx SCRATCH                 ; the head may be over an empty track: try the first
    rewind_head {ora SCRATCH}
    ldx SCRATCH
    jsr await_mark
    beq @done
    cmp MOTOR_OFF,x
@done:
    rts

; Returns A = 0 and Z set if a sector's address passes the head within about two turns of the disk.
await_mark:
    lda #45                     ; times 256 disk bytes
    sta SCRATCH
@count:
    dey
    bne @look
    dec SCRATCH
    beq @nothing
@look:
    jsr disk_byte
    cmp #MARK_FIRST
    bne @count
    jsr disk_byte
    cmp #MARK_SECOND
    bne @count
    jsr disk_byte
    eor #MARK_ADDRESS
    bne @count
    rts
@nothing:
    lda #$FF
    rts

; Reads the next disk byte, but gives up when it is overdue: an empty drive may send nothing.
disk_byte:
    .repeat 3
        lda DISK_DATA,x
        bmi @done
    .endrepeat
    lda DISK_DATA,x
@done:
    rts
