; The BDOS's functions that read and write records. IX is the FCB.

; Their results. The routines here give one in A, with the carry.
NO_DATA         equ     1               ; from a sequential write: the directory is full
DISK_FULL       equ     2
CANNOT_CLOSE    equ     3
NO_EXTENT       equ     4
DIRECTORY_FULL  equ     5
PAST_THE_DISK   equ     6

LAST_MODULE     equ     15

; What a transfer does about an extent or a block that the file lacks.
READING         equ     0
WRITING         equ     1
ZERO_FILLING    equ     2
transfer_kind:  db      READING

read_next:
        ld      a,READING
        jr      transfer_next
write_next:
        ld      a,WRITING
transfer_next:
        call    prepare_transfer
        ld      a,(ix+FCB_RECORD)
        cp      EXTENT_RECORDS
        ccf
        call    c,go_to_next_extent
        ld      a,NO_DATA
        call    nc,transfer
        jp      c,give_a
        inc     (ix+FCB_RECORD)
        ret

read_random:
        ld      a,READING
        jr      transfer_random
write_random:
        ld      a,WRITING
        jr      transfer_random
write_zero_filled:
        ld      a,ZERO_FILLING
transfer_random:
        call    prepare_transfer
        call    go_to_random
        call    nc,transfer
        jp      c,give_a
        ret

prepare_transfer:
        ld      (transfer_kind),a
        call    select_for_file
        call    is_reading
        ret     z
        call    require_writable_disk
        ld      a,(ix+FCB_READ_ONLY)
        jp      require_writable_file

is_reading:
        ld      a,(transfer_kind)
        or      a
        ret

go_to_random:
        ld      a,(ix+FCB_RANDOM + 2)
        add     a,0FFh
        ld      a,PAST_THE_DISK
        ret     c
        ld      l,(ix+FCB_RANDOM)
        ld      h,(ix+FCB_RANDOM + 1)
        ld      a,l
        and     EXTENT_RECORDS - 1
        ld      (ix+FCB_RECORD),a
        ld      a,h
        rept    4
        rrca
        endm
        and     LAST_MODULE
        ld      d,a
        add     hl,hl
        ld      a,h
        and     EXTENT_BITS
        ld      e,a
        cp      (ix+FCB_EXTENT)
        jr      nz,go_to_extent
        ld      a,(ix+FCB_MODULE)
        and     MODULE_BITS
        cp      d
        ret     z
; Moves the FCB to extent E of module D. If that fails it stays where it is.
go_to_extent:
        push    de
        call    close_extent
        pop     de
        ld      a,CANNOT_CLOSE
        ret     c
        call    swap_extent
        push    de
        call    open_extent
        call    c,add_extent
        pop     de
        ret     nc
swap_extent:
        ld      l,(ix+FCB_EXTENT)
        ld      h,(ix+FCB_MODULE)
        ld      (ix+FCB_EXTENT),e
        ld      (ix+FCB_MODULE),d
        ex      de,hl
        ret

add_extent:
        call    is_reading
        ld      a,NO_EXTENT
        scf
        ret     z
        call    make_extent
        ld      a,DIRECTORY_FULL
        ret

go_to_next_extent:
        ld      a,(ix+FCB_MODULE)
        and     MODULE_BITS
        ld      d,a
        ld      a,(ix+FCB_EXTENT)
        inc     a
        and     EXTENT_BITS
        ld      e,a
        jr      nz,next_extent_known
        inc     d
next_extent_known:
        ld      a,LAST_MODULE
        cp      d
        call    nc,go_to_extent
        ret     c
        ld      (ix+FCB_RECORD),0
        ret

; Reads or writes the FCB's present record.
transfer:
        call    is_reading
        jr      nz,write_record
        ld      a,(ix+FCB_RECORD)
        cp      (ix+FCB_COUNT)
        jr      nc,no_data
        call    find_block
        jr      z,no_data
        call    locate_data
        call    read_located
        or      a
        ret
no_data:
        ld      a,NO_DATA
        scf
        ret

; A block beyond the last could wrap round onto other data. Reading one is allowed, since real disks
; have files a little beyond what their header says.
write_record:
        call    find_block
        ld      c,WRITE_DATA
        call    z,add_block
        ret     c
        ld      hl,(last_block)
        call    compare_hl_de
        jp      c,report_bad_block
        push    bc
        call    locate_data
        pop     bc
        call    write_located
        res     UNCHANGED_BIT,(ix+FCB_MODULE)
        ld      a,(ix+FCB_RECORD)
        cp      (ix+FCB_COUNT)
        ccf
        ret     nc
        inc     a
        ld      (ix+FCB_COUNT),a
        or      a
        ret

; Puts a new block at HL in the FCB. Gives it in DE, and in C how its record is to be written.
add_block:
        push    hl
        call    allocate_block
        pop     hl
        ld      a,DISK_FULL
        ret     c
        call    store_block
        ld      c,WRITE_NEW_BLOCK
        ld      a,(transfer_kind)
        xor     ZERO_FILLING
        ret     nz
        ld      hl,(directory_at)
        ld      b,RECORD_BYTES
        call    clear_bytes
        ld      a,(block_mask)
clear_record:
        push    af
        push    de
        ld      bc,(directory_at)
        call    locate_in_block
        ld      c,WRITE_DATA
        call    write_located
        pop     de
        pop     af
        sub     1
        jr      nc,clear_record
        ld      c,WRITE_DATA
        or      a
        ret

; Gives the block of the present record as block_of_fcb does.
find_block:
        ld      a,(extent_mask)
        and     (ix+FCB_EXTENT)
        ld      h,a
        ld      a,(ix+FCB_RECORD)
        add     a,a
        ld      l,a
        ld      a,(block_shift)
        ld      b,a
        inc     b
records_to_blocks:
        srl     h
        rr      l
        djnz    records_to_blocks
        ld      a,l
        jp      block_of_fcb

; Locates the present record, which lies in block DE.
locate_data:
        ld      bc,(dma)
        ld      a,(block_mask)
        and     (ix+FCB_RECORD)
; Locates record A of block DE, for the place BC in memory.
locate_in_block:
        ex      de,hl
        ld      e,a
        ld      a,(block_shift)
blocks_to_records:
        add     hl,hl
        dec     a
        jr      nz,blocks_to_records
        ld      d,a
        add     hl,de
        jp      locate_record
