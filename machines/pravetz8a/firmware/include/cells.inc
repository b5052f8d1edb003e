; The RAM that the firmware uses. Programs rely on these addresses; the names in brackets are
; those of the programming books.

BOOT_CARD           = $00       ; 2 bytes: the card being tried at a cold start

WINDOW_LEFT         = $20       ; [WNDLFT]
WINDOW_WIDTH        = $21       ; [WNDWDTH]
WINDOW_TOP          = $22       ; [WNDTOP]
WINDOW_BOTTOM       = $23       ; [WNDBTM] the first row below the window
COLUMN              = $24       ; [CH] counted from the window's left edge
ROW                 = $25       ; [CV] counted from the top of the screen
PLOT_BASE           = $26       ; [GBASL] 2 bytes: the row being drawn on
ROW_BASE            = $28       ; [BASL] 2 bytes: where the window starts in the cursor's row
SCROLL_BASE         = $2A       ; [BAS2L] 2 bytes: the row being scrolled into
LINE_END_X          = $2C       ; [H2] where HLINE stops
LINE_END_Y          = $2D       ; [V2] where VLINE stops
SCRATCH             = $2C       ; 2 bytes, for the monitor, which draws no lines
PLOT_MASK           = $2E       ; [MASK] the half of a byte being drawn on
FORMAT              = $2E       ; how an instruction's operand is written
OPERAND_BYTES       = $2F       ; [LENGTH] 0 to 2
COLOUR              = $30       ; [COLOR] in both halves of the byte
PENDING             = $31       ; [MODE] the monitor's sign that waits for a number, or 0
TEXT_MASK           = $32       ; [INVFLG] NORMAL, INVERSE or $7F for flashing
PROMPT              = $33
LINE_INDEX          = $34       ; [YSAV] how far the monitor has read its line
KEPT_Y              = $35       ; [YSAV1]
OUTPUT_HOOK         = $36       ; [CSW] 2 bytes: where COUT goes
INPUT_HOOK          = $38       ; [KSW] 2 bytes: where RDKEY goes
PC                  = $3A       ; 2 bytes: the next instruction to list or to run
FIRST               = $3C       ; [A1] 2 bytes: the start of a range, moving up through it
LAST                = $3E       ; [A2] 2 bytes: its end; also the number just read
NEXT_STORE          = $40       ; [A3] 2 bytes: where the monitor stores the next byte
TARGET              = $42       ; [A4] 2 bytes: where a range is moved to
SAVED_A             = $45       ; [ACC] the registers of a program that has stopped
SAVED_X             = $46
SAVED_Y             = $47
SAVED_P             = $48
SAVED_S             = $49
RANDOM              = $4E       ; [RND] 2 bytes: counts while a key is awaited

NORMAL              = $FF
INVERSE             = $3F
DRIVER_INVERSE      = $7F       ; the 80-column driver looks only at bit 7

INPUT               = $0200     ; the line being typed

XFER_VECTOR         = $03ED
BRK_VECTOR          = $03F0
RESET_VECTOR        = $03F2
RESET_SEAL          = $03F4     ; the vector counts if this is its high byte XOR SEAL_KEY
USER_JUMP           = $03F8     ; the monitor's Ctrl-Y
NMI_JUMP            = $03FB
IRQ_VECTOR          = $03FE
SEAL_KEY            = $A5

; Each 128 bytes of the text page end in 8 that are not shown, one for each slot.
; These belong to slot 3, and so to the 80-column driver.
TOLD_COLUMN         = $047B     ; what the driver last put into DRIVER_COLUMN
DRIVER_STATE        = $04FB
DRIVER_COLUMN       = $057B     ; [OURCH] programs may read and write it
DRIVER_ROW          = $05FB     ; [OURCV]
PASCAL_CHARACTER    = $067B     ; the argument and result of the older Pascal entries
GOTO_COLUMN         = $06FB
GOTO_STEP           = $077B     ; how many coordinates Pascal still owes
PASCAL_MASK         = $07FB     ; TEXT_MASK between Pascal's calls
C800_OWNER          = $07F8     ; the page of the card that is in use

DRIVER_ON           = $00       ; the values of DRIVER_STATE
DRIVER_OFF          = $FF
