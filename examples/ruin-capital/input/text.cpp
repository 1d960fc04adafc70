#include "input/text.hpp"

#include "input/loss_file.hpp"

namespace ruin_capital::input {
namespace {

constexpr std::size_t rows_named = 5;

bool is_blank(char32_t c) {
  return c == ' ' || c == '\t' || c == '\n' || c == 0xA0 || (c >= 0x2000 && c <= 0x200F) || c == 0x202F ||
         c == 0x2060 || c == 0x3000 || c == 0xFEFF;
}

// Line separators and the marks that reverse the direction of writing count too.
bool is_control(char32_t c) {
  return c < 0x20 || (c >= 0x7F && c < 0xA0) || (c >= 0x2028 && c <= 0x202E) || (c >= 0x2066 && c <= 0x2069);
}

char32_t lower_case(char32_t c) {
  if ((c >= 'A' && c <= 'Z') || (c >= 0xC0 && c <= 0xDE && c != 0xD7)) return c + 0x20;
  if ((c >= 0x391 && c <= 0x3A9) || (c >= 0x410 && c <= 0x42F)) return c + 0x20;
  if (c >= 0x400 && c <= 0x40F) return c + 0x50;
  if ((c >= 0x100 && c <= 0x137) || (c >= 0x14A && c <= 0x177)) return c | 1;
  if ((c >= 0x139 && c <= 0x148) || (c >= 0x179 && c <= 0x17E)) return c + (c & 1);
  return c;
}

char32_t take_code_point(std::string_view& text) {
  const auto [value, bytes] = first_code_point(text);
  text.remove_prefix(bytes == 0 ? 1 : bytes);
  return bytes == 0 ? U'\uFFFD' : value;
}

bool is_continuation(char c) { return (static_cast<unsigned char>(c) & 0xC0) == 0x80; }

}  // namespace

code_point first_code_point(std::string_view text) {
  if (text.empty()) return {};
  const char32_t lead = static_cast<unsigned char>(text[0]);
  if (lead < 0x80) return {lead, 1};
  const std::size_t bytes = lead >= 0xF0 ? 4 : lead >= 0xE0 ? 3 : 2;
  if (lead < 0xC2 || lead > 0xF4 || text.size() < bytes) return {};
  char32_t value = lead & (0x7FU >> bytes);
  for (const char c : text.substr(1, bytes - 1)) {
    if (!is_continuation(c)) return {};
    value = value << 6 | (static_cast<unsigned char>(c) & 0x3FU);
  }
  const bool overlong = (bytes == 3 && value < 0x800) || (bytes == 4 && value < 0x10000);
  if (overlong || (value >= 0xD800 && value < 0xE000) || value > 0x10FFFF) return {};
  return {value, bytes};
}

void append_utf8(std::string& text, char32_t c) {
  const int following = c < 0x80 ? 0 : c < 0x800 ? 1 : c < 0x10000 ? 2 : 3;
  constexpr char32_t leads[] = {0, 0xC0, 0xE0, 0xF0};
  text += static_cast<char>(leads[following] | c >> (6 * following));
  for (int i = following - 1; i >= 0; --i) text += static_cast<char>(0x80 | (c >> (6 * i) & 0x3F));
}

std::size_t leading_blank(std::string_view text) {
  if (text.empty() || (is_ascii(text[0]) && text[0] > ' ')) return 0;
  const auto [value, bytes] = first_code_point(text);
  return is_blank(value) ? bytes : 0;
}

std::string_view trimmed(std::string_view text) {
  while (const std::size_t bytes = leading_blank(text)) text.remove_prefix(bytes);
  while (!text.empty()) {
    std::size_t last = text.size() - 1;
    while (last > 0 && is_continuation(text[last])) --last;
    if (leading_blank(text.substr(last)) == 0) break;
    text = text.substr(0, last);
  }
  return text;
}

bool take(std::string_view& text, std::string_view prefix) {
  if (!text.starts_with(prefix)) return false;
  text.remove_prefix(prefix.size());
  return true;
}

std::string folded(std::string_view text) {
  std::string result;
  for (text = trimmed(text); !text.empty();) {
    const char32_t c = take_code_point(text);
    if (!is_blank(c)) {
      append_utf8(result, lower_case(c));
    } else if (!result.ends_with(' ')) {
      result += ' ';
    }
  }
  return result;
}

std::vector<std::string> words_of(std::string_view text) {
  std::vector<std::string> words;
  bool within = false;
  for (const char c : folded(text)) {
    if (is_letter(c) && !within) words.emplace_back();
    within = is_letter(c);
    if (within) words.back() += c;
  }
  return words;
}

bool is_one_of(std::string_view word, std::string_view list) {
  if (word.empty()) return false;
  for (auto at = list.find(word); at != std::string_view::npos; at = list.find(word, at + 1)) {
    const std::size_t end = at + word.size();
    if ((at == 0 || list[at - 1] == '|') && (end == list.size() || list[end] == '|')) return true;
  }
  return false;
}

std::string printable(std::string_view text, std::size_t longest) {
  std::string result;
  while (!text.empty() && result.size() < longest) {
    const char32_t c = take_code_point(text);
    append_utf8(result, is_blank(c) ? U' ' : is_control(c) ? U'\uFFFD' : c);
  }
  return text.empty() ? result : result + "...";
}

std::string in_quotes(std::string_view text) { return '"' + printable(text) + '"'; }

std::string quoted_cell(std::string_view cell) {
  if (cell.find('\n') == std::string_view::npos) return in_quotes(cell);
  return in_quotes(std::string(cell.substr(0, cell.find_first_of(",;|\t\n"))) + "...");
}

void fail(const std::string& message) { throw input_error(message); }

void fail(std::size_t line, const std::string& message) { fail("line " + std::to_string(line) + ": " + message); }

void fail_option(std::string_view flag, std::string_view value, std::string_view allowed) {
  fail(std::string(flag) + " is " + in_quotes(value) + ", but must be " + std::string(allowed));
}

void row_tally::add(std::size_t line, std::string_view cell) {
  if (++count_ > rows_named) return;
  examples_ += (count_ == 1 ? "line " : ", line ") + std::to_string(line);
  if (!cell.empty()) examples_ += ' ' + quoted_cell(cell);
}

void row_tally::report(std::string_view what, std::vector<std::string>& notices) const {
  if (count_ == 0) return;
  notices.push_back(std::string(what) + " (" + std::to_string(count_) + (count_ == 1 ? " row): " : " rows): ") +
                    examples_);
  if (count_ > rows_named) notices.back() += " and " + std::to_string(count_ - rows_named) + " more";
}

}  // namespace ruin_capital::input
