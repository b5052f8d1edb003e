; Starting in Pro mode, from the floppy in drive A or else with the CP/M in ROM2.

BOOT_SECTOR     equ     0B000h
BOOT_TARGET     equ     BOOT_SECTOR + 2Fh ; the page to which the sector wants to go, or
STAY_IN_PLACE   equ     0FFh
JUMP_OPCODE     equ     0C3h
BOOT_TRIES      equ     3

start_pro:
        call    install_bios
        ld      a,WHITE_ON_BLUE         ; as the BIOS takes it to be
        call    new_screen
        in      a,(SWITCHES)
        and     NO_FLOPPY
        ld      hl,no_remark
        call    z,boot_floppy
        push    hl
        ld      a,CPM_ROM_PAGE
        out     (ROM2_PAGE),a
        ld      a,USUAL_MEMORY + OPEN_ROM2
        out     (DISPATCHER),a
        ld      hl,(ROM2 + CPM_BDOS - CPM_START)
        ld      de,OUR_CPM
        or      a
        sbc     hl,de
        jr      nz,no_cpm
        in      a,(SWITCHES)
        and     CPM_IN_128
        jr      nz,start_cpm_128
        ld      a,CPM_PAGE
        call    copy_cpm
        call    reset_drivers
        pop     hl
        jp      CPM_GREET

; Orion-128 mode is entered as for a boot sector, which here is only a jump.
start_cpm_128:
        ld      a,CPM_PAGE_128
        call    copy_cpm
        ld      a,JUMP_OPCODE
        ld      (BOOT_SECTOR),a
        ld      hl,CPM_GREET
        ld      (BOOT_SECTOR + 1),hl
        ld      a,CPM_PAGE_128
        jp      run_in_page

; Changes to page A, and copies the system there.
copy_cpm:
        out     (PAGE_PRO),a
        ld      hl,ROM2
        ld      de,CPM_START
        ld      bc,ROM_BYTES
        ldir
        ret

no_cpm: ld      a,USUAL_MEMORY
        out     (DISPATCHER),a
        ld      hl,other_rom2
        call    framed_screen
        call    read_menu_key
        jp      main_menu

other_rom2:
        at      11, 6
        db      "The system in this ROM2 needs its own ROM1."
        at      13, 6
        db      "Press a key for the menu.", 0
no_disk:
        db      "There is no disk in drive A.", CR, LF
no_remark:
        db      0
unreadable:
        db      "The disk in drive A cannot be read.", CR, LF, 0
no_system:
        db      "The disk in drive A has no system of its own.", CR, LF, 0

; Returns only if it fails, with the reason in HL.
boot_floppy:
        ld      a,SIDE_0
        out     (FLOPPY_SELECT),a
        ld      a,INTERRUPT
        call    floppy_command
        ld      e,BOOT_TRIES
try_sector:
        ld      a,RESTORE
        call    floppy_command
await_track:
        in      a,(FLOPPY_COMMAND)
        bit     BUSY_BIT,a
        jr      nz,await_track
        ld      bc,0                    ; time for the motor
await_ready:
        in      a,(FLOPPY_COMMAND)
        and     NOT_READY
        jr      z,read_sector
        dec     bc
        ld      a,b
        or      c
        jr      nz,await_ready
        ld      hl,no_disk
        ret
read_sector:
        ld      a,1
        out     (FLOPPY_SECTOR),a
        ld      hl,BOOT_SECTOR
        ld      c,FLOPPY_DATA
        ld      a,READ_SECTOR
        call    floppy_command
await_byte:
        in      a,(FLOPPY_COMMAND)
        rrca                            ; busy
        jr      nc,sector_ended
        rrca                            ; a byte is there
        jr      nc,await_byte
        ini
        jr      await_byte
sector_ended:
        rlca
        and     READ_FAULTS
        jr      z,run_sector
        dec     e
        jr      nz,try_sector
        ld      hl,unreadable
        ret

; The status means nothing for some microseconds after a command.
floppy_command:
        out     (FLOPPY_COMMAND),a
        ld      b,40
settle: djnz    settle
        ret

; A sector for page 0 or 1 is an Orion-128 system; any other runs in Pro mode.
run_sector:
        ld      hl,no_system
        ld      a,(BOOT_SECTOR)
        cp      JUMP_OPCODE
        ret     nz
        ld      a,(BOOT_TARGET)
        cp      STAY_IN_PLACE
        jr      z,run_in_place
        cp      4
        ret     nc
run_in_page:
        push    af
        add     a,a
        add     a,a
        out     (WINDOW_1),a
        ld      bc,1024
        jr      z,copy_sector
        ld      b,1                     ; only 256 bytes: other pages may hold RAM disks
copy_sector:
        ld      a,USUAL_MEMORY + OPEN_WINDOW_1
        out     (DISPATCHER),a
        ld      hl,BOOT_SECTOR
        ld      de,WINDOW_1_START
        ldir
        pop     af
        cp      2
        ld      hl,START_BOOTED
        jp      c,enter_rom2
        out     (PAGE_PRO),a
        ld      hl,0
        jr      run_in_pro_mode
run_in_place:
        ld      hl,BOOT_SECTOR
run_in_pro_mode:
        push    hl
        call    reset_drivers
        ld      hl,exit_code
        ld      de,EXIT_CODE
        ld      bc,exit_code_end - exit_code
        ldir
        jp      EXIT_CODE
exit_code:
        ld      a,PIN_TOP
        out     (DISPATCHER),a
        ret
exit_code_end:
