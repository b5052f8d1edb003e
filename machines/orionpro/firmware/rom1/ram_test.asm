; The RAM test. The even pages are one row of eight chips, and the odd pages another.

SEGMENTS        equ     31              ; the last segment holds our stack,
SCREEN_SEGMENT  equ     3               ; and this one the picture
CHIPS           equ     SCREEN + 14 * 256 + 82
CHIP_ROW_LINES  equ     40
CHIP_SIZE       equ     2 * 256 + 28
PROGRESS        equ     SCREEN + 8 * 256 + 172

ram_title:
        at      5, 28
        db      "RAM Test"
        at      7, 12
        db      "Bit    7   6   5   4   3   2   1   0"
        at      9, 6
        db      "Even pages"
        at      13, 7
        db      "Odd pages", 0

test_ram:
        ld      hl,ram_title
        call    framed_screen
        ld      hl,-1
        ld      (BAD_BITS),hl
        ld      de,draw_frame
        call    visit_bad_chips
        ld      hl,0
        ld      (BAD_BITS),hl
        ld      hl,PROGRESS - 2
        ld      bc,SEGMENTS * 256 + 12
        call    draw_frame
        ld      a,USUAL_MEMORY + OPEN_WINDOW_1
        out     (DISPATCHER),a
        ld      hl,PROGRESS
        ld      c,00h
        call    try_pattern
        ld      c,0FFh
        call    try_pattern
        ld      de,invert_rectangle
        call    visit_bad_chips
        ld      hl,(BAD_BITS)
        ld      a,h
        or      l
        ld      hl,ram_is_good
        jr      z,report_ram
        ld      hl,ram_is_bad
report_ram:
        call    print_text
await_escape:
        call    allow_escape
        jr      await_escape

ram_is_good:
        at      20, 26
        db      "RAM is good", 0
ram_is_bad:
        at      20, 19
        db      "The filled chips are faulty", 0

; Fills all RAM with C, and then checks it.
try_pattern:
        ld      ix,fill_segment
        call    sweep
        ld      ix,check_segment
; Runs the routine at IX on each segment, with its number in B, and draws two lines of the progress
; bar at HL.
sweep:  ld      b,0
        push    hl
sweep_segment:
        ld      a,b
        out     (WINDOW_1),a
        push    bc
        push    hl
        ld      hl,WINDOW_1_START
        cp      SCREEN_SEGMENT
        call    nz,jump_to_ix
        pop     hl
        pop     bc
        ld      (hl),0FFh
        inc     l
        ld      (hl),0FFh
        dec     l
        inc     h
        call    allow_escape
        inc     b
        ld      a,b
        cp      SEGMENTS
        jr      nz,sweep_segment
        pop     hl
        inc     hl
        inc     hl
        ret

jump_to_ix:
        jp      (ix)

fill_segment:
        ld      (hl),c
        ld      de,WINDOW_1_START + 1
        ld      bc,SEGMENT_BYTES - 1
        ldir
        ret

check_segment:
        ld      e,0
check_byte:
        ld      a,(hl)
        xor     c
        or      e
        ld      e,a
        inc     hl
        bit     7,h                     ; past the window
        jr      z,check_byte
        ld      hl,BAD_BITS
        bit     2,b                     ; an odd page
        jr      z,note_bad_bits
        inc     hl
note_bad_bits:
        or      (hl)
        ld      (hl),a
        ret

; Runs the routine at DE on the rectangle of each chip that BAD_BITS names.
visit_bad_chips:
        push    de
        pop     ix
        ld      de,(BAD_BITS)
        ld      hl,CHIPS
        call    visit_chip_row
        ld      e,d
        ld      hl,CHIPS + CHIP_ROW_LINES
visit_chip_row:
        ld      b,8
visit_chip:
        push    bc
        push    hl
        ld      bc,CHIP_SIZE
        rl      e
        call    c,jump_to_ix
        pop     hl
        pop     bc
        inc     h
        inc     h
        inc     h
        djnz    visit_chip
        ret
