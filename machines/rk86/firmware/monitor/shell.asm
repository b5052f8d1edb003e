; Start-up, the prompt and the command line.

USUAL_READ_DELAY  equ   2Ah
USUAL_WRITE_DELAY equ   1Dh
EXTENSION_ROM     equ   0F000h          ; with none fitted, the Monitor shows here too

; Programs tell the machine by the address in the jump at F800, and the size of its memory by the
; operand of `ld sp`, at F83C.
        pin     0F836h
cold_start:
        ld      a,KEY_MODE
        ld      (KEY_CONTROL),a
        ld      sp,STACK_TOP
        ld      hl,CELLS
        ld      de,LAST_CELL
        ld      c,0
        call    fill
        ld      hl,USER_TOP
        ld      (MEMORY_TOP),hl
        ld      hl,USUAL_WRITE_DELAY * 256 + USUAL_READ_DELAY
        ld      (READ_DELAY),hl
        ld      hl,STACK_TOP
        ld      (SAVED_SP),hl
        call    start_video
        ld      hl,banner
        call    print_string
        jp      warm_start

; Gives a command up.
refuse: ld      c,'?'
        call    print_char

; Reads one command and runs it with its arguments in HL, DE and BC. It returns here.
        pin     0F86Ch
warm_start:
        ld      sp,STACK_TOP
        ld      hl,warm_start
        push    hl
        ld      hl,prompt
        call    print_string
        call    read_line
        ret     z
        ld      b,a
        ld      hl,commands - 2
find_command:
        inc     hl
        inc     hl
        ld      a,(hl)
        inc     hl
        or      a
        jp      z,refuse
        cp      b
        jp      nz,find_command
        ld      a,(hl)
        inc     hl
        ld      h,(hl)
        ld      l,a
        push    hl                      ; read_arguments returns into the command
        inc     de
        jp      read_arguments

prompt: db      CR, LF, "-->", 0

; Programs that came from the Mikrosha end at its warm start.
        pin     0F89Dh
        jp      warm_start

command macro   letter, routine
        db      letter
        dw      routine
        endm

commands:
        command 'D', dump_bytes
        command 'L', dump_text
        command 'F', fill
        command 'M', modify
        command 'T', copy
        command 'C', compare
        command 'S', search
        command 'G', go
        command 'X', edit_registers
        command 'R', read_rom_disk
        command 'O', save
        command 'I', load
        command 'U', EXTENSION_ROM
        db      0

; Reads a line into LINE, with Left or Delete to rub out. A full stop goes back to the prompt.
; Gives DE = LINE and A = its first character, with Z if the line is empty. Changes BC and HL.
read_line:
        ld      de,LINE
next_key:
        call    read_key
        ld      (de),a
        cp      CR
        jp      z,line_done
        cp      LEFT
        jp      z,rub_out
        cp      DELETE
        jp      z,rub_out
        cp      ' '
        jp      c,next_key              ; other control keys would only move the cursor away
        ld      c,a
        call    print_char
        cp      '.'
        jp      z,warm_start
        inc     de
        ld      a,e
        cp      low (LINE + LINE_LENGTH)
        jp      nz,next_key
        jp      refuse
rub_out:
        ld      a,e
        cp      low LINE
        jp      z,next_key
        dec     de
        ld      hl,rubber
        call    print_string
        jp      next_key
line_done:
        ld      de,LINE
        ld      a,(de)
        cp      CR
        ret

rubber: db      LEFT, ' ', LEFT, 0
banner: db      CLEAR, "radio-86rk", 0
