; MEMORY: the allocator. Its tables are the caller's, so no RAM window is opened.
;
; The list of free areas is kept in the order of the list of segments, and then of addresses.
; Below, IX points at the request and IY at an area of that list.

; The table of the system.
FREE_COUNT      equ     0
FREE_LIMIT      equ     1
FREE_LIST       equ     2
SEGMENT_COUNT   equ     4
SEGMENT_LIST    equ     5
SYSTEM_BYTES    equ     7

; A free area.
AREA_LENGTH     equ     0
AREA_START      equ     2
AREA_SEGMENT    equ     4
AREA_BYTES      equ     5

; A request: the same length and start in one to four segments.
WANTED_PLANES   equ     0
WANTED_LENGTH   equ     1
WANTED_START    equ     3
WANTED_SEGMENTS equ     5
MOST_PLANES     equ     4
MOST_SEGMENTS   equ     63

; The results besides 0. Some numbers have two meanings.
ALL_TAKEN       equ     1
NO_ROOM         equ     1
NOT_TAKEN       equ     1
PARTLY_TAKEN    equ     2
LIST_FULL       equ     2
BAD_PLANES      equ     3
SEGMENT_TWICE   equ     3
BAD_SEGMENT     equ     4
BAD_COUNT       equ     5

SYSTEM          equ     SCRATCH         ; a copy of the table
TALLY           equ     SCRATCH + SYSTEM_BYTES ; two counts that the jobs of each_wanted keep

memory_calls:
        functions 0, start_memory
        does    start_memory
        does    check_memory
        does    mark_memory
        does    get_memory
        does    free_memory

start_memory:
        ld      iy,list_segments
        jr      with_system
check_memory:
        ld      iy,check_request
        jr      with_request
mark_memory:
        ld      iy,mark_request
        jr      with_request
get_memory:
        ld      iy,place_request
        jr      with_request
free_memory:
        ld      iy,free_request
with_request:
        ld      a,(hl)
        dec     a
        cp      MOST_PLANES
        ld      a,BAD_PLANES
        jr      nc,give_result
with_system:
        push    ix
        push    hl
        pop     ix
        push    de
        ld      hl,SYSTEM
        ex      de,hl
        ld      bc,SYSTEM_BYTES
        ldir
        call    jump_to_iy
        ld      hl,(SYSTEM + FREE_COUNT)
        ex      de,hl
        pop     hl
        ld      (hl),e
        pop     ix
give_result:
        or      a
        ret     z
        scf
        ret

list_segments:
        ld      a,(SYSTEM + SEGMENT_COUNT)
        ld      b,a
        dec     a
        cp      MOST_SEGMENTS
        ld      a,BAD_COUNT
        ret     nc
        xor     a
        ld      (SYSTEM + FREE_COUNT),a
        ld      hl,(SYSTEM + SEGMENT_LIST)
        ld      iy,(SYSTEM + FREE_LIST)
list_segment:
        ld      c,(hl)
        inc     hl
        call    rank_of
        ld      de,(SYSTEM + FREE_COUNT)
        cp      e
        ld      a,SEGMENT_TWICE
        ret     nz
        ld      a,e
        cp      d
        ld      a,LIST_FULL
        ret     nc
        inc     e
        ld      (SYSTEM + FREE_COUNT),de
        ld      (iy+AREA_LENGTH),low SEGMENT_BYTES
        ld      (iy+AREA_LENGTH+1),high SEGMENT_BYTES
        ld      (iy+AREA_START),0
        ld      (iy+AREA_START+1),0
        ld      (iy+AREA_SEGMENT),c
        call    next_area
        djnz    list_segment
        xor     a
        ret

; Gives in A the place of segment C in the list, or the carry. Keeps BC, DE and HL.
rank_of:
        push    bc
        push    hl
        ld      hl,(SYSTEM + SEGMENT_LIST)
        ld      a,(SYSTEM + SEGMENT_COUNT)
        ld      b,a
        ld      a,c
        ld      c,0
rank_step:
        cp      (hl)
        jr      z,rank_found
        inc     hl
        inc     c
        djnz    rank_step
        scf
rank_found:
        ld      a,c
        pop     hl
        pop     bc
        ret

; Keeps the flags.
next_area:
        rept    AREA_BYTES
        inc     iy
        endm
        ret

; The start and the end of the area, in HL, and of the request, in DE.
area_end:
        push    de
        call    area_start
        ld      e,(iy+AREA_LENGTH)
        ld      d,(iy+AREA_LENGTH+1)
        add     hl,de
        pop     de
        ret
area_start:
        ld      l,(iy+AREA_START)
        ld      h,(iy+AREA_START+1)
        ret
wanted_end:
        call    wanted_start
        ld      a,e
        add     a,(ix+WANTED_LENGTH)
        ld      e,a
        ld      a,d
        adc     a,(ix+WANTED_LENGTH+1)
        ld      d,a
        ret
wanted_start:
        ld      e,(ix+WANTED_START)
        ld      d,(ix+WANTED_START+1)
        ret

; Sets the flags for HL - DE, and keeps both.
compare:
        ld      a,h
        cp      d
        ret     nz
        ld      a,l
        cp      e
        ret

; Finds the first area that does not lie wholly before the request in segment C. Gives in B how many
; areas there are from it on, and Z if it is in that segment. Keeps C.
seek_area:
        ld      iy,(SYSTEM + FREE_LIST)
        ld      a,(SYSTEM + FREE_COUNT)
        ld      b,a
        inc     b
        jr      seek_count
seek_step:
        ld      a,(iy+AREA_SEGMENT)
        cp      c
        jr      z,seek_in_segment
        call    rank_of
        ld      e,a
        push    bc
        ld      c,(iy+AREA_SEGMENT)
        call    rank_of
        pop     bc
        cp      e
        jr      c,seek_on
        or      1
        ret
seek_in_segment:
        call    wanted_start
        call    area_end
        ex      de,hl
        call    compare
        jr      nc,seek_on
        xor     a
        ret
seek_on:
        call    next_area
seek_count:
        djnz    seek_step
        or      1
        ret

; Gives in A, and in the flags, 0 if the request is free in segment C, or ALL_TAKEN or PARTLY_TAKEN.
; Leaves B, C and IY as seek_area does.
state_of:
        call    seek_area
        jr      nz,is_taken
        call    area_start
        call    wanted_start
        ex      de,hl
        call    compare
        jr      c,starts_later
        call    wanted_end
        call    area_end
        call    compare
        jr      c,is_partly_taken
        xor     a
        ret
starts_later:
        ex      de,hl
        call    wanted_end
        call    compare
        jr      c,is_partly_taken
is_taken:
        ld      a,ALL_TAKEN
        or      a
        ret
is_partly_taken:
        ld      a,PARTLY_TAKEN
        or      a
        ret

; Calls the routine at HL with each segment of the request in C. Gives the tally in HL.
each_wanted:
        ld      de,0
        ld      (TALLY),de
        push    ix
        pop     de
        ld      b,(ix+WANTED_PLANES)
        rept    WANTED_SEGMENTS
        inc     de
        endm
next_wanted:
        ld      a,(de)
        ld      c,a
        inc     de
        push    bc
        push    de
        push    hl
        call    jump_to_hl
        pop     hl
        pop     de
        pop     bc
        djnz    next_wanted
        ld      hl,(TALLY)
        ret

count_second:
        ld      hl,TALLY + 1
        inc     (hl)
        ret
count_first:
        ld      hl,TALLY
        inc     (hl)
        ret

check_request:
        ld      hl,tally_state
        call    each_wanted
        ld      a,(ix+WANTED_PLANES)
        cp      h
        jr      z,is_taken
        sub     l
        ret     z
        jr      is_partly_taken
tally_state:
        call    state_of
        jr      z,count_first
        dec     a
        jr      z,count_second
        ret

; Gives the carry and LIST_FULL unless the list can grow by the count of the job at HL.
check_growth:
        call    each_wanted
        ld      de,(SYSTEM + FREE_COUNT)
        ld      a,d
        sub     e
        cp      l
        ld      a,LIST_FULL
        ret

mark_request:
        call    check_request
        ret     nz
        ld      hl,tally_split
        call    check_growth
        ret     c
        ld      hl,take_area
change_list:
        call    each_wanted
        xor     a
        ret

; These give Z if the request starts, or ends, where the area does.
starts_alike:
        call    area_start
        call    wanted_start
        jp      compare
ends_alike:
        call    area_end
        call    wanted_end
        jp      compare

tally_split:
        call    seek_area
        call    starts_alike
        call    nz,ends_alike
        ret     z
        jr      count_first

take_area:
        call    state_of
        ret     nz                      ; the request names this segment twice
        call    starts_alike
        jr      z,take_front
        call    ends_alike
        jr      z,take_back
        call    open_gap
        call    take_back
        call    next_area
take_front:
        call    ends_alike
        jr      z,close_gap
; Makes the area go from DE to HL.
set_area:
        ld      (iy+AREA_START),e
        ld      (iy+AREA_START+1),d
        or      a
        sbc     hl,de
        ld      (iy+AREA_LENGTH),l
        ld      (iy+AREA_LENGTH+1),h
        ret
take_back:
        call    area_start
        call    wanted_start
        ex      de,hl
        jr      set_area

; Moves the B areas from IY on up by one, so that the first is there twice. Keeps C.
open_gap:
        ld      hl,SYSTEM + FREE_COUNT
        inc     (hl)
        push    bc
        call    measure_areas
        jr      z,gap_done
        add     hl,bc
        dec     hl
        ex      de,hl
        ld      hl,AREA_BYTES
        add     hl,de
        ex      de,hl
        lddr
gap_done:
        pop     bc
        ret

; Removes the first of the B areas from IY on.
close_gap:
        ld      hl,SYSTEM + FREE_COUNT
        dec     (hl)
        dec     b
        call    measure_areas
        ret     z
        ex      de,hl
        ld      hl,AREA_BYTES
        add     hl,de
        ldir
        ret

; Gives IY in HL, and the bytes of B areas in BC; Z if there are none.
measure_areas:
        ld      a,b
        ld      de,AREA_BYTES
        call    multiply
        ld      b,h
        ld      c,l
        push    iy
        pop     hl
        ld      a,b
        or      c
        ret

; Tries the start of each free area in turn.
place_request:
        ld      iy,(SYSTEM + FREE_LIST)
        ld      a,(SYSTEM + FREE_COUNT)
        ld      b,a
        inc     b
        jr      place_count
place_step:
        push    bc
        push    iy
        call    area_start
        give    WANTED_START, h, l
        ld      c,(iy+AREA_SEGMENT)
        call    state_of
        call    z,choose_segments
        pop     iy
        pop     bc
        jp      z,mark_request
        call    next_area
place_count:
        djnz    place_step
        ld      a,NO_ROOM
        ret

; Enters segment C in the request, and the first others that are free there. Gives Z if enough.
choose_segments:
        ld      (ix+WANTED_SEGMENTS),c
        ld      a,(SYSTEM + SEGMENT_COUNT)
        ld      b,a
        ld      hl,(SYSTEM + SEGMENT_LIST)
        ld      de,1                    ; how many are entered
try_segment:
        ld      a,e
        cp      (ix+WANTED_PLANES)
        ret     z
        ld      a,b
        sub     1
        ret     c
        ld      b,a
        ld      a,(hl)
        inc     hl
        cp      (ix+WANTED_SEGMENTS)
        jr      z,try_segment
        ld      c,a
        push    bc
        push    de
        push    hl
        call    state_of
        pop     hl
        pop     de
        pop     bc
        jr      nz,try_segment
        push    ix
        add     ix,de
        ld      (ix+WANTED_SEGMENTS),c
        pop     ix
        inc     e
        jr      try_segment

free_request:
        call    check_request
        dec     a
        ld      a,NOT_TAKEN
        ret     nz
        ld      hl,tally_stranger
        call    each_wanted
        ld      a,l
        or      a
        ld      a,BAD_SEGMENT
        ret     nz
        ld      hl,tally_island
        call    check_growth
        ret     c
        ld      hl,return_area
        jp      change_list

tally_stranger:
        call    rank_of
        ret     nc
        jp      count_first

tally_island:
        call    seek_area
        call    touches_next
        call    nz,touches_previous
        ret     z
        jp      count_first

; After seek_area, these give Z if the area, or the one before it, adjoins the request.
touches_next:
        ld      a,b
        cp      1
        ret     c
        ld      a,(iy+AREA_SEGMENT)
        cp      c
        ret     nz
        call    area_start
        call    wanted_end
        jp      compare
; This one leaves IY at the one before.
touches_previous:
        ld      de,-AREA_BYTES
        add     iy,de
        ld      a,(SYSTEM + FREE_COUNT)
        sub     b
        cp      1
        ret     c
        ld      a,(iy+AREA_SEGMENT)
        cp      c
        ret     nz
        call    area_end
        call    wanted_start
        jp      compare

return_area:
        call    state_of
        dec     a
        ret     nz                      ; the request names this segment twice
        call    touches_next
        jr      z,join_next
        call    touches_previous
        jr      z,join_previous
        call    next_area
        call    open_gap
        ld      (iy+AREA_SEGMENT),c
        call    wanted_end
        ex      de,hl
        call    wanted_start
        jp      set_area
join_previous:
        call    wanted_end
        call    area_start
        ex      de,hl
        jp      set_area
join_next:
        call    area_end
        push    hl
        call    touches_previous
        jr      z,join_both
        call    next_area
        pop     hl
        call    wanted_start
        jp      set_area
join_both:
        call    area_start
        ex      de,hl
        pop     hl
        call    set_area
        call    next_area
        jp      close_gap
