; CP/M's BIOS: its vector and the two starts. A warm start reloads all that lies below it.

FIRST_IO_BYTE   equ     95h             ; it is kept for programs, and changes nothing
JUMP_OPCODE     equ     0C3h
WINDOW_BITS     equ     1Fh             ; of the dispatcher
CONSOLE_MODE    equ     3               ; 512 dots in two colours
CONSOLE_SCREEN  equ     3
CONSOLE_MARGIN  equ     24              ; in dots: whole bytes, and whole characters
CONSOLE_WIDTH   equ     80 * 6
CONSOLE_HEIGHT  equ     25 * 10
SET_WINDOW      equ     16              ; the function of SCRCTL

; What lies after the image, up to the end of the page.
next_cell defl  CPM_START + ROM_BYTES
        cell    SECTOR_BUFFER, 1024
        cell    DIRECTORY_BUFFER, RECORD_BYTES
        cell    BDOS_STACK_END, 128
        cell    BDOS_STACK, 0

        jp      cold_start
WBOOT:  jp      warm_start
CONST:  jp      console_status
CONIN:  jp      console_input
CONOUT: jp      console_output
LIST:   jp      list_output
PUNCH:  jp      no_device
READER: jp      empty_reader
HOME_HEAD: jp   home_disk
SELDSK: jp      select_disk
SETTRK: jp      set_track
SETSEC: jp      set_sector
SETDMA: jp      set_address
READ:   jp      read_disk
WRITE:  jp      write_disk
        jp      list_status
SECTRAN: jp     translate_sector

pending_key:    db      0               ; the BDOS's, and here so that it outlasts a warm start

; ROM1 enters here. In Pro mode it has a remark for the screen at HL.
        pad_to  CPM_GREET
        ld      sp,BDOS_STACK
        call    in_128_mode
        call    nc,open_console
        call    say
        db      "Mashzal DOS for the Orion-Pro, compatible with CP/M 2.2", CR, LF
        db      "A: B: floppies   C: D: RAM disks   HELP lists the commands", CR, LF, 0
        call    in_128_mode
        call    nc,MSG
cold_start:
        call    close_windows
        ld      hl,FIRST_IO_BYTE        ; and user 0 on drive A
        ld      (IO_BYTE),hl
warm_start:
        ld      sp,BDOS_STACK
        ld      a,CPM_ROM_PAGE
        out     (ROM2_PAGE),a
        in      a,(DISPATCHER)
        or      OPEN_ROM2
        out     (DISPATCHER),a
        ld      hl,ROM2
        ld      de,CPM_START
        ld      bc,CPM_BIOS - CPM_START
        ldir
        call    close_windows
        call    flush_sector
        ld      a,JUMP_OPCODE
        ld      (WARM_START),a
        ld      (BDOS),a
        ld      hl,WBOOT
        ld      (WARM_START + 1),hl
        ld      hl,bdos_entry
        ld      (BDOS + 1),hl
        ld      a,(USER_AND_DRIVE)
        ld      c,a
        jp      CPM_START

close_windows:
        in      a,(DISPATCHER)
        and     0FFh - WINDOW_BITS
        out     (DISPATCHER),a
        ret

; Keeps HL.
open_console:
        push    hl
        ld      hl,wide_screen
        call    MSG
        ld      a,SET_WINDOW
        ld      bc,CONSOLE_HEIGHT * 256
        ld      de,CONSOLE_MARGIN
        ld      hl,CONSOLE_WIDTH
        call    SCRCTL
        pop     hl
        ret

wide_screen:
        db      ESC, 'S', CONSOLE_SCREEN, ESC, 'U', CONSOLE_MODE, CLEAR, 0
