; Drives A and B. A disk describes itself in a header in its first sector. One sector is kept in
; SECTOR_BUFFER; it is written back when another is wanted, and at once if it is the directory's.

; The header.
HEADER_GEOMETRY equ     0Ah             ; size code, last side, sectors in a track
HEADER_DPB      equ     10h
HEADER_SUM      equ     1Fh
HEADER_SUM_SEED equ     66h

; What a floppy has after the fields of every drive.
SIZE_CODE       equ     DISK_BYTES      ; a sector is 128 bytes shifted left by this
LAST_SIDE       equ     DISK_BYTES + 1
HEAD_AT         equ     DISK_BYTES + 2  ; the cylinder
LARGEST_SIZE    equ     3
MOST_BLOCKS     equ     1024
MOST_CHECKED    equ     128
FLOPPY_TRIES    equ     3

; 80 cylinders of 2 x 5 sectors of 1 KB, which is also what a disk without a header is taken for.
usual_format macro
        dw      40
        db      4, 15, 0
        dw      388, 127
        db      0C0h, 0
        dw      32, 4
        db      LARGEST_SIZE, 1
        endm

floppy_a:
        disk    floppy_a, open_floppy, read_floppy, write_floppy, 0, MOST_BLOCKS, MOST_CHECKED
        usual_format
        db      0
floppy_b:
        disk    floppy_b, open_floppy, read_floppy, write_floppy, 1, MOST_BLOCKS, MOST_CHECKED
        usual_format
        db      0
default_format:
        usual_format

; The sector in the buffer.
buffered_disk:  dw      0               ; 0 if there is none
buffered_place: dw      0               ; the sector from 1, and the track
buffer_changed: db      0

open_floppy:
        call    flush_sector
        ld      hl,0
        ld      (buffered_disk),hl
        inc     l
        ld      (buffered_place),hl
        call    restore_head
        ld      hl,read_sector
        call    transfer_sector
        ret     nz
        ld      hl,SECTOR_BUFFER
        ld      a,HEADER_SUM_SEED
        ld      b,HEADER_SUM
sum_header:
        add     a,(hl)
        inc     hl
        djnz    sum_header
        cp      (hl)
        jr      z,obey_header
        ld      hl,SECTOR_BUFFER + (RECORD_BYTES shl LARGEST_SIZE)
        or      a
        sbc     hl,de
        jr      nz,refuse_floppy
        ld      hl,default_format
        ld      bc,HEAD_AT - DISK_DPB
        jr      copy_format

obey_header:
        ld      a,(SECTOR_BUFFER + HEADER_DPB + DPB_LAST_BLOCK + 1)
        cp      high MOST_BLOCKS
        jr      nc,refuse_floppy
        ld      hl,(SECTOR_BUFFER + HEADER_DPB + DPB_CHECKED)
        ld      de,-(MOST_CHECKED + 1)
        add     hl,de
        jr      c,refuse_floppy
        ld      hl,(SECTOR_BUFFER + HEADER_GEOMETRY)
        ld      (iy+SIZE_CODE),l
        ld      (iy+LAST_SIDE),h
        ld      hl,SECTOR_BUFFER + HEADER_DPB
        ld      bc,DPB_BYTES
copy_format:
        ld      e,(iy+DPH_DPB)
        ld      d,(iy+DPH_DPB + 1)
        ldir
        xor     a
        ret
refuse_floppy:
        or      1
        ret

read_floppy:
        ld      c,WRITE_DATA
        call    find_record
        ret     nz
        ld      de,(disk_address)
        ldir
        ret

write_floppy:
        push    bc
        call    find_record
        pop     de
        ret     nz
        ld      a,e
        ex      de,hl
        ld      hl,(disk_address)
        ldir
        ld      hl,buffer_changed
        ld      (hl),1
        cp      WRITE_DIRECTORY
        jr      z,flush_sector
        xor     a
        ret

; Brings the record's sector into the buffer; a new block, as C tells, need not be read. Gives A = 0,
; Z, the record in HL and its length in BC.
find_record:
        ld      a,(disk_sector)
        ld      e,a
        ld      d,0                     ; gathers the record's number in the sector, from the left
        ld      b,(iy+SIZE_CODE)
        inc     b
        jr      count_halving
halve_sector:
        srl     e
        rr      d
count_halving:
        djnz    halve_sector
        ld      b,(iy+SIZE_CODE)
        inc     b
        ld      h,0
        ld      l,d
scale_offset:
        add     hl,hl
        djnz    scale_offset
        srl     h
        rr      l
        srl     h
        rr      l
        push    hl
        inc     e
        ld      a,(disk_track)
        ld      d,a
        call    fetch_sector
        pop     hl
        ld      bc,SECTOR_BUFFER
        add     hl,bc
        ld      bc,RECORD_BYTES
        ret

; Makes sector E of track D the buffer's.
fetch_sector:
        ld      hl,(buffered_place)
        xor     a
        sbc     hl,de
        jr      nz,change_sector
        push    de
        ld      hl,(buffered_disk)
        ld      de,(disk_at)
        sbc     hl,de
        pop     de
        ret     z
change_sector:
        push    bc
        push    de
        call    flush_sector
        pop     de
        pop     bc
        ret     nz
        ld      (buffered_place),de
        ld      (buffered_disk),iy
        ld      a,c
        sub     WRITE_NEW_BLOCK
        ret     z
        ld      hl,read_sector
        jr      transfer_or_forget

; Writes the buffer back if it has changed. Gives A = 0 and Z for success.
flush_sector:
        ld      hl,buffer_changed
        ld      a,(hl)
        or      a
        ret     z
        ld      (hl),0
        push    iy
        ld      iy,(buffered_disk)
        ld      hl,write_sector
        call    transfer_or_forget
        pop     iy
        ret

transfer_or_forget:
        call    transfer_sector
        ret     z
        ld      hl,0
        ld      (buffered_disk),hl
        ret

; Moves the buffer's sector with the routine HL. Gives A = 0, Z and the end of its data in DE.
transfer_sector:
        ld      b,FLOPPY_TRIES
try_transfer:
        push    bc
        push    hl
        call    seek_sector
        pop     hl
        pop     bc
        ret     nz
        push    hl
        call    without_interrupts
        pop     hl
        or      a
        ret     z
        push    bc
        call    restore_head
        pop     bc
        djnz    try_transfer
        or      1
        ret

; Calls the routine HL for the buffer. Keeps BC.
without_interrupts:
        ld      a,i
        di
        jp      po,call_for_buffer
        call    call_for_buffer
        ei
        ret
call_for_buffer:
        push    hl
        ld      hl,SECTOR_BUFFER
        ret

; Gives NZ if the drive is empty.
seek_sector:
        ld      hl,(buffered_place)
        ld      a,SIDE_0
        bit     0,(iy+LAST_SIDE)
        jr      z,side_known
        srl     h
        jr      nc,side_known
        xor     a
side_known:
        call    select_side
        ld      a,(iy+HEAD_AT)
        out     (FLOPPY_TRACK),a
        ld      a,h
        ld      (iy+HEAD_AT),a
        out     (FLOPPY_DATA),a
        ld      a,l
        out     (FLOPPY_SECTOR),a
        ld      a,SEEK
        call    move_head
        ld      bc,0                    ; time for the motor
await_motor:
        in      a,(FLOPPY_COMMAND)
        and     NOT_READY
        ret     z
        dec     bc
        ld      a,b
        or      c
        jr      nz,await_motor
        inc     a
        ret

select_side:
        or      (iy+DISK_UNIT)
        out     (FLOPPY_SELECT),a
        ret

; This and the next keep HL.
restore_head:
        ld      a,SIDE_0
        call    select_side
        ld      (iy+HEAD_AT),0
        ld      a,RESTORE
; The status means nothing for some microseconds after a command.
move_head:
        out     (FLOPPY_COMMAND),a
        ld      b,40
await_status:
        djnz    await_status
await_head:
        in      a,(FLOPPY_COMMAND)
        bit     BUSY_BIT,a
        jr      nz,await_head
        ret
