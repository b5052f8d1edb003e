; The stored program. A line is the address of the next, its number, its tokens and a zero. An address
; of zero ends the chain.

LINE_HEAD       equ     4
STACK_MARGIN    equ     128             ; for what runs between two checks, the machine's ROM included

; HL = the first line whose number is DE or more, or else the end. The zero flag says that it is DE.
; Keeps DE.
find_line:
        ld      hl, (FIRST_LINE)
find_line_from:                         ; HL
        ld      c, (hl)
        inc     hl
        ld      b, (hl)
        ld      a, b
        cp      1
        jp      c, past_last_line
        inc     hl
        ld      a, (hl)
        sub     e
        inc     hl
        ld      a, (hl)
        sbc     a, d
        jp      nc, line_reached
        ld      h, b
        ld      l, c
        jp      find_line_from
line_reached:
        ld      b, a
        dec     hl
        ld      a, (hl)
        sub     e
        or      b
        dec     hl
past_last_line:
        dec     hl
        ret

; Sets the carry unless HL is a line whose number is at most DE. Keeps DE and HL.
line_within:
        push    hl
        inc     hl
        ld      a, (hl)
        cp      1
        jp      c, line_judged
        inc     hl
        ld      a, e
        sub     (hl)
        inc     hl
        ld      a, d
        sbc     a, (hl)
line_judged:
        pop     hl
        ret

; Reads a line number, and gives its line in HL. A jump forward need not search from the start.
read_target:
        call    read_whole
        ld      hl, (THIS_LINE)
        ld      a, h
        cp      1
        call    nc, line_within
        jp      nc, search_target
        ld      hl, (FIRST_LINE)
search_target:
        call    find_line_from
        ret     z
        jp      no_such_line

; Reads FIRST-LAST, where either may be left out. HL = the first line, DE = the last number. The zero
; flag says that there was no dash.
read_range_of_lines:
        call    read_whole
        call    find_line
        push    hl
        call    current
        jp      z, range_read
        expect  T_MINUS
        ld      de, 0FFFFh
        call    is_digit
        call    c, read_whole
        call    expect_end
        inc     a
range_read:
        pop     hl
        ret

; TEXT is at a typed line's number.
enter_line:
        call    store_line
        call    forget_variables
        jp      next_command

store_line:
        call    read_whole
        push    de
        call    forget_all_but_stack
        ld      hl, (TEXT)
        ld      d, h
        ld      e, l
        call    find_zero
        call    subtract_words
        ld      de, LINE_HEAD + 1
        add     hl, de
        ex      (sp), hl                ; the size of the new line
        ex      de, hl
        call    find_line
        call    remove_lines
        pop     bc
        ld      a, c
        cp      LINE_HEAD + 1
        ret     z
        push    de
        push    bc
        call    open_gap
        pop     bc
        pop     de
        ld      a, c
        sub     LINE_HEAD
        ld      c, a
        inc     hl
        ld      (hl), h                 ; any link but zero will do for now
        inc     hl
        ld      (hl), e
        inc     hl
        ld      (hl), d
        inc     hl
        ex      de, hl
        ld      hl, (TEXT)
        call    copy_bytes
        jp      link_lines

do_delete:
        call    current
        jp      z, bad_argument
        call    read_range_of_lines
        call    remove_lines
        jp      program_changed

; Removes the lines from HL on whose numbers are at most DE. Keeps DE and HL.
remove_lines:
        push    de
        push    hl
pass_line:
        call    line_within
        jp      c, close_gap
        ld      a, (hl)
        inc     hl
        ld      h, (hl)
        ld      l, a
        jp      pass_line
close_gap:
        ex      de, hl
        pop     bc
        push    bc
        ld      hl, (VARIABLES)
close_byte:
        ld      a, (de)
        ld      (bc), a
        inc     de
        inc     bc
        call    compare_words
        jp      z, gap_closed
        jp      nc, close_byte
gap_closed:
        call    link_lines
        pop     hl
        pop     de
        ret

; Moves all from HL up to FREE on by BC bytes. Keeps HL.
open_gap:
        push    hl
        ld      hl, (FREE)
        push    hl
        add     hl, bc
        call    set_free
        ld      b, h
        ld      c, l
        pop     hl
        pop     de
open_byte:
        call    compare_words
        ret     z
        dec     hl
        dec     bc
        ld      a, (hl)
        ld      (bc), a
        jp      open_byte

; Makes the links anew, and lets the variables, of which there are then none, start after the last.
link_lines:
        ld      hl, (FIRST_LINE)
link_line:
        ld      d, h
        ld      e, l
        inc     hl
        ld      a, (hl)
        inc     hl
        or      a
        jp      z, lines_linked
        inc     hl
        inc     hl
        call    find_zero
        inc     hl
        ex      de, hl
        ld      (hl), e
        inc     hl
        ld      (hl), d
        ex      de, hl
        jp      link_line
lines_linked:
        ld      (VARIABLES), hl
        ld      (ARRAYS), hl
        ld      (FREE), hl
        ret

do_new: call    expect_end
        call    erase_program
program_changed:
        call    link_lines
        call    forget_variables
        jp      prompt

erase_program:
        ld      hl, (FIRST_LINE)
        ld      (hl), 0
        inc     hl
        ld      (hl), 0
        ret

; CLEAR [bytes for strings]
do_clear:
        call    current
        jp      z, cleared
        call    word_expression
        ld      hl, MEMORY_END
        call    subtract_words
        jp      c, out_of_memory
        push    hl
        ld      hl, (VARIABLES)
        call    lowest_stack
        ex      de, hl
        inc     d                       ; and a page to work in
        pop     hl
        call    compare_words
        jp      c, out_of_memory
        ld      (HEAP_FLOOR), hl
cleared:
        call    forget_variables
        jp      next_statement

forget_all_but_stack:
        ld      hl, MEMORY_END
        ld      (HEAP), hl
        ld      hl, (FIRST_LINE)
        call    restore_to
        ld      hl, (VARIABLES)
        ld      (ARRAYS), hl
        jp      note_free

; These two empty the stack of all but their own return address.
forget_variables:
        call    forget_all_but_stack
reset_stack:                            ; keeps DE
        pop     bc
        ld      hl, (HEAP_FLOOR)
        ld      sp, hl
        ld      hl, HELD
        ld      (HELD_END), hl
        ld      hl, NO_FRAME
        push    hl
        ld      (RESUME_LINE), hl
        push    bc
        ret

; Moves the end of the arrays to HL, if the stack leaves room. Keeps BC and HL.
set_free:
        call    check_room
note_free:
        ld      (FREE), hl
        push    hl
        call    lowest_stack
        call    negate_word
        ld      (STACK_LIMIT), hl
        pop     hl
        ret

; Fails unless memory up to HL is clear of the stack. Keeps BC and HL.
check_room:
        ex      de, hl
        ld      hl, -STACK_MARGIN
        add     hl, sp
        call    compare_words
        ex      de, hl
        ret     nc
        jp      out_of_memory

; HL = how low the stack may go if the data end at HL. Changes A and DE.
lowest_stack:
        ld      de, STACK_FLOOR
        call    compare_words
        jp      nc, add_margin
        ex      de, hl
add_margin:
        ld      de, STACK_MARGIN
        add     hl, de
        ret

; Changes HL.
check_stack:
        ld      hl, (STACK_LIMIT)
        add     hl, sp
        ret     c
        jp      out_of_memory
