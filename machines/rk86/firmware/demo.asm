        org     0
start:  jp      start
