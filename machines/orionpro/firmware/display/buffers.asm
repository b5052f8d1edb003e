; Keeping a part of the screen in a buffer: windows, sprites, and what lies beneath a cursor.
; Each plane goes to its own segment, as columns of bytes.

BUFFER_IN_USE   equ     SCRATCH         ; word
BUFFER_SHIFT    equ     SCRATCH + 2     ; by how many dots the buffer lies left of the screen
COLUMN_MOVER    equ     SCRATCH + 3     ; word
WHOLE_BYTES     equ     SCRATCH + 5     ; FF in a plane of attributes,
PLANE_SHIFT     equ     SCRATCH + 6     ; which is never shifted
SAVED_TO        equ     SCRATCH + 7     ; word

measure_window:
        ld      hl,(WINDOW + WIDTH)
        ld      a,(WINDOW + HEIGHT)
; Gives the caller in DE the bytes that a rectangle HL wide and A high needs.
give_size:
        call    buffer_size
        give    CALLER_E, h, l
        xor     a
        ret

measure_sprite:
        ld      b,h
        ld      a,l
        call    widen
        ld      a,b
        jr      give_size

; The same in HL. There is a column to spare, for a rectangle that does not start on a byte.
buffer_size:
        ld      de,8 + 7
        add     hl,de
        call    to_bytes
        ld      b,l
        bit     6,b                     ; but no screen has more than 64
        jr      z,columns_known
        ld      b,64
columns_known:
        call    widen
        ex      de,hl
        ld      a,b
        jp      multiply

save_window:
        ld      de,save_column
        jr      move_window
restore_window:
        ld      de,restore_column
move_window:
        push    de
        push    bc
        call    choose_window
        pop     bc
        pop     de
        ld      hl,WINDOW_BUFFER
        ld      a,c
        or      a
        jr      z,move_area
move_shifted:
        ld      a,(AREA + LEFT_EDGE)
        and     7
        jr      move_area

; A sprite is at DE,BC, L wide and H high. Outside the window it gives the carry and Z.
save_sprite:
        ld      iy,save_column
        jr      move_sprite
show_sprite:
        ld      iy,restore_column
move_sprite:
        push    hl
        ld      a,l
        call    widen
        pop     af
        call    choose_area
        push    iy
        pop     de
        ld      hl,SPRITE_BUFFER
        jr      nc,move_shifted
        xor     a
        scf
        ret

; Moves AREA to or from the buffer described at HL, with the routine at DE and a shift of A. Gives
; the carry and NZ if the buffer is too small.
move_area:
        ld      (BUFFER_SHIFT),a
        ld      (COLUMN_MOVER),de
        ld      (BUFFER_IN_USE),hl
        ld      hl,(AREA + WIDTH)
        ld      a,(AREA + HEIGHT)
        call    buffer_size
        ex      de,hl
        call    buffer_start
        add     hl,de
        dec     hl
        ld      a,high (WINDOW_2_START + SEGMENT_BYTES - 1)
        cp      h
        ld      hl,move_plane
        call    nc,each_plane
        ret

; Gives HL. Keeps BC and DE.
buffer_start:
        ld      iy,(BUFFER_IN_USE)
        ld      l,(iy+BUFFER_ADDRESS)
        ld      h,(iy+BUFFER_ADDRESS+1)
        jp      in_window_2

move_plane:
        ld      hl,(BUFFER_IN_USE)
        add     hl,de
        ld      a,(hl)
        out     (WINDOW_2),a
        ld      a,c
        ld      (WHOLE_BYTES),a
        cpl
        ld      hl,BUFFER_SHIFT
        and     (hl)
        ld      (PLANE_SHIFT),a
        ld      b,a
        call    buffer_start
        ld      (SAVED_TO),hl
        xor     a
        ld      (SOURCE_SENSE),a
        ld      a,(AREA + LEFT_EDGE)
        and     7
        sub     b
        call    start_source
        ld      hl,(COLUMN_MOVER)
        jp      each_column

save_column:
        ld      de,(SAVED_TO)
save_byte:
        push    hl
        ld      a,(hl)
        inc     h
        ld      l,(hl)
        ld      h,a
        ld      a,(PLANE_SHIFT)
        call    shift_left
        ld      a,h
        ld      (de),a
        inc     de
        pop     hl
        inc     l
        djnz    save_byte
        ld      (SAVED_TO),de
        ret

restore_column:
        ld      a,(WHOLE_BYTES)
        or      c
        ld      c,a
        call    fetch_strip
        ld      d,high STRIP
        ld      e,l
        jp      merge_bytes
