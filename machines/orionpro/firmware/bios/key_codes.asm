; From keys to codes, in the four encodings. Below, D is KEY_FLAGS and E a key's number.

AS_RK86_BIT     equ     7               ; of KEY_MODE: the MS7007 switches modes as the RK-86 does
KOI7_BIT        equ     1               ; of KEY_MODE: either form of it
SMALL_LETTER    equ     20h
KOI8_SMALL      equ     0C0h
CTRL_AND_SHIFT  equ     (1 shl CTRL_DOWN) + (1 shl SHIFT_DOWN)
ALF_AND_GRAF    equ     (1 shl ALF_DOWN) + (1 shl GRAF_DOWN)

; INKEY. Gives a code in A, or NO_KEY and the carry; and the key's number in E.
peek_key:
        call    list_keys
        ld      a,(KEY_FLAGS)
        ld      d,a
        ld      a,e
        inc     a
        jr      z,only_modifiers
        bit     FIX_DOWN,d
        jp      nz,no_code
        call    code_of_key
        ld      b,a
        bit     CTRL_DOWN,d
        jr      z,code_found
        call    switches_as_rk86
        jr      z,code_found
        ld      a,(KEY_MODE)
        bit     KOI7_BIT,a
        jr      nz,code_found
        ld      hl,(GRAPHICS_KEYS)
        ld      a,b
        cp      l
        jr      nz,not_the_off_key
        cp      h
        jr      z,flip_graphics
        jr      stop_graphics
not_the_off_key:
        cp      h
        jr      z,start_graphics
code_found:
        ld      a,b
        or      a
        ret

only_modifiers:
        ld      a,d
        and     DOWN_BITS
        ld      b,a
        call    switches_as_rk86
        ld      a,b
        jr      nz,rk86_switch
        bit     FIX_DOWN,a
        jr      z,no_code
        bit     SHIFT_DOWN,a
        jr      nz,flip_capitals
        bit     ALF_DOWN,a
        jr      nz,flip_alphabet
        bit     GRAF_DOWN,a
        jr      nz,flip_graphics
        jr      no_code
rk86_switch:
        cp      1 shl FIX_DOWN
        jr      z,flip_alphabet
        cp      1 shl GRAF_DOWN
        jr      z,start_graphics
        cp      1 shl ALF_DOWN
        jr      z,stop_graphics
        cpl
        and     CTRL_AND_SHIFT
        jr      nz,no_code

; Each KOI-7 has only one switch, which both of these flip.
flip_capitals:
        ld      c,1 shl CAPITALS_ON
        jr      flip_either
flip_alphabet:
        ld      c,1 shl RUSSIAN_ON
        bit     GRAPHICS_ON,d
        jr      z,flip_either
        ld      c,0
flip_either:
        ld      a,(KEY_MODE)
        and     ENCODING_BITS
        cp      KOI7_CAPITALS
        jr      c,switch_flags
        ld      c,1 shl RUSSIAN_ON
        jr      z,switch_flags
        ld      c,1 shl CAPITALS_ON
        jr      switch_flags

stop_graphics:
        ld      a,d
        jr      graphics_flag
start_graphics:
        ld      a,d
        cpl
        jr      unless_koi7
flip_graphics:
        ld      a,0FFh
unless_koi7:
        ld      hl,KEY_MODE
        bit     KOI7_BIT,(hl)
        jr      z,graphics_flag
        xor     a
graphics_flag:
        and     1 shl GRAPHICS_ON
        ld      c,a
; Flips the flags in C, says so, and waits until the keys are up.
switch_flags:
        ld      a,d
        push    af
        xor     c
        ld      (KEY_FLAGS),a
        pop     af
        ld      de,(KEY_MODE)
        call    KBSIG
await_release:
        call    list_keys
        ld      a,(KEY_COUNT)
        or      a
        jr      nz,await_release
no_code:
        ld      a,NO_KEY
        ld      e,a
        scf
        ret

; Gives NZ if so.
switches_as_rk86:
        in      a,(SWITCHES)
        and     RK86_KEYBOARD
        ret     nz
        ld      a,(KEY_MODE)
        bit     AS_RK86_BIT,a
        ret

; Gives in A 0 for a key alone, 1 with Ctrl and 2 with Shift. Both together count as neither.
modifier_number:
        ld      a,d
        and     CTRL_AND_SHIFT
        ret     po
        xor     a
        ret

arrow_keys:
        db      KEY_DOWN, KEY_UP, KEY_RIGHT, KEY_LEFT

; Gives the code in A. Keeps DE.
code_of_key:
        ld      hl,arrow_keys
        ld      bc,4
        ld      a,e
        cpir
        jr      nz,plain_key
        call    modifier_number
        add     a,a
        add     a,a
        add     a,c
        ld      hl,ARROW_CODES
code_from_table:
        call    add_to_hl
        ld      a,(hl)
        ret
plain_key:
        ld      hl,ms7007_keys
        call    code_from_table
        cp      MODIFIER
        jr      nc,absent_key
        cp      S
        jr      nc,sign_key
        cp      '@'
        ret     c
        cp      DELETE
        ret     z
        and     1Fh
        bit     CTRL_DOWN,d
        ret     nz
        ld      c,a
        jr      alphabet_key
absent_key:
        xor     a
        ret

sign_key:
        sub     S
        ld      b,a
        in      a,(SWITCHES)            ; the RK-86 has the digits where the MS7007 has the signs
        rrca
        xor     d
        bit     SHIFT_DOWN,a
        ld      a,b
        ret     z
        xor     10h
        ret

; C is the key's place from @ on. B becomes SMALL_LETTER or 0.
alphabet_key:
        ld      a,d                     ; while Alf or Graf is down, its flag counts the other way
        and     ALF_AND_GRAF
        rlca
        rlca
        rlca
        xor     d
        ld      h,a
        ld      a,(KEY_MODE)
        and     ENCODING_BITS
        ld      l,a
        ld      a,d                     ; Shift comes to the bit of CAPITALS_ON
        rept    CAPITALS_ON - SHIFT_DOWN
        rlca
        endm
        ld      b,a
        ld      a,l
        cp      KOI7_CAPITALS
        ld      a,h
        jr      nz,choose_case
        rrca                            ; there Cyrillic has the place of the small letters
        cpl
choose_case:
        xor     b
        cpl
        and     SMALL_LETTER
        ld      b,a
        bit     KOI7_BIT,l
        jr      nz,latin_letter
        bit     GRAPHICS_ON,h
        jr      nz,graphic_sign
        bit     RUSSIAN_ON,h
        jr      nz,russian_letter
latin_letter:
        ld      a,c
        add     a,'@'
        cp      '_'
        ret     z
        or      b
        ret

russian_letter:
        dec     l
        jr      nz,alt_letter
        ld      a,b
        xor     KOI8_SMALL + SMALL_LETTER
        or      c
        ret
alt_letter:
        ld      hl,alphabet_places
        ld      a,c
        call    code_from_table
        add     a,ALT_CAPITALS
        add     a,b
        cp      ALT_FRAMES
        ret     c
        add     a,ALT_FRAME_COUNT
        ret

; KOI-8 has the signs C0-DF at 80, and F0-FF at A0.
graphic_sign:
        ld      a,b
        or      c
        ld      b,l
        ld      hl,graphic_signs
        call    code_from_table
        dec     b
        ret     nz
        cp      0C0h
        ret     c
        sub     0C0h - 80h
        cp      0B0h
        ret     c
        sub     0B0h - 0A0h
        ret

alphabet_places:
        koi_order

; The pieces of frames on the keys @ to _: double lines as capitals, and then single ones.
graphic_signs:
        db      0DBh, 0C7h, 0DCh, 0CBh, 0DEh, 0D2h, 0CCh, 0B0h
        db      0CDh, 0D0h, 0C9h, 0D6h, 0FEh, 0D3h, 0B7h, 0DDh
        db      0D7h, 0C8h, 0B6h, 0BCh, 0BDh, 0BBh, 0FDh, 0B9h
        db      0B2h, 0CEh, 0FBh, 0DFh, 0BAh, 0B1h, 0CAh, 0F0h
        db      0F3h, 0C6h, 0F9h, 0C2h, 0F6h, 0D1h, 0C3h, 0F5h
        db      0C4h, 0CFh, 0DAh, 0D5h, 0FFh, 0D4h, 0B8h, 0F7h
        db      0D8h, 0C0h, 0B5h, 0D9h, 0BEh, 0BFh, 0FCh, 0B4h
        db      0F2h, 0C5h, 0FAh, 0F8h, 0B3h, 0F4h, 0C1h, 0F1h
