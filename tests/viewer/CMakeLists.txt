mashzal_tests(viewer LINK mashzal_harness PkgConfig::png)
if(TARGET mashzal-view)
    add_dependencies(viewer_window_test mashzal-view)
endif()
