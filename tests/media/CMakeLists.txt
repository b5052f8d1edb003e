mashzal_tests(media)
