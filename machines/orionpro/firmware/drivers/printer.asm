; The Centronics port.

; Prints C, unless the printer has a fault. Gives A = 0 for success; else bit 0 is "no paper" and
; bit 1 "error".
print_on_paper:
        call    printer_status
        cp      100b                    ; only busy
        jr      z,print_on_paper
        or      a
        ret     nz
        ld      a,c
        cpl
        out     (PRINTER_DATA),a
        ld      a,PRINTER_STROBE
        out     (PRINTER_LINES),a
        xor     a
        out     (PRINTER_LINES),a
        ret

; The same bits in A, and bit 2 for "busy".
printer_status:
        in      a,(PRINTER_LINES)
        xor     PRINTER_FINE
        rlca
        rlca
        rlca
        and     111b
        ret
