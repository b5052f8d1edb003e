; What CP/M 2.2 promises to programs.

; Page zero.
WARM_START      equ     0000h
IO_BYTE         equ     0003h
USER_AND_DRIVE  equ     0004h           ; a digit for each
BDOS            equ     0005h
FIRST_FCB       equ     005Ch
SECOND_FCB      equ     006Ch
DEFAULT_DMA     equ     0080h           ; a program finds the rest of its command line here
TPA             equ     0100h

RECORD_BYTES    equ     128
EXTENT_RECORDS  equ     128
CTRL_C          equ     03h
END_OF_TEXT     equ     1Ah
FAILED          equ     0FFh

; The BDOS's functions that the command processor calls.
F_PRINT         equ     2
F_READ_LINE     equ     10
F_RESET_DISKS   equ     13
F_SELECT        equ     14
F_OPEN          equ     15
F_CLOSE         equ     16
F_SEARCH        equ     17
F_SEARCH_NEXT   equ     18
F_DELETE        equ     19
F_READ          equ     20
F_WRITE         equ     21
F_MAKE          equ     22
F_RENAME        equ     23
F_SET_DMA       equ     26
F_PROTECTED     equ     29
F_USER          equ     32
F_RESET_DRIVES  equ     37

; A file control block. A directory entry is its first 32 bytes, with the user in place of the drive.
FCB_DRIVE       equ     0               ; 0 for the current one, 1 for A
FCB_NAME        equ     1
FCB_TYPE        equ     9
FCB_READ_ONLY   equ     9               ; bit 7 of these two
FCB_SYSTEM      equ     10
FCB_EXTENT      equ     12
FCB_LAST_BYTES  equ     13              ; other systems count the bytes of the last record here
FCB_MODULE      equ     14              ; counts 32 extents
FCB_COUNT       equ     15              ; of the records in the extent
FCB_BLOCKS      equ     16
FCB_NEW_NAME    equ     17
FCB_RECORD      equ     32
FCB_RANDOM      equ     33
FCB_BYTES       equ     33              ; without the random record
ENTRY_BYTES     equ     32
FILE_NAME_BYTES equ     11
BLOCK_MAP_BYTES equ     16
EXTENT_BITS     equ     1Fh
MODULE_BITS     equ     3Fh
UNCHANGED_BIT   equ     7               ; of FCB_MODULE: the directory is up to date
UNUSED_ENTRY    equ     0E5h

; A disk parameter header, and a disk parameter block.
DPH_DPB         equ     10
DPH_BYTES       equ     16
DPB_LAST_BLOCK  equ     5
DPB_CHECKED     equ     11
DPB_BYTES       equ     15

; What WRITE is told in C.
WRITE_DATA      equ     0
WRITE_DIRECTORY equ     1
WRITE_NEW_BLOCK equ     2
