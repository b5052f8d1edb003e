; Moving data and control between main and auxiliary memory. All of it is in page $C3, which does
; not depend on what is at $C800 or $D000.

; Copies FIRST to LAST to TARGET: from main memory to auxiliary if the carry is set, or else back.
; Keeps A, X and Y, and the memory switches.
entry AUXMOVE, $C311
    jmp move_between_memories

; Jumps through XFER_VECTOR: into auxiliary memory if the carry is set, and with the auxiliary zero
; page and stack if V is set. Keeps A, X and Y.
entry XFER, $C314
    pha
    lda XFER_VECTOR
    pha
    lda XFER_VECTOR+1
    sta READ_MAIN
    sta WRITE_MAIN
    bcc :+
    sta READ_AUX
    sta WRITE_AUX
:   sta XFER_VECTOR+1           ; the other memory needs the vector too
    pla
    sta XFER_VECTOR
    pla
    sta MAIN_ZERO_PAGE
    bvc :+
    sta AUX_ZERO_PAGE
:   jmp (XFER_VECTOR)

room ROOM_SLOT3

move_between_memories:
    pha
    tya
    pha
    lda IS_READ_AUX
    pha
    lda IS_WRITE_AUX
    pha
    lda #0
    rol
    tay
    sta WRITE_MAIN,y            ; each switch's second address is the auxiliary one
    eor #1
    tay
    sta READ_MAIN,y
    ldy #0
@byte:
    lda (FIRST),y
    sta (TARGET),y
    increment_word TARGET
    step_first
    bcc @byte
    sta WRITE_MAIN
    pla
    bpl :+
    sta WRITE_AUX
:   sta READ_MAIN
    pla
    bpl :+
    sta READ_AUX
:   pla
    tay
    pla
    rts
