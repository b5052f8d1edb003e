; The BDOS's functions 1 to 11: the console and the other character devices.

CTRL_E          equ     05h
CTRL_P          equ     10h
CTRL_R          equ     12h
CTRL_S          equ     13h
CTRL_U          equ     15h
CTRL_X          equ     18h
TAB_BITS        equ     7
ONLY_STATUS     equ     0FEh            ; for function 6

column:         db      0
first_column:   db      0               ; of the line that is being typed
printer_echo:   db      0

read_tape:
        call    READER
        jp      give_a

; Waits for a key. Keeps BC, DE and HL.
read_key:
        push    hl
        ld      hl,pending_key
        ld      a,(hl)
        ld      (hl),0
        or      a
        push    bc
        push    de
        call    z,CONIN
        pop     de
        pop     bc
        pop     hl
        ret

; Gives A = FF and NZ if a key waits.
key_status:
        ld      a,(pending_key)
        or      a
        call    z,CONST
        or      a
        ret     z
        or      0FFh
        ret

; Takes a key early to see whether it is Ctrl+S, which holds the output until another.
obey_ctrl_s:
        ld      a,(pending_key)
        or      a
        ret     nz
        call    CONST
        or      a
        ret     z
        call    CONIN
        cp      CTRL_S
        jr      z,hold_output
        ld      (pending_key),a
        ret
hold_output:
        call    CONIN
        cp      CTRL_C
        ret     nz
        rst     WARM_START

give_key_status:
        call    obey_ctrl_s
        ld      a,(pending_key)
        or      a
        ret     z
        ld      a,1
        jp      give_a

read_echoed:
        call    read_key
        call    give_a
        cp      ' '
        jr      nc,print_a
        cp      CR
        jr      z,print_a
        cp      LEFT
        ret     c
        cp      LF + 1
        ret     nc
        jr      print_a

direct_console:
        cp      ONLY_STATUS
        jp      c,CONOUT
        push    af
        call    key_status
        ld      b,a
        pop     af
        ld      a,b
        jp      z,give_a
        or      a
        call    nz,read_key
        jp      give_a

print_string:
        ld      a,(de)
        cp      '$'
        ret     z
        call    print_a
        inc     de
        jr      print_string

; Prints the text that follows the call, up to a 0. Keeps BC, DE and HL, as does all printing.
say:    ex      (sp),hl
say_next:
        ld      a,(hl)
        inc     hl
        or      a
        jr      z,said
        call    fit_case
        call    print_a
        jr      say_next
said:   ex      (sp),hl
        ret

; The Orion-128's font has Cyrillic in place of small letters.
fit_case:
        cp      'a'
        ret     c
        push    af
        call    in_128_mode
        jr      c,capital_letter
        pop     af
        ret
capital_letter:
        pop     af
        sub     'a' - 'A'
        ret

new_line:
        call    say
        db      CR, LF, 0
        ret

; Shows a control code as ^ and a letter.
print_visibly:
        cp      ' '
        jr      nc,print_a
        cp      TAB
        jr      z,print_a
        push    af
        ld      a,'^'
        call    print_a
        pop     af
        add     a,'@'
print_a:
        cp      TAB
        jr      nz,print_code
expand_tab:
        ld      a,' '
        call    print_code
        ld      a,(column)
        and     TAB_BITS
        jr      nz,expand_tab
        ret

; The keys are looked at only once a line, since a look takes as long as a character does.
print_code:
        push    bc
        push    de
        push    hl
        ld      c,a
        push    bc
        cp      LF
        call    z,obey_ctrl_s
        pop     bc
        push    bc
        call    CONOUT
        pop     bc
        push    bc
        ld      a,(printer_echo)
        or      a
        call    nz,LIST
        pop     bc
        call    count_column
        pop     hl
        pop     de
        pop     bc
        ret

count_column:
        ld      hl,column
        ld      a,c
        cp      CR
        jr      z,first_in_line
        cp      DELETE
        ret     z
        inc     (hl)
        cp      ' '
        ret     nc
        dec     (hl)
        ret     z
        cp      LEFT
        ret     nz
        dec     (hl)
        ret
first_in_line:
        ld      (hl),0
        ret

; Function 10. The buffer at IX is its size, the length of the line, and the line.
LINE_SIZE       equ     0
LINE_LENGTH     equ     1
LINE_TEXT       equ     2

read_line:
        ld      (ix+LINE_LENGTH),0
        ld      a,(column)
        ld      (first_column),a
edit_line:
        call    read_key
        cp      CR
        jr      z,end_line
        cp      LF
        jr      z,end_line
        ld      c,a
        ld      hl,editing_keys
        call    obey_key
        ld      a,(ix+LINE_LENGTH)
        cp      (ix+LINE_SIZE)
        jr      c,edit_line
end_line:
        ld      a,CR
        jr      print_code

editing_keys:
        entry   LEFT, rub_out
        entry   DELETE, rub_out
        entry   CTRL_X, rub_out_line
        entry   CTRL_U, abandon_line
        entry   CTRL_R, retype_line
        entry   CTRL_E, fold_line
        entry   CTRL_P, switch_printer_echo
        entry   CTRL_C, restart_if_first
        entry   0, add_key

; Goes to the routine for C in the table at HL, which ends with 0 and a routine for the rest.
obey_key:
        ld      a,(hl)
        inc     hl
        or      a
        jp      z,raise
        cp      c
        jp      z,raise
        inc     hl
        inc     hl
        jr      obey_key

restart_if_first:
        ld      a,(ix+LINE_LENGTH)
        or      a
        jr      nz,add_key
        ld      a,c
        call    print_visibly
        rst     WARM_START

add_key:
        ld      a,LINE_TEXT
        call    fcb_field
        ld      a,(ix+LINE_LENGTH)
        call    add_to_hl
        ld      (hl),c
        inc     (ix+LINE_LENGTH)
        ld      a,c
        jp      print_visibly

switch_printer_echo:
        ld      a,(printer_echo)
        cpl
        ld      (printer_echo),a
        ret

fold_line:
        xor     a
        ld      (first_column),a
        jp      new_line

abandon_line:
        ld      (ix+LINE_LENGTH),0
retype_line:
        call    say
        db      '#', CR, LF, 0
        ld      a,(first_column)
        ld      b,a
        inc     b
        jr      count_indent
indent: ld      a,' '
        call    print_a
count_indent:
        djnz    indent
        call    start_of_line
retype_char:
        dec     b
        ret     z
        ld      a,(hl)
        inc     hl
        call    print_visibly
        jr      retype_char

; Points HL at the line, and gives its length plus 1 in B.
start_of_line:
        ld      b,(ix+LINE_LENGTH)
        inc     b
        ld      a,LINE_TEXT
        jp      fcb_field

rub_out_line:
        ld      (ix+LINE_LENGTH),1
; Works out in C the column at which the shorter line ends, and wipes what lies beyond.
rub_out:
        ld      a,(ix+LINE_LENGTH)
        or      a
        ret     z
        dec     (ix+LINE_LENGTH)
        call    start_of_line
        ld      a,(first_column)
        ld      c,a
        jr      count_char
measure_char:
        ld      a,(hl)
        inc     hl
        cp      ' '
        jr      nc,one_column
        cp      TAB
        jr      nz,two_columns
        ld      a,c
        or      TAB_BITS
        ld      c,a
        jr      one_column
two_columns:
        inc     c
one_column:
        inc     c
count_char:
        djnz    measure_char
wipe_column:
        ld      a,(column)
        ld      b,a
        ld      a,c
        cp      b
        ret     nc
        call    say
        db      LEFT, ' ', LEFT, 0
        jr      wipe_column
