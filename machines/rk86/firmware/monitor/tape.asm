; The tape. A bit is two levels, first its inverse and then itself, so there is always an edge in
; the middle. A byte goes high bit first. Counted loops keep the time, so the DMA, which would steal
; cycles from them, is off meanwhile.
;
; A block is a leader of zeros, SYNC_BYTE, the first and the last address, the data, two zeros,
; SYNC_BYTE and the checksum. Words go high byte first.

; Steps of delay that pass anyway between the last edge of one byte and the first bit of the next.
READ_OVERHEAD   equ     16
WRITE_OVERHEAD  equ     14

FIND_SYNC       equ     0FFh
BYTE_BITS       equ     8

; Gives the checksum of the range from HL to DE in BC, and leaves HL = DE. Every byte but the last
; is added to both halves.
        pin     0FB16h
checksum:
        ld      bc,0
sum_byte:
        call    at_end
        ld      a,(hl)
        jp      z,sum_last
        add     a,c
        ld      c,a
        ld      a,(hl)
        adc     a,b
        ld      b,a
        inc     hl
        jp      sum_byte
sum_last:
        add     a,c
        ld      c,a
        jp      at_end

; Prints a range and its checksum, which it gives in BC.
report_block:
        push    hl
        call    print_address
        call    checksum
        call    print_address
        ld      h,b
        ld      l,c
        call    print_address
        pop     hl
        ret

; Waits for A steps of 25 cycles.
delay:  dec     a
        jp      delay_on                ; only to take 10 cycles
delay_on:
        jp      nz,delay
        ret

; O: writes the range from HL to DE. C is the speed, if given.
save:   ld      a,c
        or      a
        jp      z,save_block
        ld      (WRITE_DELAY),a
save_block:
        call    report_block
; Writes the range from HL to DE as a block with the checksum BC. Changes BC and HL.
write_tape_block:
        push    bc
        ld      b,0                     ; 256 zeros
        call    write_leader
        call    write_tape_word
        ex      de,hl
        call    write_tape_word
        ex      de,hl
write_data:
        ld      c,(hl)
        call    write_tape_byte
        call    advance
        jp      nz,write_data
        ld      b,2
        call    write_leader
        pop     hl
        call    write_tape_word
        jp      start_video

; Writes B zeros and the sync byte. Changes BC.
write_leader:
        ld      c,0
        call    write_tape_byte
        dec     b
        jp      nz,write_leader
        ld      c,SYNC_BYTE
        jp      write_tape_byte

; Writes HL. Changes C.
        pin     0FB8Fh
write_tape_word:
        ld      c,h
        call    write_tape_byte
        ld      c,l
; Writes C, and keeps every register.
write_tape_byte:
        push    af
        push    de
        ld      a,DMA_OFF
        ld      (DMA_MODE),a
        ld      d,BYTE_BITS
        ld      a,(WRITE_DELAY)
        ld      e,a
        sub     WRITE_OVERHEAD
write_bit:
        call    delay
        ld      a,c
        rlca
        ld      c,a
        cpl
        and     1
        ld      (KEY_CONTROL),a
        ld      a,e
        call    delay
        ld      a,c
        and     1
        ld      (KEY_CONTROL),a
        ld      a,e
        dec     d
        jp      nz,write_bit
        call    resume_video
        pop     de
        pop     af
        ret

; I: reads a block, HL bytes above where it was saved from. E is the speed, if given. When the
; checksums differ, the one on the tape is printed too.
load:   ld      a,(HAS_SECOND)
        or      a
        jp      z,load_block
        ld      a,e
        ld      (READ_DELAY),a
load_block:
        call    read_tape_block
        push    bc
        call    report_block
        ld      d,b
        ld      e,c
        pop     hl
        call    at_end
        ret     z
        call    print_address
        jp      refuse

; Reads a block, adding HL to its addresses. Gives its range in HL and DE, and the checksum that
; the tape holds in BC.
read_tape_block:
        ld      a,FIND_SYNC
        call    read_tape_word
        push    hl
        add     hl,bc
        ex      (sp),hl
        call    read_next_word
        add     hl,bc
        ex      de,hl
        pop     hl
        push    hl
read_data:
        ld      a,BYTE_BITS
        call    read_tape_byte
        ld      (hl),a
        call    advance
        jp      nz,read_data
        ld      a,FIND_SYNC
        call    read_tape_word
        pop     hl
        jp      start_video

; Reads a word into BC. A is as for read_tape_byte.
read_next_word:
        ld      a,BYTE_BITS
read_tape_word:
        call    read_tape_byte
        ld      b,a
        ld      a,BYTE_BITS
        call    read_tape_byte
        ld      c,a
        ret

; Reads a byte into A: the next one if A = BYTE_BITS, the one after a sync byte if A = FIND_SYNC.
read_tape_byte:
        push    bc
        push    de
        push    hl
        ld      d,a                     ; D counts the bits, C collects them
        ld      c,0
        ld      hl,KEY_LINES
        ld      a,DMA_OFF
        ld      (DMA_MODE),a
        ld      a,(READ_DELAY)
        sub     READ_OVERHEAD
read_bit:
        call    delay                   ; past the edge that may lie between two bits
listen: ld      e,(hl)
        ld      b,0
await_edge:
        dec     b
        jp      z,silence
        ld      a,(hl)
        xor     e
        and     TAPE_IN
        jp      z,await_edge
        and     e                       ; the level before the edge is the bit's inverse
        cp      1
        ld      a,c
        rla
        ld      c,a
        inc     d
        dec     d
        jp      p,count_bit
        sub     SYNC_BYTE
        jp      z,synchronised
        xor     low (0FFh - SYNC_BYTE - SYNC_BYTE)
        jp      nz,more_bits
        cpl
synchronised:
        ld      (TAPE_POLARITY),a
        ld      d,BYTE_BITS + 1
count_bit:
        dec     d
more_bits:
        ld      a,(READ_DELAY)
        jp      nz,read_bit
        call    resume_video
        ld      a,(TAPE_POLARITY)
        xor     c
        pop     hl
        pop     de
        pop     bc
        ret

; Before the sync byte, silence means a tape that is not playing yet. After it, a broken one.
silence:
        inc     d
        dec     d
        jp      p,give_up
        call    break_pressed
        jp      nz,listen
give_up:
        call    start_video
        jp      refuse
