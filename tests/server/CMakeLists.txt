mashzal_tests(server LINK mashzal_server mashzal_harness PkgConfig::archive)
