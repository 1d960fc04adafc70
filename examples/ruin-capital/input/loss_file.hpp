// The reader of loss files: all that the rest of the program needs of it.
#pragma once

#include <cstddef>
#include <iosfwd>
#include <optional>
#include <stdexcept>
#include <string>
#include <vector>

namespace ruin_capital {

/// What the user says about a file, as typed: `read_losses` checks each value. Empty means "find out from the file".
struct read_options {
  std::string column{};        ///< --column: heading of the amounts in any letter case, or their position from 1.
  std::string date_column{};   ///< --date-column: heading or position of the dates.
  std::string delimiter{};     ///< --delimiter: comma, semicolon, tab, space, none or one punctuation character.
  std::string decimal{};       ///< --decimal: point or comma.
  std::string date_order{};    ///< --date-order: dmy, mdy or ymd.
  std::string encoding{};      ///< --encoding: utf-8, utf-16le, utf-16be or windows-1252.
  std::string header_line{};   ///< --header-line: the line that holds the headings, or 0 if none does.
  std::string sheet{};         ///< --sheet: the name of a workbook's sheet, or its position from 1.
  std::string id_column{};     ///< --id-column: heading or position of the claim numbers.
  std::string repeats{};       ///< --repeats: sum or last.
  std::string limit_column{};  ///< --policy-limit-column: heading or position of the limits.
  bool need_exposure = true;   ///< False if --years is given. If true, `exposure` is set or the reason is thrown.

  bool operator==(const read_options&) const = default;
};

/// The time that the dates cover.
struct exposure_period {
  double years = 0;
  std::string derivation;  ///< For example "the calendar years 1980 to 1990 (dates from 1980-01-03 to 1990-12-31)".
  double end = 0;          ///< 1991 for the end of 1990.
  double step = 0;         ///< The years that one date stands for; 0 if it is a day.
  int last_year = 0;
};

/// Signs that the rows are not one claim each.
struct repeats_seen {
  std::size_t rows = 0;       ///< With the number of an earlier row,
  std::size_t copies = 0;     ///< with the amount of that number's first row too,
  std::size_t negatives = 0;  ///< or with a negative one.
  std::size_t reversals = 0;  ///< Negative amounts that equal a loss.
  std::size_t first_row = 0;  ///< Lines.
  std::size_t first_reversal = 0;
  std::string column{};  ///< For --id-column; empty if the claims have no numbers.
  std::string rule{};    ///< For --repeats: the one given, or else the likelier.
  bool merged = false;
};

/// All text is valid UTF-8 without control characters.
struct loss_file {
  std::vector<double> amounts;  ///< Positive and finite, in the order of the file; never empty.
  std::string column;           ///< The heading, or "column 2" if there is none.
  std::optional<exposure_period> exposure;
  std::string no_exposure;     ///< Why that is missing.
  std::vector<double> times;   ///< With `exposure`, of each amount: 1980.5 for the middle of 1980, or NaN.
  std::vector<double> limits;  ///< With --policy-limit-column, of each amount; infinite if it has none.
  std::string unused_limits;   ///< Without that flag, a value for it, if a column looks like limits.
  repeats_seen repeats;
  std::vector<std::string> notices;  ///< Rows not used and assumptions made. Show them all to the user.
};

/// The message names the line, the value and the flag that settles the matter, but not the file.
struct input_error : std::runtime_error {
  using std::runtime_error::runtime_error;
};

inline constexpr std::size_t max_file_bytes = std::size_t{256} << 20;
inline constexpr std::size_t max_row_bytes = std::size_t{64} << 10;
inline constexpr std::size_t max_rows = 10'000'000;

/// A file that has been read once and may be parsed many times, as standard input must be.
class loss_source {
 public:
  /// Reads `in` to its end; open a file in binary mode. Both members throw `input_error` rather than guess.
  loss_source(std::istream& in, const read_options& options);
  /// The encoding and the sheet stay as they were.
  [[nodiscard]] loss_file parse(const read_options& options) const;
  /// Empty unless the file is a workbook.
  [[nodiscard]] const std::string& sheet() const { return sheet_; }

 private:
  std::vector<std::string> notices_;
  std::string text_, sheet_;
  char delimiter_ = '\0';
};

loss_file read_losses(std::istream& in, const read_options& options = {});

}  // namespace ruin_capital
