; The shell: a column of files for each drive. Programs come back to it through ORDOS_START.
;
; Throughout, B is a drive from 0 to 3, and C the number of the chosen file on it.

DRIVES          equ     4
LIST_TOP        equ     4               ; the row of a column's first file
LIST_ROWS       equ     18
LIST_WIDTH      equ     16
NO_CHOICE       equ     0FFh

backdrop:
        db      CLEAR
        at      0, 2
        db      "ORION-128"
        at      0, 45
        db      "BUILT-IN FIRMWARE"
        at      2, 2
        db      "A: ROM DISK     B: RAM DISK     C: RAM DISK     D: RAM DISK"
        at      24, 2
        db      "RETURN RUNS NAME$   L LOAD  S SAVE  C COPY  R RENAME  E ERASE", 0

; Programs count on the colour mode in which they find the screen.
shell:  ld      sp,STACK_TOP
        xor     a
        out     (SCREEN_SELECT),a
        call    RESET_CELLS
        call    RESTORE_FONT
        ld      a,1
        ld      hl,SCREEN
        ld      de,SCREEN_BYTES
        ld      c,WHITE_ON_BLUE
        call    FILL_PAGE
        ld      a,ATTRIBUTES
        out     (COLOUR_MODE),a
        ld      hl,backdrop
        call    PRINT_TEXT
        ld      l,14
        call    draw_rule
        ld      l,232
        call    draw_rule
        call    ORDOS_GET_DRIVE
        push    af
        call    list_drives
        pop     af
        sub     'A'
enter_drive:
        and     DRIVES - 1
        ld      b,a
        ld      c,0
choose: call    list_drive
        call    READ_KEY
        push    af
        call    clear_message
        pop     af
        cp      CR
        jr      z,run_choice
        cp      UP
        jr      z,choose_previous
        cp      DOWN
        jr      z,choose_next
        ld      e,1
        cp      RIGHT
        jr      z,change_drive
        ld      e,-1
        cp      LEFT
        jp      nz,obey_letter
change_drive:
        ld      c,NO_CHOICE
        call    list_drive
        ld      a,b
        add     a,e
        jr      enter_drive
choose_next:
        inc     c
check_choice:
        ld      a,c
        call    find_numbered
        jr      nz,choose
choose_previous:
        ld      a,c
        sub     1
        adc     a,0
        ld      c,a
        jr      choose

run_choice:
        ld      a,c
        call    find_numbered
        jr      z,choose
        push    hl
        push    bc
        call    ORDOS_IS_PROGRAM
        pop     bc
        pop     hl
        jr      z,choose
run_file:
        call    KEY_STATUS              ; the program must not see our Return
        jr      nz,run_file
        ld      a,CLEAR
        call    PRINT_A
        jp      ORDOS_RUN

; Draws line L across the screen.
draw_rule:
        ld      h,high SCREEN
        ld      b,SCREEN_COLUMNS
rule_byte:
        ld      (hl),0FFh
        inc     h
        djnz    rule_byte
        ret

; Gives the header of file number A on the current drive in HL, or Z if there is none.
find_numbered:
        push    bc
        ld      b,a
        inc     b
        call    ORDOS_FIRST
        jr      count_file
skip_file:
        call    ORDOS_NEXT
count_file:
        jr      z,counted
        djnz    skip_file
counted:
        pop     bc
        ret

list_drives:
        ld      bc,DRIVES * 256 + NO_CHOICE
list_next_drive:
        dec     b
        call    list_drive
        inc     b
        djnz    list_next_drive
        ret

select_drive:
        ld      a,b
        add     a,'A'
        jp      ORDOS_SET_DRIVE

; Makes drive B current and lists the page of its files that holds file C. Leaves the cursor before
; that file.
list_drive:
        push    de
        call    select_drive
        ld      a,c
        cp      NO_CHOICE
        jr      nz,find_row
        xor     a
find_row:
        ld      d,a
reduce_row:
        sub     LIST_ROWS
        jr      nc,reduce_row
        add     a,LIST_ROWS
        push    af                      ; the row of the choice
        neg
        add     a,d
        ld      d,a                     ; D is the file for row E
        call    find_numbered
        ld      e,0
list_row:
        push    af
        ld      a,e
        call    go_to_row
        ld      a,d
        cp      c
        ld      a,' '
        jr      nz,mark_row
        ld      a,'>'
mark_row:
        call    PRINT_A
        pop     af
        push    af
        call    print_name
        pop     af
        call    nz,ORDOS_NEXT
        push    af
        inc     d
        inc     e
        ld      a,e
        cp      LIST_ROWS
        jr      z,listed
        pop     af
        jr      list_row
listed: pop     af
        pop     af
        pop     de
; Puts the cursor in row A of drive B's column.
go_to_row:
        push    hl
        add     a,LIST_TOP
        ld      h,a
        ld      a,b
        rept    4                       ; times LIST_WIDTH
        add     a,a
        endm
        inc     a
        ld      l,a
        call    SET_CURSOR
        pop     hl
        ret

; Prints the name in the header at HL, or as many spaces if Z.
print_name:
        push    bc
        push    hl
        ld      b,NAME_BYTES
name_char:
        push    af
        ld      a,' '
        call    nz,read_drive_byte
        cp      ' '
        jr      c,unprintable
        cp      INVERT
        jr      c,printable
unprintable:
        ld      a,'?'
printable:
        call    PRINT_A
        pop     af
        djnz    name_char
        pop     hl
        pop     bc
        ret

; Reads A from HL on the drive, and moves HL on.
read_drive_byte:
        call    ORDOS_READ
        inc     hl
        ret
