; The monitor. A command is a letter and up to three hexadecimal numbers, which its routine gets in
; HL, DE and BC; one that is left out is 0.

LINE_ROOM       equ     62
DUMP_WIDTH      equ     8

help_text:
        db      "D FROM,TO       DUMP", CR
        db      "M AT,BYTE,...   MODIFY", CR
        db      "F FROM,TO,BYTE  FILL", CR
        db      "T FROM,TO,DEST  TRANSFER", CR
        db      "C FROM,TO       CHECKSUM", CR
        db      "G AT            GO", CR
        db      "L               LOAD FROM TAPE", CR
        db      "R               LOAD AND RUN", CR
        db      "S FROM,TO,ENTRY SAVE TO TAPE", CR
        db      "B               BASIC", CR, 0

command macro   letter, routine
        db      letter
        dw      routine
        endm

commands:
        command "B", warm_basic
        command "C", print_checksum
        command "D", dump_command
        command "F", fill_command
        command "G", go_command
        command "H", help_command
        command "L", load_command
        command "R", run_command
        command "S", save_command
        command "T", transfer_command
        db      0

; A program may leave the ports and the cursor in any state.
reset_console:
        call    video_off
        ld      a, KEYBOARD_PINS
        output  KEYBOARD_MODE
        xor     a
        ld      (CURSOR_HIDDEN), a
        ret

monitor:
        ld      sp, STACK
        call    reset_console
        ld      a, (COLUMN)
        or      a
        call    nz, print_new_line
        ld      c, ">"
        call    PRINT
        call    read_line
        ld      hl, monitor
        push    hl
        ld      de, INPUT_LINE
        call    skip_separators
        ret     z
        inc     de
        cp      "M"
        jp      z, modify_command
        ld      hl, commands - 2
        ld      b, a
find_command:
        inc     hl
        inc     hl
        ld      a, (hl)
        inc     hl
        or      a
        jp      z, complain
        cp      b
        jp      nz, find_command
        ld      c, (hl)
        inc     hl
        ld      b, (hl)
        push    bc
        rept    3
        call    read_number
        push    hl
        endm
        call    skip_separators
        jp      nz, complain
        pop     bc
        pop     de
        pop     hl
        ret

complain:
        ld      c, "?"
        call    PRINT
        jp      monitor

; Reads a line into INPUT_LINE, with a zero after it. Changes all registers.
read_line:
        ld      hl, INPUT_LINE          ; starts a page, so L is the length
read_character:
        call    READ_KEY
        ld      c, a
        ld      (hl), 0
        cp      CR
        jp      z, print_new_line
        cp      " "
        jp      c, read_character
        cp      RUB_OUT
        ld      a, l
        jp      z, rub_out_key
        cp      LINE_ROOM
        jp      z, read_character
        ld      (hl), c
        inc     l
        jp      echo
rub_out_key:
        or      a
        jp      z, read_character
        dec     l
echo:   call    PRINT
        jp      read_character

; Moves DE past spaces and commas. A = what follows, with the zero flag at the end of the line.
skip_separator:
        inc     de
skip_separators:
        ld      a, (de)
        cp      " "
        jp      z, skip_separator
        cp      ","
        jp      z, skip_separator
        or      a
        ret

; HL = the next number of the line at DE, which moves on. Changes A.
read_number:
        ld      hl, 0
        call    skip_separators
read_digit:
        ld      a, (de)
        or      a
        ret     z
        cp      " "
        ret     z
        cp      ","
        ret     z
        sub     "0"
        cp      10
        jp      c, add_digit
        sub     "A" - "0"
        cp      6
        jp      nc, complain
        add     a, 10
add_digit:
        rept    4
        add     hl, hl
        jp      c, complain
        endm
        or      l
        ld      l, a
        inc     de
        jp      read_digit

help_command:
        ld      hl, help_text
        jp      print_string

go_command:
        jp      (hl)

modify_command:
        call    read_number
        ld      b, h
        ld      c, l
modify_byte:
        call    skip_separators
        ret     z
        call    read_number
        ld      a, l
        ld      (bc), a
        inc     bc
        jp      modify_byte

; Whole rows, until the down arrow is held.
dump_command:
        call    print_word
        ld      b, DUMP_WIDTH
dump_byte:
        ld      c, " "
        call    PRINT
        ld      a, (hl)
        call    print_byte
        dec     b
        jp      z, dump_row_done
        inc     hl
        jp      dump_byte
dump_row_done:
        call    print_new_line
        call    break_held
        ret     z
        call    compare
        ret     nc
        inc     hl
        jp      dump_command

fill_command:
        ld      (hl), c
        call    compare
        ret     nc
        inc     hl
        jp      fill_command

; Copies downwards from the end if the destination lies higher, so that the two may overlap.
transfer_command:
        call    check_range
        ld      a, l
        sub     c
        ld      a, h
        sbc     a, b
        jp      c, transfer_backwards
transfer_forwards:
        ld      a, (hl)
        ld      (bc), a
        call    compare
        ret     z
        inc     hl
        inc     bc
        jp      transfer_forwards
transfer_backwards:
        ld      a, c                    ; BC moves on by DE - HL
        sub     l
        ld      c, a
        ld      a, b
        sbc     a, h
        ld      b, a
        ex      de, hl
        push    hl
        add     hl, bc
        ld      b, h
        ld      c, l
        pop     hl
transfer_last:
        ld      a, (hl)
        ld      (bc), a
        call    compare
        ret     z
        dec     hl
        dec     bc
        jp      transfer_last

check_range:
        call    compare
        ret     z
        ret     c
        jp      complain

run_command:
        ld      a, "R"
        jp      load_any
load_command:
        xor     a
load_any:
        ld      (FILE_RUNS), a
        ld      (FILE_OFFSET), hl
        ld      de, any_name
        call    want_name
        call    load_code
        ld      hl, (FILE_START)
        call    print_address
        ld      hl, (FILE_END)
        call    print_address
        ld      hl, (FILE_ENTRY)
print_address:
        call    print_word
        ld      c, " "
        jp      PRINT

save_command:
        call    check_range
        push    hl
        push    de
        push    bc
        ld      de, saved_name
        call    want_name
        pop     bc
        pop     de
        pop     hl
        jp      save_code

want_name:
        ld      hl, WANTED_NAME
        ld      bc, NAME_BYTES
        jp      copy

saved_name:
        db      "CODE  "
