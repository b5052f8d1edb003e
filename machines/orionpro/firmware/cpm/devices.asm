; The BIOS's character devices. They are those of the Pro-mode BIOS, or of the Orion-128's Monitor.

; Gives the carry in Orion-128 mode.
in_128_mode:
        in      a,(DISPATCHER)
        rlca
        ret

; That Monitor has no queue, so a key that was seen waits here.
polled_key:     db      NO_KEY
poll_count:     db      0

console_status:
        call    in_128_mode
        jr      c,status_in_128
        call    POLL_KEYS
        ccf
        sbc     a,a
        ret
status_in_128:
        ld      a,(polled_key)
        cp      NO_KEY
        jr      c,give_status
        ld      hl,poll_count
        inc     (hl)
        ld      c,(hl)
        ld      de,POLL_KEY_128
        call    CALL_IN_PAGE_0
        jr      nc,give_status
        ld      (polled_key),a
give_status:
        sbc     a,a
        ret

; Whoever waits for a key may be waiting for another disk.
console_input:
        call    flush_sector
        ld      hl,polled_key
        ld      a,(hl)
        ld      (hl),NO_KEY
        cp      (hl)
        ret     nz
        ld      de,KBRD
        jr      call_vector

console_output:
        ld      de,TVC
        jr      call_vector

list_output:
        ld      de,PRINT
; Calls DE with C, and A = 0.
call_vector:
        call    in_128_mode
        jp      c,CALL_IN_PAGE_0
        xor     a
        ex      de,hl
        jp      (hl)

list_status:
        call    printer_status
        sub     1
        sbc     a,a
no_device:
        ret

empty_reader:
        ld      a,END_OF_TEXT
        ret
