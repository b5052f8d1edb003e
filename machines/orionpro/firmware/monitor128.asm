; The Monitor of Orion-128 mode: 2 KB that ROM2 copies to F800, where it is then read-only.
;
; A routine may change A and the flags, and keeps the registers that it does not name.

        include "hardware.inc"
        include "layout.inc"

PRINT_HOOK      equ     CONSOLE_HOOK

ORION_PRO       equ     04h             ; in the description of the machine
FAST_MACHINE    equ     50h
KEY_PAUSE       equ     2250            ; steps of 26 cycles

        org     MONITOR_128
        jp      cold_start              ; F800
        jp      KEY_HOOK                ; F803
        jp      ignore                  ; F806: the Orion-128 read tape here
        jp      CONSOLE_HOOK            ; F809
        jp      ignore                  ; F80C: and wrote it here
        jp      print_unhooked          ; F80F
        jp      key_status              ; F812
        jp      print_byte              ; F815
        jp      print_text              ; F818
        jp      peek_key                ; F81B
        jp      get_cursor              ; F81E
        jp      PRINTER_HOOK            ; F821
        jp      move_block              ; F824
        jp      fill_page               ; F827
        jp      checksum                ; F82A
        jp      restore_font            ; F82D
        jp      choose_work_page        ; F830
        jp      reset_cells             ; F833
        jp      read_page               ; F836
        jp      write_page              ; F839
        jp      set_cursor              ; F83C
        jp      BEEP_HOOK               ; F83F
        out     (DISPATCHER),a          ; LEAVE_ROM
jump_to_hl:
        jp      (hl)
        jp      call_in_page_0          ; CALL_IN_PAGE_0
        ld      l,c                     ; POLL_KEY_128
        jp      poll_key

cold_start:
        di
        xor     a
        out     (ROM2_PAGE),a
        in      a,(DISPATCHER)
        or      OPEN_ROM2
        out     (DISPATCHER),a
        jp      START_128

; With A = 0, resets the cells and describes the machine in A. Changes BC, DE and HL.
reset_cells:
        or      a
        ret     nz
        ld      hl,usual_cells
        ld      de,CELLS
        ld      bc,CELLS_END - CELLS
        ldir
        in      a,(DISPATCHER)
        and     SLOW_CLOCK
        ld      a,ORION_PRO
        ret     nz
        or      FAST_MACHINE
        ret

usual_cells:
        jp      beep
        jp      read_key
        jp      print_on_paper
        jp      print_char
        first_cells RAM_FONT

; Copies the font from ROM2 to where FONT points. The stack may lie under that ROM, so it is not
; used meanwhile.
restore_font:
        push    bc
        push    de
        push    hl
        xor     a
        out     (ROM2_PAGE),a
        in      a,(DISPATCHER)
        ld      (MOVED_BYTE),a
        or      OPEN_ROM2
        out     (DISPATCHER),a
        ld      hl,ROM2_FONT
        ld      de,(FONT)
        ld      bc,FONT_BYTES
        ldir
        ld      a,(MOVED_BYTE)
        out     (DISPATCHER),a
        pop     hl
        pop     de
        pop     bc
        ret

; Prints A. Drivers that sit on CONSOLE_HOOK call this, so it goes round the hook.
print_unhooked:
        push    bc
        ld      c,a
        call    print_char
        pop     bc
        ret

; Gives the cursor's row in H and its column in L.
get_cursor:
        ld      hl,(CURSOR_COLUMN)
        srl     l
        srl     l
        ret

set_cursor:
        push    hl
        sla     l
        sla     l
        ld      (CURSOR_COLUMN),hl
        pop     hl
        ret

; Gives A = FF and NZ if a key is down, or A = 0 and Z.
key_status:
        call    current_key
        cp      RUS_KEY
        sbc     a,a
        ret

; Gives in A the key that is down, RUS_KEY or NO_KEY. Games are paced by the pause for a key.
peek_key:
        call    current_key
        cp      RUS_KEY
        ret     nc
        push    af
        push    hl
        ld      hl,KEY_PAUSE
pause:  dec     hl
        ld      a,h
        or      l
        jr      nz,pause
        pop     hl
        pop     af
        or      a
        ret

current_key:
        push    bc
        push    de
        push    hl
        call    scan_keys
        pop     hl
        pop     de
        pop     bc
        ret

; Gives the tape checksum of the range from HL to DE in BC, and leaves HL = DE.
checksum:
        ld      bc,0
sum_byte:
        or      a
        sbc     hl,de
        add     hl,de                   ; which leaves Z alone
        ld      a,(hl)
        jr      z,sum_last
        add     a,c
        ld      c,a
        ld      a,(hl)
        adc     a,b
        ld      b,a
        inc     hl
        jr      sum_byte
sum_last:
        add     a,c
        ld      c,a
        ret

        include "drivers/printer.asm"
        include "monitor128/pages.asm"
        include "drivers/text.asm"
        include "drivers/console.asm"
        include "drivers/keyboard.asm"

        pad_to  0                       ; the end of memory
