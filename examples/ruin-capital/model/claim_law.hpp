// The library's law of what the insurer keeps of one claim.
#pragma once

#include <optional>
#include <ruin/laws/any_law.hpp>

#include "model/loss_model.hpp"

namespace ruin_capital {

ruin::any_law<> net_claims(const loss_model& model, const business_terms& terms);

/// The index of its regular variation. Empty if a cap, the limits or a light fit leave no heavy tail.
std::optional<double> net_tail_index(const loss_model& model, const business_terms& terms);

/// The same tail, on a body of two gamma laws with the first three moments of the true one. A sum of many claims hardly
/// tells the two apart, and the solver is up to a thousand times faster without the body's atoms. Empty if there is
/// no body, or no such pair.
std::optional<ruin::any_law<>> smooth_claims(const loss_model& model, const business_terms& terms);

}  // namespace ruin_capital
