; The built-in ROM of the Pravetz-8A, $C000-$FFFF.
;
;   $C100-$CFFF  The inner ROM, which shares its addresses with the cards' ROMs. It holds the
;                monitor's commands, the text engine and the 80-column driver.
;   $D000-$F7FF  BASIC.
;   $F800-$FFFF  The entries that programs call, and the gates to and from the inner ROM.
;
; A name in capitals after `entry` is an address that programs know. All else is free to move, and
; lives in the rooms between the entries.

.include "include/hardware.inc"
.include "include/cells.inc"
.include "include/macros.inc"

ROOM_OPCODES        = $C100
ROOM_SLOT3          = $C360
ROOM_MONITOR        = $C400
ROOM_DRIVER         = $C850
ROOM_INNER          = $C9B0
ROOM_ASSEMBLER      = $CF04
ROOM_LISTING        = $F891
ROOM_LORES          = $F8DD
ROOM_GATES          = $F962
ROOM_BOOT           = $FAE7
ROOM_CURSOR         = $FB7B
ROOM_SCREEN         = $FC75
ROOM_INPUT          = $FCCB
ROOM_BREAK          = $FED0
ROOM_CALLS          = $FF00

; Reading this address switches the inner ROM off, so no code may reach it.
entry END_OF_INNER_ROM, $CFFF
    brk

.include "rom/gates.s"
.include "rom/start.s"
.include "rom/interrupts.s"
.include "rom/text_engine.s"
.include "rom/screen.s"
.include "rom/lores.s"
.include "rom/input.s"
.include "rom/output.s"
.include "rom/devices.s"
.include "rom/driver80.s"
.include "rom/pascal.s"
.include "rom/auxiliary.s"
.include "rom/monitor.s"
.include "rom/numbers.s"
.include "rom/memory.s"
.include "rom/opcodes.s"
.include "rom/disassembler.s"
.include "rom/assembler.s"
.include "basic/basic.s"
