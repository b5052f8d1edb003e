; The Monitor's commands. Their arguments come in HL, DE and BC.

commands:
        entry   'M', modify
        entry   'D', dump
        entry   'F', fill
        entry   'T', transfer
        entry   'C', compare
        entry   'I', input
        entry   'O', output
        entry   'V', switch_width
        entry   'W', open_window
        entry   'X', show_windows
        entry   '2', run_slowly
        entry   '8', run_fast
        entry   'G', go
        entry   0, refuse

; M: shows the bytes from HL one by one, and takes new values until Esc.
modify: call    new_line
        call    print_word
        ld      a,(hl)
        call    print_field
        call    read_line
        jr      z,modify_next
        push    hl
        call    read_last_number
        ld      a,l
        pop     hl
        ld      (hl),a
modify_next:
        inc     hl
        jr      modify

; D: shows 256 bytes at a time, from HL in page E.
dump:   ld      b,h                     ; BC is where B and Home go back to
        ld      c,l
dump_block:
        call    say
        db      CLEAR, "Page ", 0
        ld      a,e
        call    print_field
        call    new_line
        push    hl
        ld      d,16
dump_row:
        call    new_line
        call    print_word
        call    dump_sixteen
        dec     d
        jr      nz,dump_row
        pop     hl
        call    say
        db      CR, LF, LF, "Up, Down: move   B, Home: back to the start   Esc: leave", 0
dump_key:
        call    read_menu_key
        cp      ESC
        ret     z
        inc     h
        cp      DOWN
        jr      z,dump_block
        dec     h
        dec     h
        cp      UP
        jr      z,dump_block
        inc     h
        cp      HOME
        jr      z,dump_again
        and     5Fh
        cp      'B'
        jr      nz,dump_key
dump_again:
        ld      h,b
        ld      l,c
        jp      dump_block

; Prints 16 bytes from HL in hex and as text, and moves HL on. Keeps BC and DE.
dump_sixteen:
        push    bc
        push    hl
        ld      b,8
dump_pair:
        call    print_space
        call    fetch
        call    print_byte
        call    fetch
        call    print_byte
        djnz    dump_pair
        call    print_space
        pop     hl
        ld      b,16
dump_char:
        call    fetch
        cp      ' '
        jr      c,dump_dot
        cp      INVERT
        jr      c,dump_printable
dump_dot:
        ld      a,'.'
dump_printable:
        call    print_a
        djnz    dump_char
        pop     bc
        ret

; Reads A from HL in page E, and moves HL on. Changes C.
fetch:  in      a,(PAGE_PRO)
        push    af
        ld      a,e
        out     (PAGE_PRO),a
        ld      c,(hl)
        pop     af
        out     (PAGE_PRO),a
        ld      a,c
        inc     hl
        ret

; F: fills from HL to DE with C.
fill:   ld      a,c
        call    measure
        inc     bc
fill_byte:
        ld      (hl),a
        cpi                             ; only to count
        jp      pe,fill_byte
        ret

; T: copies from HL to DE to the place at BC. The two may overlap.
transfer:
        push    bc
        call    measure
        pop     de
        push    hl
        sbc     hl,de
        pop     hl
        jr      c,transfer_up
        inc     bc
        ldir
        ret
transfer_up:
        add     hl,bc
        ex      de,hl
        add     hl,bc
        ex      de,hl
        inc     bc
        lddr
        ret

; Gives BC = DE - HL and no carry, or refuses a range that runs backwards. Keeps A, DE and HL.
measure:
        push    de
        ex      de,hl
        or      a
        sbc     hl,de
        jp      c,refuse
        ld      b,h
        ld      c,l
        ex      de,hl
        pop     de
        ret

; C: lists where the bytes at HL differ from those from DE to BC. Esc breaks off.
compare:
        push    hl
        ex      de,hl
        ld      d,b
        ld      e,c
        call    measure
        inc     bc
        pop     de
compare_byte:
        ld      a,(de)
        cp      (hl)
        call    nz,show_difference
        inc     de
        cpi
        jp      pe,compare_byte
        ret

show_difference:
        call    new_line
        ex      de,hl
        call    show_cell
        ex      de,hl
        call    show_cell
        call    escape_pressed
        ret     nz
        jp      prompt
show_cell:
        call    print_word
        ld      a,(hl)
        jp      print_field

; Gives Z if Esc is down. Keeps BC, DE and HL.
escape_pressed:
        push    bc
        push    de
        push    hl
        call    scan_keys
        cp      ESC
        pop     hl
        pop     de
        pop     bc
        ret     nz
        ld      (LAST_KEY),a            ; this press is used up
        ret

; I: shows port L.
input:  call    new_line
        ld      b,h
        ld      c,l
; Prints port C in hex and in binary. Keeps C and HL.
show_port:
        in      e,(c)
        ld      a,e
        call    print_byte
        ld      a,'='
        call    print_four_bits
        ld      a,'_'
; Prints A, and then four bits that it shifts out of E.
print_four_bits:
        call    print_a
        ld      b,4
print_bit:
        xor     a
        rl      e
        adc     a,'0'
        call    print_a
        djnz    print_bit
        ret

; O: writes E to port L.
output: ld      b,h
        ld      c,l
        out     (c),e
        ret

; V: switches between 384 and 512 dots.
switch_width:
        ld      a,(SCREEN_FORM)
        xor     WIDE_SCREEN
        ld      (SCREEN_FORM),a
        out     (SCREEN_SELECT),a
        ret

; W: shows segment E in window L.
open_window:
        ld      a,l
        cp      3
        jp      nc,refuse
        add     a,WINDOW_0
        ld      c,a
        out     (c),e
        ld      a,l
        add     a,a                     ; windows 0, 1 and 2 have the bits 1, 2 and 4
        jr      nz,set_in_dispatcher
        inc     a
        jr      set_in_dispatcher

run_slowly:
        ld      a,SLOW_CLOCK
set_in_dispatcher:
        ld      b,a
        in      a,(DISPATCHER)
        or      b
        out     (DISPATCHER),a
        ret

run_fast:
        in      a,(DISPATCHER)
        and     0FFh - SLOW_CLOCK
        out     (DISPATCHER),a
        ret

; X: shows which segments make up each page, and the registers of the windows.
show_windows:
        ld      d,3
segment_row:
        call    new_line
        ld      e,d
segment_number:
        ld      a,e
        call    print_field
        ld      a,e
        add     a,4
        ld      e,a
        cp      32
        jr      c,segment_number
        dec     d
        jp      p,segment_row
        call    new_line
        ld      hl,window_ports
show_window:
        ld      a,(hl)
        or      a
        ret     z
        ld      c,a
        inc     hl
        call    new_line
        call    print_text
        inc     hl
        call    show_port
        jr      show_window

window_ports:
        db      ROM2_PAGE, "03 ", 0
        db      WINDOW_2, "02 ", 0
        db      WINDOW_1, "01 ", 0
        db      WINDOW_0, "00 ", 0
        db      DISPATCHER, "DP ", 0
        db      0

; G: calls HL.
go:     jp      (hl)
