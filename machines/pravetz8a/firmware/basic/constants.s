; Numbers in their stored form. Each is named by its distance from `constants`.

.macro number exponent, mantissa
    .byte exponent
    .dbyt .hiword(mantissa), .loword(mantissa)
.endmacro

room GIVAYF

constants:
ONE = <(* - constants)          ; and the powers of ten after it
    number $81, $00000000       ; 1
    number $84, $20000000       ; 10
    number $87, $48000000       ; 100
    number $8A, $7A000000       ; 1000
    number $8E, $1C400000       ; 10000
    number $91, $43500000       ; 100000
    number $94, $74240000       ; 1000000
    number $98, $18968000       ; 10000000
    number $9B, $3EBC2000       ; 100000000
    number $9E, $6E6B2800       ; 1000000000
NEARLY_ONE = <(* - constants)
    number $80, $7FFFFFF8       ; 1 - 2^-29
HALF = <(* - constants)
    number $80, $00000000       ; 0.5
LOG2_OF_E = <(* - constants)
    number $81, $38AA3B29       ; 1.442695041
LOG_OF_2 = <(* - constants)
    number $80, $317217F8       ; 0.6931471806
ONE_OVER_PI = <(* - constants)
    number $7F, $22F9836E       ; 0.3183098862
HALF_PI = <(* - constants)
    number $81, $490FDAA2       ; 1.570796327

; Polynomials that agree with their functions at the Chebyshev points of the range. The highest
; power comes first, and a zero ends each.

; 2^x, for x within 1/2 of 0
EXP_SERIES = <(* - constants)
    number $71, $0052C084       ; 1.529732347e-05
    number $74, $221FFFE4       ; 0.000154614447
    number $77, $2EC3CF57       ; 0.001333350239
    number $7A, $1D950DB9       ; 0.009618056679
    number $7C, $635846C4       ; 0.05550410884
    number $7E, $75FDF023       ; 0.2402265092
    number $80, $317217F8       ; 0.6931471806
    number $81, $00000000       ; 1
    .byte 0

; ln((1 + x) / (1 - x)) / x in powers of x^2, for x up to 0.172
LOG_SERIES = <(* - constants)
    number $7E, $71DCFD09       ; 0.2361945664
    number $7F, $121940BF       ; 0.2853489144
    number $7F, $4CCD4EB8       ; 0.4000038719
    number $80, $2AAAAA6D       ; 0.6666666524
    number $82, $00000000       ; 2
    .byte 0

; sin(pi x) / x in powers of x^2, for x up to 1/2
SIN_SERIES = <(* - constants)
    number $79, $E64DAFA6       ; -0.007028303877
    number $7D, $280A0396       ; 0.08205035022
    number $80, $9968975F       ; -0.5992521865
    number $82, $2335E035       ; 2.550163318
    number $83, $A55DE729       ; -5.167712765
    number $82, $490FDAA2       ; 3.141592654
    .byte 0

; arctan(x) / x in powers of x^2, for x up to 1
ATN_SERIES = <(* - constants)
    number $76, $ADE7B832       ; -0.0006633955169
    number $79, $1B12F52C       ; 0.004732484543
    number $7B, $81AA668B       ; -0.01582832363
    number $7C, $0A8D5CD9       ; 0.03382622022
    number $7C, $DD01AE74       ; -0.05395668169
    number $7D, $1408FF0E       ; 0.07228278408
    number $7D, $B7CA81BD       ; -0.08974171981
    number $7D, $63299F00       ; 0.1109192297
    number $7E, $924428D0       ; -0.1428381326
    number $7E, $4CCC8A6E       ; 0.199999011
    number $7F, $AAAAA9FB       ; -0.3333333129
    number $81, $00000000       ; 0.9999999999
    .byte 0
.assert * - constants <= 256, error, "a byte must reach every constant"
