#include "input/workbook/xml.hpp"

#include <algorithm>
#include <charconv>
#include <utility>

#include "input/text.hpp"

namespace ruin_capital::input::workbook {
namespace {

std::string_view without_prefix(std::string_view name) {
  std::size_t start = name.size();
  while (start > 0 && name[start - 1] != ':') --start;
  return name.substr(start);
}

}  // namespace

xml_reader::xml_reader(archive& source, std::string_view part) : part_(source, part) {
  read_more();
  if (text_.size() < 2) return;
  if (text_.starts_with("\xFF\xFE") || text_[1] == '\0') high_byte_ = 1;
  if (text_.starts_with("\xFE\xFF") || text_[0] == '\0') high_byte_ = 0;
  if (high_byte_) append_utf16(std::exchange(text_, {}));
}

bool xml_reader::read_more() {
  if (text_.size() > 2 * max_element_bytes) fail_syntax();
  if (!high_byte_) return part_.append_block(text_);
  std::string bytes;
  const bool more = part_.append_block(bytes);
  append_utf16(bytes);
  return more;
}

void xml_reader::append_utf16(std::string_view bytes) {
  if (bytes.size() % 2 != 0) fail_syntax();
  const auto byte = [&](std::size_t i) -> char32_t { return static_cast<unsigned char>(bytes[i]); };
  for (std::size_t i = 0; i < bytes.size(); i += 2) {
    const char32_t unit = byte(i + *high_byte_) << 8 | byte(i + 1 - *high_byte_);
    if ((unit & 0xFC00) == 0xD800) {
      surrogate_ = unit;
    } else {
      append_utf8(text_, (unit & 0xFC00) == 0xDC00 ? 0x10000 + ((surrogate_ & 0x3FF) << 10 | (unit & 0x3FF)) : unit);
    }
  }
}

char xml_reader::at(std::size_t position) {
  while (position >= text_.size()) {
    if (!read_more()) fail_syntax();
  }
  return text_[position];
}

void xml_reader::pass(std::string_view closing) {
  do {
    at(end_ + closing.size() - 1);
  } while (text_.compare(end_++, closing.size(), closing) != 0);
  end_ += closing.size() - 1;
}

// Passes over text, comments and the like to the end of the next tag.
xml_reader::markup xml_reader::scan() {
  for (;;) {
    while (text_[end_] != '<') {
      end_ = std::min(text_.find('<', end_), text_.size());
      if (end_ == text_.size() && !read_more()) return markup::none;
    }
    tag_ = end_;
    const char first = at(tag_ + 1);
    if (first != '?' && first != '!') return scan_tag();
    // What is left is a document type, whose entities could change any value. No workbook has one.
    if (first == '!' && at(tag_ + 2) != '-' && at(tag_ + 2) != '[') fail_syntax();
    end_ += first == '?' ? 2U : 4U;
    pass(first == '?' ? "?>" : text_[tag_ + 2] == '-' ? "-->" : "]]>");
  }
}

xml_reader::markup xml_reader::scan_tag() {
  std::size_t i = tag_ + 1;
  for (char c; (c = at(i)) != '>'; ++i) {
    if (c != '"' && c != '\'') continue;
    while (at(++i) != c) continue;
  }
  end_ = i + 1;
  return text_[tag_ + 1] == '/' ? markup::end : text_[i - 1] == '/' ? markup::empty : markup::start;
}

std::string_view xml_reader::scanned_name() const {
  const std::size_t start = tag_ + (text_[tag_ + 1] == '/' ? 2 : 1);
  std::size_t stop = start;
  while (text_[stop] != '>' && text_[stop] != '/' && static_cast<unsigned char>(text_[stop]) > ' ') ++stop;
  return without_prefix(std::string_view(text_).substr(start, stop - start));
}

bool xml_reader::next(std::size_t depth) {
  constexpr std::size_t worth_dropping = std::size_t{64} << 10, longest_name = 200;
  for (;;) {
    if (std::exchange(closed_, false)) open_.pop_back();
    if (open_.size() < depth) return false;
    if (end_ > worth_dropping) text_.erase(0, std::exchange(end_, 0));
    const markup found = scan();
    if (found == markup::none) {
      if (!open_.empty() || !has_root_) fail_syntax();
      return false;
    }
    const std::string_view name = scanned_name();
    closed_ = found != markup::start;
    if (found == markup::end) {
      if (open_.empty() || open_.back() != name) fail_syntax();
      continue;
    }
    if (open_.size() == max_xml_depth || name.size() > longest_name) fail_syntax();
    open_.emplace_back(name);
    has_root_ = true;
    return true;
  }
}

pugi::xml_node xml_reader::tag() {
  std::string text = text_.substr(tag_, end_ - tag_);
  if (!closed_) text.insert(text.size() - 1, 1, '/');
  return parse(text);
}

pugi::xml_node xml_reader::element() {
  const std::size_t start = tag_;
  for (std::size_t inside = closed_ ? 0 : 1; inside > 0;) {
    const markup found = scan();
    if (found == markup::start) ++inside;
    if (found == markup::end) --inside;
    if (found == markup::none || inside > max_xml_depth) fail_syntax();
    if (end_ - start > max_element_bytes) {
      fail("a row or text of the workbook unpacks to more than the limit of " +
           std::to_string(max_element_bytes >> 20) + " MiB; save the losses as CSV");
    }
  }
  closed_ = true;
  return parse(std::string_view(text_).substr(start, end_ - start));
}

void xml_reader::skip() {
  for (const std::size_t own = depth(); next(own);) continue;
}

pugi::xml_node xml_reader::parse(std::string_view text) {
  // A run of text may be one space.
  constexpr unsigned options = pugi::parse_default | pugi::parse_ws_pcdata;
  if (!tree_.load_buffer(text.data(), text.size(), options, pugi::encoding_utf8)) fail_syntax();
  return tree_.document_element();
}

void xml_reader::fail_syntax() const { part_.fail_part("is cut short or is not the XML of a workbook"); }

std::string_view name_of(pugi::xml_node node) { return without_prefix(node.name()); }

pugi::xml_node child_of(pugi::xml_node node, std::string_view name) {
  pugi::xml_node child = node.first_child();
  while (child && name_of(child) != name) child = child.next_sibling();
  return child;
}

std::string_view attribute_of(pugi::xml_node node, std::string_view name) {
  for (auto attribute = node.first_attribute(); attribute; attribute = attribute.next_attribute()) {
    const std::string_view full = attribute.name();
    if (without_prefix(full) == name && !full.starts_with("xmlns:")) return attribute.value();
  }
  return {};
}

std::string text_of(pugi::xml_node node) {
  std::string text;
  for (auto child = node.first_child(); child; child = child.next_sibling()) text += child.value();
  return text;
}

bool is_true(std::string_view value) { return value == "1" || value == "true"; }

std::optional<std::size_t> whole_number(std::string_view text) {
  text = trimmed(text);
  std::size_t value = 0;
  const auto [stop, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (error != std::errc() || stop != text.data() + text.size()) return std::nullopt;
  return value;
}

}  // namespace ruin_capital::input::workbook
