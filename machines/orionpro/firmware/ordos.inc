; The file system of Orion-128 mode, as the shell sees it.

ORDOS           equ     0BC00h
ORDOS_WITHOUT_ROM equ   0BFA3h          ; ours: calls IY with ROM2 closed
ORDOS_LOAD_AT   equ     0BFA6h          ; ours: these four take a file's header in HL
ORDOS_ERASE_AT  equ     0BFA9h
ORDOS_IS_PROGRAM equ    0BFACh
ORDOS_RUN       equ     0BFAFh
ORDOS_FIRST     equ     0BFB2h          ; ours: the walk along a drive
ORDOS_NEXT      equ     0BFB5h
ORDOS_GET_TOP   equ     0BFC1h
ORDOS_SET_RANGE equ     0BFCAh
ORDOS_SET_NAME  equ     0BFD0h
ORDOS_SET_DRIVE equ     0BFD6h
ORDOS_GET_DRIVE equ     0BFD9h
ORDOS_READ      equ     0BFDCh
ORDOS_WRITE     equ     0BFDFh
ORDOS_FIND      equ     0BFE5h
ORDOS_SAVE      equ     0BFF7h
ORDOS_START     equ     0BFFDh

NAME_BYTES      equ     8
; The fields of a header, after the name.
ADDRESS_FIELD   equ     8
LENGTH_FIELD    equ     10              ; a multiple of 16
FLAGS_FIELD     equ     12
PROTECTED_BIT   equ     7
HEADER_BYTES    equ     16
END_MARK        equ     0FFh
RUNNABLE        equ     '$'             ; ends the name of a program

; What an operation on a file gives in A, besides 0 for success.
NO_SUCH_FILE    equ     1
FILE_EXISTS     equ     2
DRIVE_FULL      equ     3
PROTECTED       equ     4
PROGRAM         equ     80h
