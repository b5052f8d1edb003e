; The command processor's commands, and running a program.

NAMES_IN_ROW    equ     4
USERS           equ     16

built_in_commands:
        command "DIR ", list_files
        command "ERA ", erase_files
        command "REN ", rename
        command "SAVE", save_memory
        command "TYPE", type_file
        command "USER", change_user
        db      0

change_drive:
        ld      a,(fcb + FCB_DRIVE)
        dec     a
        jp      m,refuse_word
        push    af
        call    require_line_end
        pop     af
        push    af
        ld      e,a
        ld      c,F_SELECT
        call    BDOS
        pop     af
        ld      b,0Fh
        jr      change_place

change_user:
        call    read_number
        cp      USERS
        jp      nc,refuse_word
        push    af
        call    require_line_end
        pop     af
        rept    4
        add     a,a
        endm
        ld      b,0F0h
; Copies the bits B of A to page zero.
change_place:
        ld      hl,USER_AND_DRIVE
        xor     (hl)
        and     b
        xor     (hl)
        ld      (hl),a
        ret

list_files:
        call    read_name
        call    require_line_end
        ld      hl,fcb + FCB_NAME
        ld      a,(hl)
        cp      ' '
        ld      a,'?'
        ld      b,FILE_NAME_BYTES
        call    z,fill_bytes
        ld      b,0                     ; the names in this row
        ld      c,F_SEARCH
list_file:
        push    bc
        call    search
        pop     bc
        ld      c,F_SEARCH_NEXT
        jr      z,files_listed
        push    hl
        ld      a,FCB_SYSTEM
        call    add_to_hl
        bit     7,(hl)
        pop     hl
        call    z,list_name
        jr      list_file
files_listed:
        ld      a,b
        or      a
        ret     nz
no_file:
        call    say
        db      CR, LF, "NO FILE", 0
        ret

; Does the search C. Points HL at the entry, or gives Z.
search: call    call_for_file
        inc     a
        ret     z
        dec     a
        rrca
        rrca
        rrca                            ; times ENTRY_BYTES
        ld      l,a
        ld      h,high DEFAULT_DMA
        set     7,l
        or      l
        ret

list_name:
        ld      a,b
        and     NAMES_IN_ROW - 1
        ld      a,' '
        jr      nz,separate_name
        ld      b,0
        call    new_line
        call    obey_ctrl_c
        ld      a,(selected_drive)
        add     a,'A'
separate_name:
        inc     b
        call    print_char
        ld      a,':'
        call    print_char
; Prints the name of the entry or FCB at HL, with a blank before each part. Keeps BC.
print_name:
        ld      e,FCB_TYPE - FCB_NAME
        call    print_field
        ld      e,FCB_EXTENT - FCB_TYPE
print_field:
        ld      a,' '
        call    print_char
print_field_char:
        inc     hl
        ld      a,(hl)
        and     7Fh
        call    print_char
        dec     e
        jr      nz,print_field_char
        ret

; Other keys wait for the next prompt.
obey_ctrl_c:
        ld      a,(pending_key)
        sub     CTRL_C
        ret     nz
        ld      (pending_key),a
        jp      give_up

erase_files:
        call    read_name
        call    require_name
        call    require_line_end
        call    count_wildcards
        cp      FILE_NAME_BYTES
        jr      nz,erase_named
        call    say
        db      CR, LF, "ALL (Y/N)?", 0
        call    read_answer
        call    skip_blanks
        cp      'Y'
        ret     nz
erase_named:
        ld      c,F_DELETE
        call    call_for_file
        jp      m,no_file
        ret

read_one_name:
        call    read_plain_name
require_name:
        ld      a,(fcb + FCB_NAME)
        cp      ' '
        ret     nz
        jp      refuse_word

; REN NEW=OLD. Either name may have the drive.
rename: call    read_one_name
        ld      hl,fcb
        ld      de,fcb + FCB_BLOCKS
        ld      bc,FCB_BLOCKS
        ldir
        call    skip_blanks
        cp      '='
        jp      nz,refuse_word
        inc     hl
        ld      (line_at),hl
        call    read_one_name
        call    require_line_end
        ld      hl,fcb + FCB_BLOCKS
        ld      a,(fcb)
        call    agree_on_drive
        ld      (hl),a
        ld      (fcb),a
        ex      de,hl
        ld      c,F_SEARCH
        call    call_bdos
        jp      p,file_exists
        ld      c,F_RENAME
        call    call_for_file
        jp      m,no_file
        ret
file_exists:
        call    say
        db      CR, LF, "FILE EXISTS", 0
        ret

; Gives in A whichever of A and the byte at HL names a drive.
agree_on_drive:
        inc     (hl)
        dec     (hl)
        ret     z
        or      a
        jr      z,take_other_drive
        cp      (hl)
        jp      nz,refuse_word
take_other_drive:
        ld      a,(hl)
        ret

; SAVE PAGES NAME, from the start of the program area.
save_memory:
        call    read_number
        push    af
        call    read_one_name
        call    require_line_end
        ld      c,F_DELETE
        call    call_for_file
        ld      c,F_MAKE
        call    call_for_file
        pop     bc
        jp      m,no_space
        inc     b
        ld      c,0
        ld      de,TPA
        call    write_memory
        jr      nz,no_space
close_or_complain:
        ld      c,F_CLOSE
        call    call_for_file
        ret     p
; Leaves no part of the file behind.
no_space:
        ld      c,F_DELETE
        call    call_for_file
        call    say
        db      CR, LF, "NO SPACE", 0
        jp      give_up

; Writes the memory from DE up to BC to the file. Gives NZ if it does not fit.
write_memory:
        ld      h,b
        ld      l,c
        call    compare_hl_de
        ret     z
        push    bc
        ld      c,F_WRITE
        ld      hl,fcb
        call    transfer_at_de
        pop     bc
        ret     nz
        jr      write_memory

; Reads the file of FCB HL to DE, and moves DE on. Gives Z if the program area is full before its end.
read_to_memory:
        ld      a,d
        cp      high CPM_START
        ret     z
        ld      c,F_READ
        call    transfer_at_de
        jr      z,read_to_memory
        ret

; Does function C for the FCB HL and the record at DE. Gives Z and moves DE on if it succeeds. Keeps HL.
transfer_at_de:
        push    de
        push    hl
        push    bc
        call    use_dma
        pop     bc
        pop     de
        push    de
        call    call_bdos
        pop     hl
        pop     de
        ret     nz
        push    hl
        ld      hl,RECORD_BYTES
        add     hl,de
        ex      de,hl
        pop     hl
        ret

type_file:
        call    read_one_name
        call    require_line_end
        ld      c,F_OPEN
        call    call_for_file
        jp      m,refuse_word
        call    new_line
type_record:
        ld      c,F_READ
        call    call_for_file
        ret     nz
        ld      hl,DEFAULT_DMA
type_char:
        ld      a,(hl)
        cp      END_OF_TEXT
        ret     z
        call    print_char
        call    obey_ctrl_c
        inc     l
        jr      nz,type_char
        jr      type_record

program_type:
        db      "COM"

run_program:
        ld      hl,program_type
        ld      de,fcb + FCB_TYPE
        ld      bc,FCB_EXTENT - FCB_TYPE
        ldir
        call    open_program
        jr      z,load_program
        ld      hl,extra_commands
        call    find_command
        jp      nz,refuse_word
        jp      (hl)

; Gives Z if it is there. For an extra command an empty drive is no error.
open_program:
        ld      hl,extra_commands
        call    find_command
        jr      nz,open_on_drive
        ld      a,(current_drive)
        call    try_drive
        sbc     a,a
        ret     nz
open_on_drive:
        ld      c,F_OPEN
        call    call_for_file
        and     80h
        ret

load_program:
        ld      hl,fcb
        ld      de,TPA
        call    read_to_memory
        jr      nz,start_program
        ld      de,DEFAULT_DMA
        ld      c,F_READ
        call    transfer_at_de
        jr      nz,start_program
        call    say
        db      CR, LF, "BAD LOAD", 0
        jp      give_up

start_program:
        call    use_default_dma
        ld      hl,(line_at)
        ld      de,DEFAULT_DMA
        ld      b,-1
copy_tail:
        inc     b
        inc     de
        ld      a,(hl)
        inc     hl
        ld      (de),a
        or      a
        jr      nz,copy_tail
        ld      a,b
        ld      (DEFAULT_DMA),a
        ld      de,FIRST_FCB
        call    read_name_to_de
        ld      de,SECOND_FCB
        call    read_name_to_de
        ld      b,DEFAULT_DMA - (FIRST_FCB + FCB_RECORD)
        call    clear_bytes
        call    new_line
        call    TPA
        jp      prompt
