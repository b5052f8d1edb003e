; The Radio-86RK as a program sees it. Every chip is in the memory map.

; The 8255 that serves the keyboard and the tape. Key lines are active low.
KEY_ROWS        equ     8000h           ; out: a 0 selects a row
KEY_COLUMNS     equ     8001h           ; in: a 0 is a key down in a selected row
KEY_LINES       equ     8002h           ; in:
TAPE_IN         equ     10h
SHIFT_LINE      equ     20h
CTRL_LINE       equ     40h
RUS_LINE        equ     80h
KEY_CONTROL     equ     8003h           ; takes a mode, or 2 * pin + level to set one pin
KEY_MODE        equ     8Ah
SET_LAMP        equ     2 * 3           ; pin 0 is the tape output, pin 3 the RUS lamp

; The second 8255, with a ROM disk on it.
DISK_DATA       equ     0A000h
DISK_ADDRESS    equ     0A001h          ; two bytes
DISK_CONTROL    equ     0A003h
DISK_MODE       equ     90h

; The 8275 display controller.
CRT_PARAMETER   equ     0C000h
CRT_COMMAND     equ     0C001h          ; reads as the status
CRT_RESET       equ     00h             ; four parameters follow
CRT_START       equ     27h             ; fetch in bursts of 8 with gaps of 7
CRT_CURSOR      equ     80h             ; the column and the row follow
CRT_PRESET      equ     0E0h            ; wait at the top left until the next command
CRT_FRAME_END   equ     20h             ; status: set once a frame, cleared by reading

; The 8257, whose channel 2 feeds the display. Words go low byte first.
DMA_ADDRESS     equ     0E004h
DMA_COUNT       equ     0E005h
DMA_FROM_RAM    equ     4000h           ; added to the count
DMA_MODE        equ     0E008h
DMA_OFF         equ     80h
DMA_ON          equ     0A4h            ; channel 2, which reloads itself after every frame

; The screen has margins, since a television hides the edges of its picture.
SCREEN          equ     76D0h
ROW_BYTES       equ     78
SCREEN_ROWS     equ     30
SCREEN_BYTES    equ     ROW_BYTES * SCREEN_ROWS
TEXT_COLUMNS    equ     64
TEXT_ROWS       equ     25
FIRST_COLUMN    equ     8
FIRST_ROW       equ     3
LAST_COLUMN     equ     FIRST_COLUMN + TEXT_COLUMNS - 1
LAST_ROW        equ     FIRST_ROW + TEXT_ROWS - 1
TEXT_START      equ     SCREEN + FIRST_ROW * ROW_BYTES + FIRST_COLUMN

; Codes of keys and of the console. Small letters show as Cyrillic capitals.
BREAK           equ     03h             ; Ctrl+C, or F4
BELL            equ     07h
LEFT            equ     08h
TAB             equ     09h
LF              equ     0Ah
HOME            equ     0Ch
CR              equ     0Dh
RIGHT           equ     18h
UP              equ     19h
DOWN            equ     1Ah
ESC             equ     1Bh
CLEAR           equ     1Fh
DELETE          equ     7Fh
RUS_KEY         equ     0FEh
NO_KEY          equ     0FFh

SYNC_BYTE       equ     0E6h            ; on tape, ends a leader of zeros

; Makes the DMA feed the display from `size` bytes at `start`. Changes HL alone.
point_dma macro start, size
        ld      hl,DMA_MODE
        ld      (hl),DMA_OFF
        ld      l,low DMA_ADDRESS
        ld      (hl),low start
        ld      (hl),high start
        ld      l,low DMA_COUNT
        ld      (hl),low (size - 1)
        ld      (hl),high (size - 1 + DMA_FROM_RAM)
        ld      l,low DMA_MODE
        ld      (hl),DMA_ON
        endm
