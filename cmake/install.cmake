# What `cmake --install` puts where. The component `viewer` is mashzal-view, and `main` all the rest.
# The prefix may be chosen as late as `cmake --install --prefix`.

include(CMakePackageConfigHelpers)
include(GNUInstallDirs)

set(CMAKE_INSTALL_DEFAULT_COMPONENT_NAME main)
set(staged ${PROJECT_BINARY_DIR}/staged)
set(proto_folder ${CMAKE_INSTALL_DATADIR}/mashzal/proto)
file(MAKE_DIRECTORY ${staged})

# ---- Programs. They share a folder, as mashzald and mashzal start one another from there.

# mashzal_program(TARGET COMPONENT): the program, its manual page and its completion.
function(mashzal_program name component)
    set(script ${PROJECT_SOURCE_DIR}/deploy/man/make.sh)
    set(template ${PROJECT_SOURCE_DIR}/deploy/man/${name}.1.in)
    add_custom_command(OUTPUT ${staged}/${name}.1.gz VERBATIM
        DEPENDS ${name} ${script} ${template} ${PROJECT_SOURCE_DIR}/deploy/man/help.awk
        COMMAND ${script} $<TARGET_FILE:${name}> ${template} ${staged}/${name}.1)
    add_custom_target(${name}_manual ALL DEPENDS ${staged}/${name}.1.gz)

    install(TARGETS ${name} COMPONENT ${component})
    install(FILES ${staged}/${name}.1.gz DESTINATION ${CMAKE_INSTALL_MANDIR}/man1
            COMPONENT ${component})
    install(FILES deploy/completion.bash RENAME ${name} COMPONENT ${component}
            DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)
endfunction()

mashzal_program(mashzald main)
mashzal_program(mashzal main)
if(TARGET mashzal-view)
    mashzal_program(mashzal-view viewer)
endif()

# ---- The library

set(cmake_folder ${CMAKE_INSTALL_LIBDIR}/cmake/mashzal)
install(TARGETS mashzal_client EXPORT mashzal-targets
        INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(DIRECTORY clients/lib/include/ TYPE INCLUDE)
install(DIRECTORY proto/ DESTINATION ${proto_folder} FILES_MATCHING PATTERN *.proto)

install(EXPORT mashzal-targets NAMESPACE mashzal:: DESTINATION ${cmake_folder})
configure_package_config_file(cmake/mashzal-config.cmake.in ${staged}/mashzal-config.cmake
    INSTALL_DESTINATION ${cmake_folder} PATH_VARS proto_folder NO_CHECK_REQUIRED_COMPONENTS_MACRO)
write_basic_package_version_file(${staged}/mashzal-config-version.cmake
    COMPATIBILITY SameMajorVersion)
install(FILES ${staged}/mashzal-config.cmake ${staged}/mashzal-config-version.cmake
        DESTINATION ${cmake_folder})

# ---- Files that name the prefix: the pkg-config file, the unit, and the config that the unit reads

configure_file(cmake/install_late.cmake.in ${staged}/install_late.cmake @ONLY)
install(SCRIPT ${staged}/install_late.cmake)
install(FILES deploy/systemd/sysusers.conf DESTINATION lib/sysusers.d RENAME mashzal.conf)

# ---- Documents, laid out as in the checkout

install(FILES README.md TYPE DOC)
install(DIRECTORY docs examples TYPE DOC PATTERN __pycache__ EXCLUDE)
install(DIRECTORY deploy TYPE DOC FILES_MATCHING REGEX "/(nginx|prometheus)[^/]*$|/kubernetes/"
        REGEX "/(debian|man|systemd)$" EXCLUDE)
