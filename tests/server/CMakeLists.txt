mashzal_tests(server LINK mashzal_server)
