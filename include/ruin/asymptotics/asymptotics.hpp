#pragma once

#include <ruin/asymptotics/asmussen.hpp>
#include <ruin/asymptotics/asymptotic.hpp>
#include <ruin/asymptotics/embrechts_veraverbeke.hpp>
#include <ruin/asymptotics/jiang.hpp>
#include <ruin/asymptotics/kluppelberg_stadtmuller.hpp>
#include <ruin/asymptotics/tang.hpp>
