; Operations on the file that set_name has named. They change BC, DE and HL.

; Gives A = FF, NZ and the header in HL; or A = 0, Z and the end of the files.
find_file:
        call    first_file
try_file:
        ld      (header_at),hl
        ret     z
        push    hl
        call    match_name
        pop     hl
        jr      z,file_found
        call    next_file
        jr      try_file
file_found:
        push    hl
        call    next_file
        ld      (range_end),hl
        pop     hl
        ex      de,hl
        ld      hl,HEADER_BYTES
        add     hl,de
        ld      (range_start),hl
        ex      de,hl
        or      0FFh
        ret

; Gives Z if the header at HL has the name. The $ of a program may be left out.
match_name:
        ld      de,(name_at)
        ld      b,NAME_BYTES
match_char:
        ld      a,(de)
        call    end_as_zero
        ld      c,a
        call    read_byte
        call    end_as_zero
        cp      c
        ret     nz
        or      a
        ret     z
        inc     de
        inc     hl
        djnz    match_char
        xor     a
        ret
end_as_zero:
        cp      RUNNABLE
        jr      z,name_ended
        cp      ' ' + 1
        ret     nc
name_ended:
        xor     a
        ret

; Of the file last found, gives the address in HL, the length in DE and the header in BC.
describe:
        ld      hl,(header_at)
        ld      b,h
        ld      c,l
        ld      a,ADDRESS_FIELD
        call    read_field
        push    de
        ld      a,LENGTH_FIELD
        call    read_field
        pop     hl
        ret

; Makes HL the address of the file last found.
set_address:
        ex      de,hl
        ld      hl,(header_at)
        ld      bc,ADDRESS_FIELD
        add     hl,bc
; Writes DE to HL, and moves HL on.
write_word:
        ld      a,e
        call    write_next
        ld      a,d
write_next:
        call    write_byte
        inc     hl
        ret

; Copies the file to its address, which it gives in HL. A is PROGRAM for a program, else 0.
load_file:
        call    find_file
        ld      a,NO_SUCH_FILE
        ret     z
load_found:
        ld      (header_at),hl
        call    describe
        push    hl
        push    de
        ex      de,hl
        ld      hl,HEADER_BYTES
        add     hl,bc
        pop     bc
        call    copy_out
        ld      hl,(header_at)
        call    is_program
        pop     hl
        ret

; Gives A = PROGRAM and NZ if the name in the header at HL has the mark of one, or A = 0 and Z.
is_program:
        ld      b,NAME_BYTES
look_for_mark:
        call    read_byte
        cp      RUNNABLE
        jr      z,mark_found
        inc     hl
        djnz    look_for_mark
        xor     a
        ret
mark_found:
        ld      a,PROGRAM
        or      a
        ret

; Gives Z and the header in HL, or the reason in A.
find_unprotected:
        call    find_file
        jr      z,not_found
        ld      a,FLAGS_FIELD
        call    read_field
        bit     PROTECTED_BIT,e
        jp      nz,refuse
        ret
not_found:
        or      NO_SUCH_FILE
        ret

; The name is the new one, then blanks, and then the old one.
rename_file:
        call    find_file
        ld      a,FILE_EXISTS
        ret     nz
        ld      hl,(name_at)
        push    hl
pass_new_name:
        ld      a,(hl)
        inc     hl
        cp      ' ' + 1
        jr      nc,pass_new_name
        dec     hl
pass_blanks:
        inc     hl
        ld      a,(hl)
        cp      ' '
        jr      z,pass_blanks
        ld      (name_at),hl
        call    find_unprotected
        pop     de
        ld      (name_at),de
        ret     nz
        call    write_name
        xor     a
        ret

; Closes the gap with the files that follow.
erase_file:
        call    find_unprotected
        ret     nz
erase_found:
        push    hl
        call    next_file
        ex      de,hl
        call    find_end
        or      a
        sbc     hl,de
        ld      b,h
        ld      c,l
        pop     hl
move_down:
        ld      a,b
        or      c
        jp      z,mark_end
        ex      de,hl
        call    read_byte
        inc     hl
        ex      de,hl
        call    write_next
        dec     bc
        jr      move_down

; Saves the range of set_range, both ends included, as a new file.
write_file:
        ld      a,(drive)
        cp      'A'
        jp      z,refuse
        call    get_range
        push    de
        push    hl
        call    find_file
        pop     de
        pop     hl
        ld      a,FILE_EXISTS
        ret     nz
        sbc     hl,de
        ld      a,l
        or      0Fh
        ld      c,a
        ld      b,h
        inc     bc                      ; the length
        ld      hl,(drive_top)
        ld      de,(header_at)
        inc     de
        call    take_room
        ld      de,HEADER_BYTES - 1
        call    nc,take_room
        ld      d,b
        ld      e,c
        call    nc,take_room
        ld      a,DRIVE_FULL
        ret     c
        call    write_header
        ld      de,(range_start)
write_data:
        ld      a,(de)
        call    write_next
        inc     de
        dec     bc
        ld      a,b
        or      c
        jr      nz,write_data
        jp      mark_end

take_room:
        or      a
        sbc     hl,de
        ret

; Starts a file of BC bytes at header_at, and gives the place of its data in HL. Keeps BC.
write_header:
        push    bc
        ld      hl,(header_at)
        call    write_name
        pop     bc
        ld      de,(range_start)
        call    write_word
        ld      d,b
        ld      e,c
        call    write_word
        ld      de,0
        call    write_word
        jp      write_word

write_name:
        ld      de,(name_at)
        ld      b,NAME_BYTES
write_name_char:
        ld      a,(de)
        inc     de
        cp      ' ' + 1
        jr      nc,name_char_ready
        dec     de                      ; stay at the end, and pad
        ld      a,' '
name_char_ready:
        call    write_next
        djnz    write_name_char
        ret
