; Memory, and small things that the other files share.

; E11F. Copies BC bytes from DE to HL. DE and HL move on; A and BC = 0, flags zero and parity.
copy:   ld      a, (de)
        inc     de
        ld      (hl), a
        inc     hl
        dec     bc
        ld      a, b
        or      c
        jp      nz, copy
        ret

; E12A. Fills BC bytes from HL on with E. HL moves on; A and BC = 0, flags zero and parity.
fill:   ld      (hl), e
        inc     hl
        dec     bc
        ld      a, b
        or      c
        jp      nz, fill
        ret

; Waits BC turns of 24 cycles. Changes A and BC.
delay:  dec     bc
        ld      a, b
        or      c
        jp      nz, delay
        ret

; E425. Compares HL with DE. A = the difference of the high bytes, or if that is 0, of the low ones.
compare:
        ld      a, h
        sub     d
        ret     nz
        ld      a, l
        sub     e
        ret

; F815. Prints the sum of the bytes from HL to DE, and a new line. Its third byte shows only if it
; is not zero. HL = the sum, BC = LF; A and the flags are as after PRINT.
print_checksum:
        ld      bc, 0
        xor     a
        push    af
add_byte:
        ld      a, c
        add     a, (hl)
        ld      c, a
        ld      a, b
        adc     a, 0
        ld      b, a
        jp      nc, byte_added
        pop     af
        inc     a
        push    af
byte_added:
        call    compare
        inc     hl
        jp      c, add_byte
        ld      h, b
        ld      l, c
        ld      b, 0
        pop     af
        or      a
        call    nz, print_byte
        call    print_word
        jp      print_new_line

swap_halves:
        rrca
        rrca
        rrca
        rrca
        ret

; Changes A.
add_to_hl:
        add     a, l
        ld      l, a
        ret     nc
        inc     h
        ret
