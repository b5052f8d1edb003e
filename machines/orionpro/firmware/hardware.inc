; The Orion-Pro as a program sees it.

; The DIP switches. A bit is 1 while its switch is off.
SWITCHES        equ     00h
NO_FLOPPY       equ     01h
RK86_KEYBOARD   equ     04h
CPM_IN_128      equ     08h
NO_MENU         equ     20h
EXTERNAL_SYSTEM equ     40h
START_IN_128    equ     80h

PRINTER_DATA    equ     01h
PRINTER_LINES   equ     02h
PRINTER_FINE    equ     0A0h            ; the inputs "busy", "error" and "no paper" when all is well
PRINTER_STROBE  equ     01h
PRINTER_CONTROL equ     03h             ; the 8255 of ports 00-02
PRINTER_MODE    equ     98h

; Memory: pages of 64 KB, each of which is four segments of 16 KB.
WINDOW_0        equ     04h             ; the segment that shows at 0000,
WINDOW_1        equ     05h             ; at 4000
WINDOW_2        equ     06h             ; and at 8000
WINDOW_CONTROL  equ     07h             ; the 8255 of ports 04-06
PAGE_PRO        equ     08h
ROM2_PAGE       equ     09h
DISPATCHER      equ     0Ah
OPEN_WINDOW_1   equ     02h
OPEN_WINDOW_2   equ     04h
OPEN_ROM2       equ     08h
OPEN_ROM1       equ     10h
SLOW_CLOCK      equ     20h
PIN_TOP         equ     40h             ; F000-FFFF is the same RAM in every page
MODE_128        equ     80h
MEMORY_CONTROL  equ     0Bh             ; the 8255 of ports 08-0A
ALL_OUTPUTS     equ     80h
PAGE_128        equ     0F9h

ROM2            equ     2000h
ROM_BYTES       equ     2000h           ; of ROM1, and of a page of ROM2
WINDOW_1_START  equ     4000h
WINDOW_2_START  equ     8000h
SEGMENT_BYTES   equ     4000h

; The WD1793.
FLOPPY_COMMAND  equ     10h             ; reads as the status
FLOPPY_TRACK    equ     11h
FLOPPY_SECTOR   equ     12h
FLOPPY_DATA     equ     13h
FLOPPY_SELECT   equ     14h
SIDE_0          equ     10h             ; for that port, whose bit 0 is drive B
RESTORE         equ     08h             ; commands; these two load the head, which starts the motor
SEEK            equ     18h
READ_SECTOR     equ     80h
INTERRUPT       equ     0D0h
BUSY_BIT        equ     0               ; of the status
NOT_READY       equ     80h
READ_FAULTS     equ     9Ch

; The keyboard's 8255. Its lines are active low.
KEYS_A          equ     18h
KEYS_B          equ     19h
KEYS_C          equ     1Ah
KEYS_CONTROL    equ     1Bh

MOUSE_PORT      equ     1Eh

ROM_DISK_DATA   equ     28h
ROM_DISK_LOW    equ     29h
ROM_DISK_HIGH   equ     2Ah
ROM_DISK_CONTROL equ    2Bh
ROM_DISK_MODE   equ     90h

; The two electronic disks share their address.
RAM_DISK_PAGE   equ     0A0h
RAM_DISK_HIGH   equ     0A1h
RAM_DISK_LOW    equ     0A2h
RAM_DISK_D      equ     0A3h
RAM_DISK_C      equ     0A4h

; The screen is columns of 256 bytes, each byte 8 dots wide with the high bit on the left.
SCREEN          equ     0C000h
SCREEN_COLUMNS  equ     48
SCREEN_BYTES    equ     SCREEN_COLUMNS * 256
COLOUR_MODE     equ     0F8h
ATTRIBUTES      equ     07h             ; each byte has its colours at the same address in page 1
TWO_COLOURS     equ     0Fh             ; the whole screen has those of port COLOURS
SCREEN_SELECT   equ     0FAh
WIDE_SCREEN     equ     80h
TIMER           equ     0FBh            ; the first write also lets ROM1 be closed
COLOURS         equ     0FCh            ; paper and ink, each with the bits I, R, G, B
WHITE_ON_BLUE   equ     1Fh
WHITE_ON_RED    equ     4Fh
SPEAKER         equ     0FFh            ; any write flips it

; Codes of keys and of the console.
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
DELETE          equ     7Fh             ; as a key
INVERT          equ     7Fh             ; on the console
RUS_KEY         equ     0FEh
NO_KEY          equ     0FFh
