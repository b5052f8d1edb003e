; X: shows the saved registers one by one, and takes new values.
edit_registers:
        ld      hl,SAVED_PC
        ld      de,register_names
edit_register:
        call    print_indent
        ex      de,hl
        call    print_string
        inc     hl
        push    hl
        ex      de,hl
        ld      e,(hl)
        inc     hl
        ld      d,(hl)
        ex      de,hl
        call    print_word
        ex      de,hl
        call    ask_value
        jp      z,next_register
        ld      (hl),d
        dec     hl
        ld      (hl),e
        inc     hl
next_register:
        inc     hl
        pop     de
        ld      a,l
        cp      low (SAVED_AF + 2)
        jp      nz,edit_register
        ret

register_names:
        db      "PC-", 0, "HL-", 0, "BC-", 0, "DE-", 0, "SP-", 0, "AF-", 0
