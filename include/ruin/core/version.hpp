// The one source of the version: the build reads it from here. Macros, so that `#if` can test them.
#pragma once

#define RUIN_VERSION_MAJOR 0
#define RUIN_VERSION_MINOR 2
#define RUIN_VERSION_PATCH 0

/// One number that grows with every release: 1.2.3 is 10203.
#define RUIN_VERSION (RUIN_VERSION_MAJOR * 10000 + RUIN_VERSION_MINOR * 100 + RUIN_VERSION_PATCH)
