// A part's XML, one element at a time. The tree of a whole sheet would take up to 16 times the memory of its text, so
// this finds where an element ends, and pugixml parses that much.
#pragma once

#include <cstddef>
#include <optional>
#include <pugixml.hpp>
#include <string>
#include <string_view>
#include <vector>

#include "input/workbook/archive.hpp"

namespace ruin_capital::input::workbook {

inline constexpr std::size_t max_element_bytes = std::size_t{8} << 20;
inline constexpr std::size_t max_xml_depth = 100;

/// All names here are without their namespace prefix, which differs between writers.
class xml_reader {
 public:
  xml_reader(archive& source, std::string_view part);

  /// Moves to the next start tag inside the open element at `depth`, or in the whole part. False if there is none.
  bool next(std::size_t depth = 0);
  std::string_view name() const { return open_.back(); }
  std::string_view parent() const { return open_.size() > 1 ? open_[open_.size() - 2] : std::string_view(); }
  /// 1 for the root.
  std::size_t depth() const { return open_.size(); }

  /// The element with only its attributes. A node lasts until the reader is used again.
  pugi::xml_node tag();
  /// The element with all that it holds, which `next` then passes over.
  pugi::xml_node element();
  void skip();

 private:
  enum class markup { start, empty, end, none };

  bool read_more();
  void append_utf16(std::string_view bytes);
  char at(std::size_t position);
  void pass(std::string_view closing);
  markup scan();
  markup scan_tag();
  std::string_view scanned_name() const;
  pugi::xml_node parse(std::string_view text);
  [[noreturn]] void fail_syntax() const;

  part_reader part_;
  std::string text_;
  std::size_t tag_ = 0, end_ = 0;  // The last tag that was scanned.
  std::vector<std::string> open_;
  bool closed_ = false;  // The last of `open_` has ended.
  bool has_root_ = false;
  std::optional<std::size_t> high_byte_;  // Of each unit, if the part is in UTF-16.
  char32_t surrogate_ = 0;
  pugi::xml_document tree_;
};

std::string_view name_of(pugi::xml_node node);
pugi::xml_node child_of(pugi::xml_node node, std::string_view name);
/// Empty if there is none.
std::string_view attribute_of(pugi::xml_node node, std::string_view name);
/// The text directly inside the element.
std::string text_of(pugi::xml_node node);

bool is_true(std::string_view value);
/// Empty unless all of `text` is one.
std::optional<std::size_t> whole_number(std::string_view text);

}  // namespace ruin_capital::input::workbook
