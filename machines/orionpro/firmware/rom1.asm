        org     0
reset:  jr      reset
        ds      2000h - $, 0FFh
