; The Monitor's prompt and command line.

monitor:
        ld      a,WHITE_ON_BLUE
        call    new_screen
        call    say
        db      "System MONITOR", CR, LF, LF
        db      "Modify Dump Fill Transfer Compare   Input Output   Go", CR, LF
        db      "Video Window XWindow   2 (2.5 MHz) 8 (8.7 MHz)", CR, LF, 0
        ld      b,SCREEN_COLUMNS
        ld      hl,SCREEN + 14
        call    draw_rule
        ld      l,44
        call    draw_rule
; A command gets its arguments in HL, DE and BC, and returns here.
prompt: ld      sp,STACK_TOP
        ld      hl,prompt
        push    hl
        call    say
        db      CR, LF, "=>", 0
        call    read_line
        ret     z
        inc     de
        ld      c,a
        ex      de,hl
        ld      de,commands
        call    look_up
        push    de                      ; the last `ret` below goes to the command
        ex      de,hl
        call    read_number
        push    hl
        call    read_number
        push    hl
        call    read_last_number
        ld      b,h
        ld      c,l
        pop     de
        pop     hl
        ret

refuse: ld      a,'?'
        call    print_a
        jr      prompt

; Reads a line into LINE, in capitals. Left or Delete rubs out, and Esc goes back to the prompt.
; Gives DE = LINE and A = its first character, with Z if it is empty. Keeps HL.
read_line:
        ld      de,LINE
next_key:
        call    read_key
        cp      ESC
        jr      z,prompt
        cp      LEFT
        jr      z,rub_out
        cp      DELETE
        jr      z,rub_out
        cp      'a'
        jr      c,in_capitals
        sub     'a' - 'A'
in_capitals:
        ld      (de),a
        cp      CR
        jr      z,line_done
        cp      ' '
        jr      c,next_key
        call    print_a
        inc     e
        ld      a,e
        cp      low (LINE + LINE_LENGTH)
        jr      nz,next_key
        jr      refuse
rub_out:
        ld      a,e
        cp      low LINE
        jr      z,next_key
        dec     e
        call    say
        db      LEFT, ' ', LEFT, 0
        jr      next_key
line_done:
        ld      de,LINE
        ld      a,(de)
        cp      CR
        ret

; Like read_number, and refuses anything after the number.
read_last_number:
        call    read_number
        ld      a,(de)
        cp      CR
        ret     z
        jr      refuse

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
        jr      z,next_digit
        sub     '0'
        cp      10
        jr      c,add_digit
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
        jr      next_digit
