// Runs batches of paths on one thread. Memory is bounded by the blocks that are kept: a longer path is drawn twice,
// once to summarise its blocks and once to use them.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/detail/numerics/ties.hpp>
#include <ruin/detail/vector/compiler.hpp>
#include <ruin/detail/vector/vector_math.hpp>
#include <ruin/simulation/detail/barrier.hpp>
#include <ruin/simulation/detail/design.hpp>
#include <ruin/simulation/detail/moments.hpp>
#include <ruin/simulation/detail/schedules/schedule.hpp>
#include <span>
#include <vector>

namespace ruin::detail {

template <on_demand = void>
class batch_runner {
 public:
  RUIN_DETAIL_COLD batch_runner(const path_plan& plan, const run_design& design, std::uint64_t seed)
      : tilted_(design.mixture.tables ? std::make_unique<tilted_draws<>>(design.mixture) : nullptr),
        hazards_(design.oversampling, tilted_.get()),
        design_(design),
        schedule_(plan.source->make_schedule({design.tuning.capital, design.tuning.claims, tilted_.get()})),
        streams_(plan.streams.size()),
        seed_(seed),
        end_(std::min(plan.end, plan.growth.cut)),
        ranks_as_paid_(plan.growth.rate > 0),
        ruin_(design.capitals.size()),
        controls_(design.powers.size() * streams_),
        values_(design.capitals.size()),
        capitals_(design.capitals.size()),
        stratum_weights_(design.sum ? design.capitals.size() : 0) {}

  /// Adds the first `paths` paths of a batch to the moments of each capital.
  void run(std::uint64_t batch, std::size_t paths, std::span<moments> into) {
    for (path_values& each : values_) each = {};
    const int last = design_.levels.last_level(seed_, batch);
    double weight = 1;
    for (int level = 0;; ++level, weight *= truncation::odds) {
      const double cut = std::min(end_, design_.levels.cut(level));
      const bool final = level == last || cut == end_;
      evaluate({seed_, batch, cut});
      add_level(final ? weight : weight - weight * truncation::odds);
      if (final) break;
    }
    if (design_.sum) return into[0].add(summed(), paths);
    for (std::size_t c = 0; c < values_.size(); ++c) into[c].add(values_[c], paths);
  }

  /// For a pilot: runs a batch up to the first cut. The members below then describe its paths.
  void probe(std::uint64_t batch) { evaluate({seed_, batch, std::min(end_, design_.levels.cut(0))}); }

  [[nodiscard]] const per_lane<double>& weights() const { return ratio_; }
  [[nodiscard]] const per_lane<double>& ruin(std::size_t capital) const { return ruin_[capital]; }
  [[nodiscard]] tilted_draws<>& tilted() const { return *tilted_; }
  [[nodiscard]] std::size_t rows() const { return rows_; }

  [[nodiscard]] RUIN_DETAIL_INLINE per_lane<double> control(const capital_design& target) const {
    per_lane<double> total{};
    for (std::size_t k = 0; k < target.tails.size(); ++k) {
      const double tail = target.tails[k];
      const per_lane<double>& sum = controls_[target.power * streams_ + k];
      for_lanes([&](std::size_t lane) { total[lane] += tail * sum[lane]; });
    }
    return total;
  }

  /// A number that nearly any change to the model moves, and rounding does not.
  double fingerprint(double typical_claim) {
    draw({seed_, 0, std::min(end_, design_.levels.cut(0))});
    double sum = 0;
    for (const double deficit : runs_[0].deficit) sum += std::asinh(std::clamp(deficit / typical_claim, -1e300, 1e300));
    return sum;
  }

 private:
  /// Tilted paths cost more to draw, so more of them is kept.
  [[nodiscard]] std::size_t kept_blocks() const { return tilted_ ? 512 : 64; }

  RUIN_DETAIL_NOT_INLINED void restart(const batch_key& key) {
    if (tilted_) tilted_->start(derive_seed(key.seed, 9), key.number);
    schedule_->start(key);
    hazards_.start(derive_seed(key.seed, 2), key.number);
  }

  claim_block& block_at(std::size_t position) {
    position = position < kept_blocks() ? position : 0;
    if (position == blocks_.size()) blocks_.push_back(std::make_unique<claim_block>());
    return *blocks_[position];
  }

  /// Tilted paths are drawn in short steps, so that their tilts can stop in time.
  bool next(claim_block& block) {
    if (!tilted_) return schedule_->next(block, hazards_);
    tilted_->choose_step();
    const std::size_t step = tilted_->step();
    if (!schedule_->next(block, hazards_)) return false;
    tilted_->end_step();
    while (block.rows + step <= block_rows && schedule_->next(step_, hazards_)) {
      tilted_->end_step();
      for (column claim_block::*part : {&claim_block::discount, &claim_block::log_discount, &claim_block::amount,
                                        &claim_block::income, &claim_block::context, &claim_block::stream}) {
        for (std::size_t i = 0; i < step_.rows * lanes; i += lanes) {
          std::copy_n(&(step_.*part)[i], lanes, &(block.*part)[block.rows * lanes + i]);
        }
      }
      block.rows += step_.rows;
    }
    tilted_->end_paths(&block.discount[(block.rows - 1) * lanes]);
    return true;
  }

  const column& ranks_of(const claim_block& block) {
    if (!ranks_as_paid_) return block.amount;
    find_paid_amounts(block, paid_);
    return paid_;
  }

  /// Leaves in runs_[b] the summary of the claims from block b on.
  void draw(const batch_key& key) {
    restart(key);
    runs_.clear();
    rows_ = 0;
    for (claim_block* block = &block_at(0); next(*block); block = &block_at(runs_.size())) {
      runs_.push_back(summarise(*block, ranks_of(*block)));
      rows_ += block->rows;
      check(rows_ < 500'000'000, "simulation", "the number of claims in one path", rows_, "be below 5e8");
    }
    runs_.push_back({});
    for (std::size_t b = runs_.size() - 1; b-- > 0;) append(runs_[b], runs_[b + 1]);
    ratio_ = hazards_.log_likelihood_ratio();
    vector_exp(ratio_);
    if (tilted_) tilted_->finish(ratio_);
  }

  void set_capitals(const batch_key& key) {
    if (design_.sum) random_.start(derive_seed(key.seed, 12), key.number);
    per_lane<double> income{};
    schedule_->add_closing_income(income);
    for (std::size_t c = 0; c < capitals_.size(); ++c) {
      const capital_design& target = design_.capitals[c];
      capitals_[c].fill(target.capital);
      if (target.spread) design_.draw_capitals(*target.spread, random_, capitals_[c], stratum_weights_[c]);
      for_lanes([&](std::size_t lane) { capitals_[c][lane] = greater(capitals_[c][lane] + income[lane], 0); });
    }
  }

  [[nodiscard]] path_values summed() const {
    const capital_design& whole = *design_.sum;
    path_values sum{.ratio = values_[0].ratio};
    for (std::size_t c = 0; c < values_.size(); ++c) {
      const capital_design& part = design_.capitals[c];
      const double control = part.tails.empty() ? 0 : part.share * part.control_mean.value / whole.control_mean.value;
      add_multiple<double>(sum.residual, part.share * part.scale / whole.scale, values_[c].residual);
      add_multiple<double>(sum.control, control, values_[c].control);
    }
    return sum;
  }

  RUIN_DETAIL_NOT_INLINED void evaluate(const batch_key& key) {
    draw(key);
    set_capitals(key);
    for (per_lane<double>& each : ruin_) each = {};
    for (per_lane<double>& each : controls_) each = {};
    if (design_.counting || tilted_) count();
    if (only_counts()) return;
    const std::size_t blocks = runs_.size() - 1;
    const bool kept = blocks < kept_blocks();
    if (!kept) restart(key);
    claim_run before;
    for (std::size_t b = 0; b < blocks; ++b) {
      claim_block& block = block_at(kept ? b : 0);
      if (!kept) next(block);
      barrier_.find(block, ranks_of(block), before, runs_[b + 1]);
      add_conditional_tails(block);
      add_controls(block);
    }
  }

  [[nodiscard]] bool only_counts() const {
    for (const capital_design& each : design_.capitals) {
      if (is_finite(each.counted_up_to) || !each.tails.empty()) return design_.counting;
    }
    return true;
  }

  void count() {
    for (std::size_t c = 0; c < ruin_.size(); ++c) {
      const double most = design_.counting ? infinity() : design_.capitals[c].counted_up_to;
      for_lanes([&, &path = runs_[0]](std::size_t lane) {
        ruin_[c][lane] =
            select(path.deficit[lane] > capitals_[c][lane] * (1 + same_sum) && path.largest[lane] <= most, 1, 0);
      });
    }
  }

  void add_conditional_tails(const claim_block& block) {
    for (std::size_t c = 0; c < ruin_.size(); ++c) {
      const capital_design& target = design_.capitals[c];
      if (ranks_as_paid_) {
        barrier_.paid_thresholds(block.rows, capitals_[c], target.counted_up_to, scratch_);
      } else {
        barrier_.thresholds(block.rows, capitals_[c], target.counted_up_to, scratch_);
      }
      schedule_->conditional_tails(block, scratch_);
      add_rows(scratch_.rows(block.rows), ruin_[c]);
    }
  }

  void add_controls(const claim_block& block) {
    for (std::size_t p = 0; p < design_.powers.size(); ++p) {
      on_rows([&block, out = scratch_.rows(block.rows), power = design_.powers[p]]<row_type Row>(std::size_t lane)
                  RUIN_DETAIL_INLINED {
                    for (std::size_t i = lane; i < out.size(); i += lanes) {
                      Row value = kernel::exp(Row::load(&block.log_discount[i]) * power);
                      if_less(0, Row::load(&block.discount[i]), value, 0).store(&out[i]);
                    }
                  });
      schedule_->add_to_streams(block, scratch_, std::span(controls_).subspan(p * streams_, streams_));
    }
  }

  void add_level(double weight) {
    vectorised([this, weight] {
      for (std::size_t c = 0; c < values_.size(); ++c) {
        const capital_design& target = design_.capitals[c];
        const per_lane<double> control = this->control(target);
        const double offset = target.offset;
        const double to_scale = weight / target.scale;
        const double to_mean = target.tails.empty() ? 0 : weight / target.control_mean.value;
        per_lane<double>& ruin = ruin_[c];
        if (target.spread) for_lanes([&](std::size_t lane) { ruin[lane] *= stratum_weights_[c][lane]; });
        path_values& out = values_[c];
        for_lanes([&](std::size_t lane) {
          out.residual[lane] += ratio_[lane] * (ruin[lane] - control[lane] - offset) * to_scale;
          out.control[lane] += ratio_[lane] * control[lane] * to_mean;
          out.ratio[lane] += ratio_[lane] * weight;
        });
      }
    });
  }

  random_lanes<> random_;
  barrier<> barrier_;
  column scratch_{}, paid_{};
  claim_block step_{};
  std::unique_ptr<tilted_draws<>> tilted_;
  claim_hazards<> hazards_;
  per_lane<double> ratio_{};
  const run_design& design_;
  std::unique_ptr<schedule> schedule_;
  std::size_t rows_ = 0;
  std::size_t streams_;
  std::uint64_t seed_;
  double end_;
  bool ranks_as_paid_;
  std::vector<std::unique_ptr<claim_block>> blocks_;
  std::vector<claim_run> runs_;
  std::vector<per_lane<double>> ruin_;      ///< By capital.
  std::vector<per_lane<double>> controls_;  ///< By power and stream.
  std::vector<path_values> values_;
  std::vector<per_lane<double>> capitals_, stratum_weights_;  ///< By capital: those of the paths, and their weights.
};

}  // namespace ruin::detail
