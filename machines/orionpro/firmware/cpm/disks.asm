; The BIOS's drives. Each has a parameter header for CP/M, and after it what its driver needs.

DISK_OPEN       equ     DPH_BYTES       ; three routines, which get the drive in IY and give A = 0
DISK_READ       equ     DPH_BYTES + 2   ; for success
DISK_WRITE      equ     DPH_BYTES + 4
DISK_UNIT       equ     DPH_BYTES + 6   ; a floppy's bit of FLOPPY_SELECT; a RAM disk's data port
DISK_DPB        equ     DPH_BYTES + 7
DISK_BYTES      equ     DISK_DPB + DPB_BYTES

disk    macro   name, open, read, write, unit, most_blocks, most_checked
        cell    name##_ALLOCATION, (most_blocks) / 8
        cell    name##_CHECKSUMS, most_checked
        dw      0, 0, 0, 0, DIRECTORY_BUFFER, name + DISK_DPB, name##_CHECKSUMS, name##_ALLOCATION
        dw      open, read, write
        db      unit
        endm

disks:  dw      floppy_a, floppy_b, ram_disk_c, ram_disk_d
disks_end:

disk_at:        dw      floppy_a
disk_track:     dw      0
disk_sector:    dw      0               ; a record of the track, from 0
disk_address:   dw      DEFAULT_DMA

home_disk:
        ld      bc,0
set_track:
        ld      (disk_track),bc
        ret
; As in PRODOS, SECTRAN gives and SETSEC takes a number from 1.
set_sector:
        dec     bc
        ld      (disk_sector),bc
        ret
set_address:
        ld      (disk_address),bc
        ret
translate_sector:
        ld      h,b
        ld      l,c
        inc     hl
        ret

; Gives the header of drive C in HL, or 0. Unless bit 0 of E is set, it looks at the disk anew.
select_disk:
        ld      a,c
        cp      (disks_end - disks) / 2
        jr      nc,no_such_disk
        ld      hl,disks
        ld      b,0
        add     hl,bc
        add     hl,bc
        ld      a,(hl)
        inc     hl
        ld      h,(hl)
        ld      l,a
        ld      (disk_at),hl
        bit     0,e
        ret     nz
        ld      e,DISK_OPEN
        call    call_driver
        ld      hl,(disk_at)
        ret     z
no_such_disk:
        ld      hl,0
        ret

read_disk:
        ld      e,DISK_READ
        jr      call_driver
write_disk:
        ld      e,DISK_WRITE
; Calls routine E of the drive with C as it is. Gives A = 0 and Z, or A = 1.
call_driver:
        push    iy
        ld      hl,(disk_at)
        push    hl
        pop     iy
        ld      d,0
        add     hl,de
        call    jump_through_hl
        pop     iy
        or      a
        ret     z
        ld      a,1
        ret
jump_through_hl:
        ld      e,(hl)
        inc     hl
        ld      d,(hl)
        ex      de,hl
        jp      (hl)
