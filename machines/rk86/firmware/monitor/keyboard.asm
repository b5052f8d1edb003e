; The keyboard. There is no timer, so time is counted in scans, and a scan that finds a key takes
; about a millisecond and a half.

SETTLE_STEPS    equ     55              ; of delay, for the contacts
DEBOUNCE_SCANS  equ     21
FIRST_REPEAT    equ     224
NEXT_REPEAT     equ     64
CLICK           equ     80 * 256 + 3    ; for `tone`

; Gives Z if the user wants to break off.
break_pressed:
        call    scan_keys
        cp      BREAK
        ret

; Waits for a key, and gives its code in A.
        pin     0FE63h
read_key:
        call    key_status
        jp      z,read_key
        xor     a
        ld      (KEY_READY),a
        ld      a,(LAST_KEY)
        ret

; Gives A = FF and NZ if a key waits for read_key, or A = 0 and Z. Serves RUS/LAT and auto-repeat.
key_status:
        ld      a,(KEY_READY)
        or      a
        ret     nz
        push    hl
        call    scan_keys
        ld      hl,LAST_KEY
        cp      (hl)
        ld      (hl),a
        inc     hl                      ; KEY_TIMER
        jp      z,same_key
        ld      (hl),DEBOUNCE_SCANS
        inc     hl                      ; KEY_IS_NEW
        ld      (hl),1
no_key: ld      a,1                     ; games count these calls to keep time
        call    delay
        pop     hl
        xor     a
        ret
same_key:
        dec     (hl)
        jp      nz,no_key
        cp      RUS_KEY
        jp      z,switch_alphabet
        jp      nc,no_key
        ld      (hl),NEXT_REPEAT
        inc     hl
        dec     (hl)
        jp      nz,accept_key
        dec     hl
        ld      (hl),FIRST_REPEAT
accept_key:
        pop     hl
        push    bc
        ld      bc,CLICK
        call    tone
        pop     bc
        or      0FFh
        ld      (KEY_READY),a
        ret
switch_alphabet:
        call    scan_keys
        cp      RUS_KEY
        jp      z,switch_alphabet
        ld      a,(RUS_MODE)
        cpl
        ld      (RUS_MODE),a
        jp      no_key

; Gives in A the code of the key that is down now, RUS_KEY or NO_KEY. Of several keys, the one
; that comes last in the matrix wins.
scan_keys:
        ld      a,(KEY_LINES)
        and     RUS_LINE
        ld      a,RUS_KEY
        ret     z
        ld      a,(RUS_MODE)
        and     1
        or      SET_LAMP
        ld      (KEY_CONTROL),a
        xor     a
        ld      (KEY_ROWS),a            ; all rows at once
        ld      a,(KEY_COLUMNS)
        inc     a
        jp      nz,find_key
        or      NO_KEY
        ret
find_key:
        push    hl
        ld      a,SETTLE_STEPS
        call    delay
        ld      hl,7Fh * 256 + 64       ; H selects a row; L is the number of the key after it
scan_row:
        ld      a,h
        ld      (KEY_ROWS),a
        rrca
        ld      h,a
        ld      a,(KEY_COLUMNS)
        cp      0FFh
        jp      nz,scan_column
        ld      a,l
        sub     8
        ld      l,a
        jp      nz,scan_row
        pop     hl
        or      NO_KEY
        ret
scan_column:
        dec     l
        rlca
        jp      c,scan_column
        call    key_code
        call    apply_modifiers
        pop     hl
        or      a
        ret

; Gives the code of key number L in A. Changes HL.
key_code:
        ld      a,l
        cp      16
        jp      c,special_key
        cp      63
        ld      a,' '
        ret     z
        add     a,l                     ; the rest of the matrix is in ASCII order,
        cp      '<'
        ret     c
        cp      '@'
        ret     nc
        xor     10h                     ; except that , - . / need no Shift
        ret
special_key:
        add     a,low special_codes
        ld      l,a
        ld      h,high special_codes
        ld      a,(hl)
        ret

special_codes:
        db      HOME, CLEAR, ESC, 0, 1, 2, 3, 4
        db      TAB, LF, CR, DELETE, LEFT, UP, RIGHT, DOWN
        if      (high $) != (high special_codes)
        .error  This table must lie within one page
        endif

; Changes the code in A as Ctrl, Shift and RUS_MODE demand. Changes HL.
apply_modifiers:
        cp      ' ' + 1
        ret     c
        ld      hl,(KEY_LINES - 1)      ; into H
        ld      l,a
        cp      '@'
        ld      a,h
        jp      nc,modify_letter
        and     CTRL_LINE + SHIFT_LINE
        cp      CTRL_LINE               ; Shift alone is down
        ld      a,l
        ret     nz
        xor     10h
        ret
modify_letter:
        and     CTRL_LINE
        ld      a,l
        jp      nz,choose_alphabet
        and     1Fh
        ret
choose_alphabet:
        ld      a,(RUS_MODE)
        and     20h
        or      l
        ld      l,a
        ld      a,h
        cpl
        and     SHIFT_LINE              ; which is also the bit between the two alphabets
        xor     l
        ret
