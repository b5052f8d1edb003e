; Starting in Pro mode, which means from the floppy in drive A.

BOOT_SECTOR     equ     0B000h
BOOT_TARGET     equ     BOOT_SECTOR + 2Fh ; the page to which the sector wants to go, or
STAY_IN_PLACE   equ     0FFh
JUMP_OPCODE     equ     0C3h
BOOT_TRIES      equ     3

DRIVE_A_SIDE_0  equ     10h
INTERRUPT       equ     0D0h            ; the controller's commands
RESTORE         equ     08h             ; with the head loaded, which also starts the motor
BUSY_BIT        equ     0               ; and its status
NOT_READY       equ     80h

start_pro:
        call    install_bios
        ld      a,WHITE_ON_BLUE         ; as the BIOS takes it to be
        call    new_screen
        in      a,(SWITCHES)
        and     NO_FLOPPY
        ld      hl,floppy_is_off
        call    z,boot_floppy
        call    framed_screen
        call    say
        at      13, 6
        db      "PRODOS, the system in ROM, needs the original ROMs."
        at      15, 6
        db      "Press a key for the menu.", 0
        call    read_menu_key
        jp      main_menu

floppy_is_off:
        at      10, 6
        db      "Switch 1 is off, so no floppy was tried.", 0
no_disk:
        at      10, 6
        db      "There is no disk in drive A.", 0
unreadable:
        at      10, 6
        db      "The disk in drive A cannot be read.", 0
no_system:
        at      10, 6
        db      "The disk in drive A has no system.", 0

; Returns only if it fails, with the reason in HL.
boot_floppy:
        ld      a,DRIVE_A_SIDE_0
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
