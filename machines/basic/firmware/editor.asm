; The prompt: a line is typed, turned into tokens, and then stored or run.

; Sets everything up around the program that is in memory.
start_basic:
        ld      hl, MEMORY_END - FIRST_STRING_SPACE
        ld      (HEAP_FLOOR), hl
        ld      sp, hl
        ld      hl, PROGRAM
        ld      (FIRST_LINE), hl
        ld      a, 0C3h                 ; JP
        ld      (USR_JUMP), a
        ld      hl, first_usr
        ld      (USR_JUMP + 1), hl
        ld      hl, 0
        ld      (TYPED), hl
        ld      (PEN_X), hl
        ld      (PEN_Y), hl
        ld      a, FIRST_INK
        ld      (INK), a
        ld      a, 1
        ld      (SWEEP), a
        with    load_number, ln_2
        call    seed_random
        call    index_keywords
        call    link_lines
        call    forget_variables

prompt: call    say
        db      CR, LF, "GO", CR, LF, 0
next_command:
        ld      l, 0
edit_command:                           ; L characters are there already
        xor     a
        ld      (THIS_LINE + 1), a
        call    edit_line
        jp      c, next_command
        call    open_typed_line
        jp      z, next_command
        call    is_digit
        jp      c, enter_line
        dec     hl
        jp      statement_after

; Reads the rest of a line into TYPED, of which L characters are on the screen. The forward key types
; again what was there before. Sets the carry if the break key gave the line up.
edit_line:
        ld      h, high TYPED
edit_key:
        call    await_key
        cp      CR
        jp      z, line_typed
        cp      BREAK_KEY
        jp      z, line_given_up
        cp      DELETE_KEY
        jp      z, edit_back
        cp      BACK_KEY
        jp      z, edit_back
        cp      FORWARD_KEY
        jp      nz, edit_character
        ld      a, (hl)
edit_character:
        or      a
        jp      m, edit_key
        cp      " "
        call    nc, type_character
        jp      edit_key
edit_back:
        ld      a, l
        or      a
        jp      z, edit_key
        dec     l
        call    take_back
        jp      edit_key
line_typed:
        ld      (STALE_KEY), a
        ld      (hl), 0
        call    new_line
        or      a
        ret
line_given_up:
        ld      a, l
        or      a
        call    nz, new_line
        scf
        ret

; Puts A at HL in TYPED and on the screen, if there is room. Changes A and B.
type_character:
        ld      b, a
        ld      a, l
        cp      LONGEST_LINE
        ret     nc
        ld      a, (hl)
        ld      (hl), b
        inc     l
        or      a
        jp      nz, echo_character
        ld      (hl), a
echo_character:
        ld      a, b
        jp      put_character

; A = the first token or character of the line in TYPED. Sets the zero flag if there is none.
open_typed_line:
        call    tokenise
        ld      hl, TOKENS - 1
        call    advance_from
        or      a
        ret

; TYPED becomes TOKENS. Strings, remarks and data stay as they are.
tokenise:
        ld      de, TYPED
        ld      hl, TOKENS
next_word:
        push    hl
        call    take_word
        pop     hl
        ld      (hl), a
        inc     hl
        or      a
        ret     z
        ld      c, QUOTE
        cp      c
        call    z, keep_through
        ld      c, 0
        cp      T_REM
        call    z, keep_through
        cp      T_DATA
        jp      nz, next_word
keep_data:
        ld      a, (de)
        or      a
        jp      z, next_word
        cp      ":"
        jp      z, next_word
        ld      (hl), a
        inc     hl
        inc     de
        ld      c, QUOTE
        cp      c
        call    z, keep_through
        jp      keep_data

; Copies from DE to HL, through the character C or up to the end of the line.
keep_through:
        ld      a, (de)
        or      a
        ret     z
        ld      (hl), a
        inc     hl
        inc     de
        cp      c
        jp      nz, keep_through
        ret

; Takes a keyword or else a character from DE, and gives its token or itself in A.
take_word:
        ld      a, (de)
        cp      "?"
        ld      c, T_PRINT
        jp      z, took_one
        ld      c, a
        cp      "*"
        jp      c, took_one
        call    is_digit
        jp      c, took_one
        ld      hl, keywords
        ld      c, FIRST_TOKEN
try_keyword:
        ld      b, (hl)
        push    de
try_letter:
        inc     hl
try_again:
        ld      a, (de)
        inc     de
        cp      (hl)
        jp      nz, other_letter
        dec     b
        jp      nz, try_letter
        pop     hl
        ld      a, c
        ret
other_letter:
        cp      " "
        jp      nz, other_keyword
        ld      a, c
        cp      T_GOTO                  ; which may be written GO TO
        jp      z, try_again
other_keyword:
        ld      e, b
        ld      d, 0
        add     hl, de
        inc     hl
        inc     hl
        pop     de
        inc     c
        ld      a, c
        cp      TOKENS_END
        jp      nz, try_keyword
        ld      a, (de)
        ld      c, a
took_one:
        inc     de
        ld      a, c
        ret

do_list:
        call    read_range_of_lines
        jp      nz, list_line
        ld      de, 0FFFFh              ; a single number lists to the end
list_line:
        call    line_within
        jp      c, list_ended
        call    break_pressed
        jp      z, list_ended
        push    de
        call    show_line
        pop     de
        jp      list_line
list_ended:
        pop     hl
        jp      prompt

do_edit:
        call    read_target
        call    show_line
        pop     hl
        ld      hl, (TYPED_LENGTH)
        jp      edit_command

; Prints the line at HL on a new row, and leaves it in TYPED. HL = the next line.
show_line:
        call    new_line
        xor     a
        ld      (TYPED_LENGTH), a
        push    hl
        call    spell_line_number
        call    show_string
        ld      a, " "
        call    show_character
        pop     hl
        inc     hl
        inc     hl
        inc     hl
show_more:
        inc     hl
        ld      a, (hl)
        or      a
        jp      z, line_shown
        push    hl
        call    show_token
        pop     hl
        jp      show_more
line_shown:
        inc     hl
        ret

show_token:
        jp      p, show_character
        cp      TOKENS_END
        ret     nc
        call    find_keyword
        ld      e, (hl)
        inc     hl
        ld      b, h
        ld      c, l
show_string:
        ld      a, (bc)
        inc     bc
        call    show_character
        dec     e
        jp      nz, show_string
        ret

; Keeps BC and DE.
show_character:
        push    af
        call    put_character
        ld      a, (TYPED_LENGTH)
        cp      LONGEST_LINE
        adc     a, 0
        ld      (TYPED_LENGTH), a
        ld      l, a
        ld      h, high TYPED
        ld      (hl), 0
        dec     hl
        pop     af
        ld      (hl), a
        ret
