; The board, and the entries and cells that programs rely on.

; OUT. The assembler's check for 8080 code wrongly objects to its own `out (port),a`.
output  macro   port
        db      0D3h, port
        endm

; The system PPI.
PRINTER_DATA    equ     0C0h
PALETTE         equ     0C1h
SYSTEM          equ     0C2h
SYSTEM_MODE     equ     0C3h

; Bits of SYSTEM.
SPEAKER         equ     01h             ; also the tape's output
VIDEO_OFF       equ     02h
STROBE          equ     04h
TAPE_IN         equ     10h
PRINTER_BUSY    equ     40h

; The keyboard's PPI. A zero selects a line, and a key that is down answers with a zero.
MAIN_LINES      equ     0D0h
MAIN_KEYS       equ     0D1h
SMALL_MATRIX    equ     0D2h            ; lines in the low half, keys in the high half
KEYBOARD_MODE   equ     0D3h

; Video RAM, while VIDEO_OFF is 0. Code and stack must then lie from 8000 on.
VIDEO           equ     4000h
VIDEO_END       equ     8000h
LINE_BYTES      equ     64
FIELD           equ     4287h           ; the working field, inside the border
FIELD_BYTES     equ     50
FIELD_WIDTH     equ     200
FIELD_HEIGHT    equ     225

; A byte of four dots in one colour.
BLUE_INK        equ     0Fh
GREEN_INK       equ     0F0h
RED_INK         equ     0FFh

LF              equ     0Ah
CR              equ     0Dh
RUB_OUT         equ     7Fh

; Entries.
WARM_START      equ     0F800h
READ_KEY        equ     0F803h
READ_RAW_KEY    equ     0F806h
PRINT           equ     0F809h
TO_PRINTER      equ     0F80Ch
KEY_STATUS      equ     0F812h
BEEP_ENTRY      equ     0F81Bh
TONE            equ     0F81Eh
FILLED_BOX      equ     0F82Ah
LOCATE          equ     0F82Dh
SET_PALETTE     equ     0F833h
CLEAR_SCREEN    equ     0F836h
PRINT_TEXT      equ     0E4A4h

; System RAM. A start clears it.
STACK           equ     0AFC1h
FONT            equ     0B000h
VECTORS         equ     0BFEBh          ; seven jumps, for the entries F800 to F812

KEY_LINES       equ     0BE00h          ; 12 bytes: the keys that were down at the last scan
KEYS_SEEN       equ     0BE0Ch          ; FF, or 00 if all keys have been up since
HELD_KEY        equ     0BE0Dh          ; the place of the key that repeats
REPEAT_WAIT     equ     0BE0Eh
PRINTER_ONLY    equ     0BE1Bh
KEY_MODE        equ     0BE1Dh
KEY_CLICK       equ     0BE1Eh

CURSOR          equ     0BE30h          ; its address in video RAM
COLUMN          equ     0BE32h
ROW             equ     0BE33h
AFTER_CR        equ     0BE34h          ; the next LF is that CR's partner
COLUMN_BYTES    equ     0BE35h          ; from the start of the row to CURSOR
TEXT_COLOUR     equ     0BE36h          ; 0 green, 1 blue, 2 red
BORDER          equ     0BE38h
PAGING          equ     0BE39h
PAGE_LEFT       equ     0BE3Ah          ; rows to scroll before the next wait
CURSOR_HIDDEN   equ     0BE3Ch
NEW_HIDDEN      equ     0BE3Dh          ; these three are for LOCATE
NEW_COLUMN      equ     0BE3Eh
NEW_ROW         equ     0BE3Fh
PRINTER_7_BIT   equ     0BE41h

DOT_X           equ     0BE50h
DOT_Y           equ     0BE51h
DOT_COLOUR      equ     0BE52h          ; 0 background, 1 green, 2 blue, 3 red
DIAGONAL_STEP   equ     0BE53h          ; of a line, in x and in y
STRAIGHT_STEP   equ     0BE55h
END_X           equ     0BE57h
END_Y           equ     0BE58h

TAPE_CYCLE      equ     0BE85h          ; a short cycle, in turns of the reading loop
WANTED_TYPE     equ     0BE87h
WANTED_NAME     equ     0BE8Ch          ; 6 bytes; spaces match any name
FOUND_NAME      equ     0BE92h
FILE_RUNS       equ     0BEA3h          ; 'R' to start a file once it is loaded
PAINT_EDGE      equ     0BEA3h          ; the colour at which painting stops
FILE_START      equ     0BEA4h
FILE_END        equ     0BEA6h
FILE_ENTRY      equ     0BEA9h
FILE_OFFSET     equ     0BEABh

BOX_LEFT        equ     0BEACh
BOX_TOP         equ     0BEADh
BOX_WIDTH       equ     0BEAEh          ; both less one
BOX_HEIGHT      equ     0BEAFh
PAINT_INK       equ     0BEB2h
EDGE_INK        equ     0BEB3h
SOWER           equ     0BEB4h          ; a return address of the painter's

PALETTE_NUMBER  equ     0BEC0h
BACKGROUND      equ     0BEC1h
PRINTER_ON      equ     0BEF3h          ; 80 or 00

INPUT_LINE      equ     0BF00h          ; the monitor's
