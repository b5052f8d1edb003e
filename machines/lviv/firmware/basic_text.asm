; SAVE, LOAD and MERGE, which keep a program on tape as the text that LIST shows. The text is cut into
; blocks of 256 bytes, each with its own leader, so that there is time to work between them.

TEXT_TYPE       equ     0EAh
END_OF_TEXT     equ     1Ah             ; also fills up the last block
BLOCK           equ     WORK + 500h
PRINT_ROUTINE   equ     VECTORS + 3 * 5 + 1     ; where PRINT_TO_BOTH leads

        cell    BLOCK_USED, 1

; The program is listed, with the printing led to the tape.
do_save:
        call    read_file_name
        ld      a, TEXT_TYPE
        call    write_name
        ld      hl, BLOCK_USED
        ld      (hl), 0
        ld      hl, (PRINT_ROUTINE)
        push    hl
        ld      hl, write_text
        ld      (PRINT_ROUTINE), hl
        ld      hl, (FIRST_LINE)
save_line:
        ld      de, 0FFFFh
        call    line_within
        jp      c, lines_saved
        call    show_line
        jp      save_line
lines_saved:
        call    new_line
        pop     hl
        ld      (PRINT_ROUTINE), hl
        ld      c, END_OF_TEXT
fill_last_block:
        call    write_text
        jp      nz, fill_last_block
        ret

; Adds C to the block. If that fills it, writes it and sets the zero flag. Changes A.
write_text:
        push    de
        push    hl
        call    next_in_block
        ld      (hl), c
        inc     l
        jp      nz, text_written
        xor     a
        call    write_leader
        ld      de, BLOCK + 0FFh
        call    write_range
text_written:
        pop     hl
        pop     de
        ret

; HL = the next place in the block.
next_in_block:
        ld      hl, BLOCK_USED
        inc     (hl)
        ld      l, (hl)
        dec     l
        ld      h, high BLOCK
        ret

do_load:
        call    find_text
        call    erase_program
        call    link_lines
        jp      merge_line

do_merge:
        call    find_text
merge_line:                             ; as if it were typed
        ld      de, TYPED
merge_character:
        call    read_text
        cp      END_OF_TEXT
        jp      z, line_heard
        cp      CR
        jp      z, line_heard
        ld      (de), a
        sub     " "
        cp      SIGN_BIT - " "
        jp      nc, merge_character
        inc     e
        ld      a, LONGEST_LINE
        cp      e
        jp      nc, merge_character
        jp      string_too_long
line_heard:
        push    af
        xor     a
        ld      (de), a
        call    open_typed_line
        jp      z, line_merged
        call    is_digit
        jp      nc, file_error
        call    store_line
line_merged:
        pop     af
        cp      CR
        jp      z, merge_line
        jp      program_changed

find_text:
        call    read_file_name
        xor     a
        ld      (BLOCK_USED), a
        ld      (THIS_LINE + 1), a      ; the line that runs may soon be gone
        ld      a, TEXT_TYPE
        ld      (WANTED_TYPE), a
        jp      find_header

; A = the next byte of the text. Changes HL.
read_text:
        call    next_in_block
        ld      a, l
        or      a
        call    z, read_block
        ld      a, (hl)
        ret

read_block:
        push    de
        call    FIND_LEADER
        ld      de, BLOCK + 0FFh
        call    read_range
        ld      l, 0
        pop     de
        ret
