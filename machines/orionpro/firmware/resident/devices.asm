; The speaker and the mouse.

STEPS_PER_MS    equ     66              ; of sound_step, at the slow clock
OBJECT_BYTES    equ     6

; Sounds DE hertz for BC milliseconds. HL is the phase of half a wave.
sound:  push    bc
        push    de
        push    hl
        in      a,(DISPATCHER)
        push    af
        or      SLOW_CLOCK
        out     (DISPATCHER),a
        ex      de,hl
        add     hl,hl
        ex      de,hl
        ld      hl,0
        jr      sound_test
sound_millisecond:
        ld      a,STEPS_PER_MS
sound_step:
        add     hl,de
        jr      nc,same_level
        out     (SPEAKER),a
same_level:
        dec     a
        jp      nz,sound_step
        dec     bc
sound_test:
        ld      a,b
        or      c
        jr      nz,sound_millisecond
        pop     af
        out     (DISPATCHER),a
        pop     hl
        pop     de
        pop     bc
        ret

read_mouse:
        in      a,(MOUSE_PORT)
        cp      0FFh
        ret

; Looks for the rectangle that holds DE,BC in the list at HL: a count, and for each a word X, a
; byte Y, a word of width and a byte of height. Gives its number in A and its place in HL, or the
; carry.
find_object:
        push    ix
        push    bc
        push    hl
        push    hl
        pop     ix
        inc     ix
        ld      a,b
        or      a
        jr      nz,no_object
        ld      b,(hl)
        inc     b
        jr      count_object
try_object:
        ld      a,c
        sub     (ix+2)
        jr      c,next_object
        cp      (ix+5)
        jr      nc,next_object
        ld      a,e
        sub     (ix+0)
        ld      l,a
        ld      a,d
        sbc     a,(ix+1)
        ld      h,a
        ld      a,l
        sub     (ix+3)
        ld      a,h
        sbc     a,(ix+4)
        jr      c,object_found
next_object:
        rept    OBJECT_BYTES
        inc     ix
        endm
count_object:
        djnz    try_object
no_object:
        pop     hl
        scf
        jr      search_ended
object_found:
        pop     hl
        ld      a,(hl)
        sub     b
        push    ix
        pop     hl
search_ended:
        pop     bc
        pop     ix
        ret
