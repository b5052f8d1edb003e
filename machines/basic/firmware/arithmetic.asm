; The four operations, between the value and the number at HL. While a result is being worked out, its
; bits are in CDE and eight more in B, and the rest is in SIGN and EXPONENT.

; These two leave HL at the last byte, and keep A and the flags.
load_number:
        ld      e, (hl)
        inc     hl
        ld      d, (hl)
        inc     hl
        ld      c, (hl)
        inc     hl
        ld      b, (hl)
        ret

store_number:
        ld      (hl), e
        inc     hl
        ld      (hl), d
        inc     hl
        ld      (hl), c
        inc     hl
        ld      (hl), b
        ret

; A and the flags = -1, 0 or 1.
sign_of:
        ld      a, b
        or      a
        ret     z
        ld      a, c
        rla
        sbc     a, a
        or      1
        ret

; Changes A.
negate: ld      a, c
        xor     SIGN_BIT
        ld      c, a
        ret

; The zero and carry flags of the value less the number at HL. Keeps the value.
compare_numbers:
        inc     hl
        inc     hl
        inc     hl
        ld      a, (hl)
        dec     hl
        or      a
        jp      z, compare_with_zero
        ld      a, b
        or      a
        ld      a, (hl)
        cpl
        jp      z, less_if_negative
        xor     c
        ld      a, c
        jp      p, less_if_negative     ; the signs differ
        call    compare_sizes
        ret     z
        rra
        xor     c
less_if_negative:                       ; A
        or      1
        rla
        ret
compare_with_zero:
        or      b
        ret     z
        ld      a, c
        jp      less_if_negative

; HL is at the sign's byte.
compare_sizes:
        inc     hl
        ld      a, b
        cp      (hl)
        ret     nz
        dec     hl
        ld      a, c
        cp      (hl)
        ret     nz
        dec     hl
        ld      a, d
        cp      (hl)
        ret     nz
        dec     hl
        ld      a, e
        cp      (hl)
        ret

subtract:
        call    negate
        call    add_number
        jp      negate

add_number:
        push    hl
        inc     hl
        inc     hl
        inc     hl
        ld      a, (hl)
        pop     hl
        or      a
        ret     z
        inc     b
        dec     b
        jp      z, load_number
        sub     b
        jp      nc, add_to_larger
        cpl
        inc     a
        push    hl
        with    store_number, LARGER
        pop     hl
        call    load_number
        ld      hl, LARGER
add_to_larger:                          ; at HL, whose exponent is greater by A
        cp      26
        jp      nc, load_number
        ld      b, a
        push    hl
        inc     hl
        inc     hl
        ld      a, (hl)
        ld      (SIGN), a
        xor     c
        push    af
        ld      a, (hl)
        or      SIGN_BIT
        ld      (LARGER_TOP), a
        inc     hl
        ld      a, (hl)
        ld      (EXPONENT), a
        ld      a, c
        or      SIGN_BIT
        ld      c, a
        ld      a, b
        call    shift_right
        pop     af
        pop     hl
        jp      m, take_from_larger
        ld      a, (hl)
        add     a, e
        ld      e, a
        inc     hl
        ld      a, (hl)
        adc     a, d
        ld      d, a
        ld      a, (LARGER_TOP)
        adc     a, c
        ld      c, a
        jp      nc, round
        call    rotate_right
        ld      hl, EXPONENT
        inc     (hl)
        jp      nz, round
        jp      overflow

take_from_larger:
        xor     a
        sub     b
        ld      b, a
        ld      a, (hl)
        sbc     a, e
        ld      e, a
        inc     hl
        ld      a, (hl)
        sbc     a, d
        ld      d, a
        ld      a, (LARGER_TOP)
        sbc     a, c
        ld      c, a
        jp      nc, normalise
        ld      a, (SIGN)               ; it was the smaller, so the exponents were equal and B is 0
        cpl
        ld      (SIGN), a
        call    negate_bits

; Makes a value of a result whose first bit may be anywhere.
normalise:
        ld      a, (EXPONENT)
normalise_from:                         ; the exponent in A
        inc     c
        dec     c
        jp      m, normalised
        jp      nz, normalise_bits
        ld      c, d
        ld      d, e
        ld      e, b
        ld      b, 0
        sub     8
        jp      c, give_zero
        ld      l, a
        ld      a, c
        or      d
        or      e
        ld      a, l
        jp      nz, normalise_from
give_zero:
        ld      bc, 0
        ld      d, b
        ld      e, c
        ret
normalise_bits:
        ex      de, hl
        ld      e, a
        inc     e
normalise_bit:
        dec     e
        jp      z, give_zero
        ld      a, b
        add     hl, hl
        ld      d, a
        ld      a, c
        rla
        ld      c, a
        ld      a, d
        add     a, a
        ld      b, a
        jp      nc, bit_moved
        inc     l
bit_moved:
        inc     c
        dec     c
        jp      p, normalise_bit
        ld      a, e
        dec     a
        ex      de, hl
normalised:
        ld      (EXPONENT), a

; The same once the first bit is in its place.
round:  ld      a, b
        ld      hl, EXPONENT
        ld      b, (hl)
        or      a
        jp      p, attach_sign
        ld      (ROUNDED_UP), a
        call    increment_bits
        jp      nz, attach_sign
        inc     b
        jp      z, overflow
attach_sign:
        ld      a, (SIGN)
        xor     c
        and     SIGN_BIT
        xor     c
        ld      c, a
        ret

; CDE = -CDE. Changes A.
negate_bits:
        ld      a, c
        cpl
        ld      c, a
        ld      a, d
        cpl
        ld      d, a
        ld      a, e
        cpl
        ld      e, a
increment_bits:                         ; sets the zero flag if CDE becomes 0
        inc     e
        ret     nz
        inc     d
        ret     nz
        inc     c
        ret

; Shifts CDE right by A bits, into B. Changes A and L.
shift_right:
        ld      b, 0
shift_bytes:
        cp      8
        jp      c, shift_bits
        ld      b, e
        ld      e, d
        ld      d, c
        ld      c, 0
        sub     8
        jp      shift_bytes
shift_bits:
        ld      l, a
        inc     l
shift_bit:
        dec     l
        ret     z
        or      a
        call    rotate_right
        jp      shift_bit

; The carry goes into C, and so on down to B. Changes A.
rotate_right:
        irp     register, c, d, e, b
        ld      a, register
        rra
        ld      register, a
        endm
        ret

; For a product or a quotient: sets SIGN, and the first bit of C. A = the exponent at HL, and HL moves
; to the byte before that.
combine_signs:
        inc     hl
        inc     hl
        ld      a, (hl)
        xor     c
        ld      (SIGN), a
        ld      a, c
        or      SIGN_BIT
        ld      c, a
        inc     hl
        ld      a, (hl)
        dec     hl
        or      a
        ret

; EXPONENT = the nine bits of the carry and A, less the bias. Sets the carry if it is too small.
unbias: jp      c, unbias_large
        sub     EXPONENT_BIAS
        ld      (EXPONENT), a
        ret
unbias_large:
        add     a, 256 - EXPONENT_BIAS
        ld      (EXPONENT), a
        ret     nc
        jp      overflow

; All 48 bits of the product are summed from five parts of 16 bits by 8.
multiply:
        inc     b
        dec     b
        ret     z
        call    combine_signs
        jp      z, give_zero
        add     a, b
        call    unbias
        jp      c, give_zero
        ld      a, (hl)
        or      SIGN_BIT
        ld      b, a
        push    bc                      ; the top bytes: B is the other number's
        dec     hl
        ld      c, (hl)
        push    bc                      ; its top two
        dec     hl
        ld      a, (hl)
        ld      hl, 0
        ld      (PRODUCT), hl
        ld      (PRODUCT + 2), hl
        ld      (PRODUCT + 4), hl
        push    af
        ld      h, a
        ld      a, d
        or      e
        jp      z, multiply_top
        ld      a, h
        push    bc
        ld      bc, PRODUCT
        call    add_part
        pop     hl
        push    hl
        ld      a, l
        ld      bc, PRODUCT + 1
        call    add_part
        pop     af
        ld      bc, PRODUCT + 2
        call    add_part
multiply_top:
        pop     af
        pop     hl
        ex      (sp), hl
        push    hl
        ld      e, l
        ld      d, 0
        ld      bc, PRODUCT + 2
        call    add_part
        pop     hl
        ld      a, l
        pop     de
        ld      bc, PRODUCT + 3
        call    add_part
        ld      hl, (PRODUCT + 2)
        ld      b, l
        ld      e, h
        ld      hl, (PRODUCT + 4)
        ld      d, l
        ld      c, h
        jp      normalise

; Adds A times DE to the bytes from BC on. Keeps DE.
add_part:
        or      a
        ret     z
        call    times_byte
        push    af
        ld      a, (bc)
        add     a, l
        ld      (bc), a
        inc     bc
        ld      a, (bc)
        adc     a, h
        ld      (bc), a
        pop     hl
        ld      a, h
        ld      h, b
        ld      l, c
        inc     hl
        adc     a, (hl)
        ld      (hl), a
        ret     nc
carry_on:
        inc     hl
        inc     (hl)
        jp      z, carry_on
        ret

; A and HL = A times DE. The product's top byte moves into A as the factor moves out. Keeps BC and DE.
times_byte:
        ld      hl, 0
        rept    8
        add     hl, hl
        adc     a, a
        jp      nc, $ + 6
        add     hl, de
        adc     a, 0
        endm
        ret

; Long division, with the remainder in B and HL and the negated divisor in CDE.
divide: call    combine_signs
        jp      z, division_by_zero
        inc     b
        dec     b
        jp      z, give_zero
        cpl
        inc     a
        scf
        adc     a, b
        call    unbias
        jp      c, give_zero
        ld      b, c
        push    de
        ld      a, (hl)
        or      SIGN_BIT
        ld      c, a
        dec     hl
        ld      d, (hl)
        dec     hl
        ld      e, (hl)
        call    negate_bits
        pop     hl
        ld      a, 1
        ld      (QUOTIENT), a
        call    try_divisor
        push    af
        call    quotient_byte
        push    af
        call    quotient_byte
        push    af
        ld      a, 40h                  ; two more bits: one may be the first, and one rounds
        call    quotient_bits
        rrca
        rrca
        ld      b, a
        pop     af
        ld      e, a
        pop     af
        ld      d, a
        pop     af
        ld      c, a
        jp      normalise

; A = more bits of the quotient: as many as push the 1 out of A.
quotient_byte:
        ld      a, 1
quotient_bits:
        ld      (QUOTIENT), a
        add     hl, hl
        ld      a, b
        rla
        ld      b, a
        jp      c, divisor_must_fit
try_divisor:
        push    hl
        add     hl, de
        ld      a, b
        adc     a, c
        jp      c, divisor_fits
        pop     hl
        jp      note_quotient_bit
divisor_must_fit:
        push    hl
        add     hl, de
        adc     a, c
divisor_fits:
        ld      b, a
        pop     af
        scf
note_quotient_bit:
        ld      a, (QUOTIENT)
        rla
        jp      nc, quotient_bits
        ret

; Whole numbers.

; CDE = the size of the greatest whole number that is not above the value, and SIGN = its sign.
floor_bits:
        ld      a, c
        ld      (SIGN), a
        ld      a, b
        or      a
        jp      z, give_zero
        ld      a, WHOLE_EXPONENT
        sub     b
        jp      c, bad_argument
        ld      l, a
        ld      a, c
        xor     SIGN_BIT
        jp      p, floor_negative
        ld      c, a
        ld      a, l
        jp      shift_right
floor_negative:                         ; rounds up: one off, shift, one on
        ld      a, d
        or      e
        dec     de
        jp      nz, one_taken
        dec     c
one_taken:
        ld      a, l
        call    shift_right
        jp      increment_bits

fn_int: call    number_in_brackets
floor:  ld      a, b
        cp      WHOLE_EXPONENT
        ret     nc
        call    floor_bits
from_bits:                              ; CDE and SIGN
        ld      b, 0
        ld      a, WHOLE_EXPONENT
        jp      normalise_from

; CDE = the value as a whole number, in two's complement.
to_word:
        call    floor_bits
        ld      a, (SIGN)
        or      a
        ret     p
        jp      negate_bits

; These make a value of A or HL.
from_signed_byte:
        ld      l, a
        rla
        sbc     a, a
        ld      h, a
from_signed:
        ld      a, h
        or      a
        jp      p, from_unsigned
        call    negate_word
        ld      a, SIGN_BIT
        jp      from_size
from_byte:
        ld      l, a
        ld      h, 0
from_unsigned:
        xor     a
from_size:
        ld      (SIGN), a
        ex      de, hl
        xor     a
        ld      (IS_STRING), a
        ld      c, a
        jp      from_bits
