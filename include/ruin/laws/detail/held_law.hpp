// A law in double behind virtual functions.
#pragma once

#include <ruin/laws/checked_law.hpp>
#include <ruin/laws/detail/far_tail.hpp>
#include <ruin/laws/detail/given_members.hpp>
#include <span>
#include <utility>
#include <vector>

namespace ruin::detail {

class held_law {
 public:
  virtual ~held_law() = default;

  [[nodiscard]] virtual double survival(double x) const = 0;
  [[nodiscard]] virtual double log_survival(double x) const = 0;
  [[nodiscard]] virtual double cdf(double x) const = 0;
  [[nodiscard]] virtual double pdf(double x) const = 0;
  [[nodiscard]] virtual double quantile(double p) const = 0;
  [[nodiscard]] virtual double inverse_survival(double q) const = 0;
  [[nodiscard]] virtual double inverse_hazard(double hazard) const = 0;
  [[nodiscard]] virtual double limited_mean(double x) const = 0;
  [[nodiscard]] virtual double stop_loss(double x) const = 0;
  [[nodiscard]] virtual double mean() const = 0;
  [[nodiscard]] virtual std::vector<double> breakpoints() const = 0;
  [[nodiscard]] virtual far_tail<double> far_out() const = 0;
  /// As in batch.hpp. A law with no vector formulas takes one value at a time.
  virtual void hazards(std::span<double> values) const = 0;
  virtual void inverse_hazards(std::span<double> values) const = 0;
};

template <complete_in_double Law>
class held final : public held_law {
 public:
  explicit held(Law x) : law_(std::move(x)) {}

  [[nodiscard]] double survival(double x) const override { return law_.survival(x); }
  [[nodiscard]] double log_survival(double x) const override { return law_.log_survival(x); }
  [[nodiscard]] double cdf(double x) const override { return law_.cdf(x); }
  [[nodiscard]] double pdf(double x) const override { return law_.pdf(x); }
  [[nodiscard]] double quantile(double p) const override { return law_.quantile(p); }
  [[nodiscard]] double inverse_survival(double q) const override { return law_.inverse_survival(q); }
  [[nodiscard]] double inverse_hazard(double hazard) const override { return law_.inverse_hazard(hazard); }
  [[nodiscard]] double limited_mean(double x) const override { return law_.limited_mean(x); }
  [[nodiscard]] double stop_loss(double x) const override { return law_.stop_loss(x); }
  [[nodiscard]] double mean() const override { return law_.mean(); }
  [[nodiscard]] std::vector<double> breakpoints() const override { return law_.breakpoints(); }
  [[nodiscard]] far_tail<double> far_out() const override { return far_tail_of(law_); }

  void hazards(std::span<double> values) const override {
    if constexpr (has_vector_tail<Law>) {
      formulas_of(law_).hazards(values);
    } else {
      for (double& x : values) x = 0 - law_.log_survival(x);
    }
  }

  void inverse_hazards(std::span<double> values) const override {
    if constexpr (has_vector_sampler<Law>) {
      formulas_of(law_).inverse_hazards(values);
    } else {
      for (double& hazard : values) hazard = law_.inverse_hazard(hazard);
    }
  }

 private:
  Law law_;
};

}  // namespace ruin::detail
