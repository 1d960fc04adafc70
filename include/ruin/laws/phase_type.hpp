// The time until a Markov chain is absorbed: S(x) = initial' exp(generator x) 1.
#pragma once

#include <algorithm>
#include <cmath>
#include <concepts>
#include <cstddef>
#include <memory>
#include <ruin/detail/numerics/eigen_boundary.hpp>
#include <ruin/detail/numerics/markov_chain.hpp>
#include <ruin/laws/checked_law.hpp>
#include <ruin/laws/detail/absorbed_chain.hpp>
#include <string>
#include <type_traits>
#include <utility>
#include <vector>

namespace ruin {

template <real Real = double>
struct phase_type_parameters {
  detail::eigen_held<detail::eigen_vector<Real>> initial{};
  detail::eigen_held<detail::eigen_matrix<Real>>
      generator{};  ///< Among the phases. What a row lacks to 0 is its rate of absorption.
};

namespace detail {

/// The parameters, out of Eigen's types.
template <real Real>
struct phase_rates {
  std::vector<Real> initial;
  matrix<Real> generator;
};

inline std::string generator_entry(std::size_t i, std::size_t j) {
  return "generator(" + text(i) + ", " + text(j) + ")";
}

template <real Real>
void check_phase_entries(const phase_rates<Real>& p) {
  using std::abs;
  const char* const who = "phase_type";
  const std::size_t n = p.generator.rows();
  check(n >= 1 && n <= most_phases, who, "the generator's number of rows", n, "lie between 1 and " + text(most_phases));
  check(p.generator.columns() == n, who, "the generator's number of columns", p.generator.columns(),
        "be that of its rows, " + text(n));
  check(p.initial.size() == n, who, "the size of initial", p.initial.size(), "be the number of phases, " + text(n));
  for (std::size_t i = 0; i < n; ++i) {
    check_non_negative(who, "initial(" + text(i) + ")", p.initial[i]);
    for (std::size_t j = 0; j < n; ++j) {
      const Real& rate = p.generator(i, j);
      if (j != i) check_non_negative(who, generator_entry(i, j), rate);
      if (j == i) check(rate < 0 && is_finite(rate), who, generator_entry(i, j), rate, "be negative and finite");
    }
  }
  check(abs(sum_of(p.initial) - 1) <= 1e-9, who, "the sum of initial", Real(sum_of(p.initial)), "be 1");
}

/// What row i lacks to 0, unless that is only the rounding of its entries.
template <real Real>
Real exit_rate(const matrix<Real>& generator, std::size_t i) {
  const Real leaving = -generator(i, i);
  Real rest = leaving, lost = 0;  // The sum is compensated: a slow exit may stand beside fast moves.
  for (std::size_t j = 0; j < generator.columns(); ++j) {
    if (j == i) continue;
    const Real before = std::exchange(rest, Real(rest - generator(i, j)));
    lost += (before - rest) - generator(i, j);
  }
  check(rest >= -1e-9 * leaving, "phase_type", generator_entry(i, i), generator(i, i),
        "be at most " + text(Real(rest - leaving)) + ", so that row " + text(i) + " adds up to 0 or less");
  return rest + lost > 4 * epsilon<Real>() * leaving ? Real(rest + lost) : Real(0);
}

/// The law on the phases that can be reached, in a type with digits to spare.
template <real Real>
class absorption_time {
 public:
  absorption_time(const std::vector<Real>& initial, const matrix<Real>& rates, const std::vector<Real>& exits)
      : chain_(initial, rates, exits),
        exits_(exits),
        remaining_(killed_chain<Real>(rates, exits).solve(std::vector<Real>(exits.size(), Real(1)))),
        mean_(dot(initial, remaining_)) {
    using std::log;
    for (Real x = mean_ / 4096; guide_.size() < 512 && (guide_.empty() || guide_.back().log_hazard < 4); x *= 1.125) {
      const Real reached = hazard(chain_.at(x));
      if (reached > 0) guide_.push_back({x, log(reached)});
    }
  }

  [[nodiscard]] Real survival(const Real& x) const { return std::min<Real>(tail(chain_.at(x)), 1); }
  [[nodiscard]] Real log_survival(const Real& x) const { return 0 - hazard(chain_.at(x)); }
  [[nodiscard]] Real cdf(const Real& x) const { return std::min<Real>(chain_.at(x).absorbed, 1); }
  [[nodiscard]] Real pdf(const Real& x) const { return expected(chain_.at(x), exits_); }
  [[nodiscard]] Real mean() const { return mean_; }
  [[nodiscard]] Real stop_loss(const Real& x) const { return expected(chain_.at(x), remaining_); }
  [[nodiscard]] Real limited_mean(const Real& x) const { return std::min({chain_.at(x).time_alive, x, mean_}); }

  /// Newton's method on the logarithms, in which both ends are straight. A plateau needs the bracketing search.
  [[nodiscard]] Real inverse_hazard(const Real& target, const Real& tolerance) const {
    using std::abs;
    using std::exp;
    using std::log;
    const Real start = guess(log(target));
    Real x = start;
    for (int round = 0; round < 8; ++round) {
      const state now = chain_.at(x);
      const Real reached = hazard(now), slope = x * dot(now.phases, exits_) / (sum_of(now.phases) * reached);
      const Real step = log(target / reached) / slope;
      if (!(abs(step) < 50 * slope)) break;
      x *= exp(step);
      if (1000 * step * step < tolerance) return x;
      if (!(x > 0 && is_finite(x))) break;
    }
    return positive_crossing([&](const Real& at) -> Real { return hazard(chain_.at(at)) - target; }, start, tolerance);
  }

 private:
  using state = typename absorbed_chain<Real>::state;

  struct mark {
    Real x;
    Real log_hazard;
  };

  static Real tail(const state& now) { return now.scale.value * sum_of(now.phases); }

  static Real expected(const state& now, const std::vector<Real>& by_phase) {
    return now.scale.value * dot(now.phases, by_phase);
  }

  static Real hazard(const state& now) {
    using std::log;
    using std::log1p;
    if (now.absorbed < 0.5) return -log1p(-now.absorbed);
    return -(log(sum_of(now.phases)) + now.scale.exponent * log(Real(2)));
  }

  [[nodiscard]] Real guess(const Real& log_hazard) const {
    const auto above = std::partition_point(guide_.begin(), guide_.end() - 1,
                                            [&](const mark& m) { return m.log_hazard < log_hazard; });
    if (above == guide_.begin() || above->log_hazard < log_hazard) return above->x;
    const mark& below = *(above - 1);
    return below.x + (above->x - below.x) * (log_hazard - below.log_hazard) / (above->log_hazard - below.log_hazard);
  }

  absorbed_chain<Real> chain_;
  std::vector<Real> exits_;
  std::vector<Real> remaining_;  ///< The mean time to absorption from each phase.
  Real mean_;
  std::vector<mark> guide_;
};

template <real Real>
class phase_type_formulas {
 public:
  using tail_class = tail::unclassified;

  explicit phase_type_formulas(const phase_rates<Real>& p) : shared_(prepare(p)) {}

  [[nodiscard]] const phase_rates<Real>& given() const { return shared_->given; }
  [[nodiscard]] const std::vector<Real>& exit_rates() const { return shared_->exits; }

  [[nodiscard]] Real survival(const Real& x) const { return static_cast<Real>(shared_->time.survival(x)); }
  [[nodiscard]] Real log_survival(const Real& x) const { return static_cast<Real>(shared_->time.log_survival(x)); }
  [[nodiscard]] Real cdf(const Real& x) const { return static_cast<Real>(shared_->time.cdf(x)); }
  [[nodiscard]] Real pdf(const Real& x) const { return static_cast<Real>(shared_->time.pdf(x)); }
  [[nodiscard]] Real mean() const { return static_cast<Real>(shared_->time.mean()); }
  [[nodiscard]] Real stop_loss(const Real& x) const { return static_cast<Real>(shared_->time.stop_loss(x)); }
  [[nodiscard]] Real limited_mean(const Real& x) const { return static_cast<Real>(shared_->time.limited_mean(x)); }
  [[nodiscard]] Real inverse_hazard(const Real& hazard) const {
    return static_cast<Real>(shared_->time.inverse_hazard(hazard, epsilon<Real>()));
  }

 private:
  using wide = std::conditional_t<std::same_as<Real, double>, long double, Real>;

  struct tables {
    phase_rates<Real> given;
    std::vector<Real> exits;
    absorption_time<wide> time;
  };

  static std::shared_ptr<const tables> prepare(phase_rates<Real> p) {
    check_phase_entries(p);
    const std::size_t n = p.initial.size();
    std::vector<Real> exits(n);
    for (std::size_t i = 0; i < n; ++i) exits[i] = exit_rate(p.generator, i);
    const state_set absorbed = states_reaching(p.generator, states_where_positive(exits));
    for (std::size_t i = 0; i < n; ++i) {
      check(absorbed[i], "phase_type", "the chance of absorption from phase " + text(i), 0, "be positive");
    }
    absorption_time<wide> time = reachable_part(p, exits);
    const Real total = sum_of(p.initial);
    for (Real& chance : p.initial) chance /= total;
    return std::make_shared<const tables>(tables{std::move(p), std::move(exits), std::move(time)});
  }

  /// A slow phase that is never entered would set the scale of the far tail.
  static absorption_time<wide> reachable_part(const phase_rates<Real>& p, const std::vector<Real>& exits) {
    const state_set entered = states_reaching(p.generator.transposed(), states_where_positive(p.initial));
    std::vector<std::size_t> kept;
    std::vector<wide> initial, kept_exits;
    for (std::size_t i = 0; i < entered.size(); ++i) {
      if (entered[i]) kept.push_back(i), initial.push_back(p.initial[i]), kept_exits.push_back(exits[i]);
    }
    const wide total = sum_of(initial);
    for (wide& chance : initial) chance /= total;
    return {initial, rates_among<wide>(p.generator, kept), kept_exits};
  }

  std::shared_ptr<const tables> shared_;
};

}  // namespace detail

template <real Real = double>
struct phase_type : detail::checked_law<detail::phase_type_formulas<Real>> {
  explicit phase_type(const phase_type_parameters<Real>& p)
      : phase_type::checked_law(detail::phase_type_formulas<Real>(
            {detail::vector_from_eigen(p.initial), detail::from_eigen(p.generator)})) {}

  [[nodiscard]] RUIN_DETAIL_INLINE phase_type_parameters<Real> parameters() const {
    phase_type_parameters<Real> p;
    p.initial.assign(detail::as_column(formulas_of(*this).given().initial));
    p.generator.assign(formulas_of(*this).given().generator);
    return p;
  }

  /// The rate of absorption from each phase.
  [[nodiscard]] RUIN_DETAIL_INLINE detail::eigen_vector<Real> exit_rates() const {
    return detail::to_eigen(formulas_of(*this).exit_rates());
  }
};

}  // namespace ruin
