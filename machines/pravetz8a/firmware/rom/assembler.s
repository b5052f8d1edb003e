; The mini-assembler. A line is an instruction, with `address:` before it if it is not to follow
; the last one. Numbers are hex, with or without `$`. An empty line goes back to the monitor.

NAME = TARGET                   ; the place in `mnemonics` of the instruction being assembled

room ROOM_LISTING

read_line:
    outside {jsr GETLNZ}

room ROOM_INNER

assemble:
    jsr choose_pc
@line:
    lda #'!'
    sta PROMPT
    jsr read_line
    txa
    beq @leave
    jsr parse_instruction
    bcs @error
    jsr choose_opcode
    bcs @error
    jsr store_instruction
    jsr CURSOR_UP               ; the listing takes the place of what was typed
    jsr CLREOL
    jsr CURSOR_UP
    lda #1
    jsr list_several
    jmp @line
@error:
    say @complaint
    jmp @line
@leave:
    inx                         ; the monitor's line is gone; it finds only this RETURN
    stx LINE_INDEX
    rts
@complaint:
    .byte BEL, "CANNOT ASSEMBLE", 0

room ROOM_ASSEMBLER

; Reads the line into PC, NAME, FORMAT (all but the size) and LAST. Sets the carry if it cannot.
parse_instruction:
    ldy #0
    jsr read_number
    cmp #':'
    beq :+
    ldy #0
    beq @mnemonic
:   copy_word LAST, PC
@mnemonic:
    jsr skip_filler
    sty LINE_INDEX
    ldx #0
@try_name:
    inx
    inx
    inx
    cpx #mnemonics_end - mnemonics
    bcs @done
    ldy LINE_INDEX
    .repeat 3, letter
        jsr next_character
        cmp mnemonics + letter,x
        bne @try_name
    .endrepeat
    stx NAME
    ldx #0
    stx FORMAT
@mark:
    cpx #marks_after - marks
    bne :+
    jsr parse_number
:   jsr skip_filler
    cmp marks,x
    bne :+
    iny
    lda mark_bits,x
    ora FORMAT
    sta FORMAT
:   inx
    cpx #mark_bits - marks
    bne @mark
    jsr skip_filler
    eor #RETURN
    cmp #1
@done:
    rts

; Reads an operand's number, if there is one, and gives FORMAT the least size that holds it.
parse_number:
    jsr skip_filler
    cmp #'A'                    ; "ASL A" has none, and "ASL $A" has
    bne @number
    lda INPUT-1,y
    cmp #' '
    bne @number
    lda INPUT+1,y
    cmp #RETURN
    bne @number
    iny
    rts
@number:
    jsr read_number
    dey
    txa
    beq @done
    lda FORMAT
    bne :+
    lda #DIRECT
:   sta FORMAT
    inc FORMAT
    lda LAST+1
    beq @done
    inc FORMAT
@done:
    ldx #marks_after - marks
    rts

; Moves Y to the next character that matters, and returns it.
skip_filler:
    jsr next_character
    cmp #' '
    beq skip_filler
    cmp #'$'
    beq skip_filler
    cmp #','
    beq skip_filler
    dey
    rts

; Finds the opcode for NAME and FORMAT, in X. Sets the carry if there is none.
choose_opcode:
    jsr find_opcode
    bcc @done
    lda FORMAT
    lsr
    bcc :+
    inc FORMAT                  ; there is no zero-page form: try the long one
    jsr find_opcode
    bcc @done
:   lda FORMAT
    cmp #DIRECT | 2
    bne @none
    lda #RELATIVE
    sta FORMAT
    jsr find_opcode
    bcs @done
    clc                         ; LAST - PC - 2 must fit a signed byte
    lda LAST
    sbc PC
    tay
    lda LAST+1
    sbc PC+1
    cpy #1
    sbc #0
    dey
    sty LAST
    cpy #$80
    adc #0
    cmp #1
@done:
    rts
@none:
    sec
    rts

find_opcode:
    ldx #0
@try:
    lda opcode_names,x
    cmp NAME
    bne @next
    lda opcode_formats,x
    cmp FORMAT
    clc
    beq @done
@next:
    inx
    bne @try
    sec
@done:
    rts

room ROOM_MONITOR

; Stores opcode X and its operand at PC.
store_instruction:
    copy_word PC, NEXT_STORE
    txa
    jsr store_byte
    lda FORMAT
    and #SIZE_BITS
    beq @done
    tax
    lda LAST
    jsr store_byte
    dex
    beq @done
    lda LAST+1
    jmp store_byte
@done:
    rts
