; Reading and writing a floppy's sector.

WRITE_SECTOR    equ     0A0h
WRITE_FAULTS    equ     0FCh

; The sector that the controller's registers name, to or from HL. Gives its end in DE, and in A the
; controller's faults.
read_sector:
        ld      a,READ_SECTOR
        call    start_transfer
await_read:
        in      a,(FLOPPY_COMMAND)
        rrca                            ; busy
        jr      nc,read_ended
        rrca                            ; a byte is there
        jr      nc,await_read
        in      a,(FLOPPY_DATA)
        ld      (de),a
        inc     de
        jr      await_read
read_ended:
        rlca
        and     READ_FAULTS
        ret

write_sector:
        ld      a,WRITE_SECTOR
        call    start_transfer
await_write:
        in      a,(FLOPPY_COMMAND)
        rrca                            ; busy
        jr      nc,write_ended
        rrca                            ; a byte is wanted
        jr      nc,await_write
        ld      a,(de)
        out     (FLOPPY_DATA),a
        inc     de
        jr      await_write
write_ended:
        rlca
        and     WRITE_FAULTS
        ret

; The status means nothing for some microseconds after a command.
start_transfer:
        out     (FLOPPY_COMMAND),a
        ld      d,h
        ld      e,l
        ld      a,30
settle: dec     a
        jr      nz,settle
        ret
