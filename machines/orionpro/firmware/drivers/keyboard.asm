; Both keyboards; switch 3 says which is fitted. ROM1 and the Orion-128 Monitor both have this.

RK86_MODE       equ     8Ah             ; port A selects a line, port B reads its keys
MS7007_MODE     equ     98h             ; ports B and C select, port A reads

; In the tables, a modifier is MODIFIER and its bit. S marks a sign that Shift turns into its
; partner, which differs in bit 4. The MS7007 has the digits of its top row on Shift.
S               equ     80h
MODIFIER        equ     0C0h
SHIFT_BIT       equ     0
CTRL_BIT        equ     1
RUS_BIT         equ     2
NONE            equ     MODIFIER
SHIFT           equ     MODIFIER + (1 shl SHIFT_BIT)
CTRL            equ     MODIFIER + (1 shl CTRL_BIT)
RUS             equ     MODIFIER + (1 shl RUS_BIT)

; In 256s of scans, which are 30 ms at the fast clock.
FIRST_REPEAT    equ     14
NEXT_REPEAT     equ     2
BLINK_PERIOD    equ     8

CLICK_FLIPS     equ     4

rk86_keys:
        db      HOME, CLEAR, ESC, 0, 1, 2, 3, 4
        db      TAB, LF, CR, DELETE, LEFT, UP, RIGHT, DOWN
        irp     sign, '0', '1', '2', '3', '4', '5', '6', '7', '8', '9', ':', ';', ',', '-', '.', '/'
        db      S + sign
        endm
        db      "@ABCDEFG", "HIJKLMNO", "PQRSTUVW", "XYZ[", 5Ch, "]^ "
        db      NONE, NONE, NONE, NONE, NONE, SHIFT, CTRL, RUS  ; port C

ms7007_keys:
        db      '9', '8', NONE, NONE, SHIFT, '4', '5', '6'
        db      ESC, TAB, CTRL, 0Eh, 0Fh, '+', '-', CR
        db      S + '+', 'J', 'F', 'Q', RUS, '0', '.', ','
        db      0, S + '!', 'C', 'Y', '^', '1', '2', '3'
        db      1, S + '"', 'U', 'W', 'S', '7', HOME, CLEAR
        db      2, S + '#', 'K', 'A', 'M', DELETE, 1Eh, LF
        db      S + '$', 'E', 'P', 'I', ' ', RIGHT, CR, S + '?'
        db      3, S + '%', 'N', 'R', 'T', DOWN, UP, '_'
        db      4, S + '&', 'G', 'O', 'X', S + '>', S + '*', S + '='
        db      S + 27h, '[', 'L', 'B', LEFT, 5Ch, 'H', S + ' '
        db      S + '(', ']', 'D', '@', S + '<', 'V', 'Z', S + ')'

; Looks at every key. Gives in E the table's entry for the last one that is down, or NO_KEY; in D
; the bits of the modifiers; and in C how many keys are down. Changes B and HL.
scan_matrix:
        ld      de,NO_KEY
        ld      c,d
        in      a,(SWITCHES)
        and     RK86_KEYBOARD
        jr      z,scan_ms7007
        ld      a,RK86_MODE
        out     (KEYS_CONTROL),a
        ld      hl,rk86_keys
        ld      b,0FEh
scan_rk86_line:
        ld      a,b
        out     (KEYS_A),a
        in      a,(KEYS_B)
        call    note_keys
        rlc     b
        jr      c,scan_rk86_line
        in      a,(KEYS_C)
        or      1Fh
        jr      note_keys

scan_ms7007:
        ld      a,MS7007_MODE
        out     (KEYS_CONTROL),a
        ld      a,0FFh
        out     (KEYS_C),a
        ld      hl,ms7007_keys
        ld      b,0FEh
scan_b_line:
        ld      a,b
        out     (KEYS_B),a
        in      a,(KEYS_A)
        call    note_keys
        rlc     b
        jr      c,scan_b_line
        ld      a,0FFh
        out     (KEYS_B),a
scan_c_line:
        ld      a,b
        out     (KEYS_C),a
        in      a,(KEYS_A)
        call    note_keys
        rlc     b
        bit     3,b
        jr      nz,scan_c_line
        ret

; Takes in the keys of one line, which are the 0 bits of A, and moves HL past their entries.
note_keys:
        inc     a
        jr      nz,note_some
        ld      a,l
        add     a,8
        ld      l,a
        ret     nc
        inc     h
        ret
note_some:
        dec     a
        scf                             ; this 1 passes through A and ends the loop
        rra
note_key:
        push    af
        jr      c,key_noted
        inc     c
        ld      a,(hl)
        cp      MODIFIER
        jr      c,note_plain
        or      d
        ld      d,a
        jr      key_noted
note_plain:
        ld      e,a
key_noted:
        pop     af
        inc     hl
        srl     a
        jr      nz,note_key
        ret

; Gives in A the code of the key that is down, RUS_KEY or NO_KEY, and in E what tells that key from
; others whatever the modifiers. Changes BC, D and HL.
scan_keys:
        call    scan_matrix
        ld      a,e
        inc     a
        jr      nz,decode_key
        dec     e
        bit     RUS_BIT,d
        ld      a,e
        ret     nz
        inc     e
        ld      a,e
        ld      (LAST_KEY),a
        ret
decode_key:
        ld      a,e
        cp      ' ' + 1
        ret     c
        cp      DELETE
        ret     z
        and     7Fh
        bit     CTRL_BIT,d
        jr      nz,control_key
        cp      '_'
        ret     z
        ld      b,20h                   ; what Shift changes
        cp      '@'
        jr      nc,letter_key
        ld      b,10h
        bit     7,e
        jr      nz,shift_key
        ret
letter_key:
        ld      hl,RUS_MODE
        bit     0,(hl)
        jr      z,shift_key
        xor     b
shift_key:
        bit     SHIFT_BIT,d
        ret     z
        xor     b
        ret
control_key:
        and     1Fh
        ret

; Waits for a key with the cursor blinking, and gives its code in A.
read_key:
        push    bc
        push    de
        push    hl
        call    flip_cursor
        ld      hl,0                    ; counts the scans
await_key:
        call    poll_key
        jr      c,key_came
        inc     l
        jr      nz,await_key
        inc     h
        ld      a,h
        and     BLINK_PERIOD - 1
        push    hl
        call    z,flip_cursor
        pop     hl
        jr      await_key
key_came:
        push    af
        ld      a,h
        and     BLINK_PERIOD
        call    z,flip_cursor
        jr      key_done

; The same with no cursor.
read_menu_key:
        push    bc
        push    de
        push    hl
        ld      l,0
await_menu_key:
        inc     l
        call    poll_key
        jr      nc,await_menu_key
        push    af
key_done:
        pop     af
        pop     hl
        pop     de
        pop     bc
        ret

; One scan of a wait, which L counts. Gives the carry and a code in A for a new or repeating key.
poll_key:
        push    hl
        call    scan_keys
        pop     hl
        ld      b,a
        ld      a,(LAST_KEY)
        cp      e
        jr      nz,new_key
        cp      RUS_KEY
        ret     nc
        ld      a,l
        xor     0FFh
        ret     nz
        ld      a,(REPEAT_DELAY)
        dec     a
        ld      (REPEAT_DELAY),a
        ret     nz
        ld      a,NEXT_REPEAT
        jr      accept_key
new_key:
        ld      a,e
        ld      (LAST_KEY),a
        cp      RUS_KEY
        jr      z,switch_alphabet
        ld      a,FIRST_REPEAT
accept_key:
        ld      (REPEAT_DELAY),a
        ld      a,CLICK_FLIPS
        call    buzz
        ld      a,b
        scf
        ret
switch_alphabet:
        ld      a,(RUS_MODE)
        xor     0FFh
        ld      (RUS_MODE),a
        ret
