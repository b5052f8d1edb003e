; The functions of numbers. Each brings its argument into a short range, and sums a series there.

fn_sgn: call    number_in_brackets
        call    sign_of
        jp      from_signed_byte

fn_abs: call    number_in_brackets
absolute:
        ld      a, c
        and     0FFh - SIGN_BIT
        ld      c, a
        ret

; Halving the exponent and the bits together is within 7 per cent. Three of Heron's steps follow.
fn_sqr: call    number_in_brackets
        call    sign_of
        ret     z
        jp      m, bad_argument
        with    store_number, ARGUMENT
        ld      a, c
        add     a, a
        ld      c, a
        ld      a, b
        add     a, EXPONENT_BIAS + 1
        rra
        ld      b, a
        ld      a, c
        rra
        or      a
        rra
        ld      c, a
        call    improve_root
        call    improve_root
improve_root:
        with    store_number, OPERAND
        with    load_number, ARGUMENT
        with    divide, OPERAND
        with    add_number, OPERAND
        dec     b
        ret

; The value times the polynomial at HL of its square.
odd_series:
        push_value
        push    hl
        with    store_number, ARGUMENT
        with    multiply, ARGUMENT
        pop     hl
        call    series
        with    store_number, ARGUMENT
        pop_value
        ld      hl, ARGUMENT
        jp      multiply

; The polynomial at HL of the value.
series: push    hl
        with    store_number, ARGUMENT
        pop     hl
        ld      a, (hl)
        inc     hl
        call    load_number
next_term:
        push    af
        inc     hl
        push    hl
        with    multiply, ARGUMENT
        pop     hl
        call    add_and_pass
        dec     hl
        pop     af
        dec     a
        jp      nz, next_term
        ret

; Adds the number at HL, and moves HL past it.
add_and_pass:
        push    hl
        call    add_number
        pop     hl
        inc     hl
        inc     hl
        inc     hl
        inc     hl
        ret

; Notes the value in ARGUMENT, and divides it by the period at HL.
count_periods:
        push    hl
        with    store_number, ARGUMENT
        pop     hl
        jp      multiply

nearest_whole:
        with    add_number, half
        jp      floor

; The value = ARGUMENT less the value times the period at HL. PERIODS = the value as it was.
take_periods:
        push    hl
        with    store_number, PERIODS
        pop     hl
        call    take_period_part
take_period_part:
        ld      de, 4
        add     hl, de
        push    hl
        call    load_number
        with    multiply, PERIODS
        with    add_number, ARGUMENT
        with    store_number, ARGUMENT
        pop     hl
        ret

; The value to the power of the number at HL, which is OPERAND. A small whole power is multiplied out,
; so that it is exact if it can be.
raise:  with    store_number, POWER_BASE
        with    load_number, OPERAND
        call    sign_of
        ld      hl, one
        jp      z, load_number
        ld      a, (POWER_BASE + 3)
        or      a
        jp      z, give_zero
        call    floor
        with    compare_numbers, OPERAND
        jp      nz, raise_by_logarithm
        ld      a, b
        cp      EXPONENT_BIAS + 9
        jp      nc, raise_to_whole
        call    sign_of
        jp      m, raise_to_whole
        call    to_byte
        scf
find_first_bit:                         ; a 1 follows the bits of the power, and marks their end
        adc     a, a
        jp      nc, find_first_bit
        with    load_number, POWER_BASE
square_power:
        add     a, a
        ret     z
        push    af
        with    store_number, ARGUMENT
        with    multiply, ARGUMENT
        pop     af
        push    af
        ld      hl, POWER_BASE
        call    c, multiply
        pop     af
        jp      square_power
raise_to_whole:
        call    to_word
        ld      a, e
        rrca
        ld      hl, POWER_BASE + 2
        and     (hl)
        push    af
        with    load_number, POWER_BASE
        call    absolute
        call    power_of_positive
        pop     af
        ret     p
        jp      negate
raise_by_logarithm:
        with    load_number, POWER_BASE
power_of_positive:
        call    logarithm
        with    multiply, OPERAND
        jp      exponential

fn_exp: call    number_in_brackets
exponential:
        ld      a, b
        cp      EXPONENT_BIAS + 8
        jp      nc, out_of_range
        with    count_periods, period_ln_2
        call    nearest_whole
        with    take_periods, period_ln_2
        with    series, exp_series
        push_value
        with    load_number, PERIODS
        call    to_word
        ex      de, hl
        pop_value
        ld      a, l
        add     a, b
        ld      b, a
        ld      a, h
        adc     a, 0
        ret     z
        ld      c, a
out_of_range:                           ; too small if C is negative
        ld      a, c
        or      a
        jp      m, give_zero
        jp      overflow

; With m between the roots of a half and of 2, ln m is a series in (m - 1) / (m + 1).
ROOT_HALF_TOP   equ     35h
fn_log: call    number_in_brackets
logarithm:
        call    sign_of
        dec     a
        jp      nz, bad_argument
        ld      a, c
        cp      ROOT_HALF_TOP
        ld      a, EXPONENT_BIAS
        adc     a, 0
        ld      l, a
        ld      a, b
        sub     l
        ld      b, l
        push    af
        push_value
        with    add_number, one
        with    store_number, PERIODS
        pop_value
        with    add_number, minus_one
        with    divide, PERIODS
        with    odd_series, log_series
        with    store_number, PERIODS
        pop     af
        call    from_signed_byte
        with    multiply, ln_2
        ld      hl, PERIODS
        jp      add_number

; cos x is the sine of x's distance from an odd multiple of pi / 2.
fn_cos: call    number_in_brackets
cosine: with    count_periods, period_pi
        call    floor
        call    parity
        cpl
        push    af
        with    add_number, half
        jp      sine_of_rest

fn_sin: call    number_in_brackets
sine:   with    count_periods, period_pi
        call    nearest_whole
        call    parity
        push    af
sine_of_rest:
        with    take_periods, period_pi
        ld      a, b
        cp      EXPONENT_BIAS + 2       ; the argument was too large to have a place in its period
        call    nc, give_zero
        with    odd_series, sine_series
        pop     af
        rra
        ret     nc
        jp      negate

; Bit 0 of A = that of the value, which is whole. Keeps the value.
parity: ld      a, WHOLE_EXPONENT
        cp      b
        ret     c
        push_value
        call    floor_bits
        ld      a, e
        pop_value
        ret

fn_tan: call    number_in_brackets
        push_value
        call    cosine
        with    store_number, OPERAND
        pop_value
        call    sine
        ld      hl, OPERAND
        jp      divide

fn_atn: call    number_in_brackets
        ld      a, b
        cp      EXPONENT_BIAS + 1
        ld      hl, arctangent_series
        jp      c, odd_series
        ld      a, c
        push    af
        call    absolute
        call    reciprocal
        with    odd_series, arctangent_series
        with    subtract, half_pi
        pop     af
        or      a
        ret     m
        jp      negate

reciprocal:
        with    store_number, ARGUMENT
        with    load_number, one
        ld      hl, ARGUMENT
        jp      divide

; RND(0) repeats the last number, and a negative argument starts a sequence of its own.
; The generator multiplies with a carry. SEED is its word, its carry, and a byte of the word before.
RANDOM_FACTOR   equ     224             ; gives a period of 7340031 steps
fn_rnd: call    number_in_brackets
        call    sign_of
        jp      z, last_random
        call    m, seed_random
        call    stir
        ld      a, h
        ld      (SEED + 3), a
        call    stir
last_random:
        with    load_number, SEED
        ld      c, d
        ld      d, e
        ld      e, b
        xor     a
        ld      b, a
        ld      (SIGN), a
        ld      a, EXPONENT_BIAS
        jp      normalise_from

seed_random:
        ld      a, d
        xor     c
        ld      d, a
        ld      a, e
        xor     b
        ld      e, a
        ld      c, 1                    ; a carry with which no word stands still
        with    store_number, SEED
        call    stir
stir:   ld      hl, (SEED)
        ex      de, hl
        ld      a, RANDOM_FACTOR
        call    times_byte
        ex      de, hl
        ld      hl, (SEED + 2)
        ld      h, 0
        add     hl, de
        adc     a, 0
        ld      (SEED), hl
        ld      (SEED + 2), a
        ret
