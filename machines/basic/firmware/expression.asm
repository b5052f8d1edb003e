; Expressions. An operator takes as its right side all that binds more tightly than itself.

RANK_OR         equ     1
RANK_AND        equ     2
RANK_NOT        equ     3
RANK_RELATION   equ     4
RANK_SUM        equ     5
RANK_PRODUCT    equ     6
RANK_MINUS      equ     7
RANK_POWER      equ     8

; A relation is a set of these, in the order of their tokens.
IF_GREATER      equ     1
IF_EQUAL        equ     2
IF_LESS         equ     4

operator macro  rank, routine
        db      rank
        dw      routine
        endm

operators:                              ; from T_PLUS on
        operator RANK_SUM, add_number
        operator RANK_SUM, subtract
        operator RANK_PRODUCT, multiply
        operator RANK_PRODUCT, divide
        operator RANK_POWER, raise
        operator RANK_AND, and_numbers
        operator RANK_OR, or_numbers
        db      RANK_RELATION, 0, 0, RANK_RELATION, 0, 0, RANK_RELATION

expression:
        xor     a
expression_above:                       ; the rank in A
        push    af
        call    check_stack
        call    operand
next_operator:
        ld      hl, (TEXT)
        ld      a, (hl)
        sub     T_PLUS
        cp      T_LESS - T_PLUS + 1
        jp      nc, expression_ended
        ld      l, a
        add     a, a
        add     a, l
        add     a, low operators
        ld      l, a
        adc     a, high operators
        sub     l
        ld      h, a
        pop     af
        cp      (hl)
        ret     nc
        push    af
        call    apply_operator
        jp      next_operator
expression_ended:
        pop     af
        ret

; HL = the operator's entry, and the value is its left side.
apply_operator:
        ld      a, (hl)
        cp      RANK_RELATION
        jp      z, relation
        ld      a, (IS_STRING)
        or      a
        jp      nz, join_strings
        push_value
        ld      b, (hl)
        inc     hl
        ld      e, (hl)
        inc     hl
        ld      d, (hl)
        push    de
        call    advance
        ld      a, b
        call    right_side
        pop     hl
        pop_value
        push    hl
        ld      hl, OPERAND
        ret

; OPERAND = a number of a rank above A.
right_side:
        call    expression_above
        call    need_number
        ld      hl, OPERAND
        jp      store_number

relation:
        push    de
        ld      d, 0
        call    current
relation_sign:
        sub     T_GREATER
        cp      3
        jp      nc, relation_read
        add     a, a                    ; 0, 1 and 2 become 1, 2 and 4
        cp      1
        adc     a, 0
        ld      e, a
        and     d
        jp      nz, syntax_error
        ld      a, d
        or      e
        ld      d, a
        call    advance
        jp      relation_sign
relation_read:
        ex      de, hl
        pop     de
        push    hl
        call    compare_sides
        pop     hl
        ld      a, IF_EQUAL
        jp      z, relation_known
        ld      a, IF_LESS
        jp      c, relation_known
        ld      a, IF_GREATER
relation_known:
        and     h
        ld      hl, zero
        jp      z, give_number
        ld      hl, minus_one
give_number:                            ; at HL
        xor     a
        ld      (IS_STRING), a
        jp      load_number

; Reads the right side. The flags are those of the left less the right.
compare_sides:
        ld      a, (IS_STRING)
        or      a
        jp      nz, compare_strings
        push_value
        ld      a, RANK_RELATION
        call    right_side
        pop_value
        ld      hl, OPERAND
        jp      compare_numbers

operand:
        ld      hl, (TEXT)
        ld      a, (hl)
        or      a
        jp      m, keyword_operand
        cp      "A"
        jp      nc, variable_value
        cp      "("
        jp      z, in_brackets
        cp      QUOTE
        jp      z, quoted_string
        cp      "."
        jp      z, read_decimal
        call    is_digit
        jp      c, read_decimal
        jp      syntax_error
keyword_operand:
        cp      T_TAB
        jp      c, syntax_error
        cp      TOKENS_END
        jp      c, obey_token
        jp      syntax_error

in_brackets:
        call    open_bracket
        call    expression
        jp      close_bracket

number_in_brackets:
        call    in_brackets
        jp      need_number

number_expression:
        call    expression
need_number:                            ; changes A
        ld      a, (IS_STRING)
        or      a
        ret     z
        jp      wrong_type

string_in_brackets:
        call    in_brackets
        jp      need_string

string_expression:
        call    expression
need_string:                            ; changes A
        ld      a, (IS_STRING)
        or      a
        ret     nz
        jp      wrong_type

; DE = a number that is not negative, modulo 65536.
next_word_expression:                   ; after a comma
        call    take_comma
word_expression:
        call    number_expression
to_unsigned:
        call    sign_of
        jp      m, bad_argument
        jp      to_word

; A and E = a number from 0 to 255, and D = 0.
next_byte_expression:                   ; after a comma
        call    take_comma
byte_expression:
        call    number_expression
to_byte:
        call    to_unsigned
        ld      a, c
        or      d
        jp      nz, bad_argument
        ld      a, e
        ret

; The same for an argument that may be left out; then A and E = what E was.
next_optional_byte:
        call    accept_comma
        ld      a, e
        ret     nz
optional_byte:
        call    argument_follows
        ld      a, e
        ret     z
        jp      byte_expression

; Clears the zero flag if so. Keeps BC and DE.
argument_follows:
        call    current
        ret     z
        cp      ","
        ret

fn_minus:
        ld      a, RANK_MINUS
        call    expression_above
        call    need_number
        jp      negate

fn_not: ld      a, RANK_NOT
        call    expression_above
        call    need_number
        call    to_word
        inc     de
        ex      de, hl
        call    negate_word
        jp      from_signed

and_numbers:
        call    both_words
        and     e
        ld      l, a
        ld      a, h
        and     d
        ld      h, a
        jp      from_signed

or_numbers:
        call    both_words
        or      e
        ld      l, a
        ld      a, h
        or      d
        ld      h, a
        jp      from_signed

; The value and the number at HL become HL and DE. A = L.
both_words:
        push    hl
        call    to_word
        pop     hl
        push    de
        call    load_number
        call    to_word
        pop     hl
        ld      a, l
        ret

; A function is a variable that holds the address of its formula and that of its parameter.
do_def: accept  T_USR
        jp      z, define_usr
        call    need_program
        expect  T_FN
        call    read_function_name
        call    make_variable
        push    hl
        call    open_bracket
        call    read_name
        call    need_number
        call    make_variable
        ld      b, h
        ld      c, l
        call    close_bracket
        expect  T_EQUAL
        ex      de, hl
        pop     hl
        call    store_number
        jp      skip_statement

define_usr:
        expect  T_EQUAL
        call    word_expression
        ex      de, hl
        ld      (USR_JUMP + 1), hl
        ret

read_function_name:
        call    read_name
        ld      a, d
        or      FUNCTION_BIT
        ld      d, a
        jp      need_number

need_program:
        ld      a, (THIS_LINE + 1)
        or      a
        ret     nz
        jp      only_in_programs

; The parameter has the argument's value only while the formula is worked out.
fn_defined:
        call    read_function_name
        call    find_variable
        jp      c, no_such_function
        push    hl
        call    number_in_brackets
        with    store_number, OPERAND
        pop     hl
        call    load_number
        ld      hl, (TEXT)
        push    hl
        ex      de, hl
        ld      (TEXT), hl
        ld      h, b
        ld      l, c
        push    hl
        call    load_number
        pop     hl
        push_value
        push    hl
        with    load_number, OPERAND
        pop     hl
        push    hl
        call    store_number
        xor     a
        call    right_side
        call    expect_end
        pop     hl
        pop_value
        call    store_number
        pop     hl
        ld      (TEXT), hl
        ld      hl, OPERAND
        jp      load_number
