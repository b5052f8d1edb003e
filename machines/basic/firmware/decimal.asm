; Numbers from text, and to it.

SHOWN_DIGITS    equ     6
GREATEST_POWER  equ     10              ; of ten, that 24 bits hold exactly
FULL_TOP_BYTE   equ     19h             ; from here on, another digit might not fit in 32 bits

; Takes a sign, as a character or a token. Sets the zero flag for a minus. Keeps BC and DE.
read_sign:
        accept  "-"
        ret     z
        accept  T_MINUS
        ret     z
        accept  "+"
        ld      a, T_PLUS
        call    nz, take_if_next
        or      1
        ret

read_signed:
        call    read_sign
        jp      nz, read_decimal
        call    read_decimal
        jp      negate

; The digits make a whole number in DE and HL, which is then scaled once. No digits are 0.
read_decimal:
        xor     a
        ld      (TENS), a
        ld      (AFTER_POINT), a
        ld      (IS_STRING), a
        ld      (SIGN), a
        ld      d, a
        ld      e, a
        push    de
        call    current
        jp      look_at_digit
next_digit:
        push    hl
        call    advance
look_at_digit:
        pop     hl
        cp      "."
        jp      z, decimal_point
        sub     "0"
        cp      10
        jp      nc, digits_read
        ld      c, a
        ld      b, 1                    ; a digit that is dropped
        ld      a, d
        cp      FULL_TOP_BYTE
        call    c, append_digit
        ld      a, (AFTER_POINT)
        add     a, b
        call    add_to_tens
        jp      next_digit
decimal_point:
        ld      a, (AFTER_POINT)
        cpl
        ld      (AFTER_POINT), a
        or      a
        jp      nz, next_digit
digits_read:
        ld      c, d
        ld      d, e
        ld      e, h
        ld      b, l
        ld      a, EXPONENT_BIAS + 32
        call    normalise_from
        accept  "E"
        call    z, read_exponent
        ld      a, (TENS)

; Multiplies the value by ten to the power of A, which may be negative.
scale:  or      a
        ret     z
        jp      m, scale_down
        call    take_power
        push    af
        call    multiply
        pop     af
        jp      scale
scale_down:
        cpl
        inc     a
        call    take_power
        push    af
        call    divide
        pop     af
        cpl
        inc     a
        jp      scale

; Takes off A as much as the table has, and gives that power's address in HL. Keeps the value.
take_power:
        push    de
        ld      e, a
        cp      GREATEST_POWER
        jp      c, power_chosen
        ld      e, GREATEST_POWER
power_chosen:
        sub     e
        ld      d, 0
        ld      hl, powers_of_ten
        rept    4
        add     hl, de
        endm
        pop     de
        ret

; Keeps the value.
read_exponent:
        push    de
        call    read_sign
        push    af
        call    read_whole
        ld      hl, 99                  ; far beyond any number
        call    compare_words
        jp      c, exponent_limited
        ex      de, hl
exponent_limited:
        pop     af
        call    z, negate_word
        ld      a, l
        pop     de
add_to_tens:                            ; A; changes nothing else
        push    hl
        ld      hl, TENS
        add     a, (hl)
        ld      (hl), a
        pop     hl
        ret

; DE and HL = ten times themselves, and C. B = 0.
append_digit:
        ld      a, c
        call    double_long
        push    de
        push    hl
        call    double_long
        call    double_long
        pop     bc
        call    add_to_long
        pop     bc
        ex      de, hl
        add     hl, bc
        ex      de, hl
        ld      c, a
        ld      b, 0
add_to_long:
        add     hl, bc
        ret     nc
        inc     de
        ret
double_long:
        ex      de, hl
        add     hl, hl
        ex      de, hl
        add     hl, hl
        ret     nc
        inc     e
        ret

; The value = the number of the line at HL, as a string in SPARE_TEXT.
spell_line_number:
        inc     hl
        inc     hl
        ld      e, (hl)
        inc     hl
        ld      d, (hl)
        ex      de, hl
spell_whole:                            ; HL
        call    from_unsigned
        call    spell_number
        inc     bc
        dec     e
        ret

; The value becomes a string in SPARE_TEXT, which starts with a space or a minus.
DIGITS  equ     SPARE_TEXT + 20h
spell_number:
        call    sign_of
        ld      hl, SPARE_TEXT
        ld      (hl), " "
        jp      z, spell_zero
        jp      p, spell_size
        ld      (hl), "-"
        call    negate
spell_size:
        call    six_digits
        ld      de, DIGITS + SHOWN_DIGITS
        ld      b, SHOWN_DIGITS + 1
count_digits:                           ; B = those that are not trailing zeros
        dec     de
        dec     b
        ld      a, (de)
        cp      "0"
        jp      z, count_digits
        ld      a, (TENS)
        ld      c, a
        cp      SHOWN_DIGITS + 1
        jp      nc, spell_with_exponent
        call    lay_out_digits
        jp      number_spelt
spell_with_exponent:
        ld      c, 1
        call    lay_out_digits
        ld      (hl), "E"
        inc     hl
        ld      (hl), "+"
        ld      a, (TENS)
        dec     a
        jp      p, spell_exponent
        ld      (hl), "-"
        cpl
        inc     a
spell_exponent:
        inc     hl
        ld      (hl), "0" - 1
count_tens:
        inc     (hl)
        sub     10
        jp      nc, count_tens
spell_last_digit:                       ; A + 10
        add     a, "0" + 10
        inc     hl
        ld      (hl), a
        inc     hl
number_spelt:
        ld      bc, SPARE_TEXT
        jp      string_ending_at
spell_zero:
        ld      a, -10
        jp      spell_last_digit

; Writes B digits, or C if that is more, with a point after the first C. HL = the end.
lay_out_digits:
        ld      de, DIGITS
        ld      hl, SPARE_TEXT + 1
        ld      a, b
        sub     c
        ld      b, a
        ex      de, hl
        call    copy_bytes
        ex      de, hl
        dec     b
        ret     m
        ld      (hl), "."
        inc     hl
        ld      c, b
        inc     c
        ex      de, hl
        call    copy_bytes
        ex      de, hl
        ret

; Fills DIGITS and TENS so that the value, which is positive, is 0.DIGITS times ten to the TENS.
; The first guess at TENS is never too low: 77 / 256 is nearly the logarithm of 2.
six_digits:
        push    de
        ld      a, b
        ld      de, 77
        call    times_byte
        ld      de, 160 - 38 * 256
        add     hl, de
        pop     de
        ld      a, h
        with    store_number, ARGUMENT
try_tens:                               ; A
        ld      (TENS), a
        with    load_number, ARGUMENT
        ld      hl, ROUNDED_UP
        ld      (hl), 0
        cpl
        add     a, SHOWN_DIGITS + 1
        call    scale
        with    compare_numbers, least_six_digits
        ld      a, (TENS)
        dec     a
        jp      c, try_tens
        ld      a, (ROUNDED_UP)         ; what was rounded up to a half must not be rounded up again
        or      a
        jp      z, round_digits
        dec     e
        inc     e
        jp      z, round_digits
        dec     e
round_digits:
        with    add_number, half
        call    floor_bits
        ld      hl, DIGITS
        call    count_places
        db      0A0h, 86h, 01h          ; 100000
        irp     place, 10000, 1000, 100, 10, 1
        call    count_places
        db      low place, high place, 0
        endm
        ret

; Takes the three bytes after the call off CDE as often as they go, and puts that digit at HL, which
; moves on.
count_places:
        ex      (sp), hl
        ld      b, "0" - 1
        jp      take_place
place_went:
        ld      c, a
        pop     af
        dec     hl
        dec     hl
take_place:
        inc     b
        push    de
        ld      a, e
        sub     (hl)
        ld      e, a
        inc     hl
        ld      a, d
        sbc     a, (hl)
        ld      d, a
        inc     hl
        ld      a, c
        sbc     a, (hl)
        jp      nc, place_went
        pop     de
        inc     hl
        ex      (sp), hl
        ld      (hl), b
        inc     hl
        ret
