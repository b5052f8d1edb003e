; The demo as an .rk file, which is the block that the Monitor's O command puts on tape.
; Addresses and the checksum go high byte first.

        include "rk86_demo_sum.inc"

        db      0, 0                    ; first address
        db      high (trailer - code - 1), low (trailer - code - 1)
code:   incbin  "rk86_demo_code.bin"
trailer:
        db      0, 0, 0E6h              ; the sync byte again
        db      high CHECKSUM, low CHECKSUM
