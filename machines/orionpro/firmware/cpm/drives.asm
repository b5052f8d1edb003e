; The BDOS's drives: selecting and logging in, the map of used blocks, and the way to a record.

DRIVE_COUNT     equ     16

current_drive:  db      0               ; which a file has unless it names another
selected_drive: db      0               ; of the call in progress
logged_in:      dw      0               ; a bit for each drive
protected:      dw      0

; Copies of the selected drive's header and parameter block.
header_at:      dw      0
header:
skew_table:     dw      0
entries_in_use: dw      0               ; no entry from this one on has a file
                dw      0, 0
directory_at:   dw      0
parameters_at:  dw      0
checksums_at:   dw      0
allocation_at:  dw      0
parameters:
track_records:  dw      0
block_shift:    db      0
block_mask:     db      0
extent_mask:    db      0
last_block:     dw      0
last_entry:     dw      0
directory_blocks: dw    0
checked_records: dw     0
system_tracks:  dw      0

give_logged_in:
        ld      hl,(logged_in)
        jp      give_hl
give_protected:
        ld      hl,(protected)
        jp      give_hl
give_drive:
        ld      a,(current_drive)
        jp      give_a
give_allocation:
        call    select_current
        ld      hl,(allocation_at)
        jp      give_hl
give_dpb:
        call    select_current
        ld      hl,(parameters_at)
        jp      give_hl

; Drive A may be empty. Gives FF if it has a file whose name starts with $, as a batch's does.
reset_disks:
        ld      hl,DEFAULT_DMA
        ld      (dma),hl
        ld      de,0FFFFh
        call    reset_drives
        xor     a
        ld      (current_drive),a
        ld      (batch_seen),a
        call    try_drive
        ld      a,(batch_seen)
        jp      give_a

reset_drives:
        ld      hl,logged_in
        call    clear_drive_bits
        ld      hl,protected
clear_drive_bits:
        ld      a,e
        cpl
        and     (hl)
        ld      (hl),a
        inc     hl
        ld      a,d
        cpl
        and     (hl)
        ld      (hl),a
        ret

protect_drive:
        ld      a,(current_drive)
        ld      (selected_drive),a
protect_selected:
        ld      hl,protected
set_drive_bit:
        call    find_drive_bit
        or      (hl)
        ld      (hl),a
        ret

; For the word at HL: points HL at the selected drive's byte, and gives its bit in A.
find_drive_bit:
        ld      a,(selected_drive)
        cp      8
        jr      c,drive_byte_found
        inc     hl
drive_byte_found:
        cpl
; Gives in A the bit that lies A mod 8 places from the left.
bit_from_left:
        and     7
        ld      b,a
        inc     b
        ld      a,1
move_bit:
        rrca
        djnz    move_bit
        ret

; Gives NZ if the selected drive may not be written.
is_protected:
        ld      hl,protected
        call    find_drive_bit
        and     (hl)
        ret

require_writable_disk:
        call    is_protected
        ret     z
        ld      hl,on_locked_disk
        jp      raise

choose_drive:
        push    af
        call    select_drive
        pop     af
        ld      (current_drive),a
        ret

select_for_file:
        ld      a,(ix+FCB_DRIVE)
        and     1Fh
        dec     a
        cp      DRIVE_COUNT
        jr      c,select_drive
select_current:
        ld      a,(current_drive)
select_drive:
        call    try_drive
        ret     nc
        ld      hl,on_no_drive
        call    raise
        rst     WARM_START

; Selects drive A, and logs it in if need be. Gives the carry if there is no such drive.
try_drive:
        ld      (selected_drive),a
        cp      DRIVE_COUNT
        ccf
        ret     c
        ld      c,a
        ld      hl,logged_in
        call    find_drive_bit
        and     (hl)
        ld      e,a
        jr      z,ask_for_header
        ld      e,1
ask_for_header:
        push    de
        call    SELDSK
        pop     bc
        ld      a,h
        or      l
        scf
        ret     z
        ld      a,c
        ld      (header_at),hl
        ld      de,header
        ld      bc,DPH_BYTES
        ldir
        ld      hl,(parameters_at)
        ld      c,DPB_BYTES
        ldir
        or      a
        call    z,log_in
        or      a
        ret

batch_seen:     db      0
logging_in:     db      0               ; checksums are noted, not checked

; Reads the whole directory to learn which blocks are in use.
log_in: ld      hl,(last_block)
        call    find_allocation_byte
        ld      de,(allocation_at)
clear_allocation:
        ld      (hl),0
        call    compare_hl_de
        dec     hl
        jr      nz,clear_allocation
        ld      hl,(directory_blocks)
        ex      de,hl
        ld      (hl),e
        inc     hl
        ld      (hl),d
        ld      hl,0
        call    set_entries_in_use
        ld      a,1
        ld      (logging_in),a
        call    HOME_HEAD
        call    rewind_directory
log_entry:
        call    next_entry
        jr      c,all_logged
        ld      a,(hl)
        cp      USER_BITS + 1
        jr      nc,log_entry            ; unused, or another system's label or time stamps
        call    note_batch
        call    note_entry_in_use
        ld      c,0FFh
        call    mark_blocks_of_entry
        jr      log_entry
all_logged:
        xor     a
        ld      (logging_in),a
        ld      hl,logged_in
        jp      set_drive_bit

note_batch:
        ld      a,(user)
        cp      (hl)
        ret     nz
        inc     hl
        ld      a,(hl)
        sub     '$'
        ret     nz
        dec     a
        ld      (batch_seen),a
        ret

; Points HL at the byte of the allocation map that holds block HL. Keeps BC.
find_allocation_byte:
        rept    3
        srl     h
        rr      l
        endm
        ld      de,(allocation_at)
        add     hl,de
        ret

; The same for block DE, with its bit in A. Keeps C and DE.
find_allocation_bit:
        push    de
        ex      de,hl
        call    find_allocation_byte
        pop     de
        ld      a,e
        jp      bit_from_left

; Marks the blocks of the present entry as used if C is FF, or as free if it is 0.
mark_blocks_of_entry:
        call    blocks_in_map
mark_next_block:
        dec     a
        ret     m
        push    af
        call    block_of_entry
        call    nz,mark_block
        pop     af
        jr      mark_next_block

; A damaged entry may name a block that the disk lacks. Keeps C and DE.
mark_block:
        ld      hl,(last_block)
        call    compare_hl_de
        ret     c
        call    find_allocation_bit
        ld      b,a
        ld      a,c
        xor     (hl)
        and     b
        xor     (hl)
        ld      (hl),a
        ret

; Takes the first free block and gives it in DE, or gives the carry.
allocate_block:
        ld      de,0
try_block:
        inc     de
        ld      hl,(last_block)
        call    compare_hl_de
        ret     c
        call    find_allocation_bit
        ld      b,a
        and     (hl)
        jr      nz,try_block
        ld      a,b
        or      (hl)
        ld      (hl),a
        ret

; Gives in A how many blocks an entry names, and Z if each takes one byte.
blocks_in_map:
        ld      a,(last_block + 1)
        or      a
        ld      a,BLOCK_MAP_BYTES
        ret     z
        ld      a,BLOCK_MAP_BYTES / 2
        ret

; Gives block number A of the entry, or of the FCB, in DE and its place in HL; Z if there is none.
; Keeps C.
block_of_entry:
        ld      hl,(entry_at)
        jr      block_in_map
block_of_fcb:
        push    ix
        pop     hl
block_in_map:
        ld      e,a
        ld      d,0
        ld      a,FCB_BLOCKS
        call    add_to_hl
        add     hl,de
        call    blocks_in_map
        jr      z,read_low_byte
        add     hl,de
        inc     hl
        ld      d,(hl)
        dec     hl
read_low_byte:
        ld      e,(hl)
        ld      a,d
        or      e
        ret

; Writes block DE to the place HL in a map.
store_block:
        ld      (hl),e
        call    blocks_in_map
        ret     z
        inc     hl
        ld      (hl),d
        ret

; Tells the BIOS of record HL, counted from the directory's start, and of its place BC in memory.
locate_record:
        push    hl
        call    SETDMA
        pop     bc
        ld      de,(track_records)
        ld      hl,0
        ld      a,16
divide: sla     c
        rl      b
        adc     hl,hl
        sbc     hl,de
        inc     c
        jr      nc,digit_found
        add     hl,de
        dec     c
digit_found:
        dec     a
        jr      nz,divide
        push    hl
        ld      hl,(system_tracks)
        add     hl,bc
        ld      b,h
        ld      c,l
        call    SETTRK
        pop     bc
        ld      de,(skew_table)
        call    SECTRAN
        ld      b,h
        ld      c,l
        jp      SETSEC

read_located:
        call    READ
        jr      check_transfer
; C is the kind of write.
write_located:
        call    WRITE
check_transfer:
        or      a
        ret     z
        ld      hl,on_bad_sector
        jp      raise
