; KBRD with its queue and function keys, and KBDCTL.

REPEAT_POLLS    equ     20              ; between repeats
POLL_PAUSE      equ     250             ; rounds a poll up to about a millisecond

key_calls:
        functions 0, kbdctl_calls
        does    wait_for_key
        does    test_keys
        does    peek_key
        does    number_keys
        does    peek_arrows
        does    reset_drivers
        does    queue_new_key

kbdctl_calls:
        functions 0, kbdctl_end
        sets    R_DE, KEY_MODE                  ; 0
        does    give_key_mode                   ; 1
        keeps   R_DE + R_HL, BLINK_DELAY        ; 2, 3
        keeps   R_BC + R_DE, ARROW_CODES        ; 4, 5
        keeps   R_BC + R_DE, ARROW_CODES + 4    ; 6, 7
        keeps   R_BC + R_DE, ARROW_CODES + 8    ; 8, 9
        keeps   R_C + R_HL, KEY_TABLES          ; 10, 11
        keeps   R_C + R_HL, KEY_TABLES + 3      ; 12, 13
        keeps   R_C + R_HL, KEY_TABLES + 6      ; 14, 15
        does    enqueue                         ; 16
        does    give_queued                     ; 17
        does    clear_queue                     ; 18
        does    test_queue                      ; 19
        keeps   R_HL, GRAPHICS_KEYS             ; 20, 21
kbdctl_end:

give_key_mode:
        ld      de,(KEY_MODE)
        give    CALLER_E, d, e
        jp      give_key_list

; Adds C, or gives the carry. Keeps BC, DE and HL.
enqueue:
        ld      a,(QUEUE_LENGTH)
        cp      QUEUE_BYTES
        ccf
        ret     c
        push    hl
        ld      hl,QUEUE_LENGTH
        inc     (hl)
        ld      hl,QUEUE
        call    add_to_hl
        ld      (hl),c
        pop     hl
        xor     a
        ret

; Takes A from the queue, or gives the carry.
dequeue:
        call    test_queue
        ret     c
        ld      (QUEUE_LENGTH),a
        ld      hl,QUEUE + 1
        ld      de,QUEUE
        ld      bc,QUEUE_BYTES - 1
        ld      a,(de)
        ldir
        ret

give_queued:
        call    dequeue
        ret     c
        ld      (ix+CALLER_C),a
        ret

clear_queue:
        xor     a
        ld      (QUEUE_LENGTH),a
test_queue:
        ld      a,(QUEUE_LENGTH)
        sub     1
        ret

; KBRD.
wait_for_key:
        call    dequeue
        ret     nc
        call    blink_until_key
        call    click_and_expand
        jr      z,wait_for_key
        ld      a,b
        or      a
        ret

; POLL_KEYS. While a key is held a poll takes as long as one of KBRD, so that it repeats no sooner.
queue_new_key:
        call    poll_once
        jr      c,nothing_to_queue
        call    click_and_expand
        ld      c,b
        call    nz,enqueue
        jr      test_queue
nothing_to_queue:
        ld      a,(HELD_KEY)
        inc     a
        ld      a,POLL_PAUSE
        call    nz,pause
        jr      test_queue

; Clicks for key E, whose code is A. Gives the code in B, and Z if a text was queued in its place.
click_and_expand:
        push    de
        push    af
        ld      de,(KEY_MODE)
        call    KBSND
        pop     bc
        pop     de
        jp      expand_function_key

; Gives a new or repeating key as peek_key does. Leaves the cursor hidden.
blink_until_key:
        ld      a,SHOW_CURSOR
        call    switch_cursor
        call    poll_for_a_blink
        push    af
        push    de
        ld      a,HIDE_CURSOR
        call    switch_cursor
        pop     de
        pop     af
        call    c,poll_for_a_blink
        jr      c,blink_until_key
        ret

switch_cursor:
        ld      hl,CURSOR_SHAPE + SHAPE_MODE
        bit     IN_KBRD_BIT,(hl)
        ret     z
        push    af
        ld      a,FIND_CURSOR
        call    SYMCTL
        pop     af
        jp      SYMCTL

; Gives the carry if the cursor is to change before a key has come.
poll_for_a_blink:
        ld      bc,(BLINK_DELAY)
poll_again:
        push    bc
        call    poll_once
        pop     bc
        ret     nc
        ld      a,POLL_PAUSE
        call    pause
        ld      hl,CURSOR_SHAPE + SHAPE_MODE
        bit     BLINKING_BIT,(hl)
        jr      z,poll_again
        dec     bc
        ld      a,b
        or      c
        jr      nz,poll_again
        scf
        ret

pause:  dec     a
        jr      nz,pause
        ret

poll_once:
        call    peek_key
        ld      b,a
        ld      hl,HELD_KEY
        ld      a,(hl)
        ld      (hl),e
        ret     c
        ld      hl,(REPEAT_WAIT)
        cp      e
        jr      nz,take_key
        ld      hl,(POLLS_TO_REPEAT)
        dec     hl
        ld      (POLLS_TO_REPEAT),hl
        ld      a,h
        or      l
        scf
        ret     nz
        ld      hl,REPEAT_POLLS
take_key:
        ld      (POLLS_TO_REPEAT),hl
        ld      a,b
        or      a
        ret

; If key E has a text, puts that in the queue and gives Z. Keeps B.
expand_function_key:
        push    bc
        in      a,(WINDOW_1)
        ld      c,a
        in      a,(DISPATCHER)
        ld      b,a
        push    bc
        or      OPEN_WINDOW_1
        out     (DISPATCHER),a
        call    queue_text_of_key
        pop     bc
        ld      a,b
        out     (DISPATCHER),a
        ld      a,c
        out     (WINDOW_1),a
        pop     bc
        ret

; A table is a count, the keys' numbers, and for each a length and a text.
queue_text_of_key:
        call    modifier_number
        ld      b,a
        add     a,a
        add     a,b
        ld      hl,KEY_TABLES
        call    code_from_table
        out     (WINDOW_1),a
        inc     hl
        ld      c,(hl)
        inc     hl
        ld      a,(hl)
        and     high (SEGMENT_BYTES - 1)
        or      high WINDOW_1_START
        ld      h,a
        ld      l,c
        ld      a,(hl)
        inc     hl
        cp      1
        ret     c
        ld      d,a
        ld      c,a
        ld      b,0
        ld      a,e
        cpir
        ret     nz
        add     hl,bc                   ; the first text
        ld      a,d
        sub     c
skip_text:
        ld      c,(hl)
        inc     hl
        dec     a
        jr      z,text_found
        add     hl,bc
        jr      skip_text
text_found:
        ld      b,c
        inc     b
queue_text:
        dec     b
        ret     z
        ld      c,(hl)
        inc     hl
        call    enqueue
        jr      queue_text
