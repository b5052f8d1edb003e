; The keywords, in the order of their tokens, which are those of the Lviv's BASIC 2.0.
; An entry is the length of the word, the word, and the address of its routine.

FIRST_TOKEN     equ     80h
next_token      defl    FIRST_TOKEN

keyword macro   name, spelling, routine
        local   spelt
name    equ     next_token
next_token      defl    next_token + 1
        db      spelt - $ - 1, spelling
spelt:  dw      routine
        endm

; No line has a zero within it, so these never match.
unused  macro   count
next_token      defl    next_token + count
        rept    count
        db      1, 0
        dw      syntax_error
        endm
        endm

keywords:
        keyword T_END, "END", do_end
        keyword T_FOR, "FOR", do_for
        keyword T_NEXT, "NEXT", do_next
        keyword T_DATA, "DATA", do_data
        keyword T_INPUT, "INPUT", do_input
        keyword T_DIM, "DIM", do_dim
        keyword T_READ, "READ", do_read
        keyword T_LET, "LET", do_let
        keyword T_GOTO, "GOTO", do_goto
        keyword T_RUN, "RUN", do_run
        keyword T_IF, "IF", do_if
        keyword T_RESTORE, "RESTORE", do_restore
        keyword T_GOSUB, "GOSUB", do_gosub
        keyword T_RETURN, "RETURN", do_return
        keyword T_REM, "REM", do_rem
        keyword T_STOP, "STOP", do_stop
        keyword T_CLS, "CLS", do_cls
        keyword T_ON, "ON", do_on
        keyword T_PLOT, "PLOT", do_plot
        keyword T_DRAW, "DRAW", do_draw
        keyword T_POKE, "POKE", do_poke
        keyword T_PRINT, "PRINT", do_print
        keyword T_DEF, "DEF", do_def
        keyword T_CONT, "CONT", do_cont
        keyword T_LIST, "LIST", do_list
        keyword T_CLEAR, "CLEAR", do_clear
        keyword T_CLOAD, "CLOAD", do_cload
        keyword T_CSAVE, "CSAVE", do_csave
        keyword T_NEW, "NEW", do_new
        keyword T_LOAD, "LOAD", do_load
        keyword T_MERGE, "MERGE", do_merge
        keyword T_SAVE, "SAVE", do_save
        keyword T_OUT, "OUT", do_out
        keyword T_WAIT, "WAIT", do_wait
        keyword T_SLOAD, "SLOAD", bad_argument
        keyword T_BSAVE, "BSAVE", do_bsave
        keyword T_BLOAD, "BLOAD", do_bload
        keyword T_BAUD, "BAUD", byte_expression
        keyword T_LOCATE, "LOCATE", do_locate
        keyword T_COLOR, "COLOR", do_color
        keyword T_LINE, "LINE", do_line
        keyword T_PSET, "PSET", do_pset
        keyword T_PRESET, "PRESET", do_preset
        keyword T_CIRCLE, "CIRCLE", do_circle
        keyword T_PAINT, "PAINT", do_paint
        keyword T_GET, "GET", bad_argument
        keyword T_PUT, "PUT", bad_argument
        keyword T_BEEP, "BEEP", do_beep
        keyword T_SOUND, "SOUND", do_sound
        keyword T_DELETE, "DELETE", do_delete
        keyword T_RENUM, "RENUM", bad_argument
        keyword T_EDIT, "EDIT", do_edit
        keyword T_VPOKE, "VPOKE", do_vpoke
        keyword T_MONITOR, "MONITOR", do_monitor
        unused  6

; Words within statements, and operators.
        keyword T_TAB, "TAB(", syntax_error
        keyword T_TO, "TO", syntax_error
        keyword T_SPC, "SPC(", syntax_error
        keyword T_FN, "FN", fn_defined
        keyword T_THEN, "THEN", syntax_error
        keyword T_NOT, "NOT", fn_not
        keyword T_STEP, "STEP", syntax_error
        keyword T_PLUS, "+", operand
        keyword T_MINUS, "-", fn_minus
        keyword T_TIMES, "*", syntax_error
        keyword T_DIVIDE, "/", syntax_error
        keyword T_POWER, "^", syntax_error
        keyword T_AND, "AND", syntax_error
        keyword T_OR, "OR", syntax_error
        keyword T_GREATER, ">", syntax_error
        keyword T_EQUAL, "=", syntax_error
        keyword T_LESS, "<", syntax_error
        unused  3

; Functions.
        keyword T_SGN, "SGN", fn_sgn
        keyword T_INT, "INT", fn_int
        keyword T_ABS, "ABS", fn_abs
        keyword T_USR, "USR", fn_usr
        keyword T_FRE, "FRE", fn_fre
        keyword T_INP, "INP", fn_inp
        keyword T_POS, "POS", fn_pos
        keyword T_SQR, "SQR", fn_sqr
        keyword T_RND, "RND", fn_rnd
        keyword T_LOG, "LOG", fn_log
        keyword T_EXP, "EXP", fn_exp
        keyword T_COS, "COS", fn_cos
        keyword T_SIN, "SIN", fn_sin
        keyword T_TAN, "TAN", fn_tan
        keyword T_ATN, "ATN", fn_atn
        keyword T_PEEK, "PEEK", fn_peek
        keyword T_LEN, "LEN", fn_len
        keyword T_STR, "STR$", fn_str
        keyword T_VAL, "VAL", fn_val
        keyword T_ASC, "ASC", fn_asc
        keyword T_CHR, "CHR$", fn_chr
        keyword T_LEFT, "LEFT$", fn_left
        keyword T_RIGHT, "RIGHT$", fn_right
        keyword T_MID, "MID$", fn_mid
        keyword T_INKEY, "INKEY$", fn_inkey
        keyword T_HEX, "HEX$", fn_hex
        keyword T_POINT, "POINT", fn_point
        keyword T_VARPTR, "VARPTR", fn_varptr
        keyword T_CSRLIN, "CSRLIN", fn_csrlin
        keyword T_VPEEK, "VPEEK", fn_vpeek
TOKENS_END      equ     next_token

; Fills HANDLERS.
index_keywords:
        ld      hl, keywords
        ld      de, HANDLERS
index_keyword:
        ld      c, (hl)
        ld      b, 0
        add     hl, bc
        inc     hl
        ld      c, 2
        call    copy_bytes
        ld      a, e
        cp      2 * (TOKENS_END - FIRST_TOKEN)
        jp      nz, index_keyword
        ret

; Takes the token in A, and goes to its routine with the next character in A.
obey_token:
        add     a, a
        ld      l, a
        ld      h, high HANDLERS
        ld      e, (hl)
        inc     l
        ld      d, (hl)
        push    de
        jp      advance

; HL = the entry of the token in A. Changes A and DE.
find_keyword:
        ld      hl, keywords
        ld      d, 0
pass_keyword:
        dec     a
        ret     p
        ld      e, (hl)
        add     hl, de
        inc     hl
        inc     hl
        inc     hl
        jp      pass_keyword
