; Setting the display up.

; Gives the cursor's column in L and its row in H, margins included.
get_cursor:
        ld      hl,(CURSOR_PLACE)
        ret

; Gives the character at the cursor in A, and keeps the flags.
get_screen_char:
        push    hl
        ld      hl,(CURSOR_ADDRESS)
        ld      a,(hl)
        pop     hl
        ret

; Brings the picture back after a tape byte, with no time to wait for a frame: the display is held
; at its top left corner, where the DMA starts too. Printing a character lets it go.
resume_video:
        ld      a,CRT_START
        ld      (CRT_COMMAND),a
        ld      a,CRT_PRESET
        ld      (CRT_COMMAND),a
        jp      start_dma

; Starts the standard screen.
        pin     0FACEh
start_video:
        push    hl
        ld      hl,CRT_COMMAND
        ld      (hl),CRT_RESET
        dec     hl
        ld      (hl),ROW_BYTES - 1
        ld      (hl),SCREEN_ROWS - 1    ; and one row of vertical retrace
        ld      (hl),99h                ; rows of 10 lines, the cursor on the last
        ld      (hl),93h                ; a blinking underline, 8 cells of horizontal retrace
        inc     hl
        ld      (hl),CRT_START
; A program with a format of its own comes in here, with HL as above and a word on the stack.
        pin     0FAE0h
        ld      a,(hl)                  ; forget a frame that ended earlier
await_frame:
        ld      a,(hl)
        and     CRT_FRAME_END
        jp      z,await_frame           ; the DMA must start between two frames
        pop     hl
; Points the DMA at the screen. Keeps A and the flags.
start_dma:
        push    hl
        point_dma SCREEN, SCREEN_BYTES
        pop     hl
        ret
