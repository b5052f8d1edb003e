; ROM1: what the Orion-Pro runs first. It starts the machine as the DIP switches say, and holds the
; start menu, the Monitor, the tests, the floppy loader and the BIOS's keyboard and mouse.
;
; A routine may change A and the flags. It keeps the other registers only if it says so.

        include "hardware.inc"
        include "layout.inc"
        include "bios.inc"

PRINT_HOOK      equ     print_char
USUAL_MEMORY    equ     PIN_TOP + OPEN_ROM1

; ROM1's own RAM. In Orion-128 mode the font lies here.
LINE            equ     0F000h          ; the Monitor's command line
LINE_LENGTH     equ     24
SCREEN_FORM     equ     0F020h          ; what port SCREEN_SELECT holds
BAD_BITS        equ     0F021h          ; two bytes: the RAM test's findings
EXIT_CODE       equ     0F030h          ; the jump that closes this ROM

; Within a menu's text: one of its items.
MENU_ROW        equ     10
item    macro   number, text
        at      MENU_ROW + number, 26
        db      text
        endm

        org     0
reset:  ld      ix,obey_switches
        ld      a,ALL_OUTPUTS
        out     (WINDOW_CONTROL),a
        out     (MEMORY_CONTROL),a      ; this clears the dispatcher, which is safe only after a
                                        ; reset: ROM1 then stays in until TIMER is written
; Puts the hardware in order, and goes on at IX.
prepare:
        di
        ld      a,PRINTER_MODE
        out     (PRINTER_CONTROL),a
        ld      a,USUAL_MEMORY
        out     (DISPATCHER),a
        xor     a
        out     (TIMER),a
        out     (PAGE_PRO),a
        ld      sp,STACK_TOP
        ld      hl,usual_cells
        ld      de,SCREEN_START
        ld      bc,CELLS_END - SCREEN_START
        ldir
        ld      a,WHITE_ON_RED
        call    new_screen
        jp      (ix)

restart_pro:
        ld      ix,start_pro
        jr      prepare

obey_switches:
        call    scan_matrix             ; any two keys also bring the menu up
        ld      a,c
        cp      2
        jr      nc,main_menu
        in      a,(SWITCHES)
        and     NO_MENU
        jr      z,main_menu
        in      a,(SWITCHES)
        and     START_IN_128
        jp      z,start_pro
start_orion_128:
        ld      hl,START_128
; Jumps to HL in the first page of ROM2, with A as it is.
enter_rom2:
        ld      b,a
        xor     a
        out     (ROM2_PAGE),a
        ld      a,USUAL_MEMORY + OPEN_ROM2
        out     (DISPATCHER),a
        ld      a,b
        jp      (hl)

usual_cells:
        first_cells glyphs

main_menu:
        ld      sp,STACK_TOP
        call    install_bios            ; for what the Monitor runs
        ld      hl,main_items
        call    run_menu
        jr      main_menu

main_items:
        db      4
        dw      monitor, start_pro, start_orion_128, test_menu
        item    0, "Monitor"
        item    1, "Orion-PRO"
        item    2, "Orion-128"
        item    3, "TEST"
        db      0

        include "rom1/screens.asm"
        include "rom1/boot.asm"
        include "rom1/monitor.asm"
        include "rom1/commands.asm"
        include "rom1/tests.asm"
        include "rom1/ram_test.asm"
        include "drivers/text.asm"
        include "drivers/console.asm"
        include "drivers/keyboard.asm"
        include "bios/install.asm"
        include "bios/keys.asm"
        include "bios/key_codes.asm"
        include "bios/key_input.asm"
        include "bios/mouse.asm"

glyphs: incbin  "orionpro_font.bin"

        pad_to  ROM1_DIRECTORY
        dw      key_calls, kbdctl_calls, msctl_calls
        jp      restart_pro
        pad_to  ROM_BYTES
