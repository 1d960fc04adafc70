#pragma once

#include <concepts>
#include <cstddef>
#include <span>

namespace ruin::detail {

/// Reads a flat array as rows of equal length.
template <std::destructible T>
class table_view {
 public:
  table_view(std::span<T> entries, std::size_t columns) : entries_(entries), columns_(columns) {}

  T& operator()(std::size_t row, std::size_t column) const { return entries_[row * columns_ + column]; }
  [[nodiscard]] std::span<T> row(std::size_t i) const { return entries_.subspan(i * columns_, columns_); }

 private:
  std::span<T> entries_;
  std::size_t columns_;
};

}  // namespace ruin::detail
