; The command processor: it reads a line from the keyboard or from a batch, takes it apart and runs
; it. A program may overwrite all of this, if it ends with a warm start.

COMMAND_BYTES   equ     127
CCP_STACK_BYTES equ     64

; Both entries take the user and the drive in C. The first runs a line that was put in the buffer.
        jp      start_with_line
        jp      start_ccp
line_buffer:
        db      COMMAND_BYTES
line_length:
        db      0
line:   ds      COMMAND_BYTES + 1, 0
word_at:        dw      0               ; the word that was read last
line_at:        dw      0               ; what follows it
in_batch:       db      0
fcb:            ds      FCB_BYTES, 0
batch_fcb:
        db      1, "$$$     SUB"
        ds      FCB_BYTES - FCB_EXTENT, 0
        ds      CCP_STACK_BYTES, 0
ccp_stack:

start_ccp:
        xor     a
        ld      (line_length),a
start_with_line:
        ld      sp,ccp_stack
        ld      a,c
        ld      (USER_AND_DRIVE),a
        call    return_to_place
        ld      c,F_RESET_DISKS
        call    BDOS
        ld      (in_batch),a
        call    return_to_place
        ld      a,(line_length)
        or      a
        call    nz,run_line
prompt: ld      sp,ccp_stack
        call    return_to_place
        call    new_line
        ld      a,(current_drive)
        add     a,'A'
        call    print_char
        ld      a,'>'
        call    print_char
        call    read_batch_line
        call    z,read_typed_line
        call    run_line
        jr      prompt

; Goes back to the user and the drive of page zero. The drive is not selected, for it may be empty.
return_to_place:
        ld      a,(USER_AND_DRIVE)
        ld      e,a
        and     0Fh
        ld      (current_drive),a
        xor     e
        rept    4
        rrca
        endm
        ld      e,a
        ld      c,F_USER
        call    BDOS
use_default_dma:
        ld      de,DEFAULT_DMA
use_dma:
        ld      c,F_SET_DMA
        jp      BDOS

; Any disk may have been changed at the prompt. Drives that were protected stay so.
read_typed_line:
        call    read_answer
        ld      c,F_PROTECTED
        call    BDOS
        cpl
        ld      e,a
        ld      a,h
        cpl
        ld      d,a
        ld      c,F_RESET_DRIVES
        jp      BDOS

read_answer:
        ld      de,line_buffer
        ld      c,F_READ_LINE
        call    BDOS
; Ends the line with a 0, puts it in capitals and points line_at at it.
prepare_line:
        ld      hl,line_length
        ld      b,(hl)
        res     7,b
        inc     b
        inc     hl
        ld      (line_at),hl
        jr      count_capital
capitalise:
        ld      a,(hl)
        sub     'a'
        cp      'z' - 'a' + 1
        jr      nc,capital_ready
        res     5,(hl)
capital_ready:
        inc     hl
count_capital:
        djnz    capitalise
        ld      (hl),b
        ret

; A batch is the file A:$$$.SUB, with a line in each record and the last record first. Takes its next
; line, or gives Z.
read_batch_line:
        ld      a,(in_batch)
        or      a
        ret     z
        ld      a,(pending_key)
        cp      CTRL_C
        jr      z,end_batch
        ld      c,F_OPEN
        call    call_for_batch
        inc     a
        jr      z,end_batch
        ld      hl,batch_fcb + FCB_COUNT
        ld      a,(hl)
        dec     a
        ld      (batch_fcb + FCB_RECORD),a
        jp      m,end_batch
        ld      c,F_READ
        call    call_for_batch
        jr      nz,end_batch
        ld      hl,DEFAULT_DMA
        ld      de,line_length
        ld      bc,RECORD_BYTES
        ldir
        ld      hl,batch_fcb + FCB_MODULE
        ld      (hl),b                  ; marks the file as changed
        inc     hl
        dec     (hl)                    ; FCB_COUNT
        call    z,end_batch
        ld      c,F_CLOSE
        call    call_for_batch
        call    prepare_line
        ld      hl,line
echo_line:
        ld      a,(hl)
        inc     hl
        or      a
        call    nz,print_char
        jr      nz,echo_line
        inc     a
        ret

; Gives Z.
end_batch:
        ld      hl,in_batch
        ld      a,(hl)
        ld      (hl),0
        or      a
        ld      c,F_DELETE
        call    nz,call_for_batch
        xor     a
        ret

; These do function C, and give the flags of A.
call_for_batch:
        ld      de,batch_fcb
        jr      call_bdos
call_for_file:
        ld      de,fcb
call_bdos:
        call    BDOS
        or      a
        ret

; Keeps every register.
print_char:
        push    af
        push    bc
        push    de
        push    hl
        ld      e,a
        ld      c,F_PRINT
        call    BDOS
        pop     hl
        pop     de
        pop     bc
        pop     af
        ret

run_line:
        call    prepare_line
        call    skip_blanks
        ret     z
        cp      ';'
        ret     z
        call    read_plain_name
        ld      a,(fcb + FCB_NAME)
        cp      ' '
        jp      z,change_drive
        ld      a,(fcb + FCB_TYPE)
        cp      ' '
        jr      nz,refuse_word
        ld      hl,built_in_commands
        call    find_command
        jp      nz,run_program
        jp      (hl)

; Looks for the name in the FCB in the table at HL. Gives Z and its routine in HL.
COMMAND_NAME_BYTES equ  4
command macro   name, routine
        db      name
        dw      routine
        endm

find_command:
        ld      a,(fcb + FCB_NAME + COMMAND_NAME_BYTES)
        sub     ' '
        ret     nz
        ld      a,(fcb + FCB_DRIVE)
        or      a
        ret     nz
try_command:
        ld      de,fcb + FCB_NAME
        ld      bc,COMMAND_NAME_BYTES * 256
compare_letter:
        ld      a,(de)
        xor     (hl)
        or      c
        ld      c,a
        inc     de
        inc     hl
        djnz    compare_letter
        jp      z,word_at_hl
        inc     hl
        inc     hl
        ld      a,(hl)
        or      a
        jr      nz,try_command
        inc     a
        ret

; Repeats the word that was read last with a question mark, and gives the command up.
refuse_word:
        call    new_line
        ld      hl,(word_at)
repeat_char:
        ld      a,(hl)
        inc     hl
        cp      ' ' + 1
        call    nc,print_char
        jr      nc,repeat_char
        call    say
        db      '?', CR, LF, 0
give_up:
        call    end_batch
        jp      prompt

; Moves line_at and HL to the next character that is no blank. Gives it in A, and Z at the line's end.
skip_blanks:
        ld      hl,(line_at)
        dec     hl
skip_blank:
        inc     hl
        ld      a,(hl)
        or      a
        jr      z,blanks_skipped
        cp      ' ' + 1
        jr      c,skip_blank
blanks_skipped:
        ld      (line_at),hl
        or      a
        ret

require_line_end:
        call    skip_blanks
        ret     z
        ld      (word_at),hl
        jr      refuse_word

; Reads a name without ? or * into the FCB.
read_plain_name:
        call    read_name
        call    count_wildcards
        ret     z
        jr      refuse_word

; Gives in A, with its flags, how many ? the name in the FCB has.
count_wildcards:
        ld      hl,fcb + FCB_NAME
        ld      bc,FILE_NAME_BYTES * 256
count_wildcard:
        ld      a,(hl)
        inc     hl
        cp      '?'
        jr      nz,wildcard_counted
        inc     c
wildcard_counted:
        djnz    count_wildcard
        ld      a,c
        or      a
        ret

; Reads D:NAME.TYP, of which any part may be missing, into the first 16 bytes of the FCB, or of DE.
read_name:
        ld      de,fcb
        xor     a
        ld      (fcb + FCB_RECORD),a
read_name_to_de:
        call    skip_blanks
        ld      (word_at),hl
        ld      c,0
        sub     'A'
        cp      DRIVE_COUNT
        jr      nc,drive_read
        ld      b,a
        inc     hl
        ld      a,(hl)
        dec     hl
        cp      ':'
        jr      nz,drive_read
        ld      c,b
        inc     c
        inc     hl
        inc     hl
drive_read:
        ld      a,c
        ld      (de),a
        inc     de
        ld      b,FCB_TYPE - FCB_NAME
        call    read_field
        ld      a,(hl)
        cp      '.'
        jr      nz,read_type
        inc     hl
read_type:
        ld      b,FCB_EXTENT - FCB_TYPE
        call    read_field
        ld      (line_at),hl
        ex      de,hl
        ld      b,FCB_BLOCKS - FCB_EXTENT
        jp      clear_bytes

; Fills B bytes at DE from the text at HL, and passes over what does not fit.
read_field:
        call    is_delimiter
        ld      a,' '
        jr      z,store_char
        ld      a,(hl)
        inc     hl
        cp      '*'
        jr      nz,store_char
        dec     hl
        ld      a,'?'
store_char:
        ld      (de),a
        inc     de
        djnz    read_field
skip_excess:
        call    is_delimiter
        ret     z
        inc     hl
        jr      skip_excess

; Gives Z if the character at HL ends a name. Keeps BC, DE and HL.
is_delimiter:
        ld      a,(hl)
        cp      ' '
        jr      nc,look_up_delimiter
        xor     a
        ret
look_up_delimiter:
        push    bc
        push    hl
        ld      hl,delimiters
        ld      bc,delimiters_end - delimiters
        cpir
        pop     hl
        pop     bc
        ret
delimiters:
        db      " =.:;<>"
delimiters_end:

; Reads a decimal number up to 255 into A.
read_number:
        call    skip_blanks
        ld      (word_at),hl
        ld      c,0
read_digit:
        ld      a,(hl)
        sub     '0'
        cp      10
        jp      nc,refuse_word
        ld      b,10
times_ten:
        add     a,c
        jp      c,refuse_word
        djnz    times_ten
        ld      c,a
        inc     hl
        ld      a,(hl)
        cp      ' ' + 1
        jr      nc,read_digit
        ld      (line_at),hl
        ld      a,c
        ret
