; The addresses in BASIC that disk systems and programs know.

entry BASIC_ROM, $D000

; Moves the bytes from MOVE_START up to MOVE_END, the last first, so that they end at MOVE_TO_END.
; cc65's start-up code calls this.
entry BLTU2, $D39A
    jmp move_block_up

; The prompt, on a new line or where the cursor is.
entry RESTART, $D43C
    jsr put_return
entry PROMPT_NOW, $D43F
    jmp take_command

; Links the lines of a program that has just been loaded, and prompts.
entry LINKSET, $D4F2
    jmp program_changed

; Erases the program, as NEW does.
entry SCRTCH, $D64B
    jmp erase_program

; Clears the variables, and points TEXT before the first line. DOS stores the 0 that this returns in
; A in PROMPT and TRAPPING.
entry SETPTRS, $D665
    jmp rewind_program

; Clears the variables, as CLEAR does.
entry CLEARC, $D66C
    jmp clear_variables

; CALL 54915 forgets all loops and subroutines.
entry STKINI, $D683
    jmp forget_calls

; Runs on from the colon or the end of a line that is under TEXT.
entry NEWSTT, $D7D2
    jmp next_statement

; BASIC.SYSTEM keeps TRACE on, and knows its sign by the return address of this call.
entry TRACE_SIGN, $D810
    jsr put_code
    jmp trace_line

; Runs on from the statement that starts under TEXT.
entry EXECUTE, $D820
    jmp run_statement

; Hands error X to the program's ONERR, or else stops with BREAK.
entry HANDLERR, $D865
    jmp trap_or_break

; Prints the text at A (low) and Y, up to a zero.
entry STROUT, $DB3A
    jmp put_text

entry FRMNUM, $DD67
    jmp evaluate_number
entry FRMEVL, $DD7B
    jmp evaluate

entry CHKCOM, $DEBE
    jmp expect_comma

; Reads a variable, and returns where its value is in A (low) and Y.
entry PTRGET, $DFE3
    jsr locate_variable
    lda PLACE
    ldy PLACE+1
    rts

; DOS looks for a JMP here before it agrees to start.
entry BASIC_COLD, $E000
    jmp start_basic
entry BASIC_WARM, $E003
    jmp RESTART

; Gives a USR routine its argument as an integer, in $A0 (high) and $A1.
entry AYINT, $E10C
    jsr to_word
    sta MANTISSA+3
    lda WORD+1
    sta MANTISSA+2
    rts

; Makes the signed integer in A (high) and Y the value, as a USR routine may.
entry GIVAYF, $E2F2
    jmp from_integer

entry GETBYT, $E6F8
    jmp evaluate_byte

entry GETADR, $E752
    jmp to_word

; Prints A (high) and X in decimal.
entry LINPRT, $ED24
    jmp put_word

entry SET_NORMAL, $F273
    jmp do_normal

; CALL -3288 ends an error's handler that will not RESUME.
entry DROP_ERROR, $F328
    jmp restore_error_stack

entry HGR2, $F3D8
    jmp do_hgr2
entry HGR, $F3E2
    jmp do_hgr
; Shows and clears the page whose high byte is A.
entry SETHPG, $F3EA
    jmp show_hires

; Fills the page with black, with the colour in A, or with the colour last drawn in.
entry HCLR, $F3F2
    lda #0
entry HFILL, $F3F4
    sta PATTERN
entry BKGND, $F3F6
    jmp fill_page

; These two take the column in X (low) and Y, and the row in A.
entry HPOSN, $F411
    jmp place_pen
entry HPLOT, $F457
    jmp plot_at

; Draws to the column in A (low) and X, and the row in Y.
entry HGLIN, $F53A
    jmp line_to

; These two draw the shape at X (low) and Y, turned by A.
entry DRAW, $F601
    jmp draw_shape
entry XDRAW, $F65D
    jmp flip_shape

; Chooses colour X.
entry HCOLOR, $F6EC
    jmp choose_colour
