; The BDOS's functions on whole files. IX is the FCB.

; Gives the caller FF if the carry is set, and else the entry's place in its record.
give_entry:
        jp      c,give_failure
        call    entry_in_record
        jp      give_a

open_file:
        call    select_for_file
        ld      (ix+FCB_MODULE),0
        call    open_extent
        jr      give_entry

; Fills the FCB from the entry of its extent, or gives the carry.
open_extent:
        call    find_extent
        ret     c
        ld      b,(ix+FCB_EXTENT)
        push    bc
        ld      a,FCB_NAME
        call    fcb_field
        ex      de,hl
        ld      hl,(entry_at)
        inc     hl
        ld      bc,ENTRY_BYTES - FCB_NAME
        ldir
        pop     af
        set     UNCHANGED_BIT,(ix+FCB_MODULE)
        cp      '?'
        ret     z
        cp      (ix+FCB_EXTENT)
        ret     z
        ld      (ix+FCB_EXTENT),a
        sbc     a,a                     ; extents before the entry's last are full, later ones empty
        and     EXTENT_RECORDS
        ld      (ix+FCB_COUNT),a
        ret

close_file:
        call    select_for_file
        bit     UNCHANGED_BIT,(ix+FCB_MODULE)
        ret     nz
        call    is_protected
        jp      nz,give_failure
        call    close_extent
        jr      give_entry

; Brings the directory up to date with the FCB, or gives the carry.
close_extent:
        or      a
        bit     UNCHANGED_BIT,(ix+FCB_MODULE)
        ret     nz
        call    find_extent
        call    nc,merge_blocks
        ret     c
        ld      a,FCB_EXTENT
        call    entry_field
        ld      a,(ix+FCB_EXTENT)
        cp      (hl)
        jr      c,extent_closed
        ld      (hl),a
        inc     hl
        ld      (hl),0                  ; FCB_LAST_BYTES
        inc     hl
        inc     hl
        ld      a,(ix+FCB_COUNT)
        ld      (hl),a
extent_closed:
        call    write_directory
        set     UNCHANGED_BIT,(ix+FCB_MODULE)
        or      a
        ret

; The FCB and the entry each get the blocks that only the other has. Gives the carry if they disagree.
merge_blocks:
        call    blocks_in_map
        ld      c,a
merge_block:
        or      a
        dec     c
        ret     m
        ld      a,c
        call    block_of_fcb
        jr      nz,offer_block
        push    hl
        ld      a,c
        call    block_of_entry
        pop     hl
keep_block:
        call    store_block
        jr      merge_block
offer_block:
        push    de
        ld      a,c
        call    block_of_entry
        jr      nz,compare_blocks
        pop     de
        jr      keep_block
compare_blocks:
        pop     hl
        call    compare_hl_de
        jr      z,merge_block
        scf
        ret

make_file:
        call    select_for_file
        ld      (ix+FCB_MODULE),0
        call    make_extent
        jp      give_entry

; Gives the FCB's extent an empty entry, or gives the carry if the directory is full.
make_extent:
        call    require_writable_disk
        call    rewind_directory
find_unused:
        call    next_entry
        ret     c
        ld      a,(hl)
        cp      UNUSED_ENTRY
        jr      nz,find_unused
        ld      (ix+FCB_LAST_BYTES),0
        res     UNCHANGED_BIT,(ix+FCB_MODULE)
        ld      a,FCB_COUNT
        call    fcb_field
        ld      b,ENTRY_BYTES - FCB_COUNT
        call    clear_bytes
        ld      de,(entry_at)
        ld      a,(user)
        ld      (de),a
        inc     de
        ld      a,FCB_NAME
        call    fcb_field
        ld      bc,ENTRY_BYTES - FCB_NAME
        ldir
        call    note_entry_in_use
        jr      extent_closed

search_fcb:     dw      0
search_number:  dw      0               ; the entry that was found last

; A drive of ? asks for every entry of the current drive, whoever's it is and even if unused.
search_first:
        ld      (search_fcb),de
        ld      hl,-1
        ld      (search_number),hl
        ld      a,'?'
        cp      (ix+FCB_DRIVE)
        jr      z,search_next
        cp      (ix+FCB_EXTENT)
        jr      z,search_next
        ld      (ix+FCB_MODULE),0
search_next:
        ld      ix,(search_fcb)
        call    select_for_file
        ld      hl,(search_number)
        ld      (entry_number),hl
        call    entry_in_record
        cp      ENTRY_BITS
        call    nz,read_directory       ; other calls may have used the buffer
        call    next_match
        ld      hl,(entry_number)
        ld      (search_number),hl
        jp      c,give_failure
        ld      hl,(directory_at)
        ld      de,(dma)
        ld      bc,RECORD_BYTES
        ldir
        jp      give_entry
next_match:
        ld      a,(ix+FCB_DRIVE)
        cp      '?'
        jp      z,next_used_entry
        jp      next_of_extent

delete_file:
        ld      hl,delete_entry
        jr      change_entries
rename_file:
        ld      hl,rename_entry
        jr      change_entries
set_attributes:
        ld      hl,copy_attributes
; Calls HL for each entry of the file, and writes the entry back.
change_entries:
        push    hl
        call    select_for_file
        call    require_writable_disk
        call    give_failure
        call    first_of_file
change_entry:
        pop     hl
        ret     c
        push    hl
        call    jump_to_hl
        call    write_directory
        or      a
        call    give_entry
        call    next_of_file
        jr      change_entry

delete_entry:
        call    require_writable_entry
        ld      hl,(entry_at)
        ld      (hl),UNUSED_ENTRY
        ld      c,0
        jp      mark_blocks_of_entry

rename_entry:
        call    require_writable_entry
        ld      a,FCB_NEW_NAME
        ld      c,0FFh
        jr      copy_name_bits
copy_attributes:
        ld      a,FCB_NAME
        ld      c,80h
; Copies the bits C of the name in field A of the FCB to the entry.
copy_name_bits:
        call    fcb_field
        ex      de,hl
        ld      hl,(entry_at)
        ld      b,FILE_NAME_BYTES
copy_char_bits:
        inc     hl
        ld      a,(de)
        inc     de
        xor     (hl)
        and     c
        xor     (hl)
        ld      (hl),a
        djnz    copy_char_bits
        ret

require_writable_entry:
        ld      a,FCB_READ_ONLY
        call    entry_field
        ld      a,(hl)
; A is the byte of the name that holds the attribute.
require_writable_file:
        rlca
        ret     nc
        ld      hl,on_locked_file
        call    raise
        rst     WARM_START

; Sets the random record to the one after the file's last.
measure_file:
        call    select_for_file
        ld      hl,0
        xor     a
        call    set_random
        call    give_failure
        call    first_of_file
measure_entry:
        ret     c
        xor     a
        call    give_a
        ld      a,FCB_EXTENT
        call    entry_field
        ld      e,(hl)
        inc     hl
        inc     hl
        ld      d,(hl)
        inc     hl
        ld      c,(hl)
        call    record_in_file
        ld      b,a
        ld      a,l
        sub     (ix+FCB_RANDOM)
        ld      a,h
        sbc     a,(ix+FCB_RANDOM + 1)
        ld      a,b
        sbc     a,(ix+FCB_RANDOM + 2)
        ld      a,b
        call    nc,set_random
        call    next_of_file
        jr      measure_entry

note_position:
        ld      c,(ix+FCB_RECORD)
        ld      e,(ix+FCB_EXTENT)
        ld      d,(ix+FCB_MODULE)
        call    record_in_file
set_random:
        ld      (ix+FCB_RANDOM),l
        ld      (ix+FCB_RANDOM + 1),h
        ld      (ix+FCB_RANDOM + 2),a
        ret

; Gives in A and HL the number of record C of extent E of module D.
record_in_file:
        ld      a,e
        rept    3
        add     a,a
        endm
        ld      l,a
        ld      a,d
        and     MODULE_BITS
        ld      h,a
        xor     a
        rept    4
        add     hl,hl
        rla
        endm
        ld      b,0
        add     hl,bc
        adc     a,b
        ret
