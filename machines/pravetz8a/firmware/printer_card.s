; The ROM of the printer card in slot 1. PR#1, or 1 Ctrl-P in the monitor, sends output to the
; printer as well as the screen. Ctrl-I starts a command, which is digits and then a letter:
; N stops the copy on the screen, I brings it back, and the others mean nothing to this printer.

.include "include/hardware.inc"
.include "include/cells.inc"
.include "include/macros.inc"

SLOT                = 1
PRINTER_DATA        = $C080 + SLOT * 16
COUT1               = $FDF0

IN_COMMAND          = $0478 + SLOT      ; bit 7
NO_ECHO             = $04F8 + SLOT      ; bit 7

.org CARD_ROMS + SLOT * $100

    jmp start
    pad_to $05, 0
    .byte $48, $00, $48         ; bytes 5 and 7 are the signature of a parallel printer card

start:
    pha
    store_word print, OUTPUT_HOOK
    lsr IN_COMMAND
    lsr NO_ECHO
    pla

; Prints A. Keeps all registers.
print:
    bit IN_COMMAND
    bmi command
    cmp #'I' - CTRL
    bne :+
    ror IN_COMMAND              ; CMP has set the carry
    rts
:   sta PRINTER_DATA
    bit NO_ECHO
    bmi done
    jmp COUT1

command:
    cmp #'0'
    bcc @last
    cmp #'9' + 1
    bcc done
@last:
    lsr IN_COMMAND
    cmp #'N'
    bne :+
    ror NO_ECHO
:   cmp #'I'
    bne done
    lsr NO_ECHO
done:
    rts

; Pascal and CP/M write to PRINTER_DATA themselves, once bit 7 of this byte says "not busy".
    pad_to $C1, 0
    .byte 0
