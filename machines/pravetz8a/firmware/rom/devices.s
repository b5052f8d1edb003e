; Time, the speaker and the paddles. Programs count on the exact cycles of WAIT and PREAD.

; Waits (5A*A + 27A + 26) / 2 cycles, counting the JSR. Returns A = 0 and keeps X and Y.
; Each round takes 5 cycles for each round that is left, and 11 more.
entry WAIT, $FCA8
    sec                         ; with the carry set, adding $FE takes 1 away and sets it again
@round:
    pha
:   adc #$FE
    bne :-
    pla
    adc #$FE
    bne @round
    rts

; Returns the position of paddle X in Y, 0 to 255: one for every 11 cycles that its timer runs.
entry PREAD, $FB1E
    lda START_PADDLES           ; programs check this opcode to tell the models apart
    ldy #0
    nop
@look:
    lda IS_PADDLE_TIMING,x
    bpl @done
    iny
    bne @look
    ldy #$FF
@done:
    rts

; Beeps if A is BEL.
entry BELL1, $FBD9
    cmp #BEL
    bne bell_done
entry BEEP, $FBDD
    ldy #192
    bne BELL2
; Sounds Y half-waves of about 1 kHz.
entry BELL2, $FBE4
    lda #12
    jsr WAIT
    bit SPEAKER
    dey
    bne BELL2
bell_done:
    rts

; The machine has no tape socket.
entry WRITE_TAPE, $FECD
    jmp PRERR
entry READ_TAPE, $FEFD
    jmp PRERR
