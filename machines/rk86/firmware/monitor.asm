; The built-in Monitor of the Radio-86RK: 2 KB at F800.
;
; This is 8080 code in Zilog's notation, which is what the assembler takes: `ld a,(hl)` is MOV A,M.
; Each routine says what it takes and gives. It may change A and the flags, and keeps the registers
; that it does not name.

        include "hardware.inc"
        include "monitor/cells.inc"

; Real programs call into the middle of the Monitor, so some routines must stand at one particular
; address. `pin` moves on to it. Games also use the ROM as a table of random numbers, so the gap is
; filled with noise.
noise   defl    1
pin     macro   address
        if      ($ - 1) > (address - 1)
        .error  The code before this address has grown too long
        endif
        rept    address - $
noise   defl    noise * 25173 + 13849
        db      high noise
        endm
        endm

        org     0F800h

; The documented entries.
        jp      cold_start              ; F800
        jp      read_key                ; F803
        jp      read_tape_byte          ; F806
        jp      print_char              ; F809
        jp      write_tape_byte         ; F80C
        jp      print_char              ; F80F
        jp      key_status              ; F812
        jp      print_byte              ; F815
        jp      print_string            ; F818
        jp      scan_keys               ; F81B
        jp      get_cursor              ; F81E
        jp      get_screen_char         ; F821
        jp      read_tape_block         ; F824
        jp      write_tape_block        ; F827
        jp      checksum                ; F82A
        jp      start_video             ; F82D
        jp      get_memory_top          ; F830
        jp      set_memory_top          ; F833

        include "monitor/shell.asm"
        include "monitor/text.asm"
        include "monitor/memory.asm"
        include "monitor/video.asm"
        include "monitor/tape.asm"
        include "monitor/registers.asm"
        include "monitor/console.asm"
        include "monitor/keyboard.asm"
        include "monitor/debugger.asm"

        pin     0                       ; the end of the ROM
