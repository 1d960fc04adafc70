#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/detail/vector/compiler.hpp>
#include <ruin/simulation/detail/entries.hpp>
#include <ruin/simulation/detail/run.hpp>
#include <ruin/simulation/tally.hpp>
#include <span>

namespace ruin::detail {

template <on_demand>
RUIN_DETAIL_COLD tally_data tally_paths(const path_plan& plan, std::span<const double> capitals,
                                        const simulation& options, path_range range) {
  const std::int64_t total = options.paths.value_or(default_paths);
  check(options.relative_error == 0, "simulate_paths", "relative_error", options.relative_error,
        "be 0: a range needs a fixed number of paths");
  check(range.first >= 0 && range.first <= range.last, "simulate_paths", "first", range.first,
        "lie between 0 and last");
  check(range.last <= total, "simulate_paths", "last", range.last, "be at most the number of paths, " + text(total));
  // Paths run side by side in batches, and a batch goes to the range that holds its first path.
  constexpr auto batch = static_cast<std::int64_t>(lanes);
  for (std::int64_t* cut : {&range.first, &range.last}) *cut += std::min(total - *cut, (batch - *cut % batch) % batch);

  tally_data data{.seed = static_cast<std::int64_t>(options.seed), .signature = with_closing_income(plan, capitals)};
  if (plan.known_probability || capitals.empty()) {
    data.known_probability = plan.known_probability.value_or(0);
    data.capitals.resize(capitals.size());
    data.sums.resize(capitals.size());
    return data;
  }
  simulation_run<> run(plan, data.signature, options);
  run.check_affordable(range.last - range.first);
  run.add_paths(range.first, range.last);
  const run_design& design = run.design();
  data.cancelled = run.cancelled() ? 1 : 0;
  if (range.last > range.first) data.ranges = {range};
  data.capitals = design.capitals;
  data.signature.insert(data.signature.end(),
                        {design.counting ? 1.0 : 0.0, design.oversampling.empty() ? 0 : design.oversampling[0].knee,
                         design.claims_a_path, plan.end, plan.interest - plan.growth.rate,
                         batch_runner<>(plan, design, options.seed).fingerprint(plan.typical_claim)});
  for (std::size_t c = 0; c < capitals.size(); ++c) {
    const capital_design& target = design.capitals[c];
    data.signature.insert(data.signature.end(), {target.control_mean.value, target.offset, target.scale});
    data.sums.push_back(run.sums(c));
  }
  return data;
}

}  // namespace ruin::detail
