// The law of g(X), for a continuous g that never falls and is linear between its kinks.
#pragma once

#include <algorithm>
#include <concepts>
#include <cstddef>
#include <memory>
#include <ruin/detail/numerics/just_below.hpp>
#include <ruin/detail/vector/dispatch.hpp>
#include <ruin/laws/checked_law.hpp>
#include <ruin/laws/detail/atoms.hpp>
#include <ruin/laws/detail/batch.hpp>
#include <ruin/laws/detail/decay.hpp>
#include <ruin/laws/detail/far_tail.hpp>
#include <span>
#include <type_traits>
#include <utility>
#include <vector>

namespace ruin::detail {

/// `condition ? a : b`, vectorisable in double.
template <real Real>
RUIN_DETAIL_INLINE Real either(bool condition, const Real& a, const Real& b) {
  if constexpr (std::same_as<Real, double>) {
    return select(condition, a, b);
  } else {
    return condition ? a : b;
  }
}

/// `inverse(y)` is the greatest x with g(x) = y, up to rounding, and `slope()` is that of g where it is not flat.
/// The three means are those of g(X).
template <class Map, class Law>
concept amount_map = requires(const Map& g, const Law& x, const real_of<Law>& y) {
  { Map::keeps_tail } -> std::convertible_to<bool>;
  g(y);
  g.inverse(y);
  g.slope();
  g.kinks();
  g.mean(x);
  g.limited_mean(x, y);
  g.stop_loss(x, y);
};

template <complete_law Law, amount_map<Law> Map>
class mapped_formulas {
  using Real = real_of<Law>;

 public:
  using tail_class = std::conditional_t<Map::keeps_tail, typename Law::tail_class, tail::unclassified>;
  static constexpr bool smooth_tail = Map::keeps_tail && smooth_tailed<Law>;

  mapped_formulas(Law x, Map g)
      : map(std::move(g)),
        law_(std::move(x)),
        support_{map(law_.support().lower), map(law_.support().upper)},
        knots_(std::make_shared<const knots>(find_knots())),
        may_jump_(knots_->sources.size() > 16 || !atoms_of(law_).empty()) {}

  [[nodiscard]] bounds<Real> support() const { return support_; }
  [[nodiscard]] const std::vector<Real>& breakpoints() const { return knots_->images; }
  [[nodiscard]] Real survival(const Real& y) const { return law_.survival(source(y)); }
  [[nodiscard]] Real log_survival(const Real& y) const { return law_.log_survival(source(y)); }
  [[nodiscard]] Real cdf(const Real& y) const { return law_.cdf(source(y)); }
  [[nodiscard]] Real pdf(const Real& y) const { return law_.pdf(source(y)) / map.slope(); }
  [[nodiscard]] Real mean() const { return map.mean(law_); }
  [[nodiscard]] Real limited_mean(const Real& y) const { return map.limited_mean(law_, y); }
  [[nodiscard]] Real stop_loss(const Real& y) const { return map.stop_loss(law_, y); }
  [[nodiscard]] Real tail_index() const requires regularly_varying<Law> { return law_.tail_index(); }

  [[nodiscard]] bounds<Real> matuszewska_indices() const requires Map::keeps_tail && requires(const Law& x) {
    x.matuszewska_indices();
  }
  { return law_.matuszewska_indices(); }

  [[nodiscard]] Real quantile(const Real& p) const {
    return image(law_.quantile(p), [&](const Real& y) { return cdf(y) >= p; });
  }

  [[nodiscard]] Real inverse_survival(const Real& q) const {
    return image(law_.inverse_survival(q), [&](const Real& y) { return survival(y) <= q; });
  }

  [[nodiscard]] Real inverse_hazard(const Real& hazard) const {
    return image(law_.inverse_hazard(hazard), [&](const Real& y) { return -log_survival(y) >= hazard; });
  }

  [[nodiscard]] given_members members() const requires known_at_run_time<Law> { return members_of_combination(law_); }

  [[nodiscard]] far_tail<Real> far_out() const {
    return Map::keeps_tail ? far_tail_of(law_) : far_tail<Real>{.pace = decay::light};
  }

  void hazards(std::span<double> points) const requires has_vector_tail<Law> {
    if (may_jump_) {
      for (double& y : points) y = source(y);
    } else {
      vector_map(points,
                 [g = map, top = support_.upper](double y) { return select(y < top, g.inverse(y), infinity()); });
    }
    if (source(0) >= 0 && map.inverse(0) >= 0) return formulas_of(law_).hazards(points);
    hazards_of_either_sign(points);
  }

  void inverse_hazards(std::span<double> values) const requires has_vector_sampler<Law> {
    formulas_of(law_).inverse_hazards(values);
    vector_map(values, map);
  }

  Map map;

 private:
  /// The breakpoints of X and the kinks of g, in increasing order, and where g takes them.
  struct knots {
    std::vector<Real> sources;
    std::vector<Real> images;
  };

  knots find_knots() const {
    knots found{law_.breakpoints(), {}};
    for (const Real& kink : map.kinks()) {
      if (kink <= law_.support().lower || kink >= law_.support().upper) continue;
      found.sources.insert(std::upper_bound(found.sources.begin(), found.sources.end(), kink), kink);
    }
    for (const Real& x : found.sources) {
      found.images.push_back(map(x));
      check(is_finite(found.images.back()), Map::name, "a breakpoint of the law", x, "stay finite");
    }
    return found;
  }

  std::size_t knots_up_to(const Real& y) const {
    const std::vector<Real>& images = knots_->images;
    return static_cast<std::size_t>(std::upper_bound(images.begin(), images.end(), y) - images.begin());
  }

  /// The x with P(X > x) = P(g(X) > y). Rounding never carries it across a knot, so g(atom) is exactly an atom.
  Real source(const Real& y) const {
    if (y >= support_.upper) return infinity<Real>();
    const auto& [sources, images] = *knots_;
    const std::size_t passed = knots_up_to(y);
    if (passed > 0 && images[passed - 1] == y) return sources[passed - 1];
    Real x = map.inverse(y);
    if (passed < sources.size()) x = std::min<Real>(x, just_below(sources[passed]));
    return passed > 0 ? std::max<Real>(x, sources[passed - 1]) : x;
  }

  /// g(x), or the knot before it where only rounding has carried x past that.
  template <std::predicate<const Real&> Predicate>
  Real image(const Real& x, const Predicate& reached) const {
    const Real y = std::clamp<Real>(map(x), support_.lower, support_.upper);
    const std::size_t passed = knots_up_to(y);
    return passed > 0 && reached(knots_->images[passed - 1]) ? knots_->images[passed - 1] : y;
  }

  /// The vector formulas take no negative argument.
  void hazards_of_either_sign(std::span<double> points) const requires has_vector_tail<Law> {
    map_in_two_parts(
        points, [](double x) { return x < 0; },
        [this](std::span<double> all) {
          vector_map(all, [](double x) { return greater(x, 0); });
          formulas_of(law_).hazards(all);
        },
        [this](std::span<double> negative) {
          for (double& x : negative) x = 0 - law_.log_survival(x);
        });
  }

  Law law_;
  bounds<Real> support_;
  std::shared_ptr<const knots> knots_;
  bool may_jump_;
};

template <complete_law Law, amount_map<Law> Map>
inline constexpr decay formulas_decay<mapped_formulas<Law, Map>> = Map::keeps_tail ? decay_of<Law> : decay::light;

template <law Law, template <class> class Map>
using mapped_law = checked_law<mapped_formulas<completed_t<Law>, Map<real_of<Law>>>>;

}  // namespace ruin::detail
