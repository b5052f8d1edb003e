mashzal_machine(rk86 1)
include(firmware/firmware.cmake)
