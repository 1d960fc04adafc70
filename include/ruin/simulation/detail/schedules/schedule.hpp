// What a model gives the simulation: claims in the order in which they are paid, a row a claim and a lane a path.
#pragma once

#include <array>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/detail/vector/dispatch.hpp>
#include <ruin/laws/any_law.hpp>
#include <ruin/simulation/detail/schedules/claim_hazards.hpp>
#include <ruin/simulation/detail/tilts/coupled_claims.hpp>
#include <ruin/simulation/detail/tilts/tilted_draws.hpp>
#include <span>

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

/// Replaces each x >= 0 by -log S(x).
inline void to_hazards(const any_law<>& law, std::span<double> values) { formulas_of(law).hazards(values); }

/// Turns unit exponential numbers into draws from the law.
inline void to_draws(const any_law<>& law, std::span<double> hazards) { formulas_of(law).inverse_hazards(hazards); }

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

/// std::make_unique would instantiate a std::unique_ptr for each kind.
template <std::derived_from<schedule> Schedule, class... Arguments>
std::unique_ptr<schedule> new_schedule(const Arguments&... arguments) {
  return std::unique_ptr<schedule>(new Schedule(arguments...));
}

}  // namespace ruin::detail
