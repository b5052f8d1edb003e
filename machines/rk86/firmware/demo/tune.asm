; The tune, and the figure that plays it.

; Notes are the white keys of the piano, from the left.
E4      equ     0
F4      equ     1
G4      equ     2
A4      equ     3
B4      equ     4
C5      equ     5
D5      equ     6
E5      equ     7
F5      equ     8
G5      equ     9
REST    equ     0FFh

; A wave takes 120 cycles and 30 more for each step of its pitch. The DMA leaves 1,184,000 a second.
pitches:
        irp     hertz, 330, 349, 392, 440, 494, 523, 587, 659, 698, 784
        db      (39467 + hertz / 2) / hertz - 4
        endm

; Each note with its length in steps, a bar to a line.
tune:   db      A4,4, E5,4, E5,2, D5,2, C5,2, D5,2
        db      E5,4, C5,4, A4,6, REST,2
        db      F4,4, A4,4, D5,2, C5,2, B4,2, A4,2
        db      B4,4, G4,4, E4,6, REST,2
        db      A4,2, B4,2, C5,4, C5,2, D5,2, E5,4
        db      F5,4, E5,2, D5,2, G5,6, REST,2
        db      F5,2, E5,2, D5,2, C5,2, B4,4, E5,4
        db      C5,2, B4,2, A4,8, REST,4
tune_end:

next_note:      dw      tune
steps_left:     db      1
pitch:          db      0               ; 0 in a rest
figure_at:      dw      PICTURE

play_step:
        ld      hl,steps_left
        dec     (hl)
        call    z,start_note
        ld      a,(steps_left)
        dec     a
        call    z,leap
        ld      a,(pitch)
        ld      b,a
        ld      c,STEP_FRAMES
sound:  ld      a,b
        or      a
        jp      z,watch_frames
        ei                              ; the speaker hangs on the "interrupts enabled" pin
        call    half_wave
        di
        call    half_wave
watch_frames:
        ld      a,(CRT_COMMAND)
        and     CRT_FRAME_END
        jp      z,sound
        call    SCAN_KEYS
        inc     a
        jp      nz,MONITOR_START
        dec     c
        jp      nz,sound
        ret

half_wave:
        ld      a,b
half_wave_step:
        dec     a
        jp      nz,half_wave_step
        ret

start_note:
        ld      hl,(next_note)
        ld      c,(hl)
        inc     hl
        ld      a,(hl)
        inc     hl
        ld      (steps_left),a
        ld      a,l
        cp      low tune_end
        jp      nz,note_read
        ld      hl,tune
note_read:
        ld      (next_note),hl
        ld      a,c
        sub     REST
        ld      (pitch),a
        ret     z
        ld      b,0
        ld      hl,pitches
        add     hl,bc
        ld      a,(hl)
        ld      (pitch),a
        ld      hl,PICTURE + (PIANO_ROW - 1) * ROW_BYTES + PIANO_COLUMN + 2
        rept    KEY_WIDTH
        add     hl,bc
        endm
        jp      move_figure

; In a note's last step the figure is already in the air.
leap:   ld      a,(pitch)
        or      a
        ret     z
        ld      hl,(figure_at)
        ld      de,-ROW_BYTES
        add     hl,de
; Moves the figure to HL.
move_figure:
        ex      de,hl
        ld      hl,(figure_at)
        ld      (hl),0
        ex      de,hl
        ld      (hl),FIGURE
        ld      (figure_at),hl
        ret
