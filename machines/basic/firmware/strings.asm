; Strings. Their characters never change, so values share them freely: a literal stays in the program,
; and a part of a string stays within the whole. New characters go on a heap that grows downwards.

; Reads the string whose opening quote is at HL.
quoted_string:
        inc     hl
        ld      de, QUOTE * 101h
        call    string_up_to
        cp      QUOTE
        jp      z, advance_from
        ret

; The value = the characters from HL up to a D, an E or a zero, which A, HL and TEXT then have.
string_up_to:
        ld      b, h
        ld      c, l
        dec     hl
measure_string:
        inc     hl
        ld      a, (hl)
        cp      d
        jp      z, string_measured
        cp      e
        jp      z, string_measured
        or      a
        jp      nz, measure_string
string_measured:
        ld      (TEXT), hl
        call    string_ending_at
        ld      a, (hl)
        ret

; The value = the characters from BC up to HL. Keeps HL.
string_ending_at:
        ld      a, l
        sub     c
        ld      e, a
give_string:                            ; of E characters at BC
        ld      d, 0
        ld      a, STRING_BIT
        ld      (IS_STRING), a
        ret

; Puts the value where the collector sees it. Keeps it.
hold_string:
        ld      hl, (HELD_END)
        ld      a, l
        cp      low (HELD + HELD_BYTES)
        jp      z, too_many_strings
        call    store_number
        inc     hl
        ld      (HELD_END), hl
        ret

; The value = the string that was held last.
release_string:
        ld      hl, (HELD_END)
        ld      de, -4
        add     hl, de
        ld      (HELD_END), hl
        call    load_number
        ld      a, STRING_BIT
        ld      (IS_STRING), a
        ret

; The value = E new characters. Any other string that is not held may be gone.
new_string:
        call    take_from_heap
        jp      nc, give_string
        push    de
        call    collect
        pop     de
        call    take_from_heap
        jp      nc, give_string
        jp      out_of_string_space

take_from_heap:
        ld      d, 0
        ld      hl, (HEAP)
        call    subtract_words
        ld      b, h
        ld      c, l
        ld      a, (HEAP_FLOOR)
        ld      d, a
        ld      a, l
        sub     d
        ld      a, (HEAP_FLOOR + 1)
        ld      d, a
        ld      a, h
        sbc     a, d
        ret     c
        ld      (HEAP), hl
        ret

; Copies a string to the heap if it lies in one of the buffers below the program.
make_lasting:
        ld      a, c
        sub     low PROGRAM
        ld      a, b
        sbc     a, high PROGRAM
        ret     nc
        push    bc
        call    new_string
        pop     hl
        push_value
        ld      a, e
        ld      d, b
        ld      e, c
        ld      c, a
        call    copy_bytes
        pop_value
        ret

; The value is the left side, and TEXT is at the operator.
join_strings:
        accept  T_PLUS
        jp      nz, wrong_type
        call    hold_string
        push    de
        ld      a, RANK_SUM
        call    expression_above
        call    need_string
        call    hold_string
        pop     hl
        ld      a, l
        add     a, e
        jp      c, string_too_long
        ld      e, a
        call    new_string
        push_value
        ex      de, hl
        add     hl, bc
        call    prepend_held
        call    prepend_held
        pop_value
        ret

; Releases a string, and copies it to just before HL. HL = the start of the copy.
prepend_held:
        push    hl
        call    release_string
        pop     hl
        ld      d, 0
        call    subtract_words
        push    hl
        ld      a, e
        ex      de, hl
        ld      h, b
        ld      l, c
        ld      c, a
        call    copy_bytes
        pop     hl
        ret

; As compare_sides.
compare_strings:
        call    hold_string
        ld      a, RANK_RELATION
        call    expression_above
        call    need_string
        push_value
        call    release_string
        pop     hl
        ld      d, l
        pop     hl
compare_characters:                     ; E at BC with D at HL
        ld      a, d
        or      a
        ld      a, e
        jp      z, compare_lengths
        or      a
        jp      z, compare_lengths
        ld      a, (bc)
        cp      (hl)
        ret     nz
        inc     bc
        inc     hl
        dec     d
        dec     e
        jp      compare_characters
compare_lengths:
        cp      d
        ret

; Keeps D and HL.
put_string:
        inc     e
put_more:
        dec     e
        ret     z
        ld      a, (bc)
        inc     bc
        call    put_character
        jp      put_more

fn_len: call    string_in_brackets
        ld      a, e
        jp      from_byte

fn_asc: call    string_in_brackets
        ld      a, e
        or      a
        jp      z, bad_argument
        ld      a, (bc)
        jp      from_byte

fn_chr: call    number_in_brackets
        call    to_byte
one_character:                          ; A
        push    af
        ld      e, 1
        call    new_string
        pop     af
        ld      (bc), a
        ret

; A Return that is still down from the last line does not count.
fn_inkey:
        call    key_now
        ld      hl, STALE_KEY
        ld      e, 0
        cp      (hl)
        jp      z, give_string
        ld      (hl), e
        or      a
        jp      z, give_string
        jp      one_character

fn_str: call    number_in_brackets
        call    spell_number
        jp      make_lasting

fn_hex: call    number_in_brackets
        call    to_unsigned
        ex      de, hl
        ld      bc, SPARE_TEXT + 4
        ld      e, 0
hex_digit:
        ld      a, l
        and     0Fh
        cp      10
        jp      c, hex_numeral
        add     a, "A" - "0" - 10
hex_numeral:
        add     a, "0"
        dec     bc
        ld      (bc), a
        inc     e
        ld      d, 4
hex_shift:
        or      a
        ld      a, h
        rra
        ld      h, a
        ld      a, l
        rra
        ld      l, a
        dec     d
        jp      nz, hex_shift
        or      h
        jp      nz, hex_digit
        jp      make_lasting

fn_val: call    string_in_brackets
        ld      hl, (TEXT)
        push    hl
        ld      h, b
        ld      l, c
        ld      c, e
        ld      de, SPARE_TEXT
        call    copy_bytes
        xor     a
        ld      (de), a
        ld      hl, SPARE_TEXT - 1
        call    advance_from
        call    read_signed
        pop     hl
        ld      (TEXT), hl
        ret

; Reads "(string, count", and holds the string. A = the count, which may not be 0.
string_and_count:
        call    open_bracket
        call    string_expression
        call    hold_string
        call    next_byte_expression
        or      a
        ret     nz
        jp      bad_argument

; Reads the closing bracket. The value = the held string; A = the lesser of A and its length.
close_and_release:
        push    af
        call    close_bracket
        call    release_string
        pop     af
at_most_length:
        cp      e
        ret     c
        ld      a, e
        ret

fn_left:
        call    string_and_count
        call    close_and_release
        ld      e, a
        ret

fn_right:
        call    string_and_count
        call    close_and_release
        cpl
        inc     a
        add     a, e
drop_characters:                        ; the first A
        ld      l, a
        ld      h, 0
        ld      a, e
        sub     l
        ld      e, a
        add     hl, bc
        ld      b, h
        ld      c, l
        ret

fn_mid: call    string_and_count
        dec     a
        push    af
        ld      e, 255
        call    next_optional_byte
        pop     af
        push    de
        call    close_and_release
        call    drop_characters
        pop     hl
        ld      a, l
        call    at_most_length
        ld      e, a
        ret

; FRE of a string is the room for strings, and FRE of a number the room for all else.
fn_fre: call    in_brackets
        ld      hl, (FREE)
        ex      de, hl
        ld      hl, 0
        add     hl, sp
        ld      a, (IS_STRING)
        or      a
        jp      z, give_room
        call    collect
        ld      hl, (HEAP_FLOOR)
        ex      de, hl
        ld      hl, (HEAP)
give_room:
        call    subtract_words
        jp      from_signed

; The collector packs the characters that are in use against the end of memory. It takes the strings
; in the order of their ends, from the highest, so that those that overlap move as one.
collect:
        ld      hl, SWEEP
        ld      a, 3
        sub     (hl)
        ld      (hl), a
        ld      hl, MEMORY_END
        ld      (HEAP), hl
        ld      (MOVED_FROM), hl
collect_next:
        call    find_highest
        ld      hl, (HIGHEST)
        ld      a, h
        or      a
        ret     z
        ld      a, (SWEEP)
        ld      (hl), a
        inc     hl
        ld      c, (hl)
        inc     hl
        ld      b, (hl)
        push    hl
        ld      hl, (HIGHEST_END)
        ex      de, hl
        ld      hl, (MOVED_FROM)
        call    compare_words
        jp      nc, move_from_de
        ex      de, hl
move_from_de:
        ld      hl, (HEAP)
move_character:                         ; while the string's start is below DE
        ld      a, c
        sub     e
        ld      a, b
        sbc     a, d
        jp      nc, string_moved
        dec     de
        dec     hl
        ld      a, (de)
        ld      (hl), a
        jp      move_character
string_moved:
        ld      (HEAP), hl
        call    subtract_words
        add     hl, bc
        ex      de, hl
        ld      (MOVED_FROM), hl
        pop     hl
        ld      (hl), d
        dec     hl
        ld      (hl), e
        jp      collect_next

; HIGHEST = the mark of the string on the heap that ends highest and has not yet moved, or 0.
find_highest:
        ld      hl, 0
        ld      (HIGHEST), hl
        ld      hl, (HEAP_FLOOR)
        ld      (HIGHEST_END), hl
        ld      hl, (HELD_END)
        ex      de, hl
        ld      hl, HELD
        call    weigh_strings
        ld      hl, (ARRAYS)
        ex      de, hl
        ld      hl, (VARIABLES)
weigh_variable:
        call    compare_words
        jp      nc, weigh_array
        ld      a, (hl)
        inc     hl
        inc     hl
        or      a
        call    m, weigh_string
        ld      bc, 4
        add     hl, bc
        jp      weigh_variable
weigh_array:
        ex      de, hl
        ld      hl, (FREE)
        ex      de, hl
        call    compare_words
        ret     nc
        ld      a, (hl)
        inc     hl
        inc     hl
        ld      e, (hl)
        inc     hl
        ld      d, (hl)
        inc     hl
        ex      de, hl
        add     hl, de
        ex      de, hl
        ld      c, (hl)
        ld      b, 0
        add     hl, bc
        add     hl, bc
        inc     hl
        or      a
        call    m, weigh_strings
        ex      de, hl
        jp      weigh_array

; From HL up to DE. Keeps DE.
weigh_strings:
        call    compare_words
        ret     nc
        call    weigh_string
        ld      bc, 4
        add     hl, bc
        jp      weigh_strings

; Keeps DE and HL.
weigh_string:
        ld      c, (hl)
        inc     c
        dec     c
        ret     z
        inc     hl
        ld      a, (SWEEP)
        cp      (hl)
        jp      z, string_weighed
        inc     hl
        ld      a, (hl)
        add     a, c
        ld      c, a
        inc     hl
        ld      a, (hl)
        adc     a, 0
        ld      b, a
        dec     hl
        dec     hl
        ld      a, (HIGHEST_END)
        sub     c
        ld      a, (HIGHEST_END + 1)
        sbc     a, b
        jp      nc, string_weighed
        ld      (HIGHEST), hl
        ld      a, c
        ld      (HIGHEST_END), a
        ld      a, b
        ld      (HIGHEST_END + 1), a
string_weighed:
        dec     hl
        ret
