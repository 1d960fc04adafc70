#include "input/decoding.hpp"

#include <algorithm>
#include <istream>
#include <optional>
#include <utility>

#include "input/loss_file.hpp"
#include "input/rows.hpp"
#include "input/text.hpp"
#include "input/workbook/workbook.hpp"

namespace ruin_capital::input {
namespace {

using namespace std::string_view_literals;

enum class encoding { utf8, utf16le, utf16be, windows1252 };

std::optional<encoding> named_encoding(std::string_view option) {
  if (option.empty()) return std::nullopt;
  std::string name = folded(option);
  std::erase_if(name, [](char c) { return c == '-' || c == '_'; });
  if (name == "utf8") return encoding::utf8;
  if (name == "utf16le") return encoding::utf16le;
  if (name == "utf16be") return encoding::utf16be;
  if (is_one_of(name, "windows1252|cp1252|latin1|iso88591")) return encoding::windows1252;
  fail_option("--encoding", option, "utf-8, utf-16le, utf-16be or windows-1252");
}

void refuse_other_formats(std::string_view start) {
  constexpr std::pair<std::string_view, std::string_view> signatures[] = {
      {"\x1F\x8B", "a binary file, compressed with gzip; unpack it first"},
      {"\xFD\x37zXZ", "a binary file, compressed with xz; unpack it first"},
      {"\x28\xB5\x2F\xFD", "a binary file, compressed with zstd; unpack it first"},
      {"%PDF-", "a binary file, a PDF document; export the losses as CSV"},
      {"\xFF\xFE\0\0"sv, "UTF-32 text; save it as UTF-8"},
      {"\0\0\xFE\xFF"sv, "UTF-32 text; save it as UTF-8"}};
  for (const auto& [signature, format] : signatures) {
    if (start.starts_with(signature)) fail("this is " + std::string(format));
  }
}

bool is_zip(std::string_view bytes) { return bytes.starts_with("PK\x03\x04") || bytes.starts_with("PK\x05\x06"); }

// Microsoft's older container, which also wraps an xlsx workbook that has a password.
bool is_compound(std::string_view bytes) { return bytes.starts_with("\xD0\xCF\x11\xE0"); }

[[noreturn]] void refuse_compound(std::string_view bytes) {
  if (bytes.find("E\0n\0c\0r\0y\0p\0t\0e\0d\0P\0a\0c\0k\0a\0g\0e\0"sv) != std::string_view::npos) {
    fail("the workbook is protected by a password or a sensitivity label; save a copy without it, as xlsx or CSV");
  }
  fail("this is a binary file, an xls workbook of Excel 97 to 2003 or another old document; save it as xlsx or CSV");
}

// Reporting systems export these under the name .xls.
void refuse_markup(std::string_view text) {
  const std::string start = folded(trimmed(text).substr(0, 20));
  for (const std::string_view opening : {"<?xml", "<!doctype", "<html", "<table", "<workbook", "mime-version:"}) {
    if (start.starts_with(opening))
      fail("this is XML or a web page; open it in a spreadsheet and save it as xlsx or CSV");
  }
}

[[noreturn]] void fail_too_large() {
  fail("the file is larger than the limit of " + std::to_string(max_file_bytes >> 20) + " MiB");
}

// 0 for a pipe, whose length is not known.
std::size_t bytes_left(std::streambuf& source) {
  const std::streamoff here = source.pubseekoff(0, std::ios::cur, std::ios::in);
  if (here < 0) return 0;
  const std::streamoff end = source.pubseekoff(0, std::ios::end, std::ios::in);
  source.pubseekpos(here, std::ios::in);
  return end > here ? static_cast<std::size_t>(end - here) : 0;
}

std::size_t line_at(std::string_view text, std::size_t position) {
  return 1 + static_cast<std::size_t>(std::ranges::count(text.substr(0, position), '\n'));
}

[[noreturn]] void fail_binary() { fail("this is a binary file, not text; save the losses as CSV"); }

std::string read_bytes(std::istream& in) {
  // Longer than the longest row in any encoding, so a block with no line end settles the matter.
  constexpr std::size_t block = 4 * max_row_bytes;
  if (!in) fail("the file cannot be read");
  std::string bytes;
  for (std::size_t lines = 0; in;) {
    const std::size_t start = bytes.size();
    bytes.resize(start + block);
    in.read(bytes.data() + start, block);
    bytes.resize(start + static_cast<std::size_t>(in.gcount()));
    if (in.bad()) fail("the file cannot be read");
    if (start == 0) refuse_other_formats(bytes);
    if (start == 0 && in) {
      const std::size_t left = bytes_left(*in.rdbuf());
      if (left > max_file_bytes - block) fail_too_large();
      bytes.reserve(left + 2 * block);
    }
    if (bytes.size() > max_file_bytes) fail_too_large();
    if (is_zip(bytes) || is_compound(bytes)) continue;
    lines += line_at(std::string_view(bytes).substr(start), block) - 1;
    if (lines > max_rows) fail_many_rows();
    if (in && bytes.find_first_of("\r\n", start) == std::string::npos) {
      if (bytes.find("\0\0\0"sv, start) != std::string::npos) fail_binary();
      fail_long_row(line_at(bytes, start));
    }
  }
  return bytes;
}

std::optional<encoding> take_byte_order_mark(std::string_view& bytes) {
  if (take(bytes, "\xEF\xBB\xBF")) return encoding::utf8;
  if (take(bytes, "\xFF\xFE")) return encoding::utf16le;
  if (take(bytes, "\xFE\xFF")) return encoding::utf16be;
  return std::nullopt;
}

// In UTF-16, digits and delimiters have a zero byte, always on the same side.
std::optional<encoding> unmarked_utf16(std::string_view bytes) {
  const std::size_t size = std::min<std::size_t>(bytes.size(), 4096);
  std::size_t zeros[2] = {};
  for (std::size_t i = 0; i < size; ++i) zeros[i % 2] += bytes[i] == '\0';
  if (zeros[1] > size / 8 + 8 * zeros[0]) return encoding::utf16le;
  if (zeros[0] > size / 8 + 8 * zeros[1]) return encoding::utf16be;
  return std::nullopt;
}

std::string from_utf16(std::string_view bytes, bool big_endian) {
  const auto unit = [&](std::size_t i) -> char32_t {
    const char32_t first = static_cast<unsigned char>(bytes[i]), second = static_cast<unsigned char>(bytes[i + 1]);
    return big_endian ? first << 8 | second : second << 8 | first;
  };
  std::string text;
  const auto broken = [&] {
    fail(line_at(text, text.size()), "the text is cut short or is not valid UTF-16; check the file and --encoding");
  };
  for (std::size_t i = 0; i < bytes.size(); i += 2) {
    if (i + 1 == bytes.size()) broken();
    char32_t c = unit(i);
    if (c >= 0xD800 && c < 0xE000) {
      i += 2;
      if (c >= 0xDC00 || i + 1 >= bytes.size() || (unit(i) & 0xFC00) != 0xDC00) broken();
      c = 0x10000 + ((c & 0x3FF) << 10 | (unit(i) & 0x3FF));
    }
    append_utf8(text, c);
  }
  return text;
}

std::string from_windows1252(std::string_view bytes) {
  constexpr std::u16string_view from_0x80 = u"€\uFFFD‚ƒ„…†‡ˆ‰Š‹Œ\uFFFDŽ\uFFFD\uFFFD‘’“”•–—˜™š›œ\uFFFDžŸ";
  static_assert(from_0x80.size() == 32);
  std::string text;
  for (const char byte : bytes) {
    const char32_t c = static_cast<unsigned char>(byte);
    append_utf8(text, c >= 0x80 && c < 0xA0 ? from_0x80[c - 0x80] : c);
  }
  return text;
}

std::optional<std::size_t> first_invalid_utf8(std::string_view bytes) {
  for (std::size_t i = 0; i < bytes.size();) {
    const std::size_t length = is_ascii(bytes[i]) ? 1 : first_code_point(bytes.substr(i)).bytes;
    if (length == 0) return i;
    i += length;
  }
  return std::nullopt;
}

// \r\r\n is what a Windows program writes when it translates line ends twice.
void unify_line_ends(std::string& text) {
  if (text.find('\r') == std::string::npos) return;
  std::size_t kept = 0;
  for (std::size_t i = 0; i < text.size(); ++i) {
    const std::string_view rest = std::string_view(text).substr(i);
    if (rest.starts_with("\r\n") || rest.starts_with("\r\r\n")) continue;
    text[kept++] = text[i] == '\r' ? '\n' : text[i];
  }
  text.resize(kept);
}

}  // namespace

decoded_text read_text(std::istream& in, const read_options& options, std::vector<std::string>& notices) {
  std::optional<encoding> known = named_encoding(options.encoding);
  std::string text = read_bytes(in);
  if (is_compound(text)) refuse_compound(text);
  if (is_zip(text)) {
#ifdef RUIN_CAPITAL_WORKBOOKS
    return workbook::read_workbook(text, options, notices);
#else
    fail(
        "this is a binary file, an xlsx or ods workbook or a zip archive, and this program was built without libzip "
        "and pugixml, which read workbooks; save the sheet as CSV, or build it with them");
#endif
  }

  std::string_view bytes = text;
  if (const auto marked = take_byte_order_mark(bytes)) known = marked;
  if (!known) known = unmarked_utf16(bytes);

  const bool is_utf16 = known == encoding::utf16le || known == encoding::utf16be;
  text = is_utf16 ? from_utf16(bytes, known == encoding::utf16be) : std::string(bytes);
  if (text.find('\0') != std::string::npos) fail_binary();
  refuse_markup(text);
  if (!options.sheet.empty()) fail_option("--sheet", options.sheet, "left out: the file is text, not a workbook");
  if (text.ends_with('\x1A')) text.pop_back();  // The end-of-file mark of DOS.
  unify_line_ends(text);

  if (known == encoding::windows1252) return {from_windows1252(text)};
  const auto invalid = first_invalid_utf8(text);
  if (!invalid) return {std::move(text)};
  const std::size_t line = line_at(text, *invalid);
  if (known) fail(line, "the text is declared to be UTF-8 by a byte-order mark or --encoding, but is not");
  notices.push_back("line " + std::to_string(line) + " is not UTF-8, so the file is read as Windows-1252 (--encoding)");
  return {from_windows1252(text)};
}

}  // namespace ruin_capital::input
