// The tilts of the multi-risk model. A period's net loss is tilted by theta D, with D its discount. A factor scales all
// later losses, so on a path to the level v it is tilted by its power
//
//   a = theta (v - Y so far).   (1)
//
// E exp(theta Y) is ruled by paths with every factor at its worst, and so is no guide here. Instead the likeliest path
// to v is found: each input is held at its tilted mean, the rarity is the sum of their Kullback-Leibler divergences,
// and theta makes that least. The tilt's aim is v.
//
// The second variant leaves the factors alone, since claims and returns may be two separate ways to ruin.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <memory>
#include <optional>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/detail/numerics/roots.hpp>
#include <ruin/detail/vector/compiler.hpp>
#include <ruin/simulation/detail/plans/terms.hpp>
#include <ruin/simulation/detail/tilts/chernoff.hpp>
#include <ruin/simulation/detail/tilts/coupled_claims.hpp>
#include <ruin/simulation/detail/tilts/period_spans.hpp>
#include <ruin/simulation/detail/tilts/tilt_family.hpp>
#include <ruin/simulation/detail/tilts/tilted_sum.hpp>
#include <span>
#include <utility>
#include <vector>

namespace ruin::detail {

/// The first inputs are the lines' claims, net of their premiums. Then come the logarithm of the factor, and each
/// linked line's claims by the range of the one before.
template <on_demand = void>
class period_tilts final : public tilt_family {
 public:
  /// `fading` is positive on the horizon `ever`, where it stands for the interest.
  RUIN_DETAIL_COLD period_tilts(const discrete_terms& terms, double fading, const tilt_scope& scope)
      : periods_(static_cast<std::size_t>(fading > 0 ? 2 + tilted_fading / fading : terms.periods)) {
    for (const discrete_terms::line& each : terms.lines) income_a_claim += each.premium;
    for (const discrete_terms::line& each : terms.lines) {
      add_claims(each.claims, scope);
      for (double& value : inputs.back().law.value) value -= each.premium;
      links_.emplace_back();
      if (each.link.parameter() == 0) continue;
      links_.back() = std::make_unique<coupled_claims<>>(inputs.back().law, held_copula(each.link));
      inputs.back().law = links_.back()->law();
    }
    // The inputs are net of the premiums, so no income is left. A book is profitable if it keeps a good part of them.
    constexpr double wide_margin = 0.2;
    profitable = -net_loss(0, infinity()).mean > wide_margin * std::exchange(income_a_claim, 0);
    // A factor that alone lifts a claim past the capital is as bad as any, and a heavy tail must be cut off somewhere.
    const double reach = is_finite(terms.factor.support().upper)
                             ? infinity()
                             : std::max(terms.factor.inverse_hazard(8), 4 + 4 * scope.capital / claim_size());
    inputs.push_back(
        {bin_law(terms.factor, reach), tilted_input::role::other, 1 / static_cast<double>(terms.lines.size())});
    for (double& value : std::span(inputs.back().law.value).first(factor().size)) value = std::log(value);
    for (const auto& link : links_) {
      if (link) inputs.insert(inputs.end(), partner_groups, tilted_input{link->law(), tilted_input::role::claims});
    }
    set_mean_claim();
    factors_.emplace([this](double power) { return moments_of(factor(), power, infinity()); });
    if (fading > 0) reach_capital(terms, fading, scope.capital);
    growing_spans_ = fading > 0 || profitable;
    tilted_time = static_cast<double>(periods_) * fading;
    variants = factor().size > 1 && periods_ > 1 ? 2 : 1;
    set_contexts(scope.capital);
  }

  RUIN_DETAIL_COLD rate_function rate_function_of(const rate_request& request) override {
    constexpr double longest_step = 1.6;  // In the root of twice the rarity: standard deviations, for a normal Y.
    constexpr int most_trials = 200, most_halvings = 24;
    tilt how{.theta = 1 / request.cap, .cap = request.cap, .variant = request.variant};
    rate_function made{.usual_level = follow({.cap = request.cap, .aim = infinity()}).level};
    double level = made.usual_level, depth = 0, step = request.cap;
    std::size_t spare = 0;
    for (int trial = 0, halvings = 0; spare <= request.spare && trial < most_trials; ++trial) {
      how.aim = level + step;
      const std::optional<course> best = cheapest(how);
      const double reached = best ? std::sqrt(2 * best->rarity) : infinity();
      if (reached > depth + longest_step) {
        step /= 2;
        if (++halvings < most_halvings) continue;
        if (!best) break;
      }
      made.segments.push_back({how, how.aim, std::max(best->rarity, depth * depth / 2), best->discount});
      if (how.aim >= request.level || best->rarity >= request.rarity) ++spare;
      step *= std::clamp(1.1 / std::max(reached - depth, 1e-9), 0.5, 8.0);
      level = how.aim;
      depth = std::max(depth, reached);
      halvings = 0;
    }
    return made;
  }

  /// A large claim ruins with a chance that goes as D^index. Its square has a mean near its own if E factor^(2 index)
  /// is not far above 1.
  RUIN_DETAIL_COLD busier_tilts busier(double index) override {
    constexpr double strongest = 1e3;
    constexpr std::size_t fewest = 3, most = 6;
    const auto of_discount = [&](double power) {
      return static_cast<double>(periods_ - 1) * std::max(0.0, tilt_by(factor(), factor().exponents(power)).log_total);
    };
    busier_tilts found;
    cumulant_point here;
    for (double step = 1; found.tilts.size() < (here.theta < index + 1 ? most : fewest);) {
      const std::optional<cumulant_point> next = next_tilt(of_discount, here, step, strongest);
      if (!next) break;
      step = next->theta - here.theta;
      here = *next;
      found.tilts.push_back({.activity = here.theta});
    }
    found.needed = !found.tilts.empty() && found.tilts[0].activity < 2 * (index + 1);
    return found;
  }

  RUIN_DETAIL_COLD tilt_weights weights(const tilt& how) override {
    const std::size_t contexts = context_ends.size();
    std::vector<double> powers(contexts, how.activity);
    if (how.theta > 0) static_cast<void>(follow(how, powers));
    tilt_weights made{std::vector<by_bin>(inputs.size() * contexts), spans().as_numbers()};
    for (std::size_t c = 0; c < contexts; ++c) {
      made.exponents[links_.size() * contexts + c] = factor().exponents(powers[c]);
      for (std::size_t line = 0, input = links_.size() + 1; line < links_.size() && how.theta > 0; ++line) {
        by_bin& own = made.exponents[line * contexts + c] =
            inputs[line].law.exponents(how.theta * discounts_[c], how.cap);
        if (!links_[line]) continue;
        own = links_[line]->along_chain(own).exponents;
        for (std::size_t g = 0; g < partner_groups; ++g)
          made.exponents[input++ * contexts + c] = links_[line]->given(g, own);
      }
    }
    return made;
  }

 private:
  /// Paths are tilted until ordinary discounts have fallen by e^this. Tilted ones fall more slowly.
  static constexpr double tilted_fading = 5;

  struct course {
    double level = 0;  ///< The highest that it reaches.
    double rarity = 0;
    double discount = 1;
  };

  [[nodiscard]] std::span<const tilted_input> lines() const { return std::span(inputs).first(links_.size()); }
  [[nodiscard]] const binned_law& factor() const { return inputs[links_.size()].law; }

  static tilted_moments moments_of(const binned_law& law, double slope, double cap) {
    const tilted_law tilted = tilt_by(law, law.exponents(slope, cap));
    const double mean = tilted.mean_of(law.exponents(1, cap));
    return {mean, std::max(0.0, slope * mean - tilted.log_total)};
  }

  /// Of one period. A linked line's mean is the slope of its chain's growth.
  [[nodiscard]] tilted_moments net_loss(double slope, double cap) const {
    tilted_moments sum;
    for (std::size_t line = 0; line < links_.size(); ++line) {
      const binned_law& law = inputs[line].law;
      tilted_moments own = moments_of(law, slope, cap);
      if (links_[line] && own.divergence > 1e-9) {
        constexpr double step = 1e-3;
        const auto growth = [&](double at) { return links_[line]->along_chain(law.exponents(at, cap)).growth; };
        const double below = growth(slope * (1 - step)), above = growth(slope * (1 + step));
        own.mean = (above - below) / (2 * step * slope);
        own.divergence = std::max(0.0, slope * own.mean - (above + below) / 2);
      }
      sum.mean += own.mean;
      sum.divergence += own.divergence;
    }
    return sum;
  }

  [[nodiscard]] period_spans spans() const { return {periods_, growing_spans_}; }

  /// Of the largest line's claims.
  [[nodiscard]] double claim_size() const {
    double size = 0;
    for (const tilted_input& line : lines()) size = std::max(size, line.law.value_at_tail(0.01) - line.law.value[0]);
    return size;
  }

  /// Poor returns that end in ruin raise the discount about as fast as ordinary ones lower it, and must have the time.
  /// They are no way to ruin where a large claim is far likelier: see busier().
  void reach_capital(const discrete_terms& terms, double fading, double capital) {
    constexpr double most_growth = 12;
    const double far = std::min(capital + claim_size(), 1e300);
    double index = 1e3;
    for (const discrete_terms::line& each : terms.lines) {
      // A tail that is flat there, as under a layer, may have fallen far before.
      const double hazard = -each.claims.log_survival(4 * far);
      index = lesser(
          std::max((hazard + each.claims.log_survival(far)) / std::log(4.0), hazard / std::log(4 * far / claim_size())),
          index);
    }
    if (tilt_by(factor(), factor().exponents(2 * index + 1)).log_total > 0) {
      const double fall = std::max(fading, -moments_of(factor(), 0, infinity()).mean);
      periods_ += static_cast<std::size_t>(lesser(std::log1p(capital / claim_size()), most_growth) / fall);
    }
  }

  /// They cover the discounts that the factors can reach and that can matter, as finely as memory allows.
  void set_contexts(double capital) {
    constexpr double least_log = -4, finest = 0.1;
    constexpr std::size_t most_contexts = 32, most_slots = 512;
    const double size = claim_size();
    const auto steps = static_cast<double>(periods_ - 1);
    const double low = std::clamp(steps * factor().value[0], least_log, 0.0);
    const double high =
        std::clamp(steps * factor().top(), 0.0, std::min(20.0, 1 + std::log1p((capital + 1e-300) / size)));
    const std::size_t wanted =
        std::max(static_cast<std::size_t>((high - low) / finest) + 1, variants > 1 ? periods_ : 1);
    const std::size_t count = std::clamp<std::size_t>(std::min(wanted, most_slots / inputs.size()), 1, most_contexts);
    const double width = (high - low) / static_cast<double>(count);
    for (std::size_t c = 0; c < count; ++c) {
      discounts_.push_back(std::exp(low + width * (static_cast<double>(c) + 0.5)));
      context_ends.push_back(c + 1 < count ? low + width * static_cast<double>(c + 1) : infinity());
    }
  }

  /// The mean path of a tilt, until it reaches its aim. Fills in the powers (1) by context, if asked.
  course follow(const tilt& how, std::span<double> powers = {}) {
    constexpr std::size_t most_strides = 32;
    if (!losses_ || cap_ != how.cap)
      losses_.emplace([this, cap = cap_ = how.cap](double slope) { return net_loss(slope, cap); });
    const std::size_t strides = std::min(periods_, most_strides);
    course path;
    double sum = 0, log_discount = 0;
    for (std::size_t s = 0, context = 0; s < strides; ++s) {
      const std::size_t first = spans().first(s, strides), last = spans().first(s + 1, strides);
      const auto count = static_cast<double>(last - first);
      const auto factor_at = [&](double left) { return factors_->at(how.variant == 0 ? how.theta * left : 0); };
      const auto within = factor_at(how.aim - sum);  // For the periods inside a stride.
      const double discount = std::exp(std::min(log_discount + (count - 1) / 2 * within.mean, 600.0));
      const auto loss = losses_->at(how.theta * discount);
      const double gain = count * discount * loss.mean;
      // No path stops inside a period.
      const double part = sum + gain > how.aim ? std::clamp((how.aim - sum) / gain, 1 / count, 1.0) : 1;
      path.rarity += part * (count * loss.divergence + (count - 1) * within.divergence);
      path.discount = std::max(path.discount, discount);
      path.level = std::max(path.level, sum += gain);
      if (sum >= how.aim || last == periods_) break;
      const auto onward = factor_at(how.aim - sum);
      path.rarity += onward.divergence;
      log_discount += (count - 1) * within.mean + onward.mean;
      for (std::size_t p = first; p < last && !powers.empty() && how.variant == 0; ++p) {
        context = spans().context(p, powers.size(), context);
        powers[context] = how.theta * (how.aim - sum);
      }
    }
    return path;
  }

  /// Sets theta. Empty if no tilt reaches the aim.
  ///
  /// A profitable book has several paths that are likelier than their neighbours. One makes losses from the start.
  /// Others first gain, under a weak tilt, until poor returns have made their claims count. A search finds only the
  /// nearest, so all tilts are tried up to well past the one that gets there by claims alone.
  std::optional<course> cheapest(tilt& how) {
    constexpr double ratio = 1.1, past = 3, widest = 1e4;
    tilt tried = how;
    tried.theta = strongest_slope / how.cap;
    if (follow(tried).level < how.aim) return std::nullopt;
    course best = descend(how);
    if (how.variant != 0 || variants == 1 || !(losses_->at(0).mean < 0)) return best;
    tilt by_claims = how;
    by_claims.variant = 1;
    static_cast<void>(descend(by_claims));
    const double weakest = std::max(std::min(how.theta, by_claims.theta / past), by_claims.theta / widest);
    for (tried.theta = std::min(past * by_claims.theta, tried.theta); tried.theta > weakest; tried.theta /= ratio) {
      const course other = follow(tried);
      if (other.level >= how.aim && other.rarity < best.rarity) {
        best = other;
        how.theta = tried.theta;
      }
    }
    return best;
  }

  /// From the least theta that reaches the aim, for as long as the path gets likelier.
  course descend(tilt& how) {
    constexpr double ratio = 1.2;
    const double strongest = strongest_slope / how.cap;
    const auto with = [&](double theta) {
      tilt tried = how;
      tried.theta = theta;
      return follow(tried);
    };
    const auto surplus = [&](double theta) { return with(std::min(theta, strongest)).level - how.aim; };
    how.theta = std::min(positive_crossing(surplus, how.theta, 0.01), strongest);
    course best = with(how.theta);
    for (course next = with(ratio * how.theta);
         how.theta < strongest && next.level >= how.aim && next.rarity < best.rarity * 0.999;
         next = with(ratio * how.theta)) {
      best = next;
      how.theta *= ratio;
    }
    return best;
  }

  /// Times the cap. Past it, the means are all rounding.
  static constexpr double strongest_slope = 1e4;

  std::size_t periods_;
  bool growing_spans_ = false;
  std::vector<std::unique_ptr<coupled_claims<>>> links_;  ///< By line; null if it has none.
  std::vector<double> discounts_;                         ///< By context.
  std::optional<tilted_sum<>> factors_, losses_;
  double cap_ = 0;  ///< Of the losses.
};

}  // namespace ruin::detail
