; Characters and hex numbers. Output goes through OUTPUT_HOOK, so that a card or DOS can take it.
; These entries keep X and Y unless they say otherwise.

entry CROUT, $FD8E
    lda #RETURN
    bne COUT

; Starts a line with the address in FIRST and a dash. Returns Y = 0.
entry PRA1, $FD92
    ldx FIRST
    ldy FIRST+1
; The same for the address in Y (high) and X (low).
entry PRYX2, $FD96
    jsr CROUT
    jsr PRNTYX
    lda #'-'
    ldy #0
    beq COUT

; Shows A as two hex digits.
entry PRBYTE, $FDDA
    pha
    jsr HIGH_HALF
    jsr PRHEXZ
    pla
    nop
    runs_into PRHEX
; Shows the low half of A as a hex digit.
entry PRHEX, $FDE3
    and #$0F
entry PRHEXZ, $FDE5
    jsr hex_digit
    jmp COUT

; Sends character A to the output. Keeps A too, but for TEXT_MASK.
entry COUT, $FDED
    jmp (OUTPUT_HOOK)

; The screen's own hook: applies TEXT_MASK to all but control codes and small letters.
entry COUT1, $FDF0
    cmp #' '
    bcc COUTZ
    and TEXT_MASK
entry COUTZ, $FDF6
    pha
    sty KEPT_Y
    jsr VIDOUT
    pla
    ldy KEPT_Y
    rts

; Turns 0 to 15 into its digit. Keeps X and Y.
hex_digit:
    sty KEPT_Y
    tay
    lda @digits,y
    ldy KEPT_Y
    rts
@digits:
    .byte "0123456789ABCDEF"

; Shows Y and X, A and X, or X alone in hex.
entry PRNTYX, $F940
    tya
entry PRNTAX, $F941
    jsr PRBYTE
entry PRNTX, $F944
    txa
    jmp PRBYTE

; Shows three blanks, or X of them. Returns X = 0.
entry PRBLNK, $F948
    ldx #3
entry PRBL2, $F94A
    lda #' '
; Shows A and then X - 1 blanks.
entry PRBL3, $F94C
    jsr COUT
    dex
    bne PRBL2
    rts

entry PRERR, $FF2D
    jsr say_err
    jmp BELL

entry BELL, $FF3A
    lda #BEL
    jmp COUT

; These three change Y.
entry SETINV, $FE80
    ldy #INVERSE
    bne SETIFLG
entry SETNORM, $FE84
    ldy #NORMAL
entry SETIFLG, $FE86
    sty TEXT_MASK
    rts

; Takes input from the keyboard, or from the card in slot A.
entry SETKBD, $FE89
    lda #0
entry INPORT, $FE8B
    ldx #INPUT_HOOK
    ldy #<KEYIN
    bne set_hook

; Sends output to the screen, or to the card in slot A.
entry SETVID, $FE93
    lda #0
entry OUTPORT, $FE95
    ldx #OUTPUT_HOOK
    ldy #<COUT1
; X is the hook, and Y the low byte of its value for slot 0. Returns the value in A (high) and Y.
set_hook:
    and #$0F
    beq @built_in
    ldy #0
    ora #>CARD_ROMS
    bne @set
@built_in:
    lda #>COUT1
    .assert >COUT1 = >KEYIN, error, "the two built-in hooks must share a page"
@set:
    sty 0,x
    sta 1,x
    rts

room ROOM_LORES

say_err:
    lda #'E'
    jsr COUT
    lda #'R'
    jsr COUT
    jmp COUT
