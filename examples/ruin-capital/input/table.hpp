// Where the table starts, what heads it and what its columns hold.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "input/cells.hpp"
#include "input/headings.hpp"
#include "input/loss_file.hpp"
#include "input/rows.hpp"

namespace ruin_capital::input {

struct table_column {
  std::string heading;
  heading_kind named = heading_kind::other;
  cell_kind holds = cell_kind::missing;  ///< What most of its first cells are.
};

struct table {
  std::vector<table_column> columns;
  std::size_t header_line = 0;   ///< 0 if there are no headings.
  std::size_t first_column = 0;  ///< Those before it are empty, as when a sheet's table starts at C.
  std::size_t first_line = 0;    ///< The rows before it are titles or headings.
  std::vector<row> sample;       ///< The first rows from `first_line` on.

  /// The heading, or "column 2".
  std::string name_of(std::size_t column) const;
  /// What a flag such as --column takes for it: the heading if that is plain and its own, or else the position.
  std::string flag_value(std::size_t column) const;
};

table find_table(std::string_view text, char delimiter, const read_options& options);

}  // namespace ruin_capital::input
