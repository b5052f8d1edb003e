; Interrupts, BRK, and the registers of a program that has stopped.

BREAK_FLAG = %00010000

; Handlers expect to find A in SAVED_A.
entry IRQ, $FA40
    jmp sort_interrupt

; Leaves PC two bytes past the BRK, as the processor does.
entry BREAK, $FA4C
    jmp take_break

; Where BRK_VECTOR points unless a program has changed it.
entry OLDBRK, $FA59
    jsr INSDS1
    jsr RGDSP1
    jmp MON

; Shows the saved registers on a new line, and lets the monitor's `:` change them.
entry REGDSP, $FAD7
    jsr CROUT
entry RGDSP1, $FADA
    inside show_registers

entry RESTORE, $FF3F
    ldx SAVED_X
    ldy SAVED_Y
    lda SAVED_P
    pha
    lda SAVED_A
    plp
    rts

entry SAVE, $FF4A
    sta SAVED_A
entry SAV1, $FF4C
    jmp save_others

; Cards call this and look at the stack, to learn where they are.
entry IORTS, $FF58
    rts

room ROOM_GATES

; Looks at the flags where the processor has pushed them.
sort_interrupt:
    sta SAVED_A
    txa
    pha
    find_on_stack 2
    lda #BREAK_FLAG
    and STACK,x
    cmp #BREAK_FLAG
    pla
    tax
    bcs BREAK
    jmp (IRQ_VECTOR)

room ROOM_BREAK

save_others:
    php
    stx SAVED_X
    sty SAVED_Y
    tsx
    inx
    stx SAVED_S
    pla
    sta SAVED_P
    cld
    rts

take_break:
    plp
    jsr save_others
    pla
    sta PC
    pla
    sta PC+1
    jmp (BRK_VECTOR)

room ROOM_MONITOR

show_registers:
    store_word SAVED_A, NEXT_STORE
    ldy #0
@next:
    lda #' '
    jsr print_character
    lda @names,y
    jsr print_character
    lda #'='
    jsr print_character
    lda SAVED_A,y
    jsr print_byte
    iny
    cpy #5
    bne @next
    rts
@names:
    .byte "AXYPS"
