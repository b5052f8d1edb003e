mashzal_tests(lviv LINK PkgConfig::png PkgConfig::archive)
