; BASIC as an ORDOS file: its name, address and length, and then itself in whole blocks of 16 bytes.

        db      "BASIC$  "
        dw      0, done - code, 0, 0
code:   incbin  "orionpro_basic.bin"
        ds      (code - $) & 15
done:
