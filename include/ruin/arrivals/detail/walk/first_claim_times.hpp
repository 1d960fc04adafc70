// What a caller of walk::first_claim_times includes. It passes the waits through in_double.
#pragma once

#include <ruin/arrivals/detail/walk/entries.hpp>
#include <ruin/laws/detail/in_double.hpp>

#if !defined(RUIN_DETAIL_COMPILED)
#include <ruin/arrivals/detail/walk/convolution.hpp>
#endif
