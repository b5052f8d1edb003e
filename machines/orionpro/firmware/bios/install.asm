; Setting the Pro-mode BIOS up, and the cells of its keyboard driver.

QUEUE_BYTES     equ     15
MOST_KEYS       equ     8               ; that are listed at a time
MATRIX_LINES    equ     11

next_cell defl  DRIVER_CELLS
        cell    KEY_MODE, 1
        cell    KEY_FLAGS, 1
        cell    BLINK_DELAY, 2          ; in polls, which take about a millisecond
        cell    REPEAT_WAIT, 2
        cell    ARROW_CODES, 3 * 4      ; left, right, up, down: alone, with Ctrl and with Shift
        cell    KEY_TABLES, 3 * 3       ; segment and address of the function keys, likewise
        cell    GRAPHICS_KEYS, 2        ; the codes that switch pseudographics off and on
        cell    HELD_KEY, 1             ; the number of the key that KBRD gave last
        cell    QUEUE_LENGTH, 1
        cell    KEY_COUNT, 1
        cell    KEY_LIST, MOST_KEYS
        cell    QUEUE, QUEUE_BYTES
        cell    POLLS_TO_REPEAT, 2
        cell    MATRIX, MATRIX_LINES    ; a 1 for each key that is down, as the MS7007 has them

; Copies the resident part to its place and resets all drivers. Until a system starts, the keys
; have the codes of ROM1's own screens.
install_bios:
        ld      hl,resident_image
        ld      de,VECTORS
        ld      bc,resident_end - resident_image
        ldir
        ld      hl,INTERRUPT_TABLE
        ld      b,INTERRUPTS
fill_interrupt_table:
        ld      (hl),low NO_HANDLER
        inc     hl
        ld      (hl),high NO_HANDLER
        inc     hl
        djnz    fill_interrupt_table
        ld      a,h
        ld      i,a
        im      2
        call    reset_drivers
        ld      a,KOI7_CAPITALS + (1 shl AS_RK86_BIT)
        ld      (KEY_MODE),a

        ld      a,DISPLAY_PAGE
        out     (ROM2_PAGE),a
        in      a,(DISPATCHER)
        ld      b,a
        or      OPEN_ROM2
        out     (DISPATCHER),a
        ld      hl,(DISPLAY_MARK)
        ld      a,b
        out     (DISPATCHER),a
        ld      de,OUR_DISPLAY
        sbc     hl,de
        ret     nz
        ld      a,RESET_DISPLAY
        jp      CALL_POINTER

reset_drivers:
        ld      hl,first_driver_cells
        ld      de,POINTER_SHAPE
        ld      bc,KEY_LIST - POINTER_SHAPE
        ldir
        ret

first_driver_cells:
        db      MIX_XOR, 2, 2, 8, 5, 0, SYSTEM_SEGMENT ; POINTER_SHAPE
        dw      ARROW
        db      27, 28, 29, 30
        dw      80B0h
        db      ALT_CODES, 0            ; KEY_MODE, KEY_FLAGS
        dw      512, 336                ; BLINK_DELAY, REPEAT_WAIT
        rept    3
        db      LEFT, RIGHT, UP, DOWN   ; ARROW_CODES
        endm
        rept    3
        db      SYSTEM_SEGMENT          ; KEY_TABLES
        dw      NO_FUNCTION_KEYS
        endm
        db      'O' - '@', 'N' - '@'    ; GRAPHICS_KEYS
        db      NO_KEY, 0, 0            ; HELD_KEY, QUEUE_LENGTH, KEY_COUNT

resident_image:
        incbin  "orionpro_resident.bin"
resident_end:
