; A file system with the entries of ORDOS, which Orion-128 programs call. It lies just below the
; screen. Drive A is the ROM disk, and B, C and D are pages 1, 2 and 3.
;
; A drive is files end to end, and then END_MARK. A file is a header and its data.

        include "hardware.inc"
        include "layout.inc"
        include "ordos.inc"

        org     ORDOS

drive:          db      'B'
drive_top:      dw      SCREEN - 1      ; the colours lie above this in page 1
name_at:        dw      own_name        ; the caller's name: up to 8 characters, ended by a blank
header_at:      dw      0               ; of the file that was last looked for
range_start:    dw      0               ; what write_file saves, or where a found file's data lies
range_end:      dw      0
append_at:      dw      0               ; in the file that is written byte by byte; 0 if none is
open_header:    dw      0
own_name:       ds      NAME_BYTES + 1, ' '

        include "ordos/drives.asm"
        include "ordos/files.asm"
        include "ordos/streams.asm"

; Closes ROM2, and runs the file whose header is at HL.
run:    in      a,(DISPATCHER)
        and     0FFh - OPEN_ROM2
        out     (DISPATCHER),a
        ld      sp,STACK_TOP
        ld      de,ORDOS_START
        push    de
        push    hl
        ld      de,own_name             ; a program may look its own file up
        ld      (name_at),de
        ld      bc,NAME_BYTES
        call    copy_out
        pop     hl
        call    load_found
        jp      (hl)

; Calls IY with A, BC, DE and HL, and gives them back. ROM2 covers a part of every page.
without_rom:
        call    switch_rom
        call    jump_to_iy
switch_rom:
        push    af
        in      a,(DISPATCHER)
        xor     OPEN_ROM2
        out     (DISPATCHER),a
        pop     af
        ret
jump_to_iy:
        jp      (iy)

to_shell:
        di
        xor     a
        out     (TIMER),a
        out     (ROM2_PAGE),a
        in      a,(DISPATCHER)
        and     SLOW_CLOCK
        or      MODE_128 + PIN_TOP + OPEN_ROM2
        out     (DISPATCHER),a
        jp      START_SHELL

set_drive:
        ld      (drive),a
get_drive:
        ld      a,(drive)
        ret
get_system_drive:
        ld      a,'A'
        ret
set_top:
        ld      (drive_top),hl
get_top:
        ld      hl,(drive_top)
        ret
set_name:
        ld      (name_at),hl
get_name:
        ld      hl,(name_at)
        ret
set_range:
        ld      (range_start),hl
        ld      (range_end),de
get_range:
        ld      hl,(range_start)
        ld      de,(range_end)
        ret

refuse: ld      a,PROTECTED
        or      a
        ret

        pad_to  ORDOS_WITHOUT_ROM
        jp      without_rom             ; BFA3
        jp      load_found              ; BFA6
        jp      erase_found             ; BFA9
        jp      is_program              ; BFAC
        jp      run                     ; BFAF
        jp      first_file              ; BFB2
        jp      next_file               ; BFB5
        jp      find_end                ; BFB8
        jp      get_system_drive        ; BFBB
        jp      set_address             ; BFBE
        jp      get_top                 ; BFC1
        jp      set_top                 ; BFC4
        jp      describe                ; BFC7
        jp      set_range               ; BFCA
        jp      get_range               ; BFCD
        jp      set_name                ; BFD0
        jp      get_name                ; BFD3
        jp      set_drive               ; BFD6
        jp      get_drive               ; BFD9
        jp      read_byte               ; BFDC
        jp      write_byte              ; BFDF
        jp      mark_end                ; BFE2
        jp      find_file               ; BFE5
        jp      list_files              ; BFE8
        jp      rename_file             ; BFEB
        jp      erase_file              ; BFEE
        jp      append_byte             ; BFF1
        jp      close_file              ; BFF4
        jp      write_file              ; BFF7
        jp      load_file               ; BFFA
        jp      to_shell                ; BFFD
