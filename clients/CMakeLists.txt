mashzal_subfolders()
