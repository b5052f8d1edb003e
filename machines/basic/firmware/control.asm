; Running statements, and those that choose what runs next.
;
; Between statements the stack holds only frames. Each starts with a word that tells its kind:
;   NO_FRAME                the bottom
;   GOSUB_FRAME             then the TEXT and the line to return to
;   a variable's address    a FOR: then the step, the limit, and the TEXT and the line of its body

NO_FRAME        equ     0
GOSUB_FRAME     equ     1
FOR_FRAME_BYTES equ     14
POLL_INTERVAL   equ     4               ; statements for each look at the break key; a power of two

next_statement:
        ld      hl, (TEXT)
        ld      a, (hl)
        cp      ":"
        jp      z, statement_after
        or      a
        jp      nz, syntax_error
        ld      a, (THIS_LINE + 1)
        or      a
        jp      z, prompt
        inc     hl
run_line:                               ; at HL
        ld      (THIS_LINE), hl
        inc     hl
        ld      a, (hl)
        or      a
        jp      z, ran_off_end
        inc     hl
        inc     hl
statement_after:                        ; HL
        ld      (STATEMENT), hl
        ld      a, (POLL_COUNT)
        inc     a
        ld      (POLL_COUNT), a
        and     POLL_INTERVAL - 1
        jp      nz, run_statement
        call    break_pressed
        jp      z, break_at
run_statement:
        ld      de, next_statement
        push    de
        call    advance_from
        or      a
        ret     z
        jp      m, run_keyword
        cp      ":"
        ret     z
        jp      do_let
run_keyword:
        cp      T_TAB
        jp      c, obey_token
        jp      syntax_error

ran_off_end:
        ld      (RESUME_LINE + 1), a
        jp      prompt

do_stop:
        call    expect_end
        pop     de
        dec     hl
break_at:                               ; the statement after HL
        call    note_resumption
        call    say
        db      CR, LF, "BREAK", 0
        jp      report_line

do_end: call    expect_end
        pop     de
        dec     hl
        call    note_resumption
        jp      prompt

note_resumption:
        ld      a, (THIS_LINE + 1)
        or      a
        ret     z
        ld      (RESUME_AT), hl
        ld      hl, (THIS_LINE)
        ld      (RESUME_LINE), hl
        ret

do_cont:
        ld      hl, (RESUME_LINE)
        ld      a, h
        or      a
        jp      z, cannot_continue
        ld      (THIS_LINE), hl
        pop     hl
        ld      hl, (RESUME_AT)
        jp      statement_after

do_run: call    forget_variables
        call    current
        ld      hl, (FIRST_LINE)
        call    nz, read_target
        jp      run_line

do_goto:
        call    read_target
        pop     de
        jp      run_line

do_gosub:
        call    check_stack
        call    read_target
        ex      de, hl
        ld      hl, (THIS_LINE)
        ex      (sp), hl
        ld      hl, (TEXT)
        push    hl
        ld      hl, GOSUB_FRAME
        push    hl
        ex      de, hl
        jp      run_line

do_return:
        call    expect_end
        ld      de, GOSUB_FRAME         ; no loop has this variable, so all are passed
        call    find_frame
        ld      a, (hl)
        cp      e
        jp      nz, return_without_gosub
        ld      sp, hl
        pop     hl
        pop     hl
        ld      (TEXT), hl
        pop     hl
        ld      (THIS_LINE), hl
        call    skip_statement          ; the rest of an ON's list
        jp      next_statement

; For a statement's routine to call. HL = the loop whose variable is at DE, or the innermost if DE is
; 0, with the zero flag set; or else the first frame that is no loop. Keeps DE.
find_frame:
        ld      hl, 4
        add     hl, sp
try_frame:
        ld      c, (hl)
        inc     hl
        ld      a, (hl)
        dec     hl
        cp      1
        ret     c
        xor     d
        ld      b, a
        ld      a, c
        xor     e
        or      b
        ret     z
        ld      a, d
        or      e
        ret     z
        ld      bc, FOR_FRAME_BYTES
        add     hl, bc
        jp      try_frame

do_for: call    read_name
        call    need_number
        call    make_variable
        push    hl
        call    assign
        pop     de
        call    find_frame
        pop     bc
        jp      nz, open_loop
        ld      bc, FOR_FRAME_BYTES     ; a loop that starts again ends its former self
        add     hl, bc
        ld      sp, hl
open_loop:
        ld      hl, (THIS_LINE)
        push    hl
        push    hl                      ; TEXT, once it is known
        push    de
        expect  T_TO
        call    number_expression
        pop     hl
        push_value
        push    hl
        with    load_number, one
        accept  T_STEP
        call    z, number_expression
        pop     hl
        push_value
        push    hl
        ld      hl, (TEXT)
        ex      de, hl
        ld      hl, FOR_FRAME_BYTES - 4
        add     hl, sp
        ld      (hl), e
        inc     hl
        ld      (hl), d
        jp      next_statement

do_next:
        ld      de, 0
        call    current
        jp      z, step_loop
next_named:
        call    read_name
        call    find_variable
        jp      c, next_without_for
        ex      de, hl
step_loop:
        call    find_frame
        jp      nz, next_without_for
        ld      sp, hl
        pop     hl
        push    hl
        call    load_number
        ld      hl, 2
        add     hl, sp
        call    add_number
        pop     hl
        push    hl
        call    store_number
        ld      hl, 6
        add     hl, sp
        call    compare_numbers
        call    order_as_sign
        ld      e, a
        ld      hl, 4                   ; the loop is over once that is the sign of the step
        add     hl, sp
        ld      c, (hl)
        inc     hl
        ld      b, (hl)
        call    sign_of
        cp      e
        jp      nz, repeat_loop
        ld      hl, FOR_FRAME_BYTES
        add     hl, sp
        ld      sp, hl
        ld      hl, next_statement
        push    hl
        call    accept_comma
        ret     nz
        jp      next_named
repeat_loop:
        ld      hl, FOR_FRAME_BYTES - 4
        add     hl, sp
        call    load_number
        ex      de, hl
        ld      (TEXT), hl
        ld      h, b
        ld      l, c
        ld      (THIS_LINE), hl
        jp      next_statement

; A = -1, 0 or 1, from the flags of a comparison.
order_as_sign:
        ld      a, 0
        ret     z
        sbc     a, a
        or      1
        ret

do_if:  call    expression
        ld      a, (IS_STRING)
        or      a
        jp      z, condition_known
        ld      b, e                    ; a string is true unless it is empty
condition_known:
        call    current
        cp      T_GOTO
        ld      a, T_THEN
        call    nz, take_or_fail
        ld      a, b
        or      a
        jp      z, do_rem
        ld      a, (hl)
        call    is_digit
        jp      c, do_goto
        pop     de
        dec     hl
        ld      (STATEMENT), hl
        jp      run_statement

do_on:  call    byte_expression
        ld      c, a
        call    current
        ld      b, a
        cp      T_GOTO
        jp      z, pass_target
        cp      T_GOSUB
        jp      nz, syntax_error
pass_target:                            ; TEXT is at the keyword or a comma
        dec     c
        ld      a, b
        jp      z, obey_token
        call    advance
        call    read_whole
        cp      ","
        jp      z, pass_target
        ret
