; BASIC for the 8080, in Zilog's notation. It also runs on a Z80: nothing here reads the parity flag.
;
; Memory, from low to high: the program, variables, arrays, free memory, the stack, strings.
;
; THE VALUE is what an expression gives, and lives in BCDE. In memory it is E, D, C, B.
;   A number is 0.1mmm... times 2 to the power of B - 128, and B = 0 is zero. CDE holds the 24 bits,
;   with the sign in place of the first.
;   A string has its length in E and its address in BC. D belongs to the collector.
; TEXT points to the next character or token of the program, and never to a space.
; A routine may change any register unless its comment says otherwise.
;
; A machine's own file gives these constants:
;   WORK            five pages for the buffers and cells below
;   POINTERS        8 bytes, for the bounds of the program and its data
;   USR_JUMP        3 bytes, for the jump that USR calls
;   PROGRAM         above all of those
;   MEMORY_END, STACK_FLOOR, FIRST_STRING_SPACE, FIRST_INK
;   LAST_ZONE       from this column on, a comma starts a new line
;   BREAK_KEY, BACK_KEY, FORWARD_KEY
; and these routines, which keep BC, DE and HL:
;   put_character   prints A
;   take_back       rubs the last character out
;   await_key       gives it in A
;   key_now         A = the key that is down, or 0
;   break_pressed   sets the zero flag if so
; and also cursor_place (H = row, L = column), print_column (L = the one that TAB goes by), what
; drawing.asm needs, and the statements and functions that keywords.asm lists but no file here has.

HANDLERS        equ     WORK            ; for each token, the address of its routine
TYPED           equ     WORK + 100h     ; the line at the keyboard
TOKENS          equ     WORK + 200h     ; the same, with tokens for keywords
SPARE_TEXT      equ     WORK + 300h     ; a number on its way to or from text
LONGEST_LINE    equ     250

FIRST_LINE      equ     POINTERS
VARIABLES       equ     POINTERS + 2
ARRAYS          equ     POINTERS + 4
FREE            equ     POINTERS + 6

next_cell       defl    WORK + 400h
cell    macro   name, size
name    equ     next_cell
next_cell       defl    next_cell + size
        endm

        cell    TEXT, 2
        cell    THIS_LINE, 2            ; the line that runs, or 0 for a typed one
        cell    STATEMENT, 2            ; the byte before the statement that runs
        cell    RESUME_LINE, 2          ; the same two for CONT; 0 if it cannot
        cell    RESUME_AT, 2
        cell    POLL_COUNT, 1
        cell    STACK_LIMIT, 2          ; negated
        cell    IS_STRING, 1            ; the type of the value: 0 or STRING_BIT

        cell    DATA_LINE, 2
        cell    DATA_AT, 2              ; the comma or the end after the last item that was read
        cell    REPLY_AT, 2             ; the same for INPUT
        cell    TYPED_LENGTH, 1
        cell    STALE_KEY, 1            ; Return, until INKEY$ has seen it go up
        cell    DIMENSIONS, 1

        cell    HEAP_FLOOR, 2           ; strings lie above this, and the stack below
        cell    HEAP, 2                 ; the newest string
        cell    HELD_END, 2
HELD_BYTES      equ     16 * 4
        cell    HELD, HELD_BYTES        ; strings that an expression has yet to use
        cell    SWEEP, 1                ; the collector's mark: 1 and 2 in turn
        cell    HIGHEST, 2
        cell    HIGHEST_END, 2
        cell    MOVED_FROM, 2

        cell    SIGN, 1                 ; in bit 7, of the result that is being worked out
        cell    EXPONENT, 1
        cell    ROUNDED_UP, 1           ; set by a result that was, and cleared by whoever asks
        cell    LARGER, 4
        cell    LARGER_TOP, 1
        cell    PRODUCT, 6
        cell    QUOTIENT, 1
        cell    OPERAND, 4              ; the right side of an operator
        cell    ARGUMENT, 4             ; these three are the functions'
        cell    POWER_BASE, 4
        cell    PERIODS, 4
        cell    TENS, 1
        cell    AFTER_POINT, 1
        cell    SEED, 4
        cell    PORT_CODE, 3

        cell    INK, 1
        cell    PEN_X, 2                ; the last point
        cell    PEN_Y, 2
        cell    FROM_X, 2               ; a line's other end
        cell    FROM_Y, 2

STRING_BIT      equ     80h             ; in the second letter of a name
FUNCTION_BIT    equ     80h             ; in the first
SIGN_BIT        equ     80h
EXPONENT_BIAS   equ     128
WHOLE_EXPONENT  equ     EXPONENT_BIAS + 24      ; CDE is then a whole number
QUOTE           equ     22h
DELETE_KEY      equ     7Fh

push_value macro
        push    bc
        push    de
        endm

pop_value macro
        pop     de
        pop     bc
        endm

; Takes this character or token if it is next, and then sets the zero flag. Changes A and HL.
accept  macro   wanted
        ld      a, wanted
        call    take_if_next
        endm

; The same, but anything else is an error.
expect  macro   wanted
        ld      a, wanted
        call    take_or_fail
        endm

; Applies add_number, multiply or the like to the value and the number at an address.
with    macro   routine, address
        ld      hl, address
        call    routine
        endm
