; Reaching other pages. The caller's stack goes out of sight with its page, so nothing here uses it
; until the work page is back.

; Gives the work page in A. Unless A was 0, it then becomes C, and the return is into that page.
choose_work_page:
        or      a
        ld      a,(WORK_PAGE)
        ret     z
        ld      (MOVED_BYTE),a
        ld      a,c
        ld      (WORK_PAGE),a
        out     (PAGE_128),a
        ld      a,(MOVED_BYTE)
        ret

; Reads C from address HL of page A. This and the next return to page 0, whatever the work page is:
; older programs use its cell for ends of their own.
read_page:
        out     (PAGE_128),a
        ld      c,(hl)
        xor     a
        out     (PAGE_128),a
        ret

; Writes C to address HL of page A.
write_page:
        out     (PAGE_128),a
        ld      (hl),c
        xor     a
        out     (PAGE_128),a
        ret

back_to_work_page:
        ld      a,(WORK_PAGE)
        out     (PAGE_128),a
        ret

; Writes C to DE bytes of page A from HL on. Changes DE and HL.
fill_page:
        out     (PAGE_128),a
fill_byte:
        ld      a,d
        or      e
        jr      z,back_to_work_page
        ld      (hl),c
        inc     hl
        dec     de
        jr      fill_byte

; Copies BC bytes from HL in the page of A's high digit to DE in the page of its low digit.
; Changes BC, DE and HL.
move_block:
        ld      (MOVE_PAGES),a
move_byte:
        ld      a,b
        or      c
        jr      z,back_to_work_page
        ld      a,(MOVE_PAGES)
        rept    4
        rrca
        endm
        and     0Fh
        out     (PAGE_128),a
        ld      a,(hl)
        ld      (MOVED_BYTE),a
        ld      a,(MOVE_PAGES)
        and     0Fh
        out     (PAGE_128),a
        ld      a,(MOVED_BYTE)
        ld      (de),a
        inc     hl
        inc     de
        dec     bc
        jr      move_byte

; Calls DE with C, on the Monitor's stack. Gives A and the flags, and changes BC, DE and HL.
call_in_page_0:
        ld      hl,0
        add     hl,sp
        ld      sp,STACK_TOP
        push    hl
        xor     a
        out     (PAGE_128),a
        ex      de,hl
        call    jump_to_hl
        ld      b,a
        ld      a,CPM_PAGE_128
        out     (PAGE_128),a
        ld      a,b
        pop     hl
        ld      sp,hl
        ret
