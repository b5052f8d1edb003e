; Numbers that the arithmetic needs.

number  macro   exponent, top, rest
        dw      rest
        db      top, exponent
        endm

zero:   db      0, 0, 0, 0
half:
        number  080h, 000h, 00000h       ; 0.5
minus_one:
        number  081h, 080h, 00000h       ; -1
powers_of_ten:
one:
        number  081h, 000h, 00000h       ; 1
ten:
        number  084h, 020h, 00000h       ; 10
        number  087h, 048h, 00000h       ; 100
        number  08Ah, 07Ah, 00000h       ; 1000
        number  08Eh, 01Ch, 04000h       ; 10000
        number  091h, 043h, 05000h       ; 100000
        number  094h, 074h, 02400h       ; 1000000
        number  098h, 018h, 09680h       ; 10000000
        number  09Bh, 03Eh, 0BC20h       ; 100000000
        number  09Eh, 06Eh, 06B28h       ; 1e+09
        number  0A2h, 015h, 002F9h       ; 1e+10
least_six_digits:
        number  091h, 043h, 04FFAh       ; 99999.95, which rounds to 100000
half_pi:
        number  081h, 049h, 00FDBh       ; pi / 2
eighths_in_radian:
        number  081h, 022h, 0F983h       ; 4 / pi
ln_2:
        number  080h, 031h, 07218h       ; ln 2

; A period is its reciprocal, and its negative in two parts. The first has few bits, so that its
; multiples are exact.
period_ln_2:
        number  081h, 038h, 0AA3Bh       ; 1 / ln 2
        number  080h, 0B1h, 08000h       ; -355 / 512
        number  074h, 05Eh, 08083h       ; 0.00021219444
period_pi:
        number  07Fh, 022h, 0F983h       ; 1 / pi
        number  082h, 0C9h, 00000h       ; -201 / 64
        number  076h, 0FDh, 0AA22h       ; -0.00096765359

; A polynomial is its degree, and its coefficients from the highest.
exp_series:
        db      7
        number  074h, 050h, 00D01h       ; 1 / 7!
        number  077h, 036h, 00B61h       ; 1 / 6!
        number  07Ah, 008h, 08889h       ; 1 / 5!
        number  07Ch, 02Ah, 0AAABh       ; 1 / 4!
        number  07Eh, 02Ah, 0AAABh       ; 1 / 3!
        number  080h, 000h, 00000h       ; 1 / 2!
        number  081h, 000h, 00000h       ; 1 / 1!
        number  081h, 000h, 00000h       ; 1 / 0!
sine_series:
        db      6
        number  060h, 030h, 09231h       ; 1 / 13!
        number  067h, 0D7h, 0322Bh       ; -1 / 11!
        number  06Eh, 038h, 0EF1Dh       ; 1 / 9!
        number  074h, 0D0h, 00D01h       ; -1 / 7!
        number  07Ah, 008h, 08889h       ; 1 / 5!
        number  07Eh, 0AAh, 0AAABh       ; -1 / 3!
        number  081h, 000h, 00000h       ; 1 / 1!
log_series:
        db      4
        number  07Eh, 063h, 08E39h       ; 2 / 9
        number  07Fh, 012h, 04925h       ; 2 / 7
        number  07Fh, 04Ch, 0CCCDh       ; 2 / 5
        number  080h, 02Ah, 0AAABh       ; 2 / 3
        number  082h, 000h, 00000h       ; 2 / 1
; Meets ATN(x) / x at the nine Chebyshev points of x squared in 0 to 1.
arctangent_series:
        db      8
        number  078h, 035h, 04A89h       ; 0.0027662835
        number  07Bh, 080h, 0DED2h       ; -0.0157312491
        number  07Ch, 02Ch, 09880h       ; 0.0421376236
        number  07Dh, 098h, 0B765h       ; -0.0745685483
        number  07Dh, 059h, 076D8h       ; 0.106183706
        number  07Eh, 091h, 062ADh       ; -0.141977978
        number  07Eh, 04Ch, 0B77Eh       ; 0.19991872
        number  07Fh, 0AAh, 0AA47h       ; -0.333330367
        number  081h, 000h, 00000h       ; 0.999999982
