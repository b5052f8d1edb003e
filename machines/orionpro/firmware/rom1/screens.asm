; Frames and menus. A rectangle is its top left byte in HL, its width in bytes in B and its height
; in lines in C.

MENU_LEFT       equ     18              ; in bytes
MENU_WIDTH      equ     12
MENU_TOP        equ     MENU_ROW * 10 - 2

; Clears the screen to the colours in A.
new_screen:
        out     (COLOURS),a
        ld      a,TWO_COLOURS
        out     (COLOUR_MODE),a
        xor     a
        out     (SCREEN_SELECT),a
        ld      (SCREEN_FORM),a
        ld      a,CLEAR
        jp      print_a

; Starts a framed screen with the text at HL on it.
framed_screen:
        ld      a,WHITE_ON_RED
        call    new_screen
        call    print_text
        ld      hl,heading
        call    print_text
        ld      hl,SCREEN + 1
        ld      bc,SCREEN_COLUMNS * 256 + 254
        call    draw_frame
        ld      hl,SCREEN + 25
        jr      draw_rule

heading:
        at      1, 2
        db      "Orion-Pro"
        at      1, 45
        db      "built-in firmware", 0

; Outlines a rectangle. Keeps BC.
draw_frame:
        call    draw_rule
        push    bc
        dec     c
draw_sides:
        set     7,(hl)
        push    hl
        ld      a,h
        add     a,b
        dec     a
        ld      h,a
        set     0,(hl)
        pop     hl
        inc     l
        dec     c
        jr      nz,draw_sides
        pop     bc
; Draws a line of B bytes from HL. Keeps BC and HL.
draw_rule:
        push    bc
        push    hl
rule_byte:
        ld      (hl),0FFh
        inc     h
        djnz    rule_byte
        pop     hl
        pop     bc
        ret

invert_rectangle:
        push    bc
        push    hl
invert_byte:
        ld      a,(hl)
        cpl
        ld      (hl),a
        inc     l
        dec     c
        jr      nz,invert_byte
        pop     hl
        pop     bc
        inc     h
        djnz    invert_rectangle
        ret

; Shows the menu at HL, which is the number of items, their routines and their text. Goes on to
; the routine that the user picks, or returns with the carry for Esc.
run_menu:
        ld      d,(hl)                  ; D items, of which E is marked
        ld      e,0
        inc     hl
        push    hl
        ld      b,e
        ld      c,d
        add     hl,bc
        add     hl,bc
        call    framed_screen
        ld      h,d
        call    top_line
        add     a,14
        ld      c,a
        ld      b,MENU_WIDTH + 2
        ld      hl,SCREEN + (MENU_LEFT - 1) * 256 + MENU_TOP - 7
        call    draw_frame
menu_step:
        call    flip_mark
        call    read_menu_key
        push    af
        call    flip_mark
        pop     af
        cp      CR
        jr      z,menu_chosen
        cp      ESC
        jr      z,menu_left
        cp      DOWN
        jr      z,menu_down
        cp      UP
        jr      nz,menu_step
        dec     e
        jp      p,menu_step
        ld      e,d
        dec     e
        jr      menu_step
menu_down:
        inc     e
        ld      a,e
        sub     d
        jr      nz,menu_step
        ld      e,a
        jr      menu_step
menu_left:
        pop     hl
        scf
        ret
menu_chosen:
        pop     hl
        ld      d,0
        add     hl,de
        add     hl,de
        ld      a,(hl)
        inc     hl
        ld      h,(hl)
        ld      l,a
        jp      (hl)

; Marks item E, or takes the mark off. Keeps DE.
flip_mark:
        ld      h,e
        call    top_line
        add     a,MENU_TOP + 1
        ld      l,a
        ld      h,SCREEN / 256 + MENU_LEFT
        ld      bc,MENU_WIDTH * 256 + 10
        jr      invert_rectangle

; Prints the text that follows the call, up to a 0. Keeps BC, DE and HL.
say:    ex      (sp),hl
        call    print_text
        inc     hl
        ex      (sp),hl
        ret

; These keep BC, DE and HL too.
new_line:
        call    say
        db      CR, LF, 0
        ret
print_word:
        ld      a,h
        call    print_byte
        ld      a,l
print_field:
        call    print_byte
print_space:
        ld      a,' '
        jp      print_a
