; Variables and arrays. Two characters of a name count; they are kept second first.
; A variable is its name and its value. An array is its name, the size of the rest, the number of its
; dimensions, their sizes from the last to the first, and its values.

VARIABLE_BYTES  equ     6
ARRAY_HEAD      equ     4
USUAL_SIZE      equ     11              ; of each dimension of an array that had no DIM

; Reads a name into DE, and sets IS_STRING. A = the next character.
read_name:
        ld      hl, (TEXT)
        ld      a, (hl)
        call    is_letter
        jp      nc, syntax_error
        ld      d, a
        ld      e, 0
        call    advance_from
        call    is_letter_or_digit
        jp      nc, name_read
        ld      e, a
pass_letter:
        call    advance_from
        call    is_letter_or_digit
        jp      c, pass_letter
name_read:
        cp      "$"
        jp      nz, note_type
        ld      a, e
        or      STRING_BIT
        ld      e, a
        call    advance_from
note_type:                              ; of the name in DE; A = the character at HL
        ld      a, e
        and     STRING_BIT
        ld      (IS_STRING), a
        ld      a, (hl)
        ret

; HL = the address of the value of variable DE. If there is none, sets the carry. Keeps DE.
find_variable:
        ld      hl, (ARRAYS)
        ld      b, h
        ld      c, l
        ld      hl, (VARIABLES)
try_variable:
        ld      a, l
        sub     c
        ld      a, h
        sbc     a, b
        ccf
        ret     c
        ld      a, (hl)
        inc     hl
        cp      e
        jp      nz, other_variable
        ld      a, (hl)
        cp      d
        jp      nz, other_variable
        inc     hl
        ret
other_variable:
        rept    VARIABLE_BYTES - 1
        inc     hl
        endm
        jp      try_variable

; Reads a variable or an element, makes it if need be, and gives the address of its value in HL.
read_destination:
        call    read_name
        cp      "("
        jp      z, find_element
make_variable:
        call    find_variable
        ret     nc
        push    de
        ld      hl, (ARRAYS)
        ld      bc, VARIABLE_BYTES
        call    open_gap
        pop     de
        ld      (hl), e
        inc     hl
        ld      (hl), d
        inc     hl
        push    hl
        ld      bc, 0
        ld      d, b
        ld      e, c
        call    store_number
        inc     hl
        ld      (ARRAYS), hl
        pop     hl
        ret

; Reading a variable does not make it, so no array moves while an expression is worked out.
variable_value:
        call    read_source
        jp      nc, load_number
        ld      hl, zero
        jp      load_number

fn_varptr:
        call    open_bracket
        call    read_source
        jp      c, bad_argument
        ex      de, hl
        call    close_bracket
        ex      de, hl
        jp      from_unsigned

; As read_destination, but sets the carry for a variable that is not there.
read_source:
        call    read_name
        cp      "("
        jp      nz, find_variable

; DE = the array's name, and TEXT is at the bracket. HL = the element's address, with no carry.
find_element:
        ld      c, 0
read_subscripts:                        ; onto the stack; C = 1 in a DIM
        ld      b, 0
read_subscript:
        push    de
        push    bc
        call    advance
        call    word_expression
        ld      a, c
        or      a
        jp      nz, bad_subscript
        pop     bc
        ex      de, hl
        ex      (sp), hl
        ex      de, hl
        inc     b
        call    current
        cp      ","
        jp      z, read_subscript
        call    close_bracket
        call    note_type
        ld      a, b
        ld      (DIMENSIONS), a
        push    bc
        call    find_array
        pop     bc
        jp      c, make_array
        dec     c
        jp      z, dimensioned_twice
        ld      a, b
        cp      (hl)
        jp      nz, bad_subscript
index_array:                            ; HL = its number of dimensions
        ld      de, 0
index_dimension:
        inc     hl
        ld      c, (hl)
        inc     hl
        ld      b, (hl)
        ex      (sp), hl
        ld      a, l
        sub     c
        ld      a, h
        sbc     a, b
        jp      nc, bad_subscript
        call    add_product
        ex      de, hl
        ld      hl, DIMENSIONS
        dec     (hl)
        pop     hl
        jp      nz, index_dimension
        inc     hl
        ex      de, hl
        add     hl, hl
        add     hl, hl
        add     hl, de
        ret

; HL = the number of dimensions of array DE. If there is none, sets the carry. Keeps DE.
find_array:
        ld      hl, (ARRAYS)
try_array:
        ld      a, (FREE)
        scf
        sbc     a, l
        ld      a, (FREE + 1)
        sbc     a, h
        ret     c
        ld      a, (hl)
        inc     hl
        xor     e
        ld      c, a
        ld      a, (hl)
        inc     hl
        xor     d
        or      c
        ld      c, (hl)
        inc     hl
        ld      b, (hl)
        inc     hl
        ret     z
        add     hl, bc
        jp      try_array

; Makes array DE. B subscripts are on the stack; if C is 1 they are its bounds, and are taken off.
make_array:
        push    de
        ld      hl, (FREE)
        ld      e, b
        ld      d, 0
        add     hl, de
        add     hl, de
        call    check_room
        pop     de
        ld      hl, (FREE)
        ld      (hl), e
        inc     hl
        ld      (hl), d
        ld      de, ARRAY_HEAD - 1
        add     hl, de
        ld      (hl), b
        ld      e, 4
make_dimension:                         ; DE = the bytes so far
        ld      a, c
        ld      (DIMENSIONS), a
        ld      a, b
        dec     c
        ld      bc, USUAL_SIZE
        jp      nz, size_known
        pop     bc
        inc     bc
size_known:
        push    af
        inc     hl
        ld      (hl), c
        inc     hl
        ld      (hl), b
        push    hl
        ld      hl, 0
        call    add_product
        ex      de, hl
        pop     hl
        pop     bc
        ld      a, (DIMENSIONS)
        ld      c, a
        dec     b
        jp      nz, make_dimension
        inc     hl
        push    hl
        add     hl, de
        jp      c, out_of_memory
        ex      de, hl
        ld      hl, (FREE)
        ex      (sp), hl
        push    hl
        ex      de, hl
        call    set_free
        pop     de
clear_element:
        dec     hl
        ld      (hl), 0
        call    compare_words
        jp      nz, clear_element
        pop     hl
        ld      de, ARRAY_HEAD
        add     hl, de
        ex      de, hl
        ld      hl, (FREE)
        call    subtract_words
        ex      de, hl
        dec     hl
        ld      (hl), d
        dec     hl
        ld      (hl), e
        dec     c
        ret     z
        inc     hl
        inc     hl
        ld      a, (hl)
        ld      (DIMENSIONS), a
        jp      index_array

; Adds DE times BC to HL, which must hold it.
add_product:
        ld      a, d
        or      e
        ret     z
        ld      a, d
        rra
        ld      d, a
        ld      a, e
        rra
        ld      e, a
        jp      nc, double_factor
        add     hl, bc
        jp      c, bad_subscript
double_factor:
        or      d
        ret     z
        ld      a, c
        add     a, a
        ld      c, a
        ld      a, b
        rla
        ld      b, a
        jp      nc, add_product
        jp      bad_subscript

do_dim: call    read_name
        cp      "("
        ld      c, 1
        call    z, read_subscripts      ; a plain variable needs no room set aside
        call    accept_comma
        jp      z, do_dim
        ret

do_let: call    read_destination
assign: push    hl                      ; reads = and a value for HL
        expect  T_EQUAL
        ld      a, (IS_STRING)
        or      a
        jp      nz, assign_string
        call    number_expression
        pop     hl
        jp      store_number
assign_string:
        call    string_expression
        call    make_lasting
        pop     hl
        jp      store_number
