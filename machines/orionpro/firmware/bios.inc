; What the three parts of the Pro-mode BIOS share: resident.asm, which lives in RAM from F800 on,
; the drivers in ROM1 (bios/), and display.asm, which is page 1 of ROM2.

; The vectors that CP/M and the BIOS itself call. A program may replace them.
VECTORS         equ     0F800h
KBRD            equ     0F803h
TVC             equ     0F809h
SCRCTL          equ     0F80Ch
SYMCTL          equ     0F80Fh
MSG             equ     0F818h
PRINT           equ     0F821h          ; KBRD, TVC and this are also those of Orion-128 mode
SOUND           equ     0F83Fh
MOUSE           equ     0F84Eh
KBSND           equ     0F860h
KBSIG           equ     0F863h

; Ours, after the vectors.
CALL_POINTER    equ     0F866h          ; function A of POINTER_CALLS
NO_HANDLER      equ     0F869h          ; for an interrupt
ARROW           equ     0F86Ch          ; the mouse's pointer
NO_FUNCTION_KEYS equ    0F874h          ; an empty table
POLL_KEYS       equ     0F875h          ; queues a new key for KBRD; gives the carry if none waits

INTERRUPT_TABLE equ     0F700h
INTERRUPTS      equ     8
STRIP           equ     0FE00h          ; a column of dots on its way to the screen
BIOS_STACK_PAGE equ     0FFh            ; the gate's stack fills the last 256 bytes
SYSTEM_SEGMENT  equ     31
DISPLAY_PAGE    equ     1

; The gate finds its tables of functions through these words.
ROM1_DIRECTORY  equ     ROM_BYTES - 10
KEY_CALLS       equ     ROM1_DIRECTORY
KBDCTL_CALLS    equ     ROM1_DIRECTORY + 2
MSCTL_CALLS     equ     ROM1_DIRECTORY + 4
RESTART_PRO     equ     ROM1_DIRECTORY + 6 ; a jump
SCRCTL_CALLS    equ     ROM2
SYMCTL_CALLS    equ     ROM2 + 2
GRAPH_CALLS     equ     ROM2 + 4
MEMORY_CALLS    equ     ROM2 + 6
POINTER_CALLS   equ     ROM2 + 8
DISPLAY_MARK    equ     ROM2 + 10       ; tells our ROM2 from others
OUR_DISPLAY     equ     5654h

; The functions of KEY_CALLS.
WAIT_FOR_KEY    equ     0
TEST_KEYS       equ     1
PEEK_KEY        equ     2
LIST_KEYS       equ     3
PEEK_ARROWS     equ     4
RESET_DRIVERS   equ     5
QUEUE_NEW_KEY   equ     6
; Of POINTER_CALLS.
SHOW_POINTER    equ     0
HIDE_POINTER    equ     1
MEASURE_POINTER equ     2
RESET_DISPLAY   equ     3
; Of SYMCTL.
SHOW_CURSOR     equ     2
HIDE_CURSOR     equ     3
PLACE_CURSOR    equ     5
FIND_CURSOR     equ     6

; A function gets the caller's BC, DE and HL and a clear carry. It gives back A and the flags as
; they are, and other registers by changing the caller's copies, which lie at IX.
CALLER_C        equ     0
CALLER_B        equ     1
CALLER_E        equ     2
CALLER_D        equ     3
CALLER_L        equ     4
CALLER_H        equ     5

give    macro   low_copy, high_half, low_half
        ld      (ix+low_copy),low_half
        ld      (ix+low_copy+1),high_half
        endm

; A table of functions starts with the RAM windows that they need, and their number.
functions macro windows, table_end
        db      windows, (table_end - $ - 2) / 3
        endm

; Each line is a routine, or names registers that are copied to or from cells in the order of the
; bits below.
R_C             equ     01h
R_BC            equ     03h
R_DE            equ     0Ch
R_L             equ     10h
R_HL            equ     30h
R_ALL           equ     3Fh
TO_CELLS_BIT    equ     7

does    macro   routine
        entry   0, routine
        endm
sets    macro   registers, cells
        entry   (1 shl TO_CELLS_BIT) + (registers), cells
        endm
gets    macro   registers, cells
        entry   registers, cells
        endm
keeps   macro   registers, cells
        sets    registers, cells
        gets    registers, cells
        endm

; The cursor, the mouse's pointer and the font are each a shape.
SHAPE_MODE      equ     0
SHAPE_Y         equ     1               ; the cursor's offset; the step of the others
SHAPE_X         equ     2
SHAPE_HEIGHT    equ     3
SHAPE_WIDTH     equ     4
SHAPE_SKIP      equ     5               ; unused dots at the left of the pattern
SHAPE_SEGMENT   equ     6
SHAPE_PATTERN   equ     7
SHAPE_BUFFER    equ     9               ; for what lies beneath
SHAPE_BYTES     equ     15
SHAPE_SIZES     equ     R_BC + R_DE + R_L

; A buffer is a segment for each plane, and the address in all of them.
BUFFER_ADDRESS  equ     4
BUFFER_BYTES    equ     6

; The bits of a shape's mode.
MIX_BITS        equ     03h
MIX_REPLACE     equ     0
MIX_OR          equ     1
MIX_AND         equ     2
MIX_XOR         equ     3
INVERSE_BIT     equ     2
SAVING_BIT      equ     3
BLINKING_BIT    equ     4               ; of the cursor
IN_KBRD_BIT     equ     5
ALWAYS_ON_BIT   equ     6
WHOLE_SCREEN_BIT equ    7               ; of the pointer

; The encodings of keys and fonts.
ENCODING_BITS   equ     03h
ALT_CODES       equ     0
KOI8_CODES      equ     1
KOI7_CAPITALS   equ     2
KOI7_BOTH_CASES equ     3

; Where each letter of KOI stands in the Russian alphabet.
koi_order macro
        db      30, 0, 1, 22, 4, 5, 20, 3, 21, 8, 9, 10, 11, 12, 13, 14
        db      15, 31, 16, 17, 18, 19, 6, 2, 28, 27, 7, 24, 29, 25, 23, 26
        endm
ALT_CAPITALS    equ     80h
ALT_SMALL       equ     0A0h            ; the first 16; the others follow the frames
ALT_FRAMES      equ     0B0h
ALT_FRAME_COUNT equ     30h

; The working cells.
next_cell       defl    0F5C0h
cell    macro   name, size
name    equ     next_cell
next_cell defl  next_cell + (size)
        endm

        cell    CURSOR_SHAPE, SHAPE_BYTES
        cell    POINTER_SHAPE, SHAPE_BYTES
        cell    DRIVER_CELLS, 80
        cell    DISPLAY_CELLS, 0
