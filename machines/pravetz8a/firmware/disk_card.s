; The boot ROM of the floppy controller in slot 6. It reads track 0 sector 0 to $0800, then as many
; further sectors as the first byte of that one asks for, and jumps to $0801.
;
; Boot sectors come back to READ_SECTORS for more, and reuse the cells and the table below.

.include "include/hardware.inc"
.include "include/macros.inc"

SLOT                = 6
DATA                = DISK_DATA + SLOT * 16
WAIT                = $FCA8

BUFFER              = $26       ; 2 bytes: where the next sector goes
SLOT_TIMES_16       = $2B
SCRATCH             = $3C
WANTED_SECTOR       = $3D
FOUND_TRACK         = $40
WANTED_TRACK        = $41
BOOT_SECTOR         = $0800

; A sector is 342 disk bytes of 6 bits each. The first 86 hold the low two bits of three data bytes.
LOW_BITS            = $0300
LOW_BITS_COUNT      = 86
SIX_BITS            = $02D6     ; add a disk byte, $96 to $FF, to find its value

.org CARD_ROMS + SLOT * $100

    cpx #$20                    ; the first four operands are the signature of a disk controller
    ldy #$00
    ldx #$03

; The 64 disk bytes, in order, are those with two 1s together below bit 7, and at most one place
; with two 0s together. X is the candidate without its bit 7, and Y the next value.
make_table:
    stx SCRATCH
    txa
    asl
    bit SCRATCH
    beq @next
    ora SCRATCH
    eor #$FF
    and #%01111110              ; a 1 for each pair of 0s
    sta SCRATCH
    dec SCRATCH
    and SCRATCH                 ; n AND (n - 1) drops the lowest 1
    bne @next
    tya
    sta SIX_BITS + $80,x
    iny
@next:
    inx
    bpl make_table

    lda #SLOT * 16
    sta SLOT_TIMES_16
    lda DISK_READ_MODE + SLOT * 16
    lda FIRST_DRIVE + SLOT * 16
    lda MOTOR_ON + SLOT * 16
    rewind_head {ora SLOT_TIMES_16}
    sta WANTED_TRACK
    sta WANTED_SECTOR
    sta BUFFER
    lda #>BOOT_SECTOR
    sta BUFFER+1
    bne READ_SECTORS

disk_byte:
    lda DATA
    bpl disk_byte
    rts

; Reads WANTED_SECTOR of WANTED_TRACK to BUFFER, and moves both on. Repeats while the sector is
; below the first byte of the boot sector, and then jumps to its second byte.
;
; Loaders also copy this routine into RAM and change it, which fixes its shape:
; - Some run the copy from offset $5C to an RTS that they put at $EF, with other pages in the
;   operands LOW_BITS and SIX_BITS. So it flows by branches alone, and ends at that offset.
; - The ProDOS boot block enters its copy at $5E or $63, for one sector, with a byte on the stack to
;   be dropped. Of its changes only the first is ever reached: $F4 at offset $66. That sets V, which
;   sends the copy back into the ROM, and stays set to the end.
    pad_to $5C, NOP_OPCODE
READ_SECTORS:
    pad_to $63, NOP_OPCODE
    lda #$80
    adc #0
    bvc find_sector
    jmp find_sector

return_to_prodos:
    pla
    ldx SLOT_TIMES_16
    clc
    rts

; Returns the byte after the next D5 AA.
next_mark:
    jsr disk_byte
    cmp #MARK_FIRST
    bne next_mark
    jsr disk_byte
    cmp #MARK_SECOND
    bne next_mark
    jmp disk_byte

; A disk byte comes every 32 cycles, and no path between two reads below takes longer.
find_sector:
    jsr next_mark
    cmp #MARK_ADDRESS
    bne find_sector
    ldy #3                      ; volume, track, sector: each as its odd bits, then its even ones
@field:
    sta FOUND_TRACK
    jsr disk_byte
    rol                         ; the carry is set, by CMP or by the last byte's bit 7
    sta SCRATCH
    jsr disk_byte
    and SCRATCH
    dey
    bne @field
    cmp WANTED_SECTOR
    bne find_sector
    lda FOUND_TRACK
    cmp WANTED_TRACK
    bne find_sector
    jsr next_mark
    eor #MARK_DATA
    bne find_sector

; Each value is stored XOR the one before it, and one more at the end brings the sum to 0.
    ldy #LOW_BITS_COUNT
@low_bits:
    ldx DATA
    bpl @low_bits
    eor SIX_BITS,x
    dey
    sta LOW_BITS,y
    bne @low_bits
@high_bits:
    ldx DATA
    bpl @high_bits
    eor SIX_BITS,x
    sta (BUFFER),y
    iny
    bne @high_bits
@checksum:
    ldx DATA
    bpl @checksum
    eor SIX_BITS,x
    bne find_sector

@third:
    ldx #LOW_BITS_COUNT - 1
@join:
    lda (BUFFER),y
    .repeat 2
        lsr LOW_BITS,x
        rol
    .endrepeat
    sta (BUFFER),y
    iny
    beq sector_done
    dex
    bpl @join
    bmi @third

sector_done:
    bvs return_to_prodos
    pad_to $EB, NOP_OPCODE
    inc BUFFER+1
    inc WANTED_SECTOR

    pad_to $EF, NOP_OPCODE
    ldx SLOT_TIMES_16
    lda WANTED_SECTOR
    cmp BOOT_SECTOR
    bcc find_sector
    jmp BOOT_SECTOR + 1

    pad_to $FF, 0
    .byte 0                     ; 16 sectors, and no block driver
