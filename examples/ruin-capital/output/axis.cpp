#include "output/axis.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "support/wording.hpp"

namespace ruin_capital {
namespace {

std::string signed_text(double value) { return (value < 0 ? "−" : "") + grouped(plain(std::abs(value))); }

std::string power_label(double value) {
  if (value == 0) return "0";
  const double exponent = std::floor(std::log10(std::abs(value)) + 1e-9);
  const std::string factor = signed_text(value / std::pow(10.0, exponent));
  return (factor == "1" ? "" : factor + "×") + R"(10<tspan dy="-5" font-size="10">)" + signed_text(exponent) +
         "</tspan>";
}

std::string short_label(double value) {
  constexpr std::array<std::pair<double, const char*>, 3> units{{{1e9, "bn"}, {1e6, "m"}, {1e3, "k"}}};
  for (const auto& [from, suffix] : units) {
    if (std::abs(value) >= from) return signed_text(value / from) + suffix;
  }
  return signed_text(value);
}

std::vector<double> even_steps(double low, double high) {
  const double rough = (high - low) / 6, decade = std::pow(10.0, std::floor(std::log10(rough)));
  const double step = decade * (rough <= 2 * decade ? 2 : rough <= 5 * decade ? 5 : 10);
  std::vector<double> values;
  const double first = std::ceil(low / step);
  for (int i = 0; i < 8 && (first + i) * step <= high; ++i) values.push_back((first + i) * step);
  return values;
}

/// The arguments are common logarithms.
std::vector<double> decade_steps(double low, double high) {
  if (high - low < 1) return even_steps(std::pow(10.0, low), std::pow(10.0, high));
  const std::vector<double> factors = high - low < 2.8 ? std::vector{1.0, 2.0, 5.0} : std::vector{1.0};
  const auto stride = static_cast<int>(std::ceil((high - low) / 7));
  std::vector<double> values;
  for (auto exponent = static_cast<int>(std::floor(low)); exponent <= high; ++exponent) {
    for (const double factor : factors) {
      const double place = exponent + std::log10(factor);
      if (exponent % stride == 0 && place >= low && place <= high) values.push_back(factor * std::pow(10.0, exponent));
    }
  }
  return values;
}

}  // namespace

axis::axis(std::string title, spacing kind, const std::vector<double>& values) : title_(std::move(title)), kind_(kind) {
  std::vector<double> places;
  for (const double value : values) {
    if (shows(value)) places.push_back(stretched(value));
  }
  if (places.empty()) return;
  const auto [least, most] = std::ranges::minmax(places);
  const bool flat = most - least <= 1e-9 * std::abs(most);
  const double margin = !flat ? 0.03 * (most - least) : most != 0 ? 0.1 * std::abs(most) : 1;
  low_ = least - margin;
  high_ = most + margin;
}

bool axis::shows(double value) const { return std::isfinite(stretched(value)); }
double axis::stretched(double value) const { return kind_ == spacing::logarithmic ? std::log10(value) : value; }
double axis::share(double value) const { return (stretched(value) - low_) / (high_ - low_); }

std::vector<tick> axis::ticks() const {
  const std::vector<double> values = (kind_ == spacing::logarithmic ? decade_steps : even_steps)(low_, high_);
  const bool powers =
      std::ranges::any_of(values, [](double x) { return x != 0 && (std::abs(x) < 9e-4 || std::abs(x) >= 1e12); });
  std::vector<tick> marks;
  marks.reserve(values.size());
  for (const double value : values) {
    if (kind_ != spacing::years) {
      marks.push_back({value, powers ? power_label(value) : short_label(value)});
    } else if (std::abs(std::remainder(value, 1)) < 1e-6) {
      marks.push_back({value, plain(value)});
    }
  }
  return marks;
}

}  // namespace ruin_capital
