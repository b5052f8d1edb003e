# `cpack` makes two Debian packages: mashzal, and mashzal-viewer, which alone needs SDL and X.

set(CPACK_PACKAGE_CONTACT "The Mashzal authors <mashzal@example.org>"
    CACHE STRING "The maintainer that the packages name")

set(CPACK_GENERATOR DEB)
set(CPACK_STRIP_FILES ON)
set(CPACK_INSTALL_DEFAULT_DIRECTORY_PERMISSIONS
    OWNER_READ OWNER_WRITE OWNER_EXECUTE GROUP_READ GROUP_EXECUTE WORLD_READ WORLD_EXECUTE)
set(CPACK_DEB_COMPONENT_INSTALL ON)
# Left to find just one component, CPack would ignore all that is said of it below.
set(CPACK_COMPONENTS_ALL main)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION otherosfs)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_CONTROL_STRICT_PERMISSION ON)
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "hall of emulated 8-bit computers")

set(CPACK_DEBIAN_MAIN_PACKAGE_NAME mashzal)
set(CPACK_DEBIAN_MAIN_DESCRIPTION "\
One daemon runs many Radio-86RK, PK-01 Lviv, Pravetz-8A and Orion-Pro computers
and streams them to browsers, for classes, test farms and spectators.

This package has the daemon, the mashzal command, and libmashzal with its
headers.")
# dpkg-shlibdeps finds the linked libraries. libwebsockets loads its libuv plug-in by name.
set(CPACK_DEBIAN_MAIN_PACKAGE_DEPENDS
    "libwebsockets-evlib-uv, systemd-standalone-sysusers | systemd-sysusers")
set(CPACK_DEBIAN_MAIN_PACKAGE_RECOMMENDS ca-certificates)
set(CPACK_DEBIAN_MAIN_PACKAGE_SUGGESTS "mashzal-viewer, nats-server (>= 2.10)")
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS_POLICY ">=")
set(CPACK_DEBIAN_MAIN_PACKAGE_CONTROL_EXTRA conffiles triggers postinst prerm postrm)
list(TRANSFORM CPACK_DEBIAN_MAIN_PACKAGE_CONTROL_EXTRA PREPEND ${PROJECT_SOURCE_DIR}/deploy/debian/)

set(CPACK_DEBIAN_VIEWER_PACKAGE_NAME mashzal-viewer)
set(CPACK_DEBIAN_VIEWER_DESCRIPTION "\
This package has mashzal-view, which shows one computer of a Mashzal server in
a window on the desktop.")
set(CPACK_DEBIAN_VIEWER_PACKAGE_RECOMMENDS ca-certificates)

# mashzal_debian_documents(PACKAGE COMPONENT): the two files that Debian wants of every package.
function(mashzal_debian_documents package component)
    string(TIMESTAMP date "%a, %d %b %Y %H:%M:%S +0000" UTC)
    set(changelog ${staged}/${package}/changelog)
    file(WRITE ${changelog} "${package} (${PROJECT_VERSION}) stable; urgency=medium\n\n"
                            "  * Mashzal ${PROJECT_VERSION}.\n\n"
                            " -- ${CPACK_PACKAGE_CONTACT}  ${date}\n")
    execute_process(COMMAND gzip -9nf ${changelog} COMMAND_ERROR_IS_FATAL ANY)
    set(place DESTINATION ${CMAKE_INSTALL_DATADIR}/doc/${package} COMPONENT ${component})
    install(FILES ${changelog}.gz ${place})
    install(FILES LICENSE RENAME copyright ${place})
endfunction()

mashzal_debian_documents(mashzal main)
if(TARGET mashzal-view)
    list(APPEND CPACK_COMPONENTS_ALL viewer)
    mashzal_debian_documents(mashzal-viewer viewer)
endif()

include(CPack)
