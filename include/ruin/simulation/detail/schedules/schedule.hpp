// What a model gives the simulation: claims in the order in which they are paid, a row a claim and a lane a path.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/detail/numerics/estimate.hpp>
#include <ruin/detail/vector/dispatch.hpp>
#include <ruin/simulation/detail/schedules/claim_hazards.hpp>
#include <ruin/simulation/detail/tilts/coupled_claims.hpp>
#include <ruin/simulation/detail/tilts/tilted_draws.hpp>
#include <span>
#include <vector>

namespace ruin::detail {

inline constexpr std::size_t block_rows = 32;

struct alignas(64) column : std::array<double, block_rows * lanes> {
  std::span<double> rows(std::size_t count, std::size_t from = 0) { return {data() + from * lanes, count * lanes}; }
  [[nodiscard]] std::span<const double> rows(std::size_t count, std::size_t from = 0) const {
    return {data() + from * lanes, count * lanes};
  }
};

/// Some consecutive claims of each path. A path that has ended goes on with a discount of 0.
struct claim_block {
  column discount;
  column log_discount;  ///< Finite, also where the path has ended.
  column amount;        ///< Discounted.
  column income;        ///< Discounted premiums so far; infinite where ruin is not checked after this claim.
  column context;       ///< What the schedule needs to know of a claim's conditional law.
  column stream;        ///< More of the same, such as which of several laws the claim has.
  std::array<tilt_slot, block_rows * lanes>
      slots;  ///< Where paths are tilted: the table that each claim is drawn from.
  std::size_t rows = 0;
  std::size_t first_row = 0;  ///< In the path, for schedules whose law goes by the row.
};

/// Which paths to make.
struct batch_key {
  std::uint64_t seed;
  std::uint64_t number;
  double cut;  ///< Claims after this time are left out. Earlier ones must not depend on it.
};

class schedule {
 public:
  virtual ~schedule() = default;

  virtual void start(const batch_key& key) = 0;

  /// Fills in the next claims, sized by `hazards`; at most a step of them if paths are tilted. False when all paths
  /// have ended.
  virtual bool next(claim_block& block, claim_hazards<>& hazards) = 0;

  /// Replaces each undiscounted threshold by the chance that its claim exceeds it, given everything else.
  virtual void conditional_tails(const claim_block& block, column& thresholds) = 0;

  /// Adds each claim's value to its stream's sum, weighted so that the mean is that of path_plan::stream::moment.
  /// May overwrite the values.
  virtual void add_to_streams(const claim_block& block, column& values, std::span<per_lane<double>> sums) = 0;

  /// Once the paths have ended: adds the income that counts only then, where it differs by path.
  virtual void add_closing_income(per_lane<double>& /*capitals*/) const {}
};

template <on_demand = void>
void add_rows(std::span<const double> values, per_lane<double>& sums) {
  on_rows([values, out = sums.data()]<row_type Row>(std::size_t lane) RUIN_DETAIL_INLINED {
    Row sum = Row::load(out + lane);
    for (std::size_t i = lane; i < values.size(); i += lanes) sum = sum + Row::load(&values[i]);
    sum.store(out + lane);
  });
}

template <on_demand = void>
void tails_to_hazards(std::span<double> tails) {
  row_map(tails, [](const auto& tail)
                     RUIN_DETAIL_INLINED { return greater(0, -kernel::log_normal_range(greater(tail, 1e-305))); });
}

/// Draws a row's conditional tail probabilities, each tilted by what it comes to beside its partner's tail. The inputs
/// for that start so far `past` the row's own; 0 if it has no partner.
template <on_demand = void>
void draw_beside(claim_block& block, std::size_t row, claim_hazards<>& hazards, std::size_t past,
                 const double* partners, const tilted_draws<>& tilted) {
  tilt_slot* slots = &block.slots[row * lanes];
  for (std::size_t lane = 0; lane < lanes && past > 0; ++lane) {
    const std::size_t shift = (past + partner_group(partners[lane])) * tilted.tables().context_ends.size();
    if (slots[lane] != 0) slots[lane] += static_cast<tilt_slot>(shift);
  }
  hazards.draw(block.amount.rows(1, row), {}, slots);
  vector_exp(block.amount.rows(1, row), {.scale = -1});
}

/// Turns the draws in `amount` into discounted claims.
template <on_demand = void>
void discount_amounts(claim_block& block) {
  on_rows([b = &block, size = block.rows * lanes]<row_type Row>(std::size_t lane) RUIN_DETAIL_INLINED {
    for (std::size_t i = lane; i < size; i += lanes) {
      Row discount = Row::load(&b->discount[i]);
      if_less(0, discount, Row::load(&b->amount[i]) * discount, 0).store(&b->amount[i]);
    }
  });
}

/// What a schedule may tune its weights to. It must be unbiased whatever they are.
struct schedule_tuning {
  double capital = 0;
  double claims = 1;                 ///< Roughly, in one path.
  tilted_draws<>* tilted = nullptr;  ///< If set, every random input is drawn through it. It outlives the schedule.
};

/// A model on one horizon, as the simulation sees it.
struct path_plan {
  struct stream {
    std::function<double(double)> log_survival;  ///< Of an undiscounted claim.
    /// The mean of the sum over the stream's claims of discount^power. May throw convergence_error.
    std::function<estimate<double>(double power)> moment;
    double share = 1;  ///< Roughly, of all claims.
  };

  /// Negative interest. The defaults are for any other.
  struct growth_terms {
    double rate = 0;          ///< Minus the interest.
    double log_discount = 0;  ///< At the usual end of a path.
    double cut = infinity();  ///< A counted horizon ends here at the latest, before amounts overflow.
    double lost = 0;          ///< The most that the cut can take from a probability.
  };

  std::optional<double> known_probability{};  ///< Set where the answer is the same at every capital.
  std::vector<stream> streams{};
  double interest = 0;  ///< Positive if paths may be cut short at random, and else 0.
  growth_terms growth{};
  double end = infinity();  ///< The horizon, as a time.
  /// The usual income that counts only at the end. The runs take it as part of each capital.
  double closing_income = 0;
  double typical_claim = 1;
  double effort = 1;  ///< Events simulated for each claim.
  double blur = 0;    ///< The relative size of an approximation in the schedule, if it makes one.
  std::function<double(double time)> claims_until{};  ///< The mean number in a path, within a small factor.
  /// One for each thread.
  std::function<std::unique_ptr<schedule>(const schedule_tuning&)> make_schedule{};
  std::function<std::unique_ptr<tilt_family>(const tilt_scope&)> make_tilts{};
};

}  // namespace ruin::detail
