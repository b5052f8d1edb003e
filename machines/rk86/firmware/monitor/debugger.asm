; Running a program up to a breakpoint, and looking at its registers.

JUMP_OPCODE     equ     0C3h
BREAK_OPCODE    equ     0F7h            ; RST 6, a call of one byte to
BREAK_VECTOR    equ     0030h

; G: runs from HL with the saved registers. DE is the breakpoint, if given.
go:     ld      (GO_JUMP + 1),hl
        ld      a,(HAS_SECOND)
        or      a
        ld      a,JUMP_OPCODE
        ld      (GO_JUMP),a
        jp      z,load_registers
        ld      (BREAK_VECTOR),a
        ld      hl,breakpoint
        ld      (BREAK_VECTOR + 1),hl
        ex      de,hl
        ld      (BREAK_ADDRESS),hl
        ld      a,(hl)
        ld      (BREAK_BYTE),a
        ld      (hl),BREAK_OPCODE
load_registers:
        ld      sp,SAVED_BC
        pop     bc
        pop     de
        pop     hl
        pop     af
        ld      sp,hl
        ld      hl,(SAVED_HL)
        jp      GO_JUMP

; Saves the registers, puts the program's own byte back, and prints where it stopped.
breakpoint:
        ld      (SAVED_HL),hl
        pop     hl
        dec     hl
        ld      (SAVED_PC),hl
        push    af                      ; before the addition changes the carry
        ld      hl,2
        add     hl,sp
        pop     af
        ld      sp,SAVED_AF + 2
        push    af
        push    hl
        push    de
        push    bc
        ld      sp,STACK_TOP
        ld      hl,(BREAK_ADDRESS)
        ld      a,(BREAK_BYTE)
        ld      (hl),a
        ld      hl,(SAVED_PC)
        call    print_address
        jp      warm_start
