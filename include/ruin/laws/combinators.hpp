// Laws made from other laws.
#pragma once

#include <ruin/laws/capped.hpp>
#include <ruin/laws/mixture.hpp>
#include <ruin/laws/net_of_layer.hpp>
#include <ruin/laws/scaled.hpp>
#include <ruin/laws/shifted.hpp>
#include <ruin/laws/spliced.hpp>
#include <ruin/laws/with_deductible.hpp>
