// Drawing in SVG.
#pragma once

#include <string>

#include "model/point.hpp"
#include "output/axis.hpp"

namespace ruin_capital {

struct pen {
  const char* colour;
  double width = 2;
  bool dashed = false;
};

/// One SVG plot. Later marks lie on top; a mark with a name enters the legend; what an axis cannot show is left out.
class chart {
 public:
  chart(std::string title, axis x, axis y);

  void line(const series& points, const pen& with, const std::string& name = "");
  void dots(const series& points, const char* colour, const std::string& name);
  void band(const banded_series& curve, const char* colour, const std::string& name);
  void horizontal(double y, const std::string& label);
  void vertical(double x, const std::string& label);

  /// On one line, with its own background and no need of a style sheet, so that it also stands as a file.
  [[nodiscard]] std::string svg() const;

 private:
  [[nodiscard]] double across(double x) const;
  [[nodiscard]] double down(double y) const;
  [[nodiscard]] series placed(const series& points) const;
  [[nodiscard]] std::string frame() const;
  void add_key(const std::string& sample, const std::string& name);

  std::string title_;
  axis x_;
  axis y_;
  std::string marks_;
  std::string labels_;
  int keys_ = 0;
};

}  // namespace ruin_capital
