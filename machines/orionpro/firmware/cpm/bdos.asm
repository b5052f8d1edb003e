; The BDOS's entry. A function gets the caller's DE, also in IX, and E in A. Its result is 0 unless
; it gives another.

CPM_VERSION     equ     0022h
F_CALL_BIOS     equ     50
USER_BITS       equ     1Fh

        dw      OUR_CPM, 0, 0           ; in the place of a serial number
bdos_entry:
        jp      dispatch
; Programs that handle errors themselves change these.
on_bad_sector:  dw      report_bad_sector
on_no_drive:    dw      report_no_drive
on_locked_disk: dw      report_locked_disk
on_locked_file: dw      report_locked_file

dispatch:
        ld      (caller_stack),sp
        ld      sp,BDOS_STACK
        push    ix
        push    de
        push    de
        pop     ix
        ld      hl,0
        ld      (result),hl
        ld      a,c
        call    call_function
        pop     de
        pop     ix
        ld      sp,(caller_stack)
        ld      hl,(result)
        ld      a,l
        ld      b,h
        or      a
        ret

call_function:
        cp      F_CALL_BIOS
        jr      z,call_bios
        cp      (bdos_functions_end - bdos_functions) / 2
        ret     nc
        ld      hl,bdos_functions
        add     a,a
        call    add_to_hl
        call    word_at_hl
        ld      a,e
        ld      c,e
jump_to_hl:
        jp      (hl)

; PRODOS's one addition. The block at DE is the number of an entry of the BIOS, and the registers
; that the entry gets and gives.
BLOCK_AF        equ     1
BLOCK_BC        equ     3
BLOCK_DE        equ     5
BLOCK_HL        equ     7

take    macro   field, high_half, low_half
        ld      low_half,(ix+field)
        ld      high_half,(ix+field+1)
        endm

call_bios:
        ld      a,(de)
        ld      b,a
        add     a,a
        add     a,b
        ld      hl,CPM_BIOS
        call    add_to_hl
        call    enter_bios
        give    BLOCK_BC, b, c
        give    BLOCK_DE, d, e
        give    BLOCK_HL, h, l
        push    af
        pop     bc
        give    BLOCK_AF, b, c
        jp      give_hl
enter_bios:
        push    hl
        take    BLOCK_AF, b, c
        push    bc
        pop     af
        take    BLOCK_BC, b, c
        take    BLOCK_DE, d, e
        take    BLOCK_HL, h, l
        ret

bdos_functions:
        dw      WBOOT, read_echoed, print_a, read_tape                  ; 0
        dw      PUNCH, LIST, direct_console, give_io_byte               ; 4
        dw      set_io_byte, print_string, read_line, give_key_status   ; 8
        dw      give_version, reset_disks, choose_drive, open_file      ; 12
        dw      close_file, search_first, search_next, delete_file      ; 16
        dw      read_next, write_next, make_file, rename_file           ; 20
        dw      give_logged_in, give_drive, set_dma, give_allocation    ; 24
        dw      protect_drive, give_protected, set_attributes, give_dpb ; 28
        dw      get_or_set_user, read_random, write_random, measure_file ; 32
        dw      note_position, reset_drives, nothing, nothing           ; 36
        dw      write_zero_filled                                       ; 40
bdos_functions_end:

caller_stack:   dw      0
result:         dw      0
user:           db      0
dma:            dw      DEFAULT_DMA

give_failure:
        ld      a,FAILED
give_a: ld      (result),a
nothing:
        ret

give_version:
        ld      hl,CPM_VERSION
give_hl:
        ld      (result),hl
        ret

give_io_byte:
        ld      a,(IO_BYTE)
        jr      give_a
set_io_byte:
        ld      (IO_BYTE),a
        ret

get_or_set_user:
        inc     a
        ld      a,(user)
        jr      z,give_a
        ld      a,e
        and     USER_BITS
        ld      (user),a
        ret

set_dma:
        ld      (dma),de
        ret

; Goes to the handler that the word at HL names.
raise:  call    word_at_hl
        jp      (hl)

; Any key but Ctrl+C goes on as if the sector had been good.
report_bad_sector:
        call    start_report
        call    say
        db      "BAD SECTOR. Ctrl+C stops, another key goes on.", 0
        call    read_key
        cp      CTRL_C
        jp      nz,new_line
        rst     WARM_START
report_bad_block:
        call    start_report
        call    say
        db      "BAD SECTOR (the directory is damaged)", 0
        rst     WARM_START
report_no_drive:
        call    start_report
        call    say
        db      "SELECT (no disk, or not one for CP/M)", 0
        rst     WARM_START
report_locked_file:
        call    start_report
        call    say
        db      "FILE R/O", 0
        rst     WARM_START
report_locked_disk:
        call    start_report
        call    say
        db      "R/O", 0
        rst     WARM_START

start_report:
        call    say
        db      CR, LF, "BDOS ERR ON ", 0
        ld      a,(selected_drive)
        add     a,'A'
        call    print_a
        call    say
        db      ": ", 0
        ret

; These keep BC and DE.
add_to_hl:
        add     a,l
        ld      l,a
        ret     nc
        inc     h
        ret
word_at_hl:
        ld      a,(hl)
        inc     hl
        ld      h,(hl)
        ld      l,a
        ret
; Gives the flags of HL - DE, and keeps HL too.
compare_hl_de:
        or      a
        sbc     hl,de
        add     hl,de
        ret
; Points HL at field A of the FCB.
fcb_field:
        push    ix
        pop     hl
        jr      add_to_hl

; Fills B bytes from HL with 0, or with A, and moves HL past them.
clear_bytes:
        xor     a
fill_bytes:
        ld      (hl),a
        inc     hl
        djnz    fill_bytes
        ret
