; Counts the presses of the space bar, for the Radio-86RK. Any other key starts again from 0.
start:  lxi  h,title
        call PUTS
        lda  score
        call PUTHEX
        call GETC
        cpi  ' '
        jnz  reset
        mvi  b,5
        call award
        jmp  start

reset:  xra  a
        sta  score
        jmp  start

; Adds B points to the score, which has two decimal digits and stops at 99.
award:  lda  score
        add  b
        daa
        jnc  .fits
        mvi  a,99h
.fits:  sta  score
        ret

title:  db   13,10,'Очки: ',0
score:  db   0
