        org     2000h
start:  jr      start
        ds      4000h - $, 0FFh
