// The product-limit estimate of a survival function from censored losses that may enter late.
#pragma once

#include <algorithm>
#include <ruin/core/real.hpp>

namespace ruin::detail {

/// The estimate, and the sample size that it is worth, as losses enter and leave in increasing order.
template <real Real>
class product_limit {
 public:
  explicit product_limit(const Real& at_risk) : at_risk_(at_risk), size_(at_risk) {}

  [[nodiscard]] const Real& survival() const { return survival_; }

  /// Limits lower it. Late entries raise it only as the noise of the fewer losses before them fades.
  [[nodiscard]] Real worth() const { return noise_ > 0 ? Real(size_ / (1 + noise_ / (1 - survival_))) : size_; }

  void leave(bool censored) {
    const Real share = (at_risk_ - 1) / at_risk_;
    (censored ? size_ : survival_) *= share;
    if (!censored) noise_ *= share;
    at_risk_ -= 1;
  }

  /// No loss tells what happens where none is at risk, so after such a gap the estimate resumes from `fitted`.
  void enter(const Real& fitted) {
    if (at_risk_ == 0) survival_ = fitted;
    // The floor keeps the size finite; what lies so far out adds nothing to a distance.
    survival_ = std::max(survival_, Real(1e-100));
    noise_ = at_risk_ == 0 ? Real(0) : Real(noise_ + (1 - survival_ + noise_) / at_risk_);
    at_risk_ += 1;
    size_ = at_risk_ / survival_;
  }

 private:
  Real at_risk_;
  /// How many losses, all at risk from the start, would leave as many at risk here.
  Real size_;
  Real survival_ = 1;
  /// The estimate has the variance S (1 - S + noise) / size, where those losses would give it S (1 - S) / size.
  Real noise_ = 0;
};

}  // namespace ruin::detail
