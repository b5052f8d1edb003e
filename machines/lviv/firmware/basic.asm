; What BASIC needs of the Lviv. The interpreter runs from the ROM, but its pointers, its program and
; the addresses that programs jump to are where BASIC 2.0 has them in RAM.

PROMPT_JUMP     equ     02FDh
RANGE_JUMP      equ     065Ch           ; reports a bad argument
BASIC_TYPE      equ     0D3h
CLOSING_ZEROS   equ     7               ; after a program on tape
PRINT_TO_BOTH   equ     0F80Fh
JP_OPCODE       equ     0C3h

cold_basic:
        ld      a, JP_OPCODE
        ld      (PROMPT_JUMP), a
        ld      (RANGE_JUMP), a
        ld      hl, warm_basic
        ld      (PROMPT_JUMP + 1), hl
        ld      hl, bad_argument
        ld      (RANGE_JUMP + 1), hl
        ld      hl, 0
        ld      (PROGRAM - 1), hl
        ld      (PROGRAM), hl
        jp      start_basic

; A program may come back here with the ports in any state, or with BASIC's RAM overwritten.
warm_basic:
        ld      sp, STACK
        call    reset_console
        ld      de, warm_basic
        ld      hl, (PROMPT_JUMP + 1)
        call    compare_words
        jp      nz, cold_basic
        ld      de, bad_argument
        ld      hl, (RANGE_JUMP + 1)
        call    compare_words
        jp      nz, cold_basic
        call    index_keywords
        call    forget_variables
        jp      prompt

first_usr       equ     bad_argument

do_monitor:
        call    say
        db      CR, "H FOR HELP, B FOR BASIC", CR, 0
        jp      monitor

; The console.

; As in BASIC 2.0, TAB and the comma go by a count of the characters since the last CR, which neither
; LOCATE nor the screen's right edge changes.
        cell    PRINTED, 1

take_back:
        ld      a, (PRINTED)
        dec     a
        ld      (PRINTED), a
        ld      a, RUB_OUT
put_character:
        push    bc
        ld      c, a
        call    count_character
        call    PRINT_TO_BOTH
        pop     bc
        ret

; Counts C, and starts a new line first if the count is full. Changes A.
count_character:
        sub     CR
        jp      z, set_count
        ld      a, c
        cp      " "
        ret     c
        cp      RUB_OUT
        ret     z
        ld      a, (PRINTED)
        inc     a
        jp      nz, set_count
        call    new_line
        ld      a, 1
set_count:
        ld      (PRINTED), a
        ret

print_column:
        ld      hl, (PRINTED)
        ret

await_key:
        xor     a
        ld      (CURSOR_HIDDEN), a
        jp      READ_KEY

key_now:
        call    any_key
        ret     z
        push    hl
        push    de
        push    bc
        call    scan
        call    read_shifts
        ld      a, b
        cp      NO_KEY
        jp      z, same_key
        ld      (HELD_KEY), a
same_key:
        ld      a, (HELD_KEY)
        call    is_down
        ld      b, 0
        call    c, translate
        ld      a, b
        pop     bc
        pop     de
        pop     hl
        ret

; F0 is the second key on the second line of the small matrix.
break_pressed:
        ld      a, 0FDh
        output  SMALL_MATRIX
        in      a, (SMALL_MATRIX)
        and     20h
        ret

cursor_place:
        ld      hl, (COLUMN)
        ret

do_cls  equ     CLEAR_SCREEN
; Not `beep` itself: pasmo would take that for 0 in the table of keywords, which comes first.
do_beep equ     BEEP_ENTRY

; LOCATE [column][, row[, 0 to hide the cursor]]. What is left out is as the last LOCATE had it.
do_locate:
        ld      hl, (NEW_COLUMN)
        call    read_place
        ld      (NEW_COLUMN), hl
        ld      a, (CURSOR_HIDDEN)
        inc     a
        ld      e, a
        call    next_optional_byte
        cp      1
        sbc     a, a
        ld      (NEW_HIDDEN), a
        jp      LOCATE

; COLOR [ink][, background[, palette]]
do_color:
        call    argument_follows
        jp      z, read_background
        call    byte_expression
        ld      (INK), a
        and     3
        dec     a
        ld      (TEXT_COLOUR), a
read_background:
        call    current
        ret     z
        with    read_colour_setting, BACKGROUND
        with    read_colour_setting, PALETTE_NUMBER
        jp      SET_PALETTE

read_colour_setting:
        push    hl
        ld      e, (hl)
        call    next_optional_byte
        pop     hl
        and     7
        ld      (hl), a
        ret

; SOUND period, length
do_sound:
        call    byte_expression
        push    de
        call    next_byte_expression
        ld      d, a
        pop     hl
        jp      TONE

; Graphics.

LAST_COORDINATE equ     255
LAST_SAFE_ROW   equ     243             ; the next would end beyond video RAM
PLOT_LEFT       equ     4
PLOT_BOTTOM     equ     218

put_point:
        ld      a, h
        or      d
        ret     nz
        ld      a, l
        cp      LAST_SAFE_ROW + 1
        ret     nc
        call    aim_firmware
        jp      plot_dot

; Gives the firmware INK, and the dot at x = E, y = HL, which HL then also has as two bytes.
aim_firmware:
        ld      a, h
        or      a
        jp      p, below_top
        ld      l, 0
below_top:
        ld      a, l
        ld      c, LAST_SAFE_ROW
        call    at_most
        ld      h, a
        ld      l, e
        ld      (DOT_X), hl
        ld      a, (INK)
        and     3
        ld      (DOT_COLOUR), a
        ret

aim_both_ends:
        call    pen_place
        call    aim_firmware
        ld      (END_X), hl
        ld      hl, (FROM_X)
        ex      de, hl
        ld      hl, (FROM_Y)
        jp      aim_firmware

put_line:
        call    aim_both_ends
        jp      draw_line

put_box:
        call    aim_both_ends
        jp      draw_box

put_block:
        call    aim_both_ends
        jp      fill_box

point_colour:
        call    pen_place
        call    aim_firmware
        call    aim_at_dot
        call    read_video
        ld      b, a
        ld      hl, dot_masks
        ld      a, c
        call    add_to_hl
        ld      a, b
        and     (hl)
        ld      b, a
        and     GREEN_INK
        ld      a, 0
        jp      z, green_known
        inc     a
green_known:
        ld      c, a
        ld      a, b
        and     BLUE_INK
        ld      a, c
        ret     z
        add     a, 2
        ret

; PAINT (x, y)[, colour[, colour of the edge]]
do_paint:
        call    read_point
        call    read_ink
        call    next_optional_byte
        and     3
        ld      (PAINT_EDGE), a
        call    pen_place
        call    aim_firmware
        jp      paint

fn_vpeek:
        call    number_in_brackets
        call    video_address
        call    read_video
        jp      from_byte

do_vpoke:
        call    number_expression
        call    video_address
        push    hl
        call    next_byte_expression
        pop     hl
        call    video_on
        ld      (hl), e
        jp      video_off

video_address:
        call    to_unsigned
        ld      a, d
        cp      high (VIDEO_END - VIDEO)
        jp      nc, bad_argument
        ld      hl, VIDEO
        add     hl, de
        ret

; A = the byte at HL. Changes B.
read_video:
        call    video_on
        ld      b, (hl)
        call    video_off
        ld      a, b
        ret
