; BASIC's RAM. Programs and disk systems rely on the cells that have a name in brackets.
;
; Memory, going up: the program, simple variables, arrays, free space, strings, HIMEM.

WARM_JUMP           = $00       ; [GOWARM] two jumps, by which programs also learn where BASIC lies
USR_JUMP            = $0A       ; [USR] 3 bytes
TYPE                = $0D       ; of the variable last named: REAL, STRING or INTEGER
DESTINATION_TYPE    = $0E
SUBSCRIPTS          = $0F       ; how many the array in hand has
DECLARING           = $10       ; bit 7: within DIM
KIND                = $11       ; [VALTYP] of the value: 0 for a number, BORROWED or FRESH
WORK                = $12       ; 4 bytes, for routines that evaluate nothing meanwhile
ARGUMENT            = $16       ; 2 bytes that outlive the evaluation of a statement's next argument
SHAPE               = $1A       ; 2 bytes: the shape being drawn
PATTERN             = $1C       ; the colour's dots in the byte under the pen
PATTERN_FLIP        = $1D       ; how they differ in the next byte
PEN_MASK            = $30       ; [HMASK] the pen's dot, and bit 7
WORD                = $50       ; [LINNUM] 2 bytes: a line number, an address or a count
HELD_END            = $52       ; bytes in use of...
HELD                = $53       ; ...4 strings that wait for the rest of their expression
POINTER             = $60       ; 2 bytes
PRODUCT             = $62       ; 4 bytes
GUARD               = $66       ; the 8 bits below a product or a mantissa
PROGRAM             = $67       ; [TXTTAB] 2 bytes each, from here to DATA_AT
VARIABLES           = $69       ; [VARTAB]
ARRAYS              = $6B       ; [ARYTAB]
ARRAYS_END          = $6D       ; [STREND]
STRINGS             = $6F       ; [FRETOP]
MEMORY_END          = $73       ; [MEMSIZ]
LINE                = $75       ; [CURLIN] the high byte is TYPED for a typed command
STOPPED_LINE        = $77       ; [OLDLIN]
STATEMENT           = $79       ; [OLDTEXT] the byte before it; the high byte is 0 if CONT must fail
DATA_LINE           = $7B       ; [DATLIN]
DATA_AT             = $7D       ; [DATPTR]
OTHER_TEXT          = $7F       ; 2 bytes: changes places with TEXT while data is being read
SOUGHT              = $81       ; [VARNAM] 2 bytes
PLACE               = $83       ; [VARPNT] 2 bytes: where that variable's value is
DESTINATION         = $85       ; [FORPNT] 2 bytes: where a statement will store
FROM                = $87       ; 2 bytes each: a block to be copied
TO                  = $89
COUNT               = $8B
KEPT_A              = $8D       ; 5 bytes each: numbers within a function
KEPT_B              = $92
INDEX               = $97       ; 2 bytes each: the operands of multiply_index
FACTOR              = $99
FOUND               = $9B       ; [LOWTR] 2 bytes: a line or an array

; The value of an expression. A number is MANTISSA / 2^32 * 2^(EXPONENT - BIAS), and 0 if EXPONENT
; is 0. In memory it takes 5 bytes, with the sign in place of the mantissa's top bit.
EXPONENT            = $9D       ; [FAC]
MANTISSA            = $9E       ; 4 bytes, the highest first
SIGN                = $A2       ; bit 7
LENGTH              = EXPONENT  ; a string is its length and the address of its characters
CHARACTERS          = MANTISSA
OPERAND             = $A5       ; [ARG] 6 bytes: the number on the left of an operator
OPERAND_SIGN        = $AA
KEPT_C              = $D0       ; 5 bytes

PROGRAM_END         = $AF       ; [PRGEND] 2 bytes
next_char           = $B1       ; [CHRGET] code in RAM: see `reader`
this_char           = $B7       ; [CHRGOT]
TEXT                = $B8       ; [TXTPTR] 2 bytes: how far the program has been read
SEED                = $C9       ; 4 bytes
RUN_ONLY            = $D6       ; [LOCK] bit 7: every command is RUN
TRAPPING            = $D8       ; [ERRFLG] bit 7: ONERR is in force
ERROR_LINE          = $DA       ; [ERRLIN] 2 bytes
ERROR_STATEMENT     = $DC       ; [ERRPOS] 2 bytes
ERROR_CODE          = $DE       ; [ERRNUM]
ERROR_STACK         = $DF       ; [ERRSTK]
PEN_X               = $E0       ; [HGRX] 2 bytes
PEN_Y               = $E2       ; [HGRY]
PEN_COLOUR          = $E4       ; [HGRCOLOR] its dots in a byte at an even address
PEN_BYTE            = $E5       ; [HGRHORIZ] PEN_X / 7
PEN_PAGE            = $E6       ; [HGRPAGE] $20 or $40
SHAPE_SCALE         = $E7       ; [HGRSCALE]
SHAPE_TABLE         = $E8       ; [HGRSHAPE] 2 bytes
COLLISIONS          = $EA       ; [HGRCOLLISIONS]
PRINT_DELAY         = $F1       ; [SPEEDZ] 256 - SPEED
TRACING             = $F2       ; [TRCFLG] bit 7
FLASH_BIT           = $F3       ; [ORMASK]
TRAP_LINE           = $F4       ; 2 bytes: where ONERR goes
STATEMENT_STACK     = $F8       ; [REMSTK] S between statements
SHAPE_ROTATION      = $F9       ; [HGRROTATION]

DIGITS              = STACK     ; the far end of the stack's page holds a number as text
STACK_LIMIT         = $48
STACK_START         = $F8
AMPERSAND_JUMP      = $03F5
PROGRAM_PAGE        = $0800
RAM_END             = $C000

REAL                = 5         ; a type is the size of its values
STRING              = 3
INTEGER             = 2
VARIABLE_BYTES      = 7         ; a name and room for any value
BORROWED            = $FF       ; the characters belong to a variable or a line
FRESH               = $FE       ; they were made for this value alone
TYPED               = $FF
BIAS                = $80
WHOLE               = BIAS + 32 ; the exponent at which the mantissa is an integer
GREATER             = 1         ; the outcomes of a comparison, in the order of their tokens
EQUAL               = 2
LESS                = 4
QUOTE               = $22
CONTROL_C           = $03
