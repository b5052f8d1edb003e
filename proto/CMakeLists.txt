find_program(PROTOC protoc REQUIRED)

set(generated "")
foreach(name mashzal stored cluster)
    set(stem ${CMAKE_CURRENT_BINARY_DIR}/${name}.pb-c)
    add_custom_command(OUTPUT ${stem}.c ${stem}.h DEPENDS ${name}.proto VERBATIM
        COMMAND ${PROTOC} -I ${CMAKE_CURRENT_SOURCE_DIR} --c_out ${CMAKE_CURRENT_BINARY_DIR}
                ${name}.proto)
    list(APPEND generated ${stem}.c)
endforeach()

file(GLOB sources CONFIGURE_DEPENDS *.c)
add_library(mashzal_proto STATIC ${sources} ${generated})
mashzal_folder(mashzal_proto)
target_include_directories(mashzal_proto SYSTEM PUBLIC ${CMAKE_CURRENT_BINARY_DIR})
target_link_libraries(mashzal_proto PUBLIC mashzal_base PkgConfig::protobuf_c PkgConfig::zstd
                      PRIVATE m)
