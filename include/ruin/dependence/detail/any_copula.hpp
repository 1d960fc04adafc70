// A copula's conditional law behind virtual functions, so that the simulation is compiled once for all copulas.
#pragma once

#include <memory>
#include <ruin/dependence/copula.hpp>
#include <ruin/dependence/detail/batch.hpp>
#include <ruin/dependence/policies.hpp>
#include <ruin/dependence/time_dependence.hpp>
#include <span>
#include <utility>

namespace ruin::detail {

class conditional_law {
 public:
  virtual ~conditional_law() = default;

  /// Whether the density is bounded at the upper edge.
  [[nodiscard]] virtual bool bounded_at_edge() const = 0;
  /// P(U > 1 - s | V = v), and its inverse in s.
  [[nodiscard]] virtual double survival(double s, double v) const = 0;
  [[nodiscard]] virtual double inverse_survival(double q, double v) const = 0;
  /// The same in place, on whole rows of lanes.
  virtual void survivals(std::span<double> s, std::span<const double> v) const = 0;
  virtual void inverse_survivals(std::span<double> q, std::span<const double> v) const = 0;
};

template <copula Copula>
class held_copula final : public conditional_law {
 public:
  explicit held_copula(Copula c) : copula_(std::move(c)) {}

  [[nodiscard]] bool bounded_at_edge() const override { return edge_bounded_copula<Copula>; }

  [[nodiscard]] double survival(double s, double v) const override {
    return static_cast<double>(copula_.conditional_survival(s, v));
  }

  [[nodiscard]] double inverse_survival(double q, double v) const override {
    return static_cast<double>(copula_.inverse_conditional_survival(q, v));
  }

  void survivals(std::span<double> s, std::span<const double> v) const override {
    conditional_survivals(copula_, s, v);
  }

  void inverse_survivals(std::span<double> q, std::span<const double> v) const override {
    inverse_conditional_survivals(copula_, q, v);
  }

 private:
  Copula copula_;
};

/// It is null for independence.
using any_copula = std::shared_ptr<const conditional_law>;

inline any_copula any_copula_of(independent /*none*/) { return nullptr; }

template <copula Copula>
any_copula any_copula_of(const Copula& c) {
  return std::make_shared<const held_copula<Copula>>(c);
}

template <copula Copula>
any_copula any_copula_of(const negatively_dependent<Copula>& claims) {
  return any_copula_of(claims.pairs());
}

}  // namespace ruin::detail
