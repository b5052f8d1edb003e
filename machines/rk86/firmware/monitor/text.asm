; Strings and hex numbers, out and in.

; Prints the text at HL, up to a 0. Leaves HL at the 0 and the last character in C.
        pin     0F922h
print_string:
        ld      a,(hl)
        or      a
        ret     z
        ld      c,a
        inc     hl
        call    print_char
        jp      print_string

; Prints A as two hex digits. Leaves the second digit in A and C.
print_byte:
        push    af
        rept    4
        rrca
        endm
        call    print_digit
        pop     af
print_digit:
        and     0Fh
        add     a,'0'
        cp      '9' + 1
        jp      c,digit_ready
        add     a,'A' - '9' - 1
digit_ready:
        ld      c,a
        jp      print_char

; Starts an indented line.
print_indent:
        push    bc
        push    hl
        ld      hl,indent
        call    print_string
        pop     hl
        pop     bc
        ret

indent: db      CR, LF, RIGHT, RIGHT, RIGHT, RIGHT, 0

; Prints HL and a space, on a new line or where the cursor is.
print_address:
        call    print_indent
print_word:
        push    bc
        ld      a,h
        call    print_byte
        pop     bc
        ld      a,l
; Prints A in hex and a space.
print_field:
        push    bc
        call    print_byte
        ld      c,' '
        call    print_char
        pop     bc
        ret

; Reads up to three numbers from the text at DE into HL, DE and BC. One that is left out is 0,
; except that a range with no end ends where it starts.
read_arguments:
        call    read_number
        push    hl
        ld      a,(de)
        sub     CR
        ld      (HAS_SECOND),a
        call    nz,read_number
        push    hl
        call    read_last_number
        ld      b,h
        ld      c,l
        pop     de
        pop     hl
        ret

; Like read_number, and refuses anything after the number.
read_last_number:
        call    read_number
        ld      a,(de)
        cp      CR
        ret     z
        jp      refuse

; Reads a hex number from the text at DE into HL. Leaves DE after its comma, or at the CR.
read_number:
        ld      hl,0
next_digit:
        ld      a,(de)
        cp      CR
        ret     z
        inc     de
        cp      ','
        ret     z
        cp      ' '
        jp      z,next_digit
        sub     '0'
        cp      10
        jp      c,add_digit
        sub     'A' - '0'
        cp      6
        jp      nc,refuse
        add     a,10
add_digit:
        rept    4
        add     hl,hl
        endm
        or      l
        ld      l,a
        jp      next_digit

; Lets the user type a new value. Gives it in DE, or Z for none. Changes BC.
ask_value:
        push    hl
        call    read_line
        push    af
        call    read_last_number
        pop     af
        ex      de,hl
        pop     hl
        ret
