; The printer.

ESC             equ     1Bh

; F80F. Sends the character in C to the screen, the printer or both. A and the flags are as the last
; of them leaves them.
print_to_both:
        ld      a, (PRINTER_ON)
        or      a
        jp      p, PRINT
        ld      a, (PRINTER_ONLY)
        or      a
        call    z, PRINT
        jp      TO_PRINTER

; F80C. Sends C to the printer: inverted, or with PRINTER_7_BIT zero as KOI-8. A = 2, and the flags
; are clear. The down arrow breaks off.
send_to_printer:
        call    break_held
        jp      z, video_off
        in      a, (SYSTEM)
        and     PRINTER_BUSY
        jp      nz, send_to_printer
        ld      a, (PRINTER_7_BIT)
        or      a
        ld      a, c
        cpl
        jp      nz, offer_byte
        ld      a, c
        cp      60h                     ; the first Russian letter
        jp      c, offer_byte
        xor     80h
offer_byte:
        output  PRINTER_DATA
        ld      a, VIDEO_OFF | STROBE
        output  SYSTEM
await_printer:
        call    break_held
        jp      z, video_off
        in      a, (SYSTEM)
        and     PRINTER_BUSY
        jp      z, await_printer
        jp      video_off

; E627. Prints all of video RAM as Epson graphics, with ink wherever there is no background.
; A = 0, BC = the last byte sent, DE = 8, HL = VIDEO_END, flags zero and parity.
PINS            equ     8
dump_screen:
        ld      de, dump_opening
        call    send_bytes
        ld      hl, VIDEO
dump_band:
        call    break_held
        jp      z, dump_done
        ld      de, band_opening
        call    send_bytes
        ld      b, FIRST_DOT
dump_column:
        call    read_column
        call    send_to_printer
        ld      a, b
        rrca
        ld      b, a
        jp      nc, dump_column
        inc     hl
        ld      a, l
        and     LINE_BYTES - 1
        jp      nz, dump_column
        ld      de, LINE_BYTES * (PINS - 1)
        add     hl, de
        ld      de, band_closing
        call    send_bytes
        ld      a, h
        cp      high VIDEO_END
        jp      nz, dump_band
dump_done:
        ld      de, dump_closing
        call    send_bytes
        ld      de, PINS
        xor     a
        ret

; C = a bit for each dot under mask B in the eight lines from HL down. Changes A and DE.
read_column:
        push    hl
        call    video_on
        ld      de, LINE_BYTES
        ld      c, 1                    ; leaves as the carry after eight turns
read_pin:
        ld      a, (hl)
        add     hl, de
        and     b
        add     a, 0FFh
        ld      a, c
        rla
        ld      c, a
        jp      nc, read_pin
        pop     hl
        jp      video_off

; DE points to a count and that many bytes. B = 0, C = the last of them. Changes A and DE.
send_bytes:
        ld      a, (de)
        ld      b, a
send_next:
        inc     de
        ld      a, (de)
        ld      c, a
        call    send_to_printer
        dec     b
        jp      nz, send_next
        ret

dump_opening:   db      4, CR, LF, ESC, "1"     ; close line spacing
band_opening:   db      4, ESC, "K", 255, 0     ; as the original counts its 256 columns
band_closing:   db      2, CR, LF
dump_closing:   db      2, ESC, "2"             ; normal spacing
