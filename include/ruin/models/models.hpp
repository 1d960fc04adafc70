#pragma once

#include <ruin/models/cox_model.hpp>
#include <ruin/models/delayed_claim_model.hpp>
#include <ruin/models/multi_risk_model.hpp>
#include <ruin/models/renewal_model.hpp>
