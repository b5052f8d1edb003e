; The way into the drivers in ROM. A ROM or a window may cover the caller's stack, so the gate has
; its own. A driver may call a vector in turn.

gate_calls:     dw      0
gate_stack:     dw      0
display_called: db      0               ; since SYSCTL 2

; Does function A of the table to which the word at HL points. The caller's HL is on the stack.
gate:   ld      (gate_calls),hl
        pop     hl
        ld      (gate_stack),sp
        push    af
        ld      a,(gate_stack + 1)
        cp      BIOS_STACK_PAGE
        jr      z,already_inside
        pop     af
        ld      sp,0
        push    af
already_inside:
        pop     af
        push    hl
        ld      hl,(gate_stack)
        ex      (sp),hl
        push    ix
        push    iy
        push    hl
        push    de
        push    bc
        ld      ix,0
        add     ix,sp
        ld      c,a
        in      a,(WINDOW_1)
        ld      e,a
        in      a,(WINDOW_2)
        ld      d,a
        push    de
        in      a,(ROM2_PAGE)
        ld      e,a
        in      a,(DISPATCHER)
        ld      d,a
        push    de
        call    open_and_dispatch
        ld      c,a                     ; nothing from here on changes the flags
        pop     de
        ld      a,d
        out     (DISPATCHER),a
        ld      a,e
        out     (ROM2_PAGE),a
        pop     de
        ld      a,d
        out     (WINDOW_2),a
        ld      a,e
        out     (WINDOW_1),a
        ld      a,c
        pop     bc
        pop     de
        pop     hl
        pop     iy
        pop     ix
        ex      (sp),hl
        ld      (gate_stack),hl
        pop     hl
        ld      sp,(gate_stack)
        ret

; C is the function, and D what the dispatcher held.
open_and_dispatch:
        ld      hl,(gate_calls)
        ld      b,OPEN_ROM1
        ld      a,h
        cp      high ROM2
        jr      c,open_rom
        ld      a,DISPLAY_PAGE
        out     (ROM2_PAGE),a
        ld      (display_called),a
        ld      b,OPEN_ROM2
open_rom:
        ld      a,d
        or      b
        out     (DISPATCHER),a
        ld      e,(hl)
        inc     hl
        ld      d,(hl)
        ex      de,hl
        or      (hl)
        out     (DISPATCHER),a
        inc     hl
        ld      a,c
        cp      (hl)
        ret     nc                      ; there is no such function
        inc     hl
        ld      b,0
        add     hl,bc
        add     hl,bc
        add     hl,bc
        ld      a,(hl)
        inc     hl
        ld      e,(hl)
        inc     hl
        ld      d,(hl)
        or      a
        jr      nz,copy_registers
        push    de
        ld      c,(ix+CALLER_C)
        ld      b,(ix+CALLER_B)
        ld      e,(ix+CALLER_E)
        ld      d,(ix+CALLER_D)
        ld      l,(ix+CALLER_L)
        ld      h,(ix+CALLER_H)
        ret

; Copies the caller's registers that A names to or from the cells at DE.
copy_registers:
        ld      b,a
        and     R_ALL
        ld      c,a
        push    ix
        pop     hl
copy_register:
        srl     c
        jr      nc,register_done
        ld      a,(de)
        bit     TO_CELLS_BIT,b
        jr      z,write_both
        ld      a,(hl)
write_both:
        ld      (de),a
        ld      (hl),a
        inc     de
register_done:
        inc     hl
        ld      a,c
        or      a
        jr      nz,copy_register
        ret
