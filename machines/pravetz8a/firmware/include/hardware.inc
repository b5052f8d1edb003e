; The machine's switches and inputs. A switch acts when it is touched; the data does not matter.
; Those marked "write" need a write. An input named IS_... answers in bit 7.

KEYBOARD            = $C000     ; the last key's low 7 bits; bit 7 says that it is new
KEY_TAKEN           = $C010     ; clears that bit
KEY_MODE            = $C060     ; write: 0 for MODE0, 1 for MODE1
                                ; read: bit 7 is the key's eighth bit, bit 6 is set in MODE0
IS_F1_DOWN          = $C061
IS_F2_DOWN          = $C062

STORE80_OFF         = $C000     ; write
STORE80_ON          = $C001     ; write: PAGE2 now picks the auxiliary half of the screen
READ_MAIN           = $C002     ; write: where $0200-$BFFF is read from
READ_AUX            = $C003
WRITE_MAIN          = $C004     ; write: where it is written to
WRITE_AUX           = $C005
SHOW_CARD_ROMS      = $C006     ; write: what appears at $C100-$CFFF
SHOW_INNER_ROM      = $C007
MAIN_ZERO_PAGE      = $C008     ; write: whose zero page, stack and $D000-$FFFF
AUX_ZERO_PAGE       = $C009
IS_HIGH_RAM         = $C012     ; RAM is read at $D000-$FFFF
IS_READ_AUX         = $C013
IS_WRITE_AUX        = $C014
IS_INNER_ROM        = $C015
IS_STORE80          = $C018
RELEASE_C800        = $CFFF     ; takes $C800-$CFFF away from whichever card holds it

COLUMNS_40          = $C00C     ; write
COLUMNS_80          = $C00D     ; write
PRIMARY_SET         = $C00E     ; write
ALTERNATE_SET       = $C00F     ; write
IS_TEXT             = $C01A
IS_ALTERNATE_SET    = $C01E
IS_80_COLUMNS       = $C01F
GRAPHICS_ON         = $C050
TEXT_ON             = $C051
MIXED_OFF           = $C052
MIXED_ON            = $C053
PAGE2_OFF           = $C054
PAGE2_ON            = $C055
HIRES_OFF           = $C056
HIRES_ON            = $C057

SPEAKER             = $C030
OUTPUT0_OFF         = $C058
OUTPUT1_OFF         = $C05A
OUTPUT2_ON          = $C05D
OUTPUT3_ON          = $C05F
IS_PADDLE_TIMING    = $C064     ; four of them
START_PADDLES       = $C070

; A floppy controller. Add 16 times its slot.
PHASE_OFF           = $C080     ; the head motor's four magnets, two addresses apart
PHASE_ON            = $C081
MOTOR_OFF           = $C088
MOTOR_ON            = $C089
FIRST_DRIVE         = $C08A
DISK_DATA           = $C08C     ; bit 7 is set once a whole disk byte has arrived
DISK_READ_MODE      = $C08E

; On a 16-sector disk, D5 AA and a third byte start each field.
MARK_FIRST          = $D5
MARK_SECOND         = $AA
MARK_ADDRESS        = $96
MARK_DATA           = $AD

STACK               = $0100
TEXT_PAGE           = $0400
CARD_ROMS           = $C000     ; add 256 times the slot
SCREEN_ROWS         = 24
SCREEN_COLUMNS      = 40
MIXED_TEXT_ROW      = 20        ; the first of the four rows of text under graphics

; Keys and control codes. Text has bit 7 set, apart from the small letters of MODE1.
CTRL                = $40       ; subtract it from a capital, as in 'C' - CTRL
BEL                 = $87
LEFT                = $88
DOWN                = $8A
UP                  = $8B
RETURN              = $8D
RIGHT               = $95
ESCAPE              = $9B
CHECKER             = $FF       ; on the screen; from the keyboard it is DEL

; So do strings in these sources. A small Latin letter in one is the Cyrillic capital that sounds
; like it.
.repeat $60, code
    .charmap $20 + code, $A0 + code
.endrepeat
