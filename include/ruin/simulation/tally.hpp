// The sums of some of a simulation's paths. They are exact, so tallies merge to the single run's bits in any order.
#pragma once

#include <algorithm>
#include <bit>
#include <charconv>
#include <cmath>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <ruin/core/detail/access.hpp>
#include <ruin/detail/vector/random.hpp>
#include <ruin/simulation/detail/moments.hpp>
#include <ruin/simulation/result.hpp>
#include <stdexcept>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace ruin {

/// The paths from `first` up to, but not including, `last`.
struct path_range {
  std::int64_t first = 0;
  std::int64_t last = 0;
};

namespace detail {

struct tally_data {
  int format = 2;  ///< Format 1 has no offsets and no guards, and other paths for the same seed.
  std::int64_t seed = 0;
  std::int64_t cancelled = 0;
  double known_probability = -1;
  std::vector<double> signature{};  ///< Equal, but for rounding, in tallies of one simulation.
  std::vector<path_range> ranges{};
  std::vector<capital_design> capitals{};
  std::vector<moments> sums{};

  /// Passes everything to `visit` as integers, in the order of the stored format. `visit` may change them.
  template <std::invocable<std::int64_t&> Visitor>
  void each_integer(Visitor& visit, std::size_t most_elements) {
    const auto number = [&](double& x) {
      auto bits = std::bit_cast<std::int64_t>(x);
      visit(bits);
      x = std::bit_cast<double>(bits);
    };
    const auto list = [&](auto& elements, std::size_t integers_each, const auto& each) {
      auto size = static_cast<std::int64_t>(elements.size());
      visit(size);
      check(size >= 0 && static_cast<std::size_t>(size) <= most_elements / integers_each, "tally", "a stored length",
            size, "fit the text");
      elements.resize(static_cast<std::size_t>(size));
      for (auto& element : elements) each(element);
    };
    visit(seed);
    visit(cancelled);
    number(known_probability);
    list(signature, 1, number);
    list(ranges, 2, [&](path_range& range) { visit(range.first), visit(range.last); });
    list(capitals, 5, [&](capital_design& c) {
      for (double* x : {&c.capital, &c.control_mean.value, &c.control_mean.error, &c.bias, &c.scale}) number(*x);
      if (format == 1) return;
      for (double* x : {&c.offset, &c.guard.pilot_paths, &c.guard.pilot_variance, &c.guard.upper_bound}) number(*x);
      list(c.guard.ways, 2, [&](error_guard::unseen_way& way) { number(way.contribution), number(way.chance); });
    });
    list(sums, sizeof(moments) / 16, [&](moments& each) { each.each_integer(visit); });
  }
};

}  // namespace detail

/// Made by ruin::simulate_paths.
class tally {
 public:
  [[nodiscard]] std::int64_t paths() const { return data_.sums.empty() ? 0 : data_.sums[0].paths(); }

  /// One for each capital, from the paths so far.
  [[nodiscard]] std::vector<simulation_result> results() const {
    const bool known = data_.known_probability >= 0, cancelled = data_.cancelled != 0;
    detail::check(known || paths() >= 2, "tally", "the number of paths", paths(), "be at least 2");
    std::vector<simulation_result> found;
    for (std::size_t c = 0; c < data_.sums.size(); ++c) {
      const detail::estimate<double> p =
          known ? detail::estimate<double>{data_.known_probability, 0} : data_.sums[c].probability(data_.capitals[c]);
      found.push_back({{p.value, p.error, paths(), !cancelled && detail::is_resolved(p), cancelled}});
    }
    return found;
  }

  /// Throws if the two are not of one simulation, or share paths.
  [[nodiscard]] tally merged(const tally& other) const {
    if (data_.format != other.data_.format) {
      throw std::domain_error("tally: one is in the format \"" + header(data_.format) + "\" and the other in \"" +
                              header(other.data_.format) +
                              "\", but they must be in the same: run the older one's paths again");
    }
    const auto same = [](double a, double b) {
      return a == b || std::abs(a - b) <= 1e-9 * std::min(std::abs(a), std::abs(b));
    };
    if (data_.seed != other.data_.seed || data_.known_probability != other.data_.known_probability ||
        data_.sums.size() != other.data_.sums.size() ||
        !std::equal(data_.signature.begin(), data_.signature.end(), other.data_.signature.begin(),
                    other.data_.signature.end(), same)) {
      throw std::domain_error(
          "tally: the two differ in their model, horizon, capitals, seed or estimator, but must not");
    }
    tally sum = *this;
    for (const path_range& added : other.data_.ranges) {
      for (const path_range& held : data_.ranges) {
        detail::check(added.first >= held.last || held.first >= added.last, "tally", "a path in both",
                      std::max(added.first, held.first), "be in only one");
      }
      sum.data_.ranges.push_back(added);
    }
    for (std::size_t c = 0; c < data_.sums.size(); ++c) sum.data_.sums[c].merge(other.data_.sums[c]);
    sum.data_.cancelled |= other.data_.cancelled;
    return sum;
  }

  /// One line of ASCII, the same on every platform: the format's name and version, integers, and their checksum.
  [[nodiscard]] std::string to_text() const {
    std::string line = header(data_.format);
    std::uint64_t checksum = 0;
    const auto write = [&](std::int64_t x) {
      line.append(" ").append(std::to_string(x));
      checksum = detail::derive_seed(checksum, static_cast<std::uint64_t>(x));
    };
    detail::tally_data(data_).each_integer(write, std::string::npos);
    write(static_cast<std::int64_t>(checksum));
    return line;
  }

  [[nodiscard]] static tally from_text(std::string_view line) {
    const auto refuse = [](const std::string& fault) { throw std::domain_error("tally: the text " + fault); };
    detail::tally_data data;
    if (line.starts_with(header(1) + " ")) data.format = 1;
    const std::string opening = header(data.format);
    if (!line.starts_with(opening + " ")) refuse("must begin with \"" + header(1) + "\" or \"" + opening + "\"");
    line = line.substr(opening.size(), line.find_last_not_of(" \r\n") + 1 - opening.size());
    std::uint64_t checksum = 0;
    const auto read = [&](std::int64_t& x) {
      if (!line.starts_with(' ')) refuse("is cut short or damaged");
      const auto [end, fault] = std::from_chars(line.data() + 1, line.data() + line.size(), x);
      if (fault != std::errc()) refuse("is damaged: a number was expected");
      line.remove_prefix(static_cast<std::size_t>(end - line.data()));
      checksum = detail::derive_seed(checksum, static_cast<std::uint64_t>(x));
    };
    data.each_integer(read, line.size());
    const auto expected = static_cast<std::int64_t>(checksum);
    std::int64_t stored = 0;
    read(stored);
    if (stored != expected || !line.empty() || data.sums.size() != data.capitals.size())
      refuse("is damaged: its checksum is wrong");
    return tally(std::move(data));
  }

 private:
  friend detail::access;

  explicit tally(detail::tally_data data) : data_(std::move(data)) {}

  static std::string header(int format) { return "ruin-tally " + std::to_string(format); }

  detail::tally_data data_;
};

}  // namespace ruin
