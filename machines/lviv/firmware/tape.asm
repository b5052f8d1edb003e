; Tape. A 0 is one long cycle and a 1 two short ones; a byte is a 0, eight bits from the lowest, and
; two 1s. A file is a header (a leader, its type ten times, its name) and a body after a second
; leader. The down arrow breaks off reading.

CODE_TYPE       equ     0D0h
TYPE_COPIES     equ     10
NAME_BYTES      equ     6

SHORT_TURNS     equ     43              ; of 15 cycles, in half a cycle on the tape
LONG_TURNS      equ     90
CALL_TURNS      equ     14              ; that pass between two bytes anyway
LONG_LEADER     equ     5120            ; bits
SHORT_LEADER    equ     1280
PAUSE_TURNS     equ     0FFFFh

; E42B. Writes a pause and a leader: the short one if A is 0, else the long one. Keeps everything.
write_leader:
        push    af
        push    bc
        push    de
        ld      de, LONG_LEADER
        or      a
        jp      nz, write_pause
        ld      de, SHORT_LEADER
write_pause:
        ld      bc, PAUSE_TURNS
        call    delay
leader_bit:
        call    write_one
        dec     de
        ld      a, d
        or      e
        jp      nz, leader_bit
        jp      restore_and_return

; E437. Writes the byte in A. Keeps everything.
write_byte:
        push    af
        push    bc
        push    de
        ld      d, a
        ld      e, 8
        ld      b, LONG_TURNS - CALL_TURNS
        ld      c, LONG_TURNS
        call    write_halves
write_bit:
        ld      a, d
        rrca
        ld      d, a
        call    write_carry
        dec     e
        jp      nz, write_bit
        call    write_one
        call    write_one
restore_and_return:
        pop     de
        pop     bc
        pop     af
        ret

; These change A and BC.
write_carry:
        jp      c, write_one
        ld      c, LONG_TURNS
        jp      write_cycle
write_one:
        ld      c, SHORT_TURNS
        call    write_cycle
write_cycle:
        ld      b, c
write_halves:                           ; low for B turns, then high for C
        ld      a, VIDEO_OFF | SPEAKER
        call    write_half
        ld      b, c
        ld      a, VIDEO_OFF
write_half:
        dec     b
        jp      nz, write_half
        output  SYSTEM
        ret

; Times are measured in turns of 47 cycles, so a short cycle is about 27. C holds the input's level.
SHORTEST_CYCLE  equ     12
LONGEST_CYCLE   equ     64

; A and B = the length of the next two half cycles, or of the next one added to B. A silence gives
; what has been counted since B last overflowed.
time_cycle:
        ld      b, 0
        call    time_half
time_half:
        in      a, (SYSTEM)
        xor     c
        and     TAPE_IN
        jp      nz, at_edge
        inc     b
        jp      nz, time_half
        call    heed_break
        jp      time_half
at_edge:
        xor     c
        ld      c, a
        ld      a, b
        ret

heed_break:
        call    break_held
        ret     nz
        jp      WARM_START

; E4D0. Waits for 256 cycles of a steady tone, and notes their length. Keeps everything.
hear_leader:
        push    af
        push    bc
        push    de
        push    hl
restart_leader:
        call    heed_break
        call    time_cycle
        call    time_cycle
        cp      SHORTEST_CYCLE
        jp      c, restart_leader
        cp      LONGEST_CYCLE
        jp      nc, restart_leader
        ld      d, a
        ld      e, 0
        ld      hl, 0
leader_cycle:
        call    time_cycle
        call    add_to_hl
        ld      a, b                    ; four times the deviation must stay below the first cycle
        sub     d
        jp      nc, deviation_known
        cpl
deviation_known:
        cp      LONGEST_CYCLE
        jp      nc, restart_leader
        add     a, a
        add     a, a
        cp      d
        jp      nc, restart_leader
        dec     e
        jp      nz, leader_cycle
        ld      a, h
        ld      (TAPE_CYCLE), a
        pop     hl
        jp      restore_and_return

; E4BE. Reads a byte into A. The flags are zero and parity.
hear_byte:
        push    bc
        push    de
        push    hl
        call    heed_break
        ld      a, (TAPE_CYCLE)
        ld      h, a
        or      a
        rra
        add     a, h
        inc     a
        ld      h, a                    ; between a short cycle and a long one
        rra
        inc     a
        ld      l, a                    ; the same for their halves
        in      a, (SYSTEM)
        ld      c, a
await_start_bit:
        ld      b, 0
        call    time_half
        cp      l
        jp      c, await_start_bit
        call    time_half
        ld      e, 8
hear_bit:
        call    time_cycle
        cp      h
        ld      a, d
        rra
        ld      d, a
        or      a
        call    m, time_cycle
        dec     e
        jp      nz, hear_bit
        xor     a
        ld      a, d
        pop     hl
        pop     de
        pop     bc
        ret

; E443. Reads on to the header of a file of WANTED_TYPE and WANTED_NAME, and prints each name of
; that type. Changes all registers.
find_header:
        call    FIND_LEADER
        ld      b, TYPE_COPIES
        ld      hl, WANTED_TYPE
next_type:
        call    READ_BYTE
        cp      (hl)
        jp      nz, find_header
        dec     b
        jp      nz, next_type
        ld      hl, FOUND_NAME
        ld      de, FOUND_NAME + NAME_BYTES - 1
        call    read_range
        ld      hl, FOUND_NAME
        ld      b, NAME_BYTES
print_name:
        ld      c, (hl)
        call    PRINT
        inc     hl
        dec     b
        jp      nz, print_name
        call    print_new_line
        ld      de, any_name
        call    is_wanted
        ret     z
        ld      de, FOUND_NAME
        call    is_wanted
        ret     z
        jp      find_header

any_name:
        ds      NAME_BYTES, " "

; Sets the zero flag if the name at DE is WANTED_NAME. Changes A, B, DE and HL.
is_wanted:
        ld      hl, WANTED_NAME
        ld      b, NAME_BYTES
compare_letter:
        ld      a, (de)
        cp      (hl)
        ret     nz
        inc     de
        inc     hl
        dec     b
        jp      nz, compare_letter
        ret

; Read or write the bytes from HL to DE. They change A and HL.
read_range:
        call    READ_BYTE
        ld      (hl), a
        call    compare
        ret     nc
        inc     hl
        jp      read_range

write_range:
        ld      a, (hl)
        call    write_byte
        call    compare
        ret     nc
        inc     hl
        jp      write_range

read_word:
        call    READ_BYTE
        ld      l, a
        call    READ_BYTE
        ld      h, a
        ret

write_word:
        ld      a, l
        call    write_byte
        ld      a, h
        jp      write_byte

; DD94. Loads the code called WANTED_NAME, moved by FILE_OFFSET, and starts it if FILE_RUNS says so.
; DE = its end. Changes all registers.
load_code:
        ld      a, CODE_TYPE
        ld      (WANTED_TYPE), a
        call    find_header
        call    FIND_LEADER
        ld      hl, (FILE_OFFSET)
        ex      de, hl
        call    read_word
        add     hl, de
        ld      (FILE_START), hl
        call    read_word
        add     hl, de
        ld      (FILE_END), hl
        ex      de, hl
        call    read_word
        ld      (FILE_ENTRY), hl
        ld      hl, (FILE_START)
        call    read_range
        ld      a, (FILE_RUNS)
        cp      "R"
        ret     nz
        ld      hl, (FILE_ENTRY)
        jp      (hl)

; Saves the bytes from HL to DE, with the entry BC, as WANTED_NAME. Changes all registers.
save_code:
        push    de
        push    hl
        ld      a, CODE_TYPE
        call    write_header
        pop     hl
        pop     de
        push    hl
        call    write_word
        ld      h, d
        ld      l, e
        call    write_word
        ld      h, b
        ld      l, c
        call    write_word
        pop     hl
        jp      write_range

; Writes the header of WANTED_NAME, of the type in A, and the body's leader. Keeps BC.
write_header:
        call    write_name
        xor     a
        jp      write_leader
write_name:                             ; the header alone
        call    write_leader
        ld      e, TYPE_COPIES
write_type:
        call    write_byte
        dec     e
        jp      nz, write_type
        ld      hl, WANTED_NAME
        ld      de, WANTED_NAME + NAME_BYTES - 1
        jp      write_range
