; Which keys are down. A key's number is 8 times its line on the MS7007, and its bit.

KEY_SHIFT       equ     04h
KEY_CTRL        equ     0Ah
KEY_GRAF        equ     0Bh
KEY_ALF         equ     0Ch
KEY_FIX         equ     14h
KEY_ESC         equ     08h
KEY_RETURN      equ     36h
KEY_LEFT        equ     4Ch
KEY_RIGHT       equ     35h
KEY_UP          equ     3Eh
KEY_DOWN        equ     3Dh

; The bits of KEY_FLAGS: five for keys that are down, and three that stay.
CTRL_DOWN       equ     0
SHIFT_DOWN      equ     1
FIX_DOWN        equ     2
ALF_DOWN        equ     3
GRAF_DOWN       equ     4
CAPITALS_ON     equ     5
RUSSIAN_ON      equ     6
GRAPHICS_ON     equ     7
DOWN_BITS       equ     1Fh

modifier_keys:                          ; in the order of their bits
        db      KEY_CTRL, KEY_SHIFT, KEY_FIX, KEY_ALF, KEY_GRAF
MODIFIER_COUNT  equ     $ - modifier_keys

; The number of each key of the RK-86 keyboard, line by line.
rk86_numbers:
        db      26h, 27h, 08h, 18h, 20h, 28h, 38h, 40h
        db      09h, 2Fh, 36h, 2Dh, 4Ch, 3Eh, 35h, 3Dh
        db      4Fh, 19h, 21h, 29h, 30h, 39h, 41h, 48h
        db      50h, 57h, 46h, 10h, 54h, 47h, 45h, 37h
        db      53h, 2Bh, 4Bh, 1Ah, 52h, 31h, 12h, 42h
        db      4Eh, 33h, 11h, 2Ah, 4Ah, 2Ch, 3Ah, 43h
        db      32h, 13h, 3Bh, 24h, 3Ch, 22h, 55h, 23h
        db      44h, 1Bh, 56h, 49h, 4Dh, 51h, 1Ch, 34h
        db      KEY_SHIFT, KEY_CTRL, KEY_FIX

; Fills MATRIX.
read_matrix:
        ld      hl,MATRIX
        in      a,(SWITCHES)
        and     RK86_KEYBOARD
        jr      nz,read_rk86
        ld      a,MS7007_MODE
        out     (KEYS_CONTROL),a
        ld      de,0FFFEh               ; ports C and B
        ld      b,MATRIX_LINES
read_ms7007_line:
        ld      a,e
        out     (KEYS_B),a
        ld      a,d
        out     (KEYS_C),a
        in      a,(KEYS_A)
        cpl
        ld      (hl),a
        inc     hl
        scf
        rl      e
        rl      d
        djnz    read_ms7007_line
        ret

read_rk86:
        ld      b,MATRIX_LINES
clear_matrix:
        ld      (hl),0
        inc     hl
        djnz    clear_matrix
        ld      a,RK86_MODE
        out     (KEYS_CONTROL),a
        ld      de,rk86_numbers
        ld      c,0FEh
read_rk86_line:
        ld      a,c
        out     (KEYS_A),a
        in      a,(KEYS_B)
        call    enter_rk86_keys
        rlc     c
        jr      c,read_rk86_line
        in      a,(KEYS_C)
        or      1Fh
        rlca                            ; the three modifiers come to bits 0 to 2
        rlca
        rlca
; Enters the keys that are the 0 bits of A, and moves DE past their numbers.
enter_rk86_keys:
        ld      hl,8
        add     hl,de
        push    hl
        cpl
enter_rk86_key:
        srl     a
        push    af
        jr      nc,rk86_key_entered
        ld      a,(de)
        call    locate_key
        or      (hl)
        ld      (hl),a
rk86_key_entered:
        inc     de
        pop     af
        jr      nz,enter_rk86_key
        pop     de
        ret

; Gives the line of key A in HL, and its bit in A. Keeps BC and DE.
locate_key:
        push    bc
        ld      c,a
        and     7
        ld      b,a
        inc     b
        ld      a,80h
find_key_bit:
        rlca
        djnz    find_key_bit
        srl     c
        srl     c
        srl     c
        ld      hl,MATRIX
        add     hl,bc
        pop     bc
        ret

; Gives in A a bit for each of the B keys at DE that is down, the first in bit 0. Moves DE on.
gather_keys:
        ld      c,0
        push    bc
gather_key:
        ld      a,(de)
        inc     de
        call    locate_key
        and     (hl)
        add     a,0FFh
        rr      c
        djnz    gather_key
        ld      a,c
        pop     bc
align_keys:
        rlca
        djnz    align_keys
        ret

; Fills KEY_LIST and brings KEY_FLAGS up to date. Gives in E the last key that is no modifier, or
; NO_KEY.
list_keys:
        call    read_matrix
        ld      de,modifier_keys
        ld      b,MODIFIER_COUNT
        call    gather_keys
        ld      hl,KEY_FLAGS
        xor     (hl)
        and     DOWN_BITS
        xor     (hl)
        ld      (hl),a
        xor     a
        ld      (KEY_COUNT),a
        ld      de,NO_KEY               ; D is the number of a line's first key
        ld      hl,MATRIX
list_line:
        ld      a,(hl)
        ld      c,d
list_bit:
        srl     a
        call    c,list_key
        inc     c
        or      a
        jr      nz,list_bit
        inc     hl
        ld      a,d
        add     a,8
        ld      d,a
        cp      8 * MATRIX_LINES
        jr      c,list_line
        ret

; Adds key C to the list. Keeps A, C, D and HL.
list_key:
        push    af
        push    hl
        ld      hl,KEY_COUNT
        ld      a,(hl)
        cp      MOST_KEYS
        jr      nc,key_listed
        inc     (hl)
        ld      a,(hl)
        call    add_to_hl
        ld      (hl),c
        ld      hl,modifier_keys
        ld      b,MODIFIER_COUNT
        ld      a,c
try_modifier:
        cp      (hl)
        jr      z,key_listed
        inc     hl
        djnz    try_modifier
        ld      e,c
key_listed:
        pop     hl
        pop     af
        ret

add_to_hl:
        add     a,l
        ld      l,a
        ret     nc
        inc     h
        ret

; NUMKEY.
number_keys:
        call    list_keys
; Gives the caller the list in HL, its length in A and its last key in C.
give_key_list:
        ld      hl,KEY_LIST
        give    CALLER_L, h, l
        ld      (ix+CALLER_C),NO_KEY
        dec     hl
        ld      a,(hl)                  ; KEY_COUNT
        or      a
        ret     z
        push    af
        call    add_to_hl
        ld      a,(hl)
        ld      (ix+CALLER_C),a
        pop     af
        ret

; KBSTAT.
test_keys:
        call    list_keys
        ld      a,e
        inc     a
        ret     z
        or      0FFh
        ret

; INFAST.
peek_arrows:
        call    read_matrix
        ld      de,fast_keys
        ld      b,8
        call    gather_keys
        bit     ALF_DOWN,a              ; Alf counts as Shift
        jr      z,arrows_read
        set     SHIFT_DOWN,a
arrows_read:
        and     0FFh - (1 shl ALF_DOWN)
        ret
fast_keys:
        db      KEY_CTRL, KEY_SHIFT, KEY_FIX, KEY_ALF, KEY_LEFT, KEY_UP, KEY_RIGHT, KEY_DOWN
