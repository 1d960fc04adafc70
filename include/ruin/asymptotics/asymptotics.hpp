#pragma once

#include <ruin/asymptotics/asmussen.hpp>
#include <ruin/asymptotics/asymptotic.hpp>
#include <ruin/asymptotics/denisov_foss_korshunov.hpp>
#include <ruin/asymptotics/embrechts_veraverbeke.hpp>
#include <ruin/asymptotics/hua_yang.hpp>
#include <ruin/asymptotics/jiang.hpp>
#include <ruin/asymptotics/kluppelberg_stadtmuller.hpp>
#include <ruin/asymptotics/korshunov.hpp>
#include <ruin/asymptotics/liu_fu.hpp>
#include <ruin/asymptotics/tang.hpp>
#include <ruin/asymptotics/tang_tsitsiashvili.hpp>
#include <ruin/asymptotics/xu_wu_zhu.hpp>
#include <ruin/asymptotics/xu_wu_zhu_lower_bound.hpp>
