; The part of the Pro-mode BIOS that every page sees: the vectors, the gate to the drivers in ROM,
; and whatever must reach memory that a ROM would cover.

        include "hardware.inc"
        include "layout.inc"
        include "bios.inc"

PRINT_HOOK      equ     TVC
VERSIONS        equ     2020h           ; the interface is that of ROM1 2.0 and ROM2 2.0
FIND_OBJECT     equ     10              ; the function of MSCTL
FREE_OVERLAY    equ     2               ; of SYSCTL
CLICK_MS        equ     10
CLICK_HZ        equ     1024

        org     VECTORS
        jp      restart                 ; F800 RESET
        jp      kbrd                    ; F803
        jp      kbdctl                  ; F806
        jp      tvc                     ; F809
        jp      scrctl                  ; F80C
        jp      symctl                  ; F80F
        jp      kbstat                  ; F812
        jp      print_byte              ; F815 HEX
        jp      print_text              ; F818 MSG
        jp      inkey                   ; F81B
        jp      rcur                    ; F81E
        jp      print                   ; F821
        jp      numkey                  ; F824
        jp      infast                  ; F827
        jp      graph                   ; F82A
        jp      memory                  ; F82D
        jp      fill_page               ; F830 FILL
        jp      move_block              ; F833 MOVBL
        jp      read_page               ; F836 RRAM
        jp      write_page              ; F839 WRAM
        jp      wcur                    ; F83C
        jp      sound                   ; F83F
        jp      read_windows            ; F842 RDWIN
        jp      write_windows           ; F845 WRWIN
        jp      jump_with_windows       ; F848 JPWIN
        jp      switch_window           ; F84B OPCLW
        jp      read_mouse              ; F84E MOUSE
        jp      msctl                   ; F851
        jp      read_sector             ; F854 RDSEC
        jp      write_sector            ; F857 WRSEC
        jp      sysctl                  ; F85A
        jp      versions                ; F85D VERS
        jp      click                   ; F860 KBSND
        jp      no_signal               ; F863 KBSIG

        jp      pointer                 ; CALL_POINTER
        ei                              ; NO_HANDLER
        reti
        db      10000000b               ; ARROW
        db      11000000b
        db      11100000b
        db      11110000b
        db      11111000b
        db      11100000b
        db      10110000b
        db      00010000b
        db      0                       ; NO_FUNCTION_KEYS
        ld      a,QUEUE_NEW_KEY         ; POLL_KEYS
        jp      key_call

restart:
        di
        ld      a,PIN_TOP + OPEN_ROM1
        out     (DISPATCHER),a
        jp      RESTART_PRO

through_gate macro calls
        push    hl
        ld      hl,calls
        jp      gate
        endm

kbdctl: through_gate KBDCTL_CALLS
scrctl: through_gate SCRCTL_CALLS
symctl: through_gate SYMCTL_CALLS
graph:  through_gate GRAPH_CALLS
memory: through_gate MEMORY_CALLS
pointer: through_gate POINTER_CALLS
msctl:  cp      FIND_OBJECT
        jp      z,find_object
        through_gate MSCTL_CALLS

kbrd:   ld      a,WAIT_FOR_KEY
        jr      key_call
kbstat: ld      a,TEST_KEYS
        jr      key_call
inkey:  ld      a,PEEK_KEY
        jr      key_call
numkey: ld      a,LIST_KEYS
        jr      key_call
infast: ld      a,PEEK_ARROWS
key_call:
        through_gate KEY_CALLS

tvc:    push    af
        xor     a
        jr      console_call
wcur:   push    af
        ld      a,PLACE_CURSOR
console_call:
        call    SYMCTL
        pop     af
no_signal:
        ret

rcur:   push    af
        push    bc
        push    de
        ld      a,FIND_CURSOR
        call    SYMCTL
        pop     de
        pop     bc
        pop     af
        ret

print:  or      a
        jp      z,print_on_paper
        jp      printer_status

; Functions 2 and 3 free and test the overlay area, which the display driver claims when it is called.
sysctl: cp      FREE_OVERLAY
        jr      z,free_overlay
        jr      nc,test_overlay
        or      a
        jp      nz,close_windows
        ld      a,RESET_DRIVERS
        jr      key_call
free_overlay:
        xor     a
        ld      (display_called),a
test_overlay:
        ld      a,(display_called)
        or      a
        ret

versions:
        ld      hl,VERSIONS
        ret

click:  ld      bc,CLICK_MS
        ld      de,CLICK_HZ
        jp      SOUND

        include "resident/gate.asm"
        include "resident/pages.asm"
        include "resident/devices.asm"
        include "drivers/sectors.asm"
        include "drivers/printer.asm"
        include "drivers/text.asm"

        if      $ > STRIP
        .error  The resident part has grown into its buffers
        endif
