; Code in the inner ROM runs with the cards' ROMs hidden. Whatever may reach a card goes through
; one of these gates: output, which may be hooked to a printer, and memory that the user names.

room ROOM_GATES

; The end of the macro `inside`.
leave_inner_rom:
    plp
    bmi :+
    sta SHOW_CARD_ROMS
:   clc
    ora #0
    rts

print_return:
    lda #RETURN
print_character:
    outside {jsr COUT}

print_byte:
    outside {jsr PRBYTE}

print_blanks:
    outside {jsr PRBL2}

peek_first:
    outside {lda (FIRST),y}

peek_target:
    outside {lda (TARGET),y}

peek_pc:
    outside {lda (PC),y}

poke_next:
    outside {sta (NEXT_STORE),y}

; Shows the text at Y (high) and A (low), up to a 0.
room ROOM_MONITOR
print_text:
    sta SCRATCH
    sty SCRATCH+1
    ldy #0
@next:
    lda (SCRATCH),y
    beq @done
    jsr print_character
    iny
    bne @next
@done:
    rts
