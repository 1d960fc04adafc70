// The column of amounts as a whole: its decimal sign, its currency and the rows that are no losses.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "input/cells.hpp"
#include "input/numbers.hpp"
#include "input/text.hpp"

namespace ruin_capital::input {

/// '.' or ',' for a value of --decimal; 0 if it is empty.
char named_decimal(std::string_view option);

/// What the rest of a row says about its amount.
struct row_context {
  std::uint32_t line = 0;
  total_label label = total_label::none;
  bool dated = false;
  bool bare = false;  ///< It has neither a date nor text.
};

class amount_column {
 public:
  explicit amount_column(std::string_view decimal_option) : given_(named_decimal(decimal_option)) {}

  /// `cell` must outlive the column, and `number` must have a reading.
  void add(std::string_view cell, const number_readings& number, const row_context& context);
  /// Throws if an earlier row named another currency.
  void note_currency(std::size_t line, const std::string& currency);

  /// '.' or ',' if the flag or an amount has settled it; otherwise 0.
  [[nodiscard]] char proven_sign() const;
  /// One for each call of `add`. A total is empty, and goes to `totals`.
  std::vector<std::optional<double>> amounts(row_tally& totals, std::vector<std::string>& notices) const;

 private:
  struct entry {
    double point;
    double comma;
    row_context context;
  };

  // The first cell of a kind, and how many there are.
  struct witness {
    std::size_t count = 0;
    std::size_t line = 0;
    std::string_view cell;

    std::string text() const { return in_quotes(cell) + " on line " + std::to_string(line); }
  };

  char decimal_sign(std::vector<std::string>& notices) const;
  std::vector<bool> find_totals(const std::vector<double>& values, std::vector<std::size_t>& doubtful) const;

  char given_;
  std::vector<entry> entries_;
  witness point_only_, comma_only_, either_;
  std::string currency_;
  std::size_t currency_line_ = 0;
};

}  // namespace ruin_capital::input
