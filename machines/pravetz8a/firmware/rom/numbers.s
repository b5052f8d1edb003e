; Reading and converting numbers. Y is the place in INPUT throughout.

RADIX = OPERAND_BYTES

; Reads a number as the monitor does.
entry GETNUM, $FFA7
    inside read_item

room ROOM_MONITOR

; Reads a number, which is an address unless a sign is waiting for it. Returns as read_number does.
read_item:
    jsr read_number
    cpx #0
    beq @done
    bit PENDING
    bmi @done
    pha
    lda LAST
    sta FIRST
    sta NEXT_STORE
    lda LAST+1
    sta FIRST+1
    sta NEXT_STORE+1
    pla
@done:
    rts

; Reads a hex number, or a decimal one after `#`, into LAST. Only its last 16 bits count.
; Returns the character after it in A, with Y past that, and X = 0 if there were no digits.
read_number:
    lda #16
    ldx INPUT,y
    cpx #'#'
    bne :+
    iny
    lda #10
:   sta RADIX
    ldx #0
    stx LAST
    stx LAST+1
@digit:
    jsr next_character
    sec
    sbc #'0'
    cmp #10
    bcc @value
    sbc #'A' - '0'
    cmp #6
    bcs @end
    adc #10
@value:
    cmp RADIX
    bcs @end
    jsr append_digit
    ldx #1
    bne @digit
@end:
    dey
; Returns the next character, with small letters as capitals.
next_character:
    lda INPUT,y
    iny
    ora #$80
    rts

; LAST = LAST * RADIX + A, by adding.
append_digit:
    ldx LAST
    stx SCRATCH
    ldx LAST+1
    stx SCRATCH+1
    sta LAST
    lda #0
    sta LAST+1
    ldx RADIX
:   clc
    lda LAST
    adc SCRATCH
    sta LAST
    lda LAST+1
    adc SCRATCH+1
    sta LAST+1
    dex
    bne :-
    rts

; Shows LAST in hex and in decimal.
convert:
    lda LAST+1
    jsr print_byte
    lda LAST
    jsr print_byte
    lda #'='
    jsr print_character
    lda #'#'
    jsr print_character
; Shows LAST in decimal: the digits of LAST / 10 first, and then the remainder.
print_decimal:
    lda #0
    ldx #16
@divide:
    asl LAST
    rol LAST+1
    rol
    cmp #10
    bcc :+
    sbc #10
    inc LAST
:   dex
    bne @divide
    pha
    lda LAST
    ora LAST+1
    beq :+
    jsr print_decimal
:   pla
    ora #'0'
    jmp print_character
