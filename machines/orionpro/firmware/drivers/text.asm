; Text and numbers. All of it goes through PRINT_HOOK, which the including file defines.

; Prints the text at HL, up to a 0, and leaves HL at the 0.
print_text:
        ld      a,(hl)
        or      a
        ret     z
        call    print_a
        inc     hl
        jr      print_text

; Prints A as two hex digits.
print_byte:
        push    af
        rept    4
        rrca
        endm
        call    print_digit
        pop     af
print_digit:
        and     0Fh
        add     a,'0'
        cp      '9' + 1
        jr      c,print_a
        add     a,'A' - '9' - 1
print_a:
        push    bc
        ld      c,a
        call    PRINT_HOOK
        pop     bc
        ret
