; The walk through a directory, and matching its entries with the FCB at IX.

ENTRY_BITS      equ     3               ; a record has four entries

entry_number:   dw      0               ; the present entry
entry_at:       dw      0               ; its place in the directory's buffer

rewind_directory:
        ld      hl,-1
        ld      (entry_number),hl
        ret

; Moves to the next entry and points HL at it, or gives the carry after the last.
next_entry:
        ld      de,(entry_number)
        inc     de
        ld      hl,(last_entry)
        call    compare_hl_de
        ret     c
        ld      (entry_number),de
        call    entry_in_record
        call    z,read_directory
        call    entry_in_record
        rrca
        rrca
        rrca                            ; times ENTRY_BYTES
        ld      hl,(directory_at)
        call    add_to_hl
        ld      (entry_at),hl
        or      a
        ret

; The same, but it ends after the last entry that has a file.
next_used_entry:
        call    next_entry
        ret     c
        push    hl
        ld      hl,(entry_number)
        ld      de,(entries_in_use)
        call    compare_hl_de
        ccf
        pop     hl
        ret

entry_in_record:
        ld      a,(entry_number)
        and     ENTRY_BITS
        ret

note_entry_in_use:
        ld      hl,(entry_number)
        ld      de,(entries_in_use)
        call    compare_hl_de
        ret     c
        inc     hl
set_entries_in_use:
        ld      (entries_in_use),hl
        ex      de,hl
        ld      hl,(header_at)
        inc     hl
        inc     hl
        ld      (hl),e
        inc     hl
        ld      (hl),d
        ret

; A record that has changed behind our back means another disk, which must not be written.
read_directory:
        call    locate_directory
        call    read_located
        ld      a,(logging_in)
        or      a
        jr      nz,note_checksum
        call    find_checksum
        ret     nc
        cp      (hl)
        ret     z
        jp      protect_selected

write_directory:
        call    require_writable_disk
        call    locate_directory
        ld      c,WRITE_DIRECTORY
        call    write_located
note_checksum:
        call    find_checksum
        ret     nc
        ld      (hl),a
        ret

locate_directory:
        call    directory_record
        ld      bc,(directory_at)
        jp      locate_record

directory_record:
        ld      hl,(entry_number)
        rept    2
        srl     h
        rr      l
        endm
        ret

; If the drive checks this record, gives the carry, its sum in A and the place of that in HL.
find_checksum:
        call    directory_record
        ld      de,(checked_records)
        call    compare_hl_de
        ret     nc
        ld      de,(checksums_at)
        add     hl,de
        ld      de,(directory_at)
        ex      de,hl
        ld      b,RECORD_BYTES
        xor     a
add_byte:
        rlca
        add     a,(hl)
        inc     hl
        djnz    add_byte
        ex      de,hl
        scf
        ret

; Each finds the first or the next entry of the file, or gives the carry.
first_of_file:
        call    rewind_directory
next_of_file:
        call    next_used_entry
        ret     c
        call    match_name
        jr      nz,next_of_file
        ret

; The same for the entry that holds the FCB's extent.
find_extent:
        call    rewind_directory
next_of_extent:
        call    next_of_file
        ret     c
        call    match_extent
        jr      nz,next_of_extent
        ret

; Gives Z, and no carry, if the entry at HL has the user and the name. Attributes do not count.
match_name:
        ld      a,(user)
        xor     (hl)
        ret     nz
        push    ix
        pop     de
        ld      b,FILE_NAME_BYTES
match_char:
        inc     de
        inc     hl
        ld      a,(de)
        cp      '?'
        jr      z,char_matches
        xor     (hl)
        and     7Fh
        ret     nz
char_matches:
        djnz    match_char
        ret

; Likewise for the extent. One entry holds several if the drive's extent mask says so.
match_extent:
        ld      a,FCB_EXTENT
        call    entry_field
        ld      a,(ix+FCB_EXTENT)
        cp      '?'
        jr      z,match_module
        xor     (hl)
        ld      b,a
        ld      a,(extent_mask)
        cpl
        and     b
        and     EXTENT_BITS
        ret     nz
match_module:
        inc     hl
        inc     hl
        ld      a,(ix+FCB_MODULE)
        cp      '?'
        ret     z
        xor     (hl)
        and     MODULE_BITS
        ret

; Points HL at field A of the present entry. Keeps BC and DE.
entry_field:
        ld      hl,(entry_at)
        jp      add_to_hl
