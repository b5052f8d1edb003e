; The Monitor's RAM. Programs read and write these cells, so none may move.

USER_TOP        equ     75FFh           ; the last byte that is the user's

CELLS           equ     7600h
CURSOR_ADDRESS  equ     7600h           ; word: the cursor's byte of the screen
CURSOR_PLACE    equ     7602h           ; column and row, margins included
ESCAPE_STATE    equ     7604h           ; which byte of an ESC Y sequence is due:
WANT_Y          equ     1
WANT_ROW        equ     2
WANT_COLUMN     equ     4
KEY_READY       equ     7605h           ; FF while LAST_KEY waits to be read
RUS_MODE        equ     7606h           ; FF for Cyrillic, 00 for Latin
LAST_KEY        equ     7609h           ; what the latest scan gave
KEY_TIMER       equ     760Ah           ; scans until that key counts, or counts again
KEY_IS_NEW      equ     760Bh           ; 1 until it has counted once

; The user's registers: a breakpoint fills them, X edits them, G loads them.
SAVED_PC        equ     7614h
SAVED_HL        equ     7616h
SAVED_BC        equ     7618h
SAVED_DE        equ     761Ah
SAVED_SP        equ     761Ch
SAVED_AF        equ     761Eh
BREAK_ADDRESS   equ     7623h           ; word: where the breakpoint is
BREAK_BYTE      equ     7625h           ; the byte that it replaced
GO_JUMP         equ     7626h           ; three bytes: the jump with which G leaves

HAS_SECOND      equ     762Dh           ; not 0 if the command has a second argument
TAPE_POLARITY   equ     762Eh           ; FF if the recording is upside down
READ_DELAY      equ     762Fh           ; three quarters of a bit, in steps of 25 cycles
WRITE_DELAY     equ     7630h           ; half a bit, likewise
MEMORY_TOP      equ     7631h           ; word
LINE            equ     7633h           ; the typed line, ended by CR
LINE_LENGTH     equ     32
LAST_CELL       equ     765Fh

STACK_TOP       equ     76CFh
