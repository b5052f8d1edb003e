; BASIC's statements for the tape. A name that is empty or left out matches any file.

read_file_name:
        ld      hl, WANTED_NAME
        ld      bc, NAME_BYTES
        ld      e, " "
        call    fill
        call    argument_follows
        ret     z
        call    string_expression
        ld      a, NAME_BYTES
        call    at_most_length
        ld      h, b
        ld      l, c
        ld      c, a
        ld      de, WANTED_NAME
        jp      copy_bytes

do_csave:
        call    read_file_name
        ld      a, BASIC_TYPE
        call    write_header
        ld      hl, (VARIABLES)
        ex      de, hl
        dec     de
        ld      hl, (FIRST_LINE)
        call    write_range
        xor     a
        ld      b, CLOSING_ZEROS
write_zero:
        call    write_byte
        dec     b
        jp      nz, write_zero
        ret

; The program stays whole at every byte, so a tape that is broken off leaves the lines that came.
do_cload:
        call    read_file_name
load_basic:                             ; E50B
        ld      a, BASIC_TYPE
        ld      (WANTED_TYPE), a
        call    find_header
        call    FIND_LEADER
        call    erase_program
        call    link_lines
        call    forget_variables
        ld      hl, (FIRST_LINE)
load_line:                              ; to HL
        push    hl
        call    read_word
        ld      a, h
        or      a
        jp      z, program_changed
        pop     hl
        push    hl
        inc     hl
        call    load_byte
        call    load_byte
load_token:
        call    load_byte
        or      a
        jp      nz, load_token
        inc     hl
        ex      de, hl
        ld      hl, 2
        add     hl, de
        ld      (VARIABLES), hl
        dec     hl
        ld      (hl), a
        dec     hl
        ld      (hl), a
        pop     hl
        ld      (hl), e
        inc     hl
        ld      (hl), d
        ex      de, hl
        jp      load_line

load_byte:
        inc     hl
        call    check_room
        call    READ_BYTE
        ld      (hl), a
        ret

; BSAVE name, first, last[, entry]
do_bsave:
        call    read_file_name
        call    next_word_expression
        push    de
        call    next_word_expression
        pop     hl
        push    hl
        push    de
        ex      de, hl
        call    accept_comma
        call    z, word_expression
        ld      b, d
        ld      c, e
        pop     de
        pop     hl
        jp      save_code

; BLOAD name[, R][, offset]
do_bload:
        call    read_file_name
        call    accept_comma
        accept  "R"
        ld      a, "R"
        jp      z, run_known
        xor     a
run_known:
        ld      (FILE_RUNS), a
        call    accept_comma
        ld      de, 0
        call    current
        jp      z, offset_known
        call    number_expression
        call    to_word
offset_known:
        ex      de, hl
        ld      (FILE_OFFSET), hl
        jp      load_code
