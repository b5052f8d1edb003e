; The addresses by which the images find one another, and by which programs find them.

; The Orion-128 Monitor's entries.
MONITOR_128     equ     0F800h
READ_KEY        equ     0F803h
PRINT_A         equ     0F80Fh
KEY_STATUS      equ     0F812h
PRINT_BYTE      equ     0F815h
PRINT_TEXT      equ     0F818h
FILL_PAGE       equ     0F827h
RESTORE_FONT    equ     0F82Dh
RESET_CELLS     equ     0F833h
READ_PAGE       equ     0F836h
WRITE_PAGE      equ     0F839h
SET_CURSOR      equ     0F83Ch
LEAVE_ROM       equ     0F842h          ; ours: writes A to the dispatcher and jumps to HL
CALL_IN_PAGE_0  equ     0F845h          ; ours, for CP/M: calls DE, and returns to CPM_PAGE_128
POLL_KEY_128    equ     0F848h          ; ours: gives the carry and a new key in A; C counts the calls

; Its RAM, which ROM1 uses too. Programs read and write these cells, so none may move. Those from
; F3E8 on are left to programs.
RAM_FONT        equ     0F000h
FONT_BYTES      equ     96 * 8
STACK_TOP       equ     0F3C0h
CELLS           equ     0F3C3h
BEEP_HOOK       equ     0F3C3h          ; four jumps that a program may point at its own drivers
KEY_HOOK        equ     0F3C6h
PRINTER_HOOK    equ     0F3C9h
CONSOLE_HOOK    equ     0F3CCh
SCREEN_START    equ     0F3CFh          ; the high byte of the console's screen
SCREEN_WIDTH    equ     0F3D0h          ; in bytes
FONT            equ     0F3D1h          ; word: the glyph of code 20
INVERSION       equ     0F3D3h          ; FF for dark text on a lit ground
WORK_PAGE       equ     0F3D5h          ; to which F824 and F827 return
CURSOR_COLUMN   equ     0F3D6h          ; times 4
CURSOR_ROW      equ     0F3D7h
REPEAT_DELAY    equ     0F3DDh          ; in 256s of scans
ESCAPE_STATE    equ     0F3DEh
MOVED_BYTE      equ     0F3DFh
MOVE_PAGES      equ     0F3E4h
RUS_MODE        equ     0F3E5h          ; FF for Cyrillic
LAST_KEY        equ     0F3E6h
BEEP_PITCH      equ     0F3E7h
CELLS_END       equ     0F3E8h

; The first page of ROM2.
START_128       equ     2000h           ; starts Orion-128 mode and its system
START_BOOTED    equ     2003h           ; starts the mode, and then runs page A from address 0
START_SHELL     equ     2006h
ROM2_FONT       equ     2009h

; CP/M: a page of ROM2, and where that runs.
CPM_ROM_PAGE    equ     2
CPM_PAGE        equ     2
CPM_PAGE_128    equ     1
CPM_START       equ     0C400h
CPM_BDOS        equ     0CC00h          ; starts with OUR_CPM
CPM_BIOS        equ     0DA00h
CPM_GREET       equ     0DA34h          ; the first start
OUR_CPM         equ     5A4Dh

; What the cells from SCREEN_START on hold at first, as a macro that takes the font's address.
first_cells macro glyphs
        db      high SCREEN, SCREEN_COLUMNS
        dw      glyphs
        ds      LAST_KEY - INVERSION, 0
        db      NO_KEY, 55h             ; LAST_KEY and BEEP_PITCH
        endm

; Within a text: moves the cursor.
at      macro   row, column
        db      ESC, 'Y', ' ' + row, ' ' + column
        endm

; Pads an image to its size, or stops the build if it has outgrown it.
pad_to  macro   address
        if      ($ - 1) > (address - 1)
        .error  The code before this address has grown too long
        endif
        ds      address - $, 0FFh
        endm

; A line of a table for look_up.
entry   macro   code, routine
        db      code
        dw      routine
        endm
