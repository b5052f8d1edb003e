; MSCTL. Function 10 is resident, and the display driver draws the pointer.

; The lines of the mouse, as follow_mouse has them: 1 for active.
GOES_LEFT       equ     0
GOES_RIGHT      equ     1
GOES_DOWN       equ     2
GOES_UP         equ     3
BUTTON_BITS     equ     30h
MOUSE_LINES     equ     6
KEY_STEP_PAUSES equ     20              ; the keys move the pointer more slowly

msctl_calls:
        functions 0, msctl_end
        does    follow_mouse                            ; 0
        keeps   R_C, POINTER_SHAPE + SHAPE_MODE         ; 1, 2
        keeps   SHAPE_SIZES, POINTER_SHAPE + SHAPE_Y    ; 3, 4
        keeps   R_C + R_HL, POINTER_SHAPE + SHAPE_SEGMENT ; 5, 6
        keeps   R_ALL, POINTER_SHAPE + SHAPE_BUFFER     ; 7, 8
        does    measure_pointer                         ; 9
msctl_end:

mouse_keys:
        db      KEY_LEFT, KEY_RIGHT, KEY_DOWN, KEY_UP, KEY_RETURN, KEY_ESC

measure_pointer:
        ld      a,MEASURE_POINTER
        call    CALL_POINTER
        give    CALLER_E, d, e
        ret

; Moves the pointer from DE,BC until a button is down.
follow_mouse:
        call    read_mouse_lines        ; the key that ended the last call may still be down
        and     BUTTON_BITS
        jr      nz,follow_mouse
put_pointer:
        ld      a,SHOW_POINTER
        call    CALL_POINTER
        ret     c
await_mouse:
        call    read_mouse_lines
        jr      z,await_mouse
        ld      l,a
        ld      a,HIDE_POINTER
        call    CALL_POINTER
        ld      a,l
        and     BUTTON_BITS
        jr      nz,button_down
        push    bc
        push    de
        call    step_pointer
        ld      a,SHOW_POINTER
        call    CALL_POINTER
        jr      c,step_back
        pop     hl
        pop     hl
        jr      await_mouse
step_back:
        pop     de
        pop     bc
        jr      put_pointer
button_down:
        give    CALLER_C, b, c
        give    CALLER_E, d, e
        add     a,a
        add     a,a
        push    af
await_buttons_up:
        call    MOUSE
        cpl
        and     BUTTON_BITS
        jr      nz,await_buttons_up
        pop     af
        or      a
        ret

; Gives in A the lines of the mouse, or of the keys that stand in for it. Keeps BC and DE.
read_mouse_lines:
        push    bc
        push    de
        call    read_matrix
        ld      de,mouse_keys
        ld      b,MOUSE_LINES
        call    gather_keys
        ld      c,a
        or      a
        jr      z,keys_read
        ld      b,KEY_STEP_PAUSES
slow_keys:
        xor     a
        call    pause
        djnz    slow_keys
keys_read:
        push    bc
        call    MOUSE
        pop     bc
        cpl
        or      c
        and     (1 shl MOUSE_LINES) - 1
        pop     de
        pop     bc
        ret

; Moves DE,BC as the lines in L say.
step_pointer:
        ld      a,(POINTER_SHAPE + SHAPE_X)
        ld      h,a
step_across:
        bit     GOES_LEFT,l
        jr      z,not_left
        dec     de
not_left:
        bit     GOES_RIGHT,l
        jr      z,not_right
        inc     de
not_right:
        dec     h
        jr      nz,step_across
        ld      a,(POINTER_SHAPE + SHAPE_Y)
step_along:
        bit     GOES_UP,l
        jr      z,not_up
        dec     bc
not_up: bit     GOES_DOWN,l
        jr      z,not_down
        inc     bc
not_down:
        dec     a
        jr      nz,step_along
        ret
