; Drives C and D: the electronic disks of 128 KB and 1 MB. A track is 2 KB. The first holds only a
; mark, without which the disk is formatted when it is first selected.

RAM_TRACK_RECORDS equ   16
DIRECTORY_TRACK equ     1
DPB_LAST_ENTRY  equ     7

ram_disk_c:
        disk    ram_disk_c, open_ram_disk, read_ram_disk, write_ram_disk, RAM_DISK_C, 128, 0
        dw      RAM_TRACK_RECORDS
        db      3, 7, 0
        dw      125, 63
        db      0C0h, 0
        dw      0, DIRECTORY_TRACK
ram_disk_d:
        disk    ram_disk_d, open_ram_disk, read_ram_disk, write_ram_disk, RAM_DISK_D, 512, 0
        dw      RAM_TRACK_RECORDS
        db      4, 15, 0
        dw      510, 255
        db      0F0h, 0
        dw      0, DIRECTORY_TRACK

ram_disk_mark:
        db      "CP/M RAM DISK"
MARK_BYTES      equ     $ - ram_disk_mark

open_ram_disk:
        call    address_mark
check_mark:
        call    address_byte
        in      a,(c)
        xor     (hl)
        jr      nz,format_ram_disk
        inc     hl
        djnz    check_mark
        ret

format_ram_disk:
        ld      a,(iy+DISK_DPB + DPB_LAST_ENTRY)
        srl     a
        srl     a                       ; the directory's last record
clear_directory:
        push    af
        add     a,DIRECTORY_TRACK * RAM_TRACK_RECORDS
        ld      l,a
        ld      h,0
        call    address_record
        ld      d,UNUSED_ENTRY
clear_directory_byte:
        call    address_byte
        out     (c),d
        djnz    clear_directory_byte
        pop     af
        sub     1
        jr      nc,clear_directory
        call    address_mark
        jr      write_ram_byte

read_ram_disk:
        call    address_transfer
read_ram_byte:
        call    address_byte
        ini
        jr      nz,read_ram_byte
        xor     a
        ret

write_ram_disk:
        call    address_transfer
write_ram_byte:
        call    address_byte
        outi
        jr      nz,write_ram_byte
        xor     a
        ret

; These give the data port in C, the low address in E, a count in B and a place in memory in HL.
address_mark:
        ld      hl,0
        call    address_record
        ld      hl,ram_disk_mark
        ld      b,MARK_BYTES
        ret
address_transfer:
        ld      hl,(disk_track)
        rept    4                       ; times RAM_TRACK_RECORDS
        add     hl,hl
        endm
        ld      de,(disk_sector)
        add     hl,de
; HL is the record's number on the disk.
address_record:
        ld      e,0
        srl     h
        rr      l
        rr      e
        ld      a,h
        out     (RAM_DISK_PAGE),a
        ld      a,l
        out     (RAM_DISK_HIGH),a
        ld      b,RECORD_BYTES
        ld      c,(iy+DISK_UNIT)
        ld      hl,(disk_address)
        ret

; The disk does not count addresses itself.
address_byte:
        ld      a,e
        out     (RAM_DISK_LOW),a
        inc     e
        ret
