; The display driver of Pro mode and the memory allocator: page 1 of ROM2.
;
; The driver sees a plane of the screen through window 1, and a pattern or a buffer through window
; 2. A place is X in DE and Y in BC, counted from the corner of the present window. A routine may
; change every register but IX, unless it says otherwise.

        include "hardware.inc"
        include "layout.inc"
        include "bios.inc"

BOTH_WINDOWS    equ     OPEN_WINDOW_1 + OPEN_WINDOW_2
STANDARD_FONT   equ     0D000h          ; in the system's segment

; A rectangle. A height of 0 stands for 256.
TOP             equ     0
HEIGHT          equ     1
LEFT_EDGE       equ     2
WIDTH           equ     4
RECTANGLE_BYTES equ     6

next_cell defl  DISPLAY_CELLS
        cell    FONT_SHAPE, SHAPE_PATTERN ; its pattern is the glyph that is being drawn
        cell    GLYPH, 2
        cell    FONT_START, 2
        cell    GLYPH_BYTES, 2
        cell    TEXT_COLUMN, 1
        cell    TEXT_ROW, 1
        cell    CURSOR_SHOWN, 1
        cell    UNDERLINING, 1
        cell    NEXT_CODE, 2            ; the routine that the console's next code goes to
        cell    FIRST_ARGUMENT, 1       ; of an escape sequence

        cell    DRAWN_MODE, 1           ; the screen that is drawn on,
        cell    DRAWN_DEPTH, 1
        cell    SHOWN_MODE, 1           ; and the one that is seen
        cell    SHOWN_DEPTH, 1
        cell    BLANKED, 1
        cell    PALETTES, 6             ; one for each pair of modes
        cell    PAPER, 1
        cell    INK, 1
        cell    COLOUR_MASK, 1
        cell    PLANE_COUNT, 1
        cell    DOT_PLANES, 1           ; one less where the last plane holds attributes
        cell    PLANES, 4               ; their segments
        cell    WINDOW, RECTANGLE_BYTES
        cell    WINDOW_BUFFER, BUFFER_BYTES
        cell    SPRITE_BUFFER, BUFFER_BYTES

        cell    LINE_START, 4           ; Y, X
        cell    DASH_MODE, 1
        cell    DASHES, 2
        cell    DASHES_LEFT, 2          ; the mask, turned to the next dot
        cell    FILL_MODE, 1

        cell    AREA, RECTANGLE_BYTES   ; what is being worked on, from the screen's corner
        cell    COLUMN_JOB, 2
        cell    PEN_BITS, 1             ; a pen clears or keeps a dot, flips it in these planes,
        cell    PEN_CLEARS, 1
        cell    PEN_KEEPS, 1            ; keeps these bits of an attribute
        cell    PEN_ATTRIBUTE, 1        ; and sets these
        cell    SOURCE, 2               ; the next column of a pattern or a buffer
        cell    SOURCE_SHIFT, 1
        cell    SOURCE_SENSE, 1         ; FF to take its 0 bits
        cell    SCRATCH, 16             ; each of the larger functions names its own
        cell    DISPLAY_CELLS_END, 0

        org     ROM2
        dw      scrctl_calls, symctl_calls, graph_calls, memory_calls, pointer_calls
        dw      OUR_DISPLAY

pointer_calls:
        functions BOTH_WINDOWS, reset_display
        does    show_pointer
        does    hide_pointer
        does    measure_pointer
        does    reset_display

; Takes the screen as ROM1 has it, and leaves the ports alone.
reset_display:
        ld      hl,DISPLAY_CELLS
        ld      de,DISPLAY_CELLS + 1
        ld      bc,DISPLAY_CELLS_END - DISPLAY_CELLS - 1
        ld      (hl),0
        ldir
        ld      hl,SEGMENT_BYTES - 1
        ld      (WINDOW_BUFFER + BUFFER_ADDRESS),hl
        ld      (SPRITE_BUFFER + BUFFER_ADDRESS),hl
        ld      (CURSOR_SHAPE + SHAPE_BUFFER + BUFFER_ADDRESS),hl
        ld      hl,0
        ld      (CURSOR_SHAPE + SHAPE_BUFFER),hl
        ld      (CURSOR_SHAPE + SHAPE_BUFFER + 2),hl
        ld      hl,0FF00h
        call    set_dashes
        ld      a,1
        ld      (INK),a
        ld      a,WHITE_ON_BLUE
        ld      (PALETTES + PSEUDOCOLOUR / 2),a
        ld      a,FIRST_TEXT_MODE
        ld      (FONT_SHAPE + SHAPE_MODE),a
        ld      a,BLINKING_CURSOR + MIX_XOR
        ld      (CURSOR_SHAPE + SHAPE_MODE),a
        call    expect_text
        ld      a,PSEUDOCOLOUR
        ld      (SHOWN_MODE),a
        ld      c,a
        call    set_drawn_mode
        ld      bc,256 * ((1 shl ACTIVATE_BIT) + (1 shl WITH_CURSOR_BIT)) + SYSTEM_SEGMENT
        ld      hl,STANDARD_FONT
        jp      unpack_font

        include "display/areas.asm"
        include "display/pens.asm"
        include "display/screens.asm"
        include "display/windows.asm"
        include "display/buffers.asm"
        include "display/shapes.asm"
        include "display/stamp.asm"
        include "display/fonts.asm"
        include "display/cursor.asm"
        include "display/terminal.asm"
        include "display/graphics.asm"
        include "display/flood.asm"
        include "display/allocator.asm"

        pad_to  ROM2 + ROM_BYTES
