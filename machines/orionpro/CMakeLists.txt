mashzal_machine(orionpro 4)
include(firmware/firmware.cmake)
