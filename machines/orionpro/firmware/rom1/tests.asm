; The TEST menu. A test returns to it with no carry, or jumps to it from any depth.

test_menu:
        ld      sp,STACK_TOP
        ld      a,USUAL_MEMORY
        out     (DISPATCHER),a
        ld      hl,test_items
        call    run_menu
        jr      nc,test_menu
        jp      main_menu

; Ends the test if Esc is down. Keeps BC, DE and HL.
allow_escape:
        call    escape_pressed
        ret     nz
        jr      test_menu

test_items:
        db      5
        dw      show_configuration, test_ram, test_roms, test_tv, main_menu
        item    0, "Configuration"
        item    1, "RAM Test"
        item    2, "ROM Test"
        item    3, "TV Test"
        item    4, "Main Menu"
        db      0

; A switch's name, and what it means when on and when off.
switch  macro   number, name, when_on, when_off
        at      7 + number, 20
        db      '0' + number, ' ', name
        at      7 + number, 38
        db      0, when_on, 0, when_off, 0
        endm

switch_names:
        switch  1, "Floppy Drive", "Yes", "No "
        switch  2, "Hard drive", "Yes", "No "
        switch  3, "Keyboard", "MS7007", "RK86  "
        switch  4, "Page CP/M-80", "2", "1"
        switch  5, "Ext.display", "Yes", "No "
        switch  6, "Start-Menu", "Yes", "No "
        switch  7, "Loading", "ROM-2", "Extrn"
        switch  8, "System", "CPM80", "ORDOS"

configuration_title:
        at      5, 25
        db      "Configuration", 0

; Follows the switches until Esc.
show_configuration:
        ld      hl,configuration_title
        call    framed_screen
show_switches:
        in      a,(SWITCHES)
        ld      d,a
        ld      e,a
        ld      hl,switch_names
        ld      b,8
show_switch:
        call    print_text
        inc     hl
        rr      e
        call    print_unless_carry
        ccf
        call    print_unless_carry
        djnz    show_switch
watch_switches:
        call    allow_escape
        in      a,(SWITCHES)
        cp      d
        jr      z,watch_switches
        jr      show_switches

; Moves HL past a text. Keeps the flags.
print_unless_carry:
        push    af
        call    nc,print_text
skip_char:
        ld      a,(hl)
        inc     hl
        or      a
        jr      nz,skip_char
        pop     af
        ret

; The ROM test: a sum of each ROM's bytes, taken again and again until Esc.

rom_title:
        at      5, 28
        db      "ROM Test", 0

test_roms:
        ld      hl,rom_title
        call    framed_screen
sum_roms:
        call    say
        at      10, 21
        db      "ROM1   8 KB   sum ", 0
        ld      hl,0
        ld      de,0
        call    sum_page
        call    print_word
        ld      a,USUAL_MEMORY + OPEN_ROM2
        out     (DISPATCHER),a
        call    say
        at      12, 21
        db      "ROM2  ", 0
        ld      c,0
        call    sum_four_pages
        push    hl
        call    sum_four_pages
        pop     de
        or      a
        sbc     hl,de                   ; a ROM of 32 KB shows twice
        add     hl,de
        ld      a,32h
        jr      z,report_rom2
        add     hl,de
        ld      a,64h
report_rom2:
        call    print_byte
        call    say
        db      " KB   sum ", 0
        call    print_word
        jr      sum_roms

; Gives in HL the sum of 32 KB of ROM2 from page C on, and moves C past them.
sum_four_pages:
        ld      hl,0
        ld      b,4
sum_rom2_page:
        ld      a,c
        out     (ROM2_PAGE),a
        ld      de,ROM2
        call    sum_page
        inc     c
        djnz    sum_rom2_page
        ret

; Adds the 8 KB at DE to HL. Keeps BC.
sum_page:
        push    bc
        ld      b,0
sum_byte:
        ld      a,(de)
        ld      c,a
        add     hl,bc
        inc     de
        ld      a,d
        and     1Fh
        or      e
        jr      nz,sum_byte
        pop     bc
        jp      allow_escape

; The TV test: 16 bars in order of brightness, and after a key the 8 colours.

grey_bars:
        db      0, 8, 1, 9, 4, 12, 5, 13, 2, 10, 3, 11, 6, 14, 7, 15
colour_bars:
        db      0, 0, 9, 9, 12, 12, 13, 13, 10, 10, 11, 11, 14, 14, 15, 15

test_tv:
        ld      a,CLEAR
        call    print_a
        ld      a,ATTRIBUTES
        out     (COLOUR_MODE),a
        ld      de,grey_bars
        call    show_bars
        cp      ESC
        call    nz,show_bars
        or      a
        ret

; Shows the bars at DE, moves DE past them, and waits for a key.
show_bars:
        ld      a,1
        out     (PAGE_PRO),a
        ld      hl,SCREEN
        ld      c,16
draw_bar:
        ld      a,(de)
        inc     de
        rept    4
        add     a,a                     ; the paper's digit
        endm
        ld      b,SCREEN_COLUMNS / 16
bar_byte:
        ld      (hl),a
        inc     l
        jr      nz,bar_byte
        inc     h
        djnz    bar_byte
        dec     c
        jr      nz,draw_bar
        xor     a
        out     (PAGE_PRO),a
        jp      read_menu_key
