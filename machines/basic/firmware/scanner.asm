; Reading the program's text, errors, and small things that the other files share.

; These give the next character in A and its address in HL, and keep BC and DE.
take_or_fail:
        ld      hl, (TEXT)
        cp      (hl)
        jp      nz, syntax_error
advance:
        ld      hl, (TEXT)
advance_from:                           ; HL
        inc     hl
        ld      a, (hl)
        cp      " "
        jp      z, advance_from
        ld      (TEXT), hl
        ret

; The zero flag is set at the end of a statement.
current:
        ld      hl, (TEXT)
        ld      a, (hl)
        or      a
        ret     z
        cp      ":"
        ret

take_if_next:
        ld      hl, (TEXT)
        cp      (hl)
        ret     nz
        call    advance_from
        cp      a
        ret

take_comma:
        ld      a, ","
        jp      take_or_fail

accept_comma:
        ld      a, ","
        jp      take_if_next

open_bracket:
        ld      a, "("
        jp      take_or_fail

close_bracket:
        ld      a, ")"
        jp      take_or_fail

expect_end:
        call    current
        ret     z
        jp      syntax_error

; These set the carry if A is one, and keep all registers.
is_letter_or_digit:
        cp      "A"
        jp      c, is_digit
is_letter:
        cp      "A"
        ccf
        ret     nc
        cp      "Z" + 1
        ret
is_digit:
        cp      "0"
        ccf
        ret     nc
        cp      "9" + 1
        ret

; Reads a line number into DE. No digits are 0. Keeps BC.
LAST_LINE_NUMBER equ    65529
read_whole:
        ld      de, 0
        call    current
whole_digit:
        call    is_digit
        ret     nc
        ld      hl, -(LAST_LINE_NUMBER / 10 + 1)
        add     hl, de
        jp      c, syntax_error
        ld      h, d
        ld      l, e
        add     hl, hl
        add     hl, hl
        add     hl, de
        add     hl, hl
        sub     "0"
        ld      e, a
        ld      d, 0
        add     hl, de
        ex      de, hl
        call    advance
        jp      whole_digit

; Moves on to the end of the statement, or of the line. HL = TEXT. Keeps DE.
do_data:
skip_statement:
        ld      hl, (TEXT)
        ld      c, 0                    ; FF within quotes
        dec     hl
skip_character:
        inc     hl
        ld      a, (hl)
        or      a
        jp      z, skipped
        cp      QUOTE
        call    z, toggle_quotes
        xor     ":"
        or      c
        jp      nz, skip_character
skipped:
        ld      (TEXT), hl
        ret
toggle_quotes:
        ld      a, c
        cpl
        ld      c, a
        ret

do_rem: ld      hl, (TEXT)
        call    find_zero
        jp      skipped

; Moves HL on to a zero. Changes A.
find_zero:
        xor     a
        dec     hl
seek_zero:
        inc     hl
        cp      (hl)
        jp      nz, seek_zero
        ret

; The flags of HL - DE. Changes A.
compare_words:
        ld      a, h
        cp      d
        ret     nz
        ld      a, l
        cp      e
        ret

; HL = HL - DE. Changes A.
subtract_words:
        ld      a, l
        sub     e
        ld      l, a
        ld      a, h
        sbc     a, d
        ld      h, a
        ret

; Changes A.
negate_word:
        xor     a
        sub     l
        ld      l, a
        sbc     a, a
        sub     h
        ld      h, a
        ret

; Copies C bytes from HL to DE, and moves both on. Keeps B.
copy_bytes:
        inc     c
copy_byte:
        dec     c
        ret     z
        ld      a, (hl)
        ld      (de), a
        inc     hl
        inc     de
        jp      copy_byte

jump_to_hl:
        jp      (hl)

; Errors. Each is a call of report_error, and two letters.
fault   macro   letters
        call    report_error
        db      letters
        endm

next_without_for:       fault "NF"
syntax_error:           fault "SN"
return_without_gosub:   fault "RG"
out_of_data:            fault "OD"
bad_argument:           fault "FC"
overflow:               fault "OV"
out_of_memory:          fault "OM"
no_such_line:           fault "US"
bad_subscript:          fault "BS"
dimensioned_twice:      fault "DD"
division_by_zero:       fault "/0"
only_in_programs:       fault "ID"
wrong_type:             fault "TM"
out_of_string_space:    fault "OS"
string_too_long:        fault "LS"
too_many_strings:       fault "ST"
cannot_continue:        fault "CN"
no_such_function:       fault "UF"
file_error:             fault "IO"

report_error:
        pop     de
        call    reset_stack
        call    say
        db      CR, LF, "?", 0
        ld      b, d
        ld      c, e
        ld      e, 2
        call    put_string
        call    say
        db      " ERROR", 0
report_line:
        ld      hl, (THIS_LINE)
        ld      a, h
        or      a
        jp      z, prompt
        call    say
        db      " IN ", 0
        call    spell_line_number
        call    put_string
        jp      prompt

; Prints the text that follows the call, up to a zero. Changes A.
say:    ex      (sp), hl
say_more:
        ld      a, (hl)
        inc     hl
        or      a
        jp      z, said
        call    put_character
        jp      say_more
said:   ex      (sp), hl
        ret

; Changes A.
new_line:
        call    say
        db      CR, LF, 0
        ret
