; The commands that work on memory. A range runs from HL to DE, both included.

; Moves HL on through a range, or gives Z if it is at the end.
advance:
        call    at_end
        ret     z
        inc     hl
        ret

; Gives Z if HL = DE.
at_end: ld      a,h
        cp      d
        ret     nz
        ld      a,l
        cp      e
        ret

; Like advance, but the user can break off.
advance_or_break:
        call    break_pressed
        jp      nz,advance
        jp      warm_start

; F: fills the range with C. Leaves HL = DE.
        pin     0F9EDh
fill:   ld      (hl),c
        call    advance
        jp      nz,fill
        ret

get_memory_top:
        ld      hl,(MEMORY_TOP)
        ret

set_memory_top:
        ld      (MEMORY_TOP),hl
        ret

; T: copies the range to BC, lowest byte first. Leaves HL = DE, and BC after the copy.
        pin     0F9FFh
copy:   ld      a,(hl)
        ld      (bc),a
        inc     bc
        call    advance
        jp      nz,copy
        ret

; D: lists the range in hex.
dump_bytes:
        call    print_address
dump_byte:
        ld      a,(hl)
        call    print_field
        call    advance_in_dump
        jp      nz,dump_byte
        jp      dump_bytes

; L: lists the range as text.
dump_text:
        call    print_address
dump_char:
        ld      c,(hl)
        ld      a,c
        sub     ' '
        cp      DELETE - ' '
        jp      c,printable
        ld      c,'.'
printable:
        call    print_char
        call    advance_in_dump
        jp      nz,dump_char
        jp      dump_text

; Moves on, and gives Z at the start of a row of 16. The end of the range ends the command.
advance_in_dump:
        call    advance_or_break
        jp      z,warm_start
        ld      a,l
        and     0Fh
        ret

; C: lists where the range differs from the bytes at BC.
compare:
        ld      a,(bc)
        cp      (hl)
        jp      z,compare_next
        call    print_address
        ld      a,(hl)
        call    print_field
        ld      a,(bc)
        call    print_field
compare_next:
        inc     bc
        call    advance_or_break
        jp      nz,compare
        ret

; S: lists where the range holds C.
search: ld      a,(hl)
        cp      c
        call    z,print_address
        call    advance_or_break
        jp      nz,search
        ret

; M: shows the bytes from HL one by one, and takes new values until a full stop.
modify: call    print_address
        ld      a,(hl)
        call    print_field
        call    ask_value
        jp      z,modify_next
        ld      (hl),e
modify_next:
        inc     hl
        jp      modify

; R: copies a range of the ROM disk to BC.
read_rom_disk:
        ld      a,DISK_MODE
        ld      (DISK_CONTROL),a
read_disk_byte:
        ld      (DISK_ADDRESS),hl
        ld      a,(DISK_DATA)
        ld      (bc),a
        inc     bc
        call    advance
        jp      nz,read_disk_byte
        ret
