// The library's law of what the insurer keeps of one claim.
#pragma once

#include <optional>
#include <ruin/laws/any_law.hpp>

#include "model/loss_model.hpp"

namespace ruin_capital {

using heavy_law = ruin::any_law<ruin::tail::regularly_varying>;

ruin::any_law<> net_claims(const loss_model& model, const business_terms& terms);

/// The same law, as the formulas need it. Empty if a cap, the limits or a light fit leave no heavy tail.
std::optional<heavy_law> heavy_claims(const loss_model& model, const business_terms& terms);

/// The same tail, on a body of two gamma laws with the first three moments of the true one. A sum of many claims hardly
/// tells the two apart, and the solver is up to a thousand times faster without the body's atoms.
ruin::any_law<> smooth_claims(const loss_model& model, const business_terms& terms);

}  // namespace ruin_capital
