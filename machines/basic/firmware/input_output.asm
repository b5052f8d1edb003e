; PRINT, INPUT and READ, and the ways to memory, ports and machine code.

ZONE_WIDTH      equ     16
NUMBERS_END     equ     224             ; a number that would reach this column starts a new line

do_print:
        call    current
        jp      z, new_line
print_item:
        cp      ";"
        jp      z, print_separator
        cp      ","
        jp      z, print_zone
        cp      T_TAB
        jp      z, print_gap
        cp      T_SPC
        jp      z, print_gap
        call    expression
        ld      a, (IS_STRING)
        or      a
        jp      z, print_number
        call    put_string
        jp      do_print
print_number:
        call    spell_number
        push    de
        call    print_column
        pop     de
        ld      a, l
        add     a, e
        cp      NUMBERS_END
        call    nc, new_line
        call    put_string
        ld      a, " "
        call    put_character
        jp      do_print
print_zone:
        call    print_column
        ld      a, l
        cp      LAST_ZONE
        jp      nc, print_last_zone
        cpl
        and     ZONE_WIDTH - 1
        inc     a
        call    put_spaces
        jp      print_separator
print_last_zone:
        call    new_line
print_separator:
        call    advance
print_on:
        call    current
        ret     z
        jp      print_item
print_gap:
        push    af
        call    advance
        call    byte_expression
        call    close_bracket
        pop     af
        push    de
        cp      T_TAB
        ld      l, 0
        call    z, print_column
        pop     de
        ld      a, e
        sub     l
        call    nc, put_spaces
        jp      print_on

put_spaces:                             ; A of them
        ld      e, a
        inc     e
put_space:
        dec     e
        ret     z
        ld      a, " "
        call    put_character
        jp      put_space

fn_pos: call    in_brackets
        call    cursor_place
        ld      a, l
        jp      from_byte

fn_csrlin:
        call    cursor_place
        ld      a, h
        jp      from_byte

; Reads the item after HL into the destination at DE, whose type is in IS_STRING. HL = the comma or the
; end that follows; if something else does, the zero flag is clear. Keeps TEXT.
read_item:
        ld      b, h
        ld      c, l
        ld      hl, (TEXT)
        push    hl
        push    de
        ld      h, b
        ld      l, c
        call    advance_from
        call    item_value
        pop     hl
        call    store_number
        call    argument_follows
        ex      (sp), hl
        ld      (TEXT), hl
        pop     hl
        ret

item_value:
        ld      a, (IS_STRING)
        or      a
        jp      z, read_signed
        ld      a, (hl)
        cp      QUOTE
        jp      nz, bare_item
        call    quoted_string
        jp      make_lasting
bare_item:
        ld      de, ":" * 100h + ","
        call    string_up_to
        jp      make_lasting

do_input:
        call    need_program
        call    current
        cp      QUOTE
        jp      nz, ask
        call    quoted_string
        expect  ";"
        call    put_string
ask:    call    say
        db      "? ", 0
        ld      l, 0
        call    edit_line
        ld      hl, (STATEMENT)
        jp      c, input_broken
        ld      hl, TYPED - 1
        ld      (REPLY_AT), hl
input_item:
        call    read_destination
        ex      de, hl
        ld      a, (IS_STRING)
        ld      hl, TYPED
        or      (hl)
        jp      z, ask_again            ; an empty line is no number
        ld      hl, (REPLY_AT)
        call    read_item
        jp      nz, ask_again
        ld      (REPLY_AT), hl
        ld      b, (hl)
        call    accept_comma
        ld      a, b
        jp      nz, input_done
        cp      ","
        jp      z, input_item
        ld      a, "?"
        call    put_character
        jp      ask
input_done:
        or      a
        ret     z
        call    say
        db      "?EXTRA IGNORED", CR, LF, 0
        ret
ask_again:
        call    say
        db      "?REDO FROM START", CR, LF, 0
        pop     hl
        ld      hl, (STATEMENT)
        jp      run_statement
input_broken:
        pop     de
        jp      break_at

do_restore:
        call    current
        ld      hl, (FIRST_LINE)
        call    nz, read_target
restore_to:                             ; the line at HL
        ld      (DATA_LINE), hl
        ld      hl, 0
        ld      (DATA_AT), hl
        ret

do_read:
        call    read_destination
        ex      de, hl
        ld      hl, (TEXT)
        push    hl
        call    find_item
        ex      (sp), hl
        ld      (TEXT), hl
        pop     hl
        call    read_item
        jp      nz, bad_item
        ld      (DATA_AT), hl
        call    accept_comma
        jp      z, do_read
        ret
bad_item:
        ld      hl, (DATA_LINE)
        ld      (THIS_LINE), hl
        jp      syntax_error

; HL = the comma or the DATA before the next item. A DATA_AT of 0 is the start of DATA_LINE. Keeps DE.
find_item:
        ld      hl, (DATA_AT)
        ld      a, h
        or      a
        jp      z, search_data_line
        ld      a, (hl)
        cp      ","
        ret     z
search_after_statement:
        ld      a, (hl)
        or      a
        jp      nz, search_statement
        inc     hl
        ld      (DATA_LINE), hl
search_data_line:
        ld      hl, (DATA_LINE)
        inc     hl
        ld      a, (hl)
        or      a
        jp      z, out_of_data
        inc     hl
        inc     hl
search_statement:
        call    advance_from
        cp      T_DATA
        ret     z
        cp      T_REM
        call    z, do_rem
        call    skip_statement
        jp      search_after_statement

fn_peek:
        call    number_in_brackets
        call    to_unsigned
        ld      a, (de)
        jp      from_byte

do_poke:
        call    word_expression
        push    de
        call    next_byte_expression
        pop     hl
        ld      (hl), a
        ret

; The 8080 has its port in the instruction, so that is put together in RAM.
IN_OPCODE       equ     0DBh
OUT_OPCODE      equ     0D3h
RET_OPCODE      equ     0C9h

fn_inp: call    number_in_brackets
        call    to_byte
        ld      h, a
        call    read_port
        jp      from_byte

do_out: call    byte_expression
        push    af
        call    next_byte_expression
        pop     hl
        ld      l, OUT_OPCODE
        jp      use_port

; WAIT port, mask[, flip] waits until a bit under the mask differs from that of flip.
do_wait:
        call    byte_expression
        push    af
        call    next_byte_expression
        push    af
        ld      e, 0
        call    next_optional_byte
        pop     bc
        pop     hl
wait_on_port:
        call    read_port
        xor     e
        and     b
        ret     nz
        call    break_pressed
        jp      nz, wait_on_port
        ld      hl, (STATEMENT)
        jp      input_broken

; H = the port. These keep all but A and L.
read_port:
        ld      l, IN_OPCODE
use_port:
        ld      (PORT_CODE), hl
        push    hl
        ld      hl, PORT_CODE + 2
        ld      (hl), RET_OPCODE
        pop     hl
        jp      PORT_CODE

; The routine finds its argument at HL, and may change it there.
fn_usr: call    number_in_brackets
        with    store_number, OPERAND
        with    USR_JUMP, OPERAND
        ld      hl, OPERAND
        jp      load_number

; Reads [column][, row] into L and H. What is left out stays as it was.
read_place:
        push    hl
        ld      e, l
        call    optional_byte
        pop     hl
        ld      l, a
        push    hl
        ld      e, h
        call    next_optional_byte
        pop     hl
        ld      h, a
        ret
