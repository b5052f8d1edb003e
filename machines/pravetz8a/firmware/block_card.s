; The ROM of the block device in slot 7: a boot routine and a ProDOS driver.

.include "include/hardware.inc"
.include "include/macros.inc"

SLOT                = 7
CARD                = $C080 + SLOT * 16
CARD_COMMAND        = CARD + 0  ; write: acts on the block, and rewinds CARD_DATA
CARD_ERROR          = CARD + 0  ; read: 0, or a ProDOS error code
CARD_UNIT           = CARD + 1
CARD_BLOCK          = CARD + 2  ; 2 bytes
CARD_BLOCK_COUNT    = CARD + 4  ; 2 bytes
CARD_DATA           = CARD + 8  ; the block's 512 bytes in turn

; What ProDOS passes to a driver.
COMMAND             = $42
UNIT                = $43       ; 16 times the slot, and bit 7 for the second drive
BUFFER              = $44       ; 2 bytes
BLOCK               = $46       ; 2 bytes
READ_BLOCK          = 1
WRITE_BLOCK         = 2

BOOT_CARD           = $00       ; 2 bytes: the card that the cold start is trying
NEXT_CARD           = $FABA
BOOT_BLOCK          = $0800

.org CARD_ROMS + SLOT * $100

start:
    cpx #$20                    ; the four operands are the signature of a disk controller
    cpx #$00
    cpx #$03
    cpx #$3C
    lda #READ_BLOCK
    sta COMMAND
    lda #SLOT * 16
    sta UNIT
    store_word BOOT_BLOCK, BUFFER
    store_word 0, BLOCK
    jsr driver
    bcs @no_system
    lda BOOT_BLOCK+1            ; a BRK, if the disk has no boot block
    beq @no_system
    ldx #SLOT * 16
    jmp BOOT_BLOCK + 1
@no_system:
    store_word start, BOOT_CARD
    jmp NEXT_CARD

; Returns an error code in A, with the carry set unless it is 0, and the disk's size in X and Y.
driver:
    lda UNIT
    sta CARD_UNIT
    copy_word BLOCK, CARD_BLOCK
    ldx COMMAND
    stx CARD_COMMAND
    lda CARD_ERROR
    bne @done
    cpx #READ_BLOCK
    beq @transfer
    cpx #WRITE_BLOCK
    bne @done
@transfer:
    jsr transfer_page
    inc BUFFER+1
    jsr transfer_page
    dec BUFFER+1
@done:
    ldx CARD_BLOCK_COUNT
    ldy CARD_BLOCK_COUNT+1
    lda CARD_ERROR
    cmp #1
    ora #0
    rts

; Reads or writes 256 bytes, as command X says.
transfer_page:
    ldy #0
    cpx #WRITE_BLOCK
    beq @write
@read:
    lda CARD_DATA
    sta (BUFFER),y
    iny
    bne @read
    rts
@write:
    lda (BUFFER),y
    sta CARD_DATA
    iny
    bne @write
    rts

    pad_to $FC, 0
    .word 0                     ; the size: ask the driver
; One drive that may be interrupted, and can format, write, read and tell its status.
; ProDOS 1.x would take a high half of 0 for a floppy controller.
    .byte %01001111
    .byte <driver
