; Bytes of the current drive, and the walk along its files.

JUMP_OPCODE     equ     0C3h            ; starts a ROM disk that has a system before its files
AFTER_SYSTEM    equ     800h

; Reads A from HL.
read_byte:
        ld      a,(drive)
        sub     'A'
        jr      z,read_rom_disk
        push    bc
        ld      c,a
        in      a,(DISPATCHER)          ; the shell calls from ROM2, which covers a part of every page
        ld      b,a
        and     0FFh - OPEN_ROM2
        out     (DISPATCHER),a
        ld      a,c
        call    READ_PAGE
        ld      a,b
        out     (DISPATCHER),a
        ld      a,c
        pop     bc
        ret
read_rom_disk:
        ld      a,l
        out     (ROM_DISK_LOW),a
        ld      a,h
        out     (ROM_DISK_HIGH),a
        in      a,(ROM_DISK_DATA)
        ret

mark_end:
        ld      a,END_MARK
; Writes A to HL, unless the drive is the ROM disk.
write_byte:
        push    bc
        ld      c,a
        ld      a,(drive)
        sub     'A'
        call    nz,WRITE_PAGE
        pop     bc
        ret

; Reads DE from field A of the header at HL.
read_field:
        push    hl
        ld      e,a
        ld      d,0
        add     hl,de
        call    read_byte
        ld      e,a
        inc     hl
        call    read_byte
        ld      d,a
        pop     hl
        ret

; Gives the first file's header in HL, or Z and the end of the files if there is none.
first_file:
        ld      hl,0
        ld      a,(drive)
        cp      'A'
        jr      nz,check_header
        call    read_byte
        ld      l,HEADER_BYTES
        cp      JUMP_OPCODE
        jr      nz,check_header
        ld      hl,AFTER_SYSTEM
        jr      check_header

; Moves HL to the next header, likewise. A drive that was never written holds no END_MARK, so
; whatever cannot start a name ends the files too.
next_file:
        push    de
        ld      a,LENGTH_FIELD
        call    read_field
        add     hl,de
        ld      de,HEADER_BYTES
        jr      c,past_the_end
        add     hl,de
past_the_end:
        pop     de
        jr      c,no_room_left
check_header:
        call    read_byte
        sub     ' ' + 1
        cp      7Fh - ' ' - 1
        sbc     a,a
        ret
no_room_left:
        ld      hl,0FFFFh
        xor     a
        ret

; Gives the end of the files in HL.
find_end:
        call    first_file
pass_file:
        ret     z
        call    next_file
        jr      pass_file

; Copies all headers to HL, and gives their number in A. Changes BC, DE and HL.
list_files:
        ex      de,hl
        ld      b,0
        call    first_file
list_file:
        ld      a,b
        ret     z
        push    bc
        push    hl
        ld      bc,HEADER_BYTES
        call    copy_out
        pop     hl
        pop     bc
        inc     b
        call    next_file
        jr      list_file

; Copies BC bytes from HL on the drive to DE in memory, and moves both on.
copy_out:
        ld      a,b
        or      c
        ret     z
        call    read_byte
        ld      (de),a
        inc     hl
        inc     de
        dec     bc
        jr      copy_out
