// Applies what other nodes have stored to this node's registry and library.
#pragma once

#include "server/cluster/node.h"

/// Adds, updates and removes sessions, tokens and items so that they match a page of the directory.
/// Sessions that run on this node are left alone.
void mirror_page(cluster *cl, const char *key, const store_page *page);
