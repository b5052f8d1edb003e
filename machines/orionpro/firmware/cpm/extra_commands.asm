; Commands that CP/M 2.2 leaves to programs. A program of the same name on the current drive goes
; first. They lie after the BDOS only because there is room.

extra_commands:
        command "COPY", copy_files
        command "HELP", show_help
        db      0

show_help:
        call    say
        db      CR, LF, "B:", TAB, TAB, "Go to a drive"
        db      CR, LF, "DIR *.COM", TAB, "List files"
        db      CR, LF, "NAME", TAB, TAB, "Run NAME.COM"
        db      CR, LF, "TYPE A.TXT", TAB, "Show a text"
        db      CR, LF, "COPY *.* D:", TAB, "Copy files"
        db      CR, LF, "REN NEW=OLD", TAB, "Rename a file"
        db      CR, LF, "ERA A.TXT", TAB, "Erase files"
        db      CR, LF, "SAVE 2 A.COM", TAB, "Save 2 x 256 bytes from 0100"
        db      CR, LF, "USER 15", TAB, TAB, "Go to a user area, 0 to 15", 0
        ret

; COPY SOURCE TARGET. The names of all sources are gathered first, at the start of the program area,
; so that no copy is taken for one. The data passes through the rest.
SOURCE_FCB      equ     FIRST_FCB
target_pattern: ds      FCB_BLOCKS, 0
copy_buffer_at: dw      0

copy_files:
        call    read_name
        call    require_name
        ld      de,target_pattern
        call    read_name_to_de
        call    require_line_end
        ld      de,TPA
        ld      c,F_SEARCH
gather_name:
        push    de
        call    search
        pop     de
        jr      z,names_gathered
        ld      a,(fcb + FCB_DRIVE)
        ld      (hl),a
        ld      bc,FCB_EXTENT
        ldir
        ld      c,F_SEARCH_NEXT
        jr      gather_name
names_gathered:
        ld      hl,TPA
        call    compare_hl_de
        jp      z,no_file
        ld      a,d
        inc     a
        ld      (copy_buffer_at + 1),a
copy_next:
        push    de
        ld      de,SOURCE_FCB
        ld      bc,FCB_EXTENT
        ldir
        push    hl
        call    copy_file
        pop     hl
        pop     de
        call    compare_hl_de
        jr      nz,copy_next
        ret

copy_file:
        call    new_line
        call    obey_ctrl_c
        ld      hl,SOURCE_FCB
        call    print_name
        call    name_target
        call    use_default_dma
        ld      c,F_SEARCH
        call    search
        jp      nz,file_exists
        ld      de,SOURCE_FCB
        ld      c,F_OPEN
        call    BDOS
        ld      c,F_MAKE
        call    call_for_file
        jp      m,no_space
copy_part:
        ld      hl,SOURCE_FCB
        ld      de,(copy_buffer_at)
        call    read_to_memory
        push    af
        ld      b,d
        ld      c,e
        ld      de,(copy_buffer_at)
        call    write_memory
        jp      nz,no_space
        pop     af
        jr      z,copy_part
        jp      close_or_complain

; Makes both FCBs ready. The target has the source's letters where the pattern has ? or no name.
name_target:
        ld      hl,target_pattern
        ld      de,fcb
        ld      bc,FCB_EXTENT
        ldir
        ld      hl,fcb + FCB_NAME
        ld      a,(hl)
        ld      c,a
        ld      de,SOURCE_FCB + FCB_NAME
        ld      b,FILE_NAME_BYTES
name_char:
        ld      a,c
        cp      ' '
        jr      z,take_source_char
        ld      a,(hl)
        cp      '?'
        jr      nz,char_named
take_source_char:
        ld      a,(de)
        and     7Fh
        ld      (hl),a
char_named:
        inc     de
        inc     hl
        djnz    name_char
        call    clear_position
        ex      de,hl
clear_position:
        ld      b,FCB_BYTES - FCB_EXTENT
        jp      clear_bytes
