// Several curves for one request, and the part of the request that they leave open.
#pragma once

#include <algorithm>
#include <cstddef>
#include <optional>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/solver/detail/problem/posed_problem.hpp>
#include <span>
#include <utility>
#include <vector>

namespace ruin::detail::routing {

/// The request for its capitals up to `limit`, on a range that ends just past them. It is for the routes whose work
/// grows with the range. An eighth to spare leaves room for a search to move a capital.
inline curve_request near_capitals(curve_request request, double limit = infinity()) {
  std::erase_if(request.points, [&](double x) { return x > std::min(limit, request.range); });
  if (!request.points.empty()) request.range = std::min(request.range, 1.125 * request.top() + 0.125);
  return request;
}

/// At each capital it is the latest curve that meets the tolerance, or else the one with the least error.
template <on_demand = void>
class best_curve final : public solved_curve {
 public:
  explicit best_curve(const curve_request& request) : solved_curve(request.range), open_(request) {}

  [[nodiscard]] bool empty() const { return curves_.empty(); }

  /// Returns false for a null curve, which is left out.
  bool add(shared_solved_curve curve) {
    if (!curve) return false;
    curves_.push_back(std::move(curve));
    return true;
  }

  /// The request for the capitals at which no curve meets the tolerance, or nothing if none is left in the range. A
  /// request with no capitals is content with any curve. The curves are tested only here, since an error can be dear.
  [[nodiscard]] std::optional<curve_request> missed() {
    for (; tested_ < curves_.size(); ++tested_) {
      std::erase_if(open_.points, [&](double x) { return open_.met_by(curves_[tested_]->at(x, open_.weights)); });
    }
    const bool open = empty() || std::ranges::any_of(open_.points, [&](double x) { return x <= range(); });
    return open ? std::optional(open_) : std::nullopt;
  }

  [[nodiscard]] double value_at(double x, std::span<const double> weights) const override {
    return curves_.size() == 1 && x <= curves_[0]->range() ? curves_[0]->value_at(x, weights) : at(x, weights).value;
  }

  [[nodiscard]] double tie_width(double x) const override {
    double widest = 0;
    for (const shared_solved_curve& curve : curves_) widest = std::max(widest, curve->tie_width(x));
    return widest;
  }

 private:
  [[nodiscard]] estimate<double> inside(double x, std::span<const double> weights) const override {
    if (curves_.size() == 1) return curves_[0]->at(x, weights);
    estimate<double> best{0, 1};
    for (auto curve = curves_.rbegin(); curve != curves_.rend() && !open_.met_by(best); ++curve) {
      const estimate<double> found = (*curve)->at(x, weights);
      if (found.error < best.error) best = found;
    }
    return best;
  }

  curve_request open_;
  std::vector<shared_solved_curve> curves_;
  std::size_t tested_ = 0;  ///< So many of the curves have taken the capitals that they meet out of `open_`.
};

}  // namespace ruin::detail::routing
