; What the shell does to files: load, save, copy, rename and erase. A command works on the current
; drive and ends by going to `report` with a text in HL.

MESSAGE_ROW     equ     22
HEX_DIGITS      equ     4

; The shell's RAM, below the Monitor's stack.
TYPED           equ     0F300h          ; an answer, padded with blanks
FILE_NAME       equ     TYPED + NAME_BYTES + 1
CHOICE          equ     FILE_NAME + NAME_BYTES + 1 ; the shell's BC
TARGET_DRIVE    equ     CHOICE + 2

; Does the command for key A, if there is one.
obey_letter:
        ld      (CHOICE),bc
        and     0FFh - 20h              ; the same key in Cyrillic mode
        cp      'L'
        jr      z,load_choice
        cp      'S'
        jr      z,save_range
        cp      'C'
        jp      z,copy_choice
        cp      'R'
        jp      z,rename_choice
        cp      'E'
        jp      z,erase_choice
        jp      choose

load_choice:
        call    find_choice
        push    hl
        ld      a,LENGTH_FIELD
        call    read_header_word
        push    de
        ld      a,ADDRESS_FIELD
        call    read_header_word
        pop     hl
        add     hl,de
        jr      c,too_high
        dec     hl
        ld      a,h
        cp      high ORDOS
        jr      nc,too_high
        ex      (sp),hl
        push    de
        ld      iy,ORDOS_LOAD_AT
        call    ORDOS_WITHOUT_ROM
        ld      hl,loaded
        call    show_message
        pop     hl
        call    print_word
        ld      a,'-'
        call    PRINT_A
        pop     hl
        call    print_word
        jp      back_to_choice
too_high:
        ld      hl,over_system
        jp      report

save_range:
        call    require_ram_disk
        ld      hl,name_wanted
        call    ask_name
        ld      hl,first_wanted
        call    ask_address
        push    hl
        ld      hl,last_wanted
        call    ask_address
        pop     de
        ex      de,hl
        call    ORDOS_SET_RANGE
        ex      de,hl
        or      a
        sbc     hl,de
        ld      a,h
        ld      hl,bad_range
        jp      c,report
        cp      high SCREEN
        jp      nc,refuse_full
        ld      iy,ORDOS_SAVE
        call    ORDOS_WITHOUT_ROM
        cp      FILE_EXISTS
        jp      z,refuse_name
        or      a
        jp      nz,refuse_full
        ld      hl,saved
        jp      report

copy_choice:
        call    find_choice
        push    hl
        ld      de,FILE_NAME
        ld      b,NAME_BYTES
take_name:
        call    read_drive_byte
        ld      (de),a
        inc     de
        djnz    take_name
        ld      hl,drive_wanted
        call    ask_letter
        cp      'A' + DRIVES
        jr      nc,cancel
        cp      'A'
        jr      c,cancel
        ld      (TARGET_DRIVE),a
        pop     hl
        push    hl
        ld      a,LENGTH_FIELD
        call    read_header_word
        push    de
        ld      a,(TARGET_DRIVE)
        call    ORDOS_SET_DRIVE
        call    require_ram_disk
        call    find_named
        jr      nz,refuse_name
        pop     bc
        push    hl
        add     hl,bc
        jr      c,refuse_full
        ld      de,HEADER_BYTES
        add     hl,de
        jr      c,refuse_full
        ex      de,hl                   ; the end of the copy
        call    ORDOS_GET_TOP
        sbc     hl,de
        jr      c,refuse_full
        ld      b,d
        ld      c,e
        ld      hl,copying
        call    show_message
        pop     hl
        pop     de
copy_byte:
        ld      a,(CHOICE + 1)
        add     a,'A'
        call    ORDOS_SET_DRIVE
        ex      de,hl
        call    read_drive_byte
        ex      de,hl
        push    af
        ld      a,(TARGET_DRIVE)
        call    ORDOS_SET_DRIVE
        pop     af
        call    write_drive_byte
        or      a
        sbc     hl,bc
        add     hl,bc
        jr      nz,copy_byte
        ld      a,END_MARK
        call    write_drive_byte
        ld      hl,copied
        jr      report

cancel: ld      hl,no_message
        jr      report
refuse_name:
        ld      hl,name_taken
        jr      report
refuse_full:
        ld      hl,drive_full
; A file may have come or gone, on any drive.
report: push    hl
        call    list_drives
        pop     hl
        call    show_message
back_to_choice:
        ld      sp,STACK_TOP
        ld      bc,(CHOICE)
        call    select_drive
        jp      check_choice

; A file may get the name that it has, with or without the mark of a program.
rename_choice:
        call    find_changeable
        push    hl
        ld      hl,new_name_wanted
        call    ask_name
        call    find_named
        pop     de
        jr      z,name_is_free
        sbc     hl,de
        jr      nz,refuse_name
name_is_free:
        ex      de,hl
        ld      de,FILE_NAME
        ld      b,NAME_BYTES
give_name:
        ld      a,(de)
        inc     de
        call    write_drive_byte
        djnz    give_name
        ld      hl,renamed
        jr      report

erase_choice:
        call    find_changeable
        push    hl
        ld      hl,consent_wanted
        call    ask_letter
        cp      'Y'
        jr      nz,cancel
        pop     hl
        ld      iy,ORDOS_ERASE_AT
        call    ORDOS_WITHOUT_ROM
        ld      hl,erased
        jr      report

; These three return only if the command can go on. The first two give the file's header in HL.
find_choice:
        ld      a,(CHOICE)
        call    find_numbered
        ret     nz
        ld      hl,no_files
        jr      report
find_changeable:
        call    require_ram_disk
        call    find_choice
        ld      a,FLAGS_FIELD
        call    read_header_word
        bit     PROTECTED_BIT,e
        ret     z
        ld      hl,file_protected
        jr      report
require_ram_disk:
        call    ORDOS_GET_DRIVE
        cp      'A'
        ret     nz
        ld      hl,drive_protected
        jr      report

; Gives NZ and the header of FILE_NAME in HL, or Z and the end of the drive's files.
find_named:
        ld      hl,FILE_NAME
        call    ORDOS_SET_NAME
        jp      ORDOS_FIND

; Reads DE from field A of the header at HL.
read_header_word:
        push    hl
        ld      e,a
        ld      d,0
        add     hl,de
        call    read_drive_byte
        ld      e,a
        call    read_drive_byte
        ld      d,a
        pop     hl
        ret

; Writes A to HL on the drive, and moves HL on.
write_drive_byte:
        ld      iy,ORDOS_WRITE
        call    ORDOS_WITHOUT_ROM
        inc     hl
        ret

print_word:
        ld      a,h
        call    PRINT_BYTE
        ld      a,l
        jp      PRINT_BYTE

clear_message:
        ld      hl,no_message
show_message:
        push    hl
        ld      hl,message_place
        call    PRINT_TEXT
        pop     hl
        jp      PRINT_TEXT

; Each asks the question at HL. Esc, or no answer, gives the command up.
ask_letter:
        call    show_message
        call    READ_KEY
        and     0FFh - 20h
        ret

ask_name:
        ld      c,NAME_BYTES
        call    ask
        ld      de,FILE_NAME
        ld      bc,NAME_BYTES + 1
        ldir
        ld      hl,FILE_NAME
        jp      ORDOS_SET_NAME

ask_address:
        ld      c,HEX_DIGITS
        call    ask
        ex      de,hl
        ld      hl,0
address_digit:
        ld      a,(de)
        inc     de
        cp      ' '
        ret     z
        sub     '0'
        cp      10
        jr      c,add_address_digit
        sub     'A' - '0'
        cp      6
        jr      nc,refuse_address
        add     a,10
add_address_digit:
        rept    4
        add     hl,hl
        endm
        or      l
        ld      l,a
        jr      address_digit
refuse_address:
        ld      hl,bad_address
        jp      report

; Reads up to C characters, and points HL at them.
ask:    call    show_message
        ld      hl,TYPED + NAME_BYTES + 1
blank_answer:
        dec     l
        ld      (hl),' '
        jr      nz,blank_answer
answer_key:
        call    READ_KEY
        cp      ESC
        jp      z,cancel
        cp      CR
        jr      z,answered
        cp      LEFT
        jr      z,rub_out
        cp      DELETE
        jr      z,rub_out
        cp      ' ' + 1
        jr      c,answer_key
        ld      b,a
        ld      a,l
        cp      c
        jr      z,answer_key
        ld      (hl),b
        inc     l
        ld      a,b
        call    PRINT_A
        jr      answer_key
rub_out:
        ld      a,l
        or      a
        jr      z,answer_key
        dec     l
        ld      (hl),' '
        push    hl
        ld      hl,step_back
        call    PRINT_TEXT
        pop     hl
        jr      answer_key
answered:
        ld      a,l
        or      a
        jp      z,cancel
        ld      l,low TYPED
        ret

step_back:      db      LEFT, ' ', LEFT, 0
message_place:  at      MESSAGE_ROW, 2
                db      ESC, 'K'
no_message:     db      0
name_wanted:    db      "SAVE MEMORY AS: ", 0
first_wanted:   db      "FIRST ADDRESS: ", 0
last_wanted:    db      "LAST ADDRESS: ", 0
new_name_wanted: db     "NEW NAME: ", 0
drive_wanted:   db      "COPY TO DRIVE B, C OR D? ", 0
consent_wanted: db      "ERASE THE FILE (Y/N)? ", 0
loaded:         db      "LOADED TO ", 0
saved:          db      "SAVED", 0
copying:        db      "COPYING...", 0
copied:         db      "COPIED", 0
renamed:        db      "RENAMED", 0
erased:         db      "ERASED", 0
no_files:       db      "THIS DRIVE HAS NO FILES", 0
name_taken:     db      "THE DRIVE HAS A FILE OF THAT NAME", 0
drive_full:     db      "THE DRIVE HAS NO ROOM FOR IT", 0
drive_protected: db     "THE ROM DISK CANNOT BE CHANGED", 0
file_protected: db      "THE FILE IS PROTECTED", 0
over_system:    db      "IT DOES NOT FIT BELOW THE SYSTEM AT BC00", 0
bad_address:    db      "AN ADDRESS IS 1 TO 4 HEX DIGITS", 0
bad_range:      db      "THE LAST ADDRESS IS BELOW THE FIRST", 0
