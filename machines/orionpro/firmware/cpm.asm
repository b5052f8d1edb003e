; A system with the interface of CP/M 2.2: page 2 of ROM2, which ROM1 copies to page 2 of RAM, or
; to page 1 for Orion-128 mode. The command processor, the BDOS and the BIOS have the addresses
; that they have in PRODOS and OSDOS.
;
; A routine may change every register but IX and IY, unless it says otherwise.

        include "hardware.inc"
        include "layout.inc"
        include "bios.inc"
        include "cpm/interface.inc"

        org     CPM_START
        include "cpm/command_line.asm"
        include "cpm/commands.asm"

        pad_to  CPM_BDOS
        include "cpm/bdos.asm"
        include "cpm/console.asm"
        include "cpm/drives.asm"
        include "cpm/directory.asm"
        include "cpm/files.asm"
        include "cpm/records.asm"
        include "cpm/extra_commands.asm"

        pad_to  CPM_BIOS
        include "cpm/bios.asm"
        include "cpm/devices.asm"
        include "cpm/disks.asm"
        include "cpm/floppy.asm"
        include "cpm/ram_disk.asm"
        include "drivers/sectors.asm"
        include "drivers/printer.asm"

        pad_to  CPM_START + ROM_BYTES
