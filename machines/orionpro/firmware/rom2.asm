; ROM2: four pages of 8 KB, one of which shows at 2000. The first holds Orion-128 mode. The second
; is the display driver of Pro mode, the third is CP/M, and the last is free.

        include "hardware.inc"
        include "layout.inc"
        include "ordos.inc"

ROM2_PAGES      equ     4

JUMP_OPCODE     equ     0C3h
OLD_SYSTEM      equ     0B800h          ; where the first 2 KB of an Orion-128 ROM disk belong
OLD_SYSTEM_BYTES equ    800h

        org     ROM2
        jp      start_128               ; START_128
        jp      start_booted            ; START_BOOTED
        jp      shell                   ; START_SHELL
        incbin  "orionpro_font128.bin"  ; ROM2_FONT

start_booted:
        ld      ixl,a
        ld      iy,run_booted
        jr      enter_mode
run_booted:
        ld      a,ixl
        out     (PAGE_128),a
        ld      hl,0
leave:  in      a,(DISPATCHER)
        and     0FFh - OPEN_ROM2
        jp      LEAVE_ROM

start_128:
        ld      iy,start_system
; Puts the Monitor in place, which takes Pro mode, then changes mode and goes on at IY.
enter_mode:
        di
        im      0
        ld      sp,STACK_TOP
        in      a,(DISPATCHER)
        and     SLOW_CLOCK
        or      PIN_TOP + OPEN_ROM2
        out     (DISPATCHER),a
        ld      hl,monitor_image
        ld      de,MONITOR_128
        ld      bc,ordos_image - monitor_image
        ldir
        or      MODE_128
        out     (DISPATCHER),a
        xor     a
        out     (TIMER),a
        out     (PAGE_128),a
        out     (SCREEN_SELECT),a
        call    RESET_CELLS
        call    RESTORE_FONT
        ld      a,CLEAR
        call    PRINT_A
        ld      a,WHITE_ON_BLUE
        out     (COLOURS),a
        ld      a,TWO_COLOURS
        out     (COLOUR_MODE),a
        ld      a,ROM_DISK_MODE
        out     (ROM_DISK_CONTROL),a
        jp      (iy)

; Switch 7 chooses the system on the ROM disk. If that has none, ours will do.
start_system:
        in      a,(SWITCHES)
        and     EXTERNAL_SYSTEM
        jr      z,start_own_system
        ld      hl,0
        call    read_disk_word
        ld      a,e
        cp      JUMP_OPCODE
        jr      nz,start_described_system
        ld      hl,0
        ld      de,OLD_SYSTEM
        ld      bc,OLD_SYSTEM_BYTES
        call    copy_from_disk
        ld      hl,ORDOS_START
        jp      leave

; A newer disk starts with its system's place on the disk, length and address.
start_described_system:
        push    de
        call    read_disk_word
        ld      b,d
        ld      c,e
        call    read_disk_word
        pop     hl
        ld      a,b
        and     c
        inc     a
        jr      z,start_own_system
        push    de
        call    copy_from_disk
        pop     hl
        jp      leave

start_own_system:
        ld      hl,ordos_image
        ld      de,ORDOS
        ld      bc,images_end - ordos_image
        ldir
        jp      shell

; Copies BC bytes from HL on the ROM disk to DE.
copy_from_disk:
        call    read_disk_byte
        ld      (de),a
        inc     de
        dec     bc
        ld      a,b
        or      c
        jr      nz,copy_from_disk
        ret

; Reads DE, or A, from HL on the ROM disk and moves HL on.
read_disk_word:
        call    read_disk_byte
        ld      e,a
        call    read_disk_byte
        ld      d,a
        ret
read_disk_byte:
        ld      a,l
        out     (ROM_DISK_LOW),a
        ld      a,h
        out     (ROM_DISK_HIGH),a
        in      a,(ROM_DISK_DATA)
        inc     hl
        ret

        include "rom2/shell.asm"
        include "rom2/shell_files.asm"

monitor_image:
        incbin  "orionpro_monitor128.bin"
ordos_image:
        incbin  "orionpro_ordos.bin"
images_end:

        pad_to  ROM2 + ROM_BYTES
        incbin  "orionpro_display.bin"
        incbin  "orionpro_cpm.bin"
        ds      (ROM2_PAGES - 3) * ROM_BYTES, 0FFh
