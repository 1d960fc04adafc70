// Helpers for UTF-8 text, and the wording that all messages share.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

namespace ruin_capital::input {

constexpr bool is_digit(char c) { return c >= '0' && c <= '9'; }
constexpr bool is_ascii(char c) { return static_cast<unsigned char>(c) < 0x80; }
/// Every byte outside ASCII counts as part of a letter.
constexpr bool is_letter(char c) { return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || !is_ascii(c); }

struct code_point {
  char32_t value = 0;
  std::size_t bytes = 0;  ///< 0 if the text does not start with valid UTF-8.
};

code_point first_code_point(std::string_view text);
void append_utf8(std::string& text, char32_t c);

/// The length of the blank that starts the text, or 0. No-break, thin and zero-width spaces are blanks.
std::size_t leading_blank(std::string_view text);
std::string_view trimmed(std::string_view text);
/// Removes `prefix` if the text starts with it.
bool take(std::string_view& text, std::string_view prefix);

/// For comparing: Latin, Greek and Cyrillic letters in lower case, and each run of blanks as one space.
std::string folded(std::string_view text);
/// The folded runs of letters.
std::vector<std::string> words_of(std::string_view text);
/// Whether `word` is an entry of a list such as "one|two|three".
bool is_one_of(std::string_view word, std::string_view list);

/// Any bytes as short, valid UTF-8 that cannot steer a terminal.
std::string printable(std::string_view text, std::size_t longest = 80);
std::string in_quotes(std::string_view text);
/// A cell with a line break may be several rows that a stray quote has joined, so only its start is shown.
std::string quoted_cell(std::string_view cell);

[[noreturn]] void fail(const std::string& message);
[[noreturn]] void fail(std::size_t line, const std::string& message);
[[noreturn]] void fail_option(std::string_view flag, std::string_view value, std::string_view allowed);

/// Rows that share a notice. It names the first few and counts the rest.
class row_tally {
 public:
  /// Only the cell at fault may be quoted: the rest of a row can name a claimant.
  void add(std::size_t line, std::string_view cell = {});
  /// Appends "`what` (2 rows): line 3, line 8", unless there are no rows.
  void report(std::string_view what, std::vector<std::string>& notices) const;

 private:
  std::size_t count_ = 0;
  std::string examples_;
};

}  // namespace ruin_capital::input
