; Pages and windows. The stack is out of reach while another page is in.

ROM2_WINDOW     equ     3               ; after the three of RAM, and before ROM1's
WINDOW_BITS     equ     1Fh
NEW_CHANNELS    equ     0FFh

home_page:      db      0
source_page:    db      0
target_page:    db      0
moved_byte:     db      0
channels:       dw      0

enter_page macro
        ld      (target_page),a
        in      a,(PAGE_PRO)
        ld      (home_page),a
        ld      a,(target_page)
        out     (PAGE_PRO),a
        endm

; Reads or writes C at HL in page A.
read_page:
        enter_page
        ld      c,(hl)
        jr      go_home
write_page:
        enter_page
        ld      (hl),c
        jr      go_home

; Fills DE bytes from HL in page A with C.
fill_page:
        enter_page
        ld      a,d
        or      e
        jr      z,go_home
        ld      (hl),c
        ld      b,d
        ld      c,e
        ld      d,h
        ld      e,l
        inc     de
        dec     bc
        ld      a,b
        or      c
        jr      z,go_home
        ldir
go_home:
        ld      a,(home_page)
        out     (PAGE_PRO),a
        ret

; Copies BC bytes from HL to DE. The digits of A are the two pages. Gives the end of the copy in HL.
move_block:
        push    af
        rept    4
        rrca
        endm
        and     0Fh
        ld      (source_page),a
        pop     af
        and     0Fh
        enter_page
move_byte:
        ld      a,b
        or      c
        jr      z,block_moved
        ld      a,(source_page)
        out     (PAGE_PRO),a
        ld      a,(hl)
        ld      (moved_byte),a
        ld      a,(target_page)
        out     (PAGE_PRO),a
        ld      a,(moved_byte)
        ld      (de),a
        inc     hl
        inc     de
        dec     bc
        jr      move_byte
block_moved:
        ex      de,hl
        jr      go_home

; The six ports that make the memory map, to or from HL.
read_windows:
        push    hl
        irp     port, WINDOW_0, WINDOW_1, WINDOW_2, PAGE_PRO, ROM2_PAGE, DISPATCHER
        in      a,(port)
        ld      (hl),a
        inc     hl
        endm
        pop     hl
        ret

load_ports macro
        irp     port, WINDOW_0, WINDOW_1, WINDOW_2, PAGE_PRO, ROM2_PAGE, DISPATCHER
        ld      a,(hl)
        out     (port),a
        inc     hl
        endm
        endm

write_windows:
        load_ports
        rept    6
        dec     hl
        endm
        ret

; A channel is the six ports and an address. Goes to channel A, or notes that they start at HL.
jump_with_windows:
        cp      NEW_CHANNELS
        jr      nz,jump_to_channel
        ld      (channels),hl
        ret
jump_to_channel:
        push    de
        ld      l,a
        ld      h,0
        add     hl,hl
        add     hl,hl
        add     hl,hl
        ld      de,(channels)
        add     hl,de
        pop     de
        load_ports
        ld      a,(hl)
        inc     hl
        ld      h,(hl)
        ld      l,a
        jp      (hl)

; Opens window C on segment B, or closes it if A is 0.
switch_window:
        push    bc
        push    de
        ld      d,a
        ld      e,1
        ld      a,c
        inc     a
find_window_bit:
        dec     a
        jr      z,window_bit_found
        sla     e
        jr      find_window_bit
window_bit_found:
        ld      a,e
        and     WINDOW_BITS
        jr      z,window_switched
        inc     d
        dec     d
        jr      z,close_window
        ld      a,c
        cp      ROM2_WINDOW
        ld      c,ROM2_PAGE
        jr      z,choose_segment
        jr      nc,open_window
        add     a,WINDOW_0
        ld      c,a
choose_segment:
        out     (c),b
open_window:
        in      a,(DISPATCHER)
        or      e
        jr      leave_switch
close_window:
        cpl
        ld      e,a
        in      a,(DISPATCHER)
        and     e
        jr      leave_switch
window_switched:
        in      a,(DISPATCHER)
leave_switch:
        pop     de
        pop     bc
        out     (DISPATCHER),a
        ret

close_windows:
        in      a,(DISPATCHER)
        and     0FFh - WINDOW_BITS
        out     (DISPATCHER),a
        xor     a
        irp     port, WINDOW_0, WINDOW_1, WINDOW_2
        out     (port),a
        endm
        ret
