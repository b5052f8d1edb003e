; Writing a file byte by byte.

; Adds A to the file. The first byte starts it, with HL as its address. Keeps BC, DE and HL.
append_byte:
        push    bc
        push    de
        push    hl
        push    af
        ld      de,(append_at)
        ld      a,d
        or      e
        ld      a,0
        call    z,open_file
        pop     bc
        or      a
        call    z,append_b
        pop     hl
        pop     de
        pop     bc
        ret

; Gives A = 0 and the place of the first byte in DE.
open_file:
        ld      a,(drive)
        cp      'A'
        jp      z,refuse
        ld      (range_start),hl
        call    find_file
        ld      a,FILE_EXISTS
        ret     nz
        ld      (open_header),hl
        ld      de,HEADER_BYTES
        add     hl,de
        ex      de,hl
        call    nc,check_room
        ld      a,DRIVE_FULL
        ret     c
        ld      bc,0
        call    write_header
        ex      de,hl
        xor     a
        ret

; Gives the carry unless the 16 bytes around DE and an END_MARK fit on the drive. Keeps DE.
check_room:
        ld      hl,(drive_top)
        ld      a,e
        or      0Fh
        scf
        ld      c,a
        ld      a,l
        sbc     a,c
        ld      a,h
        sbc     a,d
        ret

; A file that has filled the drive is closed.
append_b:
        call    check_room
        jr      c,close_full_file
        ex      de,hl
        ld      a,b
        call    write_next
        ld      (append_at),hl
        xor     a
        ret
close_full_file:
        call    close_file
        or      DRIVE_FULL
        ret

; Rounds the length up to a multiple of 16. Changes DE and HL.
close_file:
        ld      hl,(append_at)
        ld      a,h
        or      l
        ret     z
        dec     hl
        ld      a,l
        or      0Fh
        ld      l,a
        inc     hl
        call    mark_end
        ld      de,(open_header)
        call    take_room
        push    de
        ld      de,-HEADER_BYTES
        add     hl,de
        ex      (sp),hl
        ld      de,LENGTH_FIELD
        add     hl,de
        pop     de
        call    write_word
        ld      hl,0
        ld      (append_at),hl
        xor     a
        ret
