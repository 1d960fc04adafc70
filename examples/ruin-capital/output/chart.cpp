#include "output/chart.hpp"

#include <algorithm>
#include <utility>

#include "support/wording.hpp"

namespace ruin_capital {
namespace {

constexpr double width = 460, height = 366;
constexpr double left = 68, right = 446, top = 70, bottom = 316;
constexpr const char* ink = "#3c4654";

std::string pair(double x, double y) { return decimals(x, 1) + " " + decimals(y, 1); }

std::string route(const series& points) {
  std::string steps;
  for (const point& p : points) steps += (steps.empty() ? "M" : "L") + pair(p.x, p.y);
  return steps;
}

std::string stroke(const std::string& steps, const pen& with) {
  return R"(<path fill="none" stroke=")" + std::string(with.colour) + R"(" stroke-width=")" + plain(with.width) +
         (with.dashed ? R"(" stroke-dasharray="5 5)" : "") + R"(" d=")" + steps + R"("/>)";
}

std::string shade(const std::string& steps, const char* colour) {
  return R"(<path fill-opacity="0.2" fill=")" + std::string(colour) + R"(" d=")" + steps + R"(Z"/>)";
}

std::string text(point at, const std::string& anchor, const std::string& markup, const std::string& attributes = "") {
  return R"(<text x=")" + decimals(at.x, 1) + R"(" y=")" + decimals(at.y, 1) + R"(" text-anchor=")" + anchor + '"' +
         attributes + ">" + markup + "</text>";
}

// The white outline keeps a label legible where a curve passes under it.
std::string note(point at, const std::string& anchor, const std::string& label) {
  return text(at, anchor, escaped(label), R"( font-size="12" stroke="#fff" stroke-width="3" paint-order="stroke")");
}

}  // namespace

chart::chart(std::string title, axis x, axis y) : title_(std::move(title)), x_(std::move(x)), y_(std::move(y)) {}

double chart::across(double x) const { return left + (right - left) * std::clamp(x_.share(x), -20.0, 20.0); }
double chart::down(double y) const { return bottom - (bottom - top) * std::clamp(y_.share(y), -20.0, 20.0); }

series chart::placed(const series& points) const {
  series places;
  for (const point& p : points) {
    if (x_.shows(p.x) && y_.shows(p.y)) places.push_back({across(p.x), down(p.y)});
  }
  return places;
}

void chart::add_key(const std::string& sample, const std::string& name) {
  if (name.empty()) return;
  const int row = keys_ / 2, column = keys_ % 2;
  labels_ += R"(<g transform="translate()" + pair(left + 180 * column, 18 + 19 * row) + ")\">" + sample +
             text({27, 4.5}, "start", escaped(name)) + "</g>";
  ++keys_;
}

void chart::line(const series& points, const pen& with, const std::string& name) {
  const series places = placed(points);
  if (places.empty()) return;
  marks_ += stroke(route(places), with);
  add_key(stroke("M2 0H19", with), name);
}

void chart::dots(const series& points, const char* colour, const std::string& name) {
  std::string steps;
  for (const point& p : placed(points)) steps += "M" + pair(p.x, p.y) + "h0";
  if (steps.empty()) return;
  marks_ += stroke(steps, {colour, points.size() > 40 ? 4.5 : 6.5});
  add_key(stroke("M10 0h0", {colour, 6}), name);
}

void chart::band(const banded_series& curve, const char* colour, const std::string& name) {
  series outline = placed(curve.upper);
  for (auto p = curve.lower.rbegin(); p != curve.lower.rend(); ++p) {
    // A band that reaches 0 runs off the foot of a logarithmic axis.
    if (x_.shows(p->x)) outline.push_back({across(p->x), y_.shows(p->y) ? down(p->y) : bottom});
  }
  if (outline.empty()) return;
  marks_ += shade(route(outline), colour);
  add_key(shade("M0 -6h21v12h-21", colour), name);
}

void chart::horizontal(double y, const std::string& label) {
  marks_ += stroke(route({{left, down(y)}, {right, down(y)}}), {ink, 0.8, true});
  labels_ += note({right - 4, std::max(down(y) - 5, top + 2)}, "end", label);
}

void chart::vertical(double x, const std::string& label) {
  const bool on_the_left = x_.share(x) < 0.6;
  marks_ += stroke(route({{across(x), top}, {across(x), bottom}}), {ink, 0.8, true});
  labels_ += note({across(x) + (on_the_left ? 5 : -5), bottom - 7}, on_the_left ? "start" : "end", label);
}

std::string chart::frame() const {
  std::string grid, words;
  for (const tick& mark : x_.ticks()) {
    grid += route({{across(mark.value), top}, {across(mark.value), bottom}});
    words += text({across(mark.value), bottom + 18}, "middle", mark.label);
  }
  for (const tick& mark : y_.ticks()) {
    grid += route({{left, down(mark.value)}, {right, down(mark.value)}});
    words += text({left - 6, down(mark.value) + 4.5}, "end", mark.label);
  }
  return stroke(grid, {"#e4e8ed", 1}) + stroke(route({{left, top}, {left, bottom}, {right, bottom}}), {"#8792a0", 1}) +
         words + text({(left + right) / 2, height - 10}, "middle", escaped(x_.title())) +
         text({-(top + bottom) / 2, 18}, "middle", escaped(y_.title()), " transform=\"rotate(-90)\"");
}

std::string chart::svg() const {
  const std::string size = R"(width=")" + plain(width) + R"(" height=")" + plain(height) + '"';
  // An inner viewport clips the marks, and unlike a clip path needs no name that is unique in the page.
  const std::string viewport = R"(<svg x=")" + plain(left) + R"(" y=")" + plain(top) + R"(" width=")" +
                               plain(right - left) + R"(" height=")" + plain(bottom - top) + R"(" viewBox=")" +
                               pair(left, top) + " " + pair(right - left, bottom - top) + R"(">)";
  return R"(<svg xmlns="http://www.w3.org/2000/svg" role="img" )" + size + R"( viewBox="0 0 )" + pair(width, height) +
         R"(" font-family="Helvetica, Arial, sans-serif" font-size="13" stroke-linecap="round" )"
         R"(stroke-linejoin="round" fill=")" +
         ink + R"("><title>)" + escaped(title_) + R"(</title><rect fill="#fff" rx="6" )" + size + "/>" + frame() +
         viewport + marks_ + "</svg>" + labels_ + "</svg>";
}

}  // namespace ruin_capital
