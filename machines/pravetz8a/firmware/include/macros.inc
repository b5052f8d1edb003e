; Placing code, and crossing between the two views of $C100-$CFFF.

; What follows goes into a room of rom.s, after whatever is there already.
.macro room address
    .ifdef current_room
        .ident(.sprintf("end_of_%04X", current_room)) .set *
    .endif
    current_room .set address
    .segment .sprintf("AT_%04X", address)
    .ifdef .ident(.sprintf("end_of_%04X", address))
        .org .ident(.sprintf("end_of_%04X", address))
    .else
        .org address
    .endif
.endmacro

; What follows is at an address that programs know.
.macro entry name, address
    room address
name:
.endmacro

; The code above ends exactly where that entry starts.
.macro runs_into name
    .assert * = name, error, .sprintf("a gap before %s", .string(name))
.endmacro

; The body of a gate into the inner ROM: calls a routine there, and returns with $C100-$CFFF as it
; was. A, X and Y pass both ways. It returns N and Z from A, and the carry clear.
.macro inside routine
    bit IS_INNER_ROM
    php
    sta SHOW_INNER_ROM
    jsr routine
    jmp leave_inner_rom
.endmacro

; The body of a gate out of the inner ROM: does one instruction with the cards' ROMs in view.
; Registers and flags pass both ways.
.macro outside instruction
    sta SHOW_CARD_ROMS
    instruction
    sta SHOW_INNER_ROM
    rts
.endmacro

.macro push_xy
    txa
    pha
    tya
    pha
.endmacro

.macro pull_xy
    pla
    tay
    pla
    tax
.endmacro

; Points X at a byte on the stack, 1 being the last one pushed. The stack may have wrapped round.
.macro find_on_stack depth
    tsx
    .repeat depth
        inx
    .endrepeat
.endmacro

.macro store_word value, cell
    lda #<(value)
    sta cell
    lda #>(value)
    sta cell+1
.endmacro

.macro copy_word from, to
    lda from
    sta to
    lda from+1
    sta to+1
.endmacro

; Shows a text that ends in 0.
.macro say text
    lda #<text
    ldy #>text
    jsr print_text
.endmacro

; Leaves the address of text row A in a pair of cells, its low byte in A and the carry clear:
; TEXT_PAGE + 128 * (row mod 8) + 40 * (row / 8).
.macro locate_row base
    .local @even
    pha
    and #%00111
    lsr
    ora #>TEXT_PAGE
    sta base+1
    pla
    and #%11000                 ; 8 for each third of the screen
    sta base
    bcc @even
    ora #128 / 4
@even:
    asl
    asl
    adc base
    sta base
.endmacro

; Takes the key that is waiting, with its eighth bit, into A.
.macro take_key
    .local @whole
    lda KEYBOARD
    sta KEY_TAKEN
    bit KEY_MODE
    bmi @whole
    and #$7F
@whole:
.endmacro

; Pulls a floppy drive's head back to track 0 from wherever it is, half a track at a time.
; `add_slot` adds 16 times the controller's slot to A. Leaves A = 0.
.macro rewind_head add_slot
    .local @step
    ldy #80
@step:
    tya
    and #3
    asl
    add_slot
    tax
    lda PHASE_ON,x
    lda #50                     ; 7 ms
    jsr WAIT
    cmp PHASE_OFF,x
    dey
    bpl @step
.endmacro

.macro increment_word cell
    .local @done
    inc cell
    bne @done
    inc cell+1
@done:
.endmacro

; Moves FIRST on, and sets the carry if it had reached LAST. The high bytes mostly decide.
.macro step_first
    .local @decided
    lda FIRST+1
    cmp LAST+1
    bne @decided
    lda FIRST
    cmp LAST
@decided:
    increment_word FIRST
.endmacro

NOP_OPCODE = $EA
JMP_OPCODE = $4C

; Fills a card's ROM up to an offset.
.macro pad_to offset, filler
    .res offset - <*, filler
.endmacro
