# A project of its own, built against an installed Mashzal:
#     cmake -S . -B /tmp/clients && cmake --build /tmp/clients
cmake_minimum_required(VERSION 3.16)
project(mashzal_clients LANGUAGES C)

find_package(mashzal 0.1 REQUIRED)

add_executable(dump dump.c)
target_link_libraries(dump PRIVATE mashzal::mashzal)

# mashzal_messages.h also needs the generated messages, and protobuf-c.
add_custom_command(OUTPUT mashzal.pb-c.c mashzal.pb-c.h VERBATIM
    DEPENDS ${mashzal_PROTO_DIR}/mashzal.proto
    COMMAND protoc -I ${mashzal_PROTO_DIR} --c_out . mashzal.proto)
add_executable(screenshot screenshot.c mashzal.pb-c.c)
target_include_directories(screenshot PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
target_link_libraries(screenshot PRIVATE mashzal::mashzal protobuf-c)
