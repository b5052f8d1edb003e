; Sound. Programs are tuned to the timing of these routines.

; F81B. A = FF.
beep:   ld      a, 0FFh
        jp      write_byte

; Puts out A, and holds it for HL turns of 51 cycles. Returns when DE has counted down.
hold    macro
        local   turn
        output  SYSTEM
        ld      b, h
        ld      c, l
turn:   dec     de
        ld      a, d
        or      e
        ret     z
        nop
        nop
        dec     bc
        ld      a, b
        or      c
        jp      nz, turn
        endm

; F81E. A square wave with a period of 102 L + 64 cycles, for 256 D + 255 turns. A, DE and H = 0,
; BC = the turns that were left of the last half wave, flags zero and parity.
play_tone:
        ld      e, 0FFh
        xor     a
        ld      h, a
tone_cycle:
        dec     a                       ; all ones
        hold
        ld      a, 0FFh - SPEAKER
        hold
        jp      tone_cycle
