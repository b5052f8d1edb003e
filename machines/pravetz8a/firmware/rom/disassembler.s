; Listing instructions.

SCREENFUL = 20

; Starts a line with the address in PC, and decodes the instruction there.
entry INSDS1, $F882
    jsr start_listing_line
    ldx #0
    jmp INSDS2

; Sets FORMAT and OPERAND_BYTES for the instruction at PC, if X is 0. Returns Y = 0.
entry INSDS2, $F88C
    lda (PC,x)
; The same for the opcode in A.
entry DECODE, $F88E
    jmp decode_gate

; Lists the instruction at PC.
entry INSTDSP, $F8D0
    inside list_instruction

; Returns the address after the instruction at PC, in Y (high) and A (low).
entry PCADJ, $F953
    sec
; The same, but one less unless the carry is set.
entry PCADJ2, $F954
    lda OPERAND_BYTES
; Returns PC plus the signed byte A and the carry.
entry PCADJ3, $F956
    jmp add_to_pc

; Lists a screenful from PC, or from FIRST if X is not 0.
entry LIST, $FE5E
    jsr choose_pc
    lda #SCREENFUL
; Lists A instructions from PC.
entry LIST2, $FE63
    inside list_several

room ROOM_LISTING

decode_gate:
    inside decode

start_listing_line:
    ldx PC
    ldy PC+1
    jsr PRYX2
    jmp PRBLNK

print_pc:
    outside {jsr start_listing_line}

add_to_pc:
    ldy PC+1
    ora #0
    bpl :+
    dey
:   adc PC
    bcc :+
    iny
:   rts

room ROOM_MONITOR

; Sets FORMAT and OPERAND_BYTES for opcode A. Returns its place in `mnemonics`, and Y = 0.
decode:
    tay
    lda opcode_formats,y
    sta FORMAT
    and #SIZE_BITS
    sta OPERAND_BYTES
    lda opcode_names,y
    ldy #0
    rts

list_screenful:
    jsr choose_pc
    lda #SCREENFUL
list_several:
    pha
    jsr list_instruction
    jsr PCADJ
    sta PC
    sty PC+1
    pla
    sec
    sbc #1
    bne list_several
    rts

list_instruction:
    jsr print_pc
    jsr peek_pc
    jsr decode
    pha
@byte:
    jsr peek_pc
    jsr print_byte
    ldx #1
    cpy OPERAND_BYTES
    bne :+
    ldx @padding,y
:   jsr print_blanks
    iny
    cpy OPERAND_BYTES
    bcc @byte
    beq @byte
    pla
    tay
    ldx #3
:   lda mnemonics,y
    jsr print_character
    iny
    dex
    bne :-
    ldx #3
    jsr print_blanks
    lda FORMAT
    beq @done
    cmp #RELATIVE
    beq list_branch_target
@mark:
    cpx #marks_after - marks
    bne :+
    jsr list_number
:   lda mark_bits,x
    and FORMAT
    beq @next_mark
    and #THEN_X | THEN_Y
    beq :+
    lda #','
    jsr print_character
:   lda marks,x
    jsr print_character
@next_mark:
    inx
    cpx #mark_bits - marks
    bne @mark
@done:
    rts
@padding:
    .byte 10, 7, 4

list_number:
    lda #'$'
    jsr print_character
    ldy OPERAND_BYTES
:   jsr peek_pc
    jsr print_byte
    dey
    bne :-
    rts

list_branch_target:
    lda #'$'
    jsr print_character
    ldy #1
    jsr peek_pc
    sec
    jsr PCADJ3                  ; one short, as a branch counts from its end
    tax
    inx
    bne :+
    iny
:   tya
    jsr print_byte
    txa
    jmp print_byte
