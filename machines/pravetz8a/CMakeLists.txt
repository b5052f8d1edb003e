mashzal_machine(pravetz8a 3)
include(firmware/firmware.cmake)
