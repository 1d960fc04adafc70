#pragma once

#include <string>
#include <vector>

namespace ruin_capital {

/// `years` is linear, with marks at whole numbers that are written in full.
enum class spacing { linear, logarithmic, years };

struct tick {
  double value;
  std::string label;  ///< SVG text.
};

/// Maps values to a side of a chart, and picks round values to mark.
class axis {
 public:
  /// Covers those of `values` that it can show.
  axis(std::string title, spacing kind, const std::vector<double>& values);

  [[nodiscard]] const std::string& title() const { return title_; }
  [[nodiscard]] bool shows(double value) const;
  /// 0 at the low end and 1 at the high end.
  [[nodiscard]] double share(double value) const;
  [[nodiscard]] std::vector<tick> ticks() const;

 private:
  [[nodiscard]] double stretched(double value) const;

  std::string title_;
  spacing kind_;
  double low_ = 0;  ///< Both ends are stretched.
  double high_ = 1;
};

}  // namespace ruin_capital
