#include "input/workbook/xlsx.hpp"

#include <algorithm>
#include <charconv>
#include <map>
#include <optional>

#include "input/loss_file.hpp"
#include "input/text.hpp"
#include "input/workbook/formats.hpp"
#include "input/workbook/formulas.hpp"
#include "input/workbook/relationships.hpp"
#include "input/workbook/values.hpp"
#include "input/workbook/xml.hpp"

namespace ruin_capital::input::workbook {
namespace {

// Excel's own limit is 65,490.
constexpr std::size_t max_formats = 1'000'000;

std::optional<char32_t> take_escape(std::string_view& text) {
  if (text.size() < 7 || !text.starts_with("_x") || text[6] != '_') return std::nullopt;
  unsigned unit = 0;
  if (std::from_chars(text.data() + 2, text.data() + 6, unit, 16).ptr != text.data() + 6) return std::nullopt;
  text.remove_prefix(7);
  return unit;
}

// _x000D_ stands for a unit of UTF-16 that XML cannot hold.
std::string without_escapes(std::string_view text) {
  std::string result;
  while (!text.empty()) {
    auto c = take_escape(text);
    if (!c) {
      result += text[0];
      text.remove_prefix(1);
      continue;
    }
    std::string_view rest = text;
    if (const auto low = take_escape(rest); low && (*c & 0xFC00) == 0xD800 && (*low & 0xFC00) == 0xDC00) {
      c = 0x10000 + ((*c & 0x3FF) << 10 | (*low & 0x3FF));
      text = rest;
    }
    append_utf8(result, *c);
  }
  return result;
}

// Plain text or runs of it, but not the phonetic runs, which spell it again.
std::string rich_text(pugi::xml_node item) {
  std::string text;
  for (const pugi::xml_node child : item) {
    if (name_of(child) == "t") text += text_of(child);
    if (name_of(child) == "r") text += text_of(child_of(child, "t"));
  }
  return cell_text(without_escapes(text));
}

struct cell_place {
  std::size_t row, column;
};

cell_place place_named(std::string_view name) {
  std::size_t column = 0, letters = 0;
  while (letters < std::min<std::size_t>(name.size(), 3) && is_letter(name[letters]) && is_ascii(name[letters])) {
    column = 26 * column + (static_cast<unsigned char>(name[letters++]) & 0x1FU);
  }
  const auto row = whole_number(name.substr(letters));
  if (letters == 0 || !row || *row == 0) fail_damaged(in_quotes(name) + " is not the name of a cell");
  return {*row, column - 1};
}

class xlsx_book final : public book {
 public:
  xlsx_book(archive& source, const std::string& main_part) : source_(source) {
    const relationships related = relationships_of(source, main_part);
    for (xml_reader xml(source, main_part); xml.next();) {
      if (xml.name() == "workbookPr") from_1904_ |= is_true(attribute_of(xml.tag(), "date1904"));
      if (xml.name() == "calcPr") awaits_calculation_ = is_true(attribute_of(xml.tag(), "fullCalcOnLoad"));
      if (xml.name() == "sheet" && xml.parent() == "sheets") add_sheet(xml.tag(), related);
    }
    // Excel finds these two even if nothing points to them, and without the styles no date would be one.
    const auto part_or = [&](std::string_view type, const std::string& usual) {
      const std::string part = part_of_type(related, type);
      return part.empty() && source.has(usual) ? usual : part;
    };
    if (const auto part = part_or("styles", "xl/styles.xml"); !part.empty()) read_styles(part);
    if (const auto part = part_or("sharedStrings", "xl/sharedStrings.xml"); !part.empty()) read_strings(part);
  }

  sheet read(std::size_t tab) override {
    progress state;
    if (parts_[tab].empty()) fail_damaged("the cells of sheet " + in_quotes(tabs()[tab].name) + " are missing");
    for (xml_reader xml(source_, parts_[tab]); xml.next();) {
      if (xml.name() == "row" && xml.parent() == "sheetData") {
        read_row(xml.element(), state);
      } else if (xml.name() == "mergeCell") {
        read_merge(attribute_of(xml.tag(), "ref"), state.result);
      } else if (xml.name() == "col" && xml.parent() == "cols") {
        read_columns(xml.tag(), state.result);
      }
    }
    // Libraries that cannot calculate save 0 for every formula, and ask Excel to calculate when it opens the file.
    if (awaits_calculation_ && !state.has_result) {
      for (const std::size_t i : state.zero_results) state.result.cells[i].kind = content::formula;
    }
    state.result.finish();
    return std::move(state.result);
  }

 private:
  struct progress {
    sheet result;
    std::size_t row = 0;
    std::vector<std::size_t> zero_results;
    bool has_result = false;
  };

  void add_sheet(pugi::xml_node node, const relationships& related) {
    const auto found = related.find(std::string(attribute_of(node, "id")));
    const std::string_view state = attribute_of(node, "state");
    // Old modules of macros have a tab and no part.
    const bool is_other = found == related.end()
                              ? state == "veryHidden"
                              : is_one_of(found->second.type, "chartsheet|dialogsheet|xlMacrosheet|xlIntlMacrosheet");
    add_tab({.name = cell_text(without_escapes(attribute_of(node, "name"))),
             .hidden = state == "hidden" || state == "veryHidden",
             .has_cells = !is_other});
    parts_.push_back(found == related.end() ? std::string() : found->second.part);
  }

  void read_styles(const std::string& part) {
    std::map<std::size_t, number_format> coded;
    std::vector<std::size_t> ids;
    for (xml_reader xml(source_, part); xml.next();) {
      const bool is_code = xml.name() == "numFmt" && xml.parent() == "numFmts";
      if (!is_code && !(xml.name() == "xf" && xml.parent() == "cellXfs")) continue;
      if (coded.size() + ids.size() == max_formats) {
        fail_damaged("it has more than " + std::to_string(max_formats) + " formats");
      }
      const pugi::xml_node node = xml.tag();
      const std::size_t id = whole_number(attribute_of(node, "numFmtId")).value_or(0);
      if (is_code) {
        coded[id] = coded_format(attribute_of(node, "formatCode"));
      } else {
        ids.push_back(id);
      }
    }
    for (const std::size_t id : ids) formats_.push_back(coded.contains(id) ? coded[id] : built_in_format(id));
  }

  void read_strings(const std::string& part) {
    std::size_t count = 0;
    for (xml_reader xml(source_, part); xml.next();) {
      if (xml.name() != "si") continue;
      count_cell(count);
      strings_ += rich_text(xml.element());
      if (strings_.size() > max_file_bytes) fail_much_text();
      string_starts_.push_back(static_cast<std::uint32_t>(strings_.size()));
    }
  }

  void read_row(pugi::xml_node node, progress& state) {
    const std::string_view number = attribute_of(node, "r");
    state.row = number.empty() ? state.row + 1 : whole_number(number).value_or(0);
    if (state.row == 0) fail_damaged(in_quotes(number) + " is not the number of a row");
    const std::size_t before = state.result.cells.size();
    std::size_t column = 0;
    for (const pugi::xml_node child : node) {
      if (name_of(child) != "c") continue;
      const std::string_view name = attribute_of(child, "r");
      const cell_place place = name.empty() ? cell_place{state.row, column} : place_named(name);
      state.row = place.row;
      column = place.column + 1;
      read_cell(child, place, state);
    }
    if (state.result.cells.size() > before && is_true(attribute_of(node, "hidden"))) {
      state.result.hidden_rows.push_back({state.row, state.row});
    }
  }

  void read_cell(pugi::xml_node node, cell_place place, progress& state) {
    const std::string_view type = attribute_of(node, "t");
    const std::string stored = text_of(child_of(node, "v"));
    cell_value value = value_of(node, type, stored, place);
    if (const pugi::xml_node formula = child_of(node, "f")) {
      value.is_total = sums_own_column(formula.child_value(), place.column);
      if (value.empty() && !(type == "str" && child_of(node, "v"))) {
        value.kind = content::formula;
      } else if (stored == "0" && !value.empty()) {
        state.zero_results.push_back(state.result.cells.size());
      } else {
        state.has_result |= value.kind == content::number;
      }
    }
    state.result.add(place.row, place.column, value, held_);
  }

  cell_value value_of(pugi::xml_node node, std::string_view type, const std::string& stored, cell_place place) const {
    if (const pugi::xml_node item = child_of(node, "is")) return {content::text, rich_text(item)};
    if (trimmed(stored).empty()) return {};
    if (type.empty() || type == "n") return number_value(stored, format_of(node), from_1904_);
    if (type == "b") return {content::text, is_true(trimmed(stored)) ? "TRUE" : "FALSE"};
    if (type == "d") {
      const bool is_time = format_of(node).shows == shown_as::time;
      return iso_date_value(is_time ? stored.substr(stored.find('T') + 1) : stored);
    }
    if (type != "s") return {content::text, cell_text(without_escapes(stored))};
    const auto index = whole_number(stored);
    if (!index || *index >= string_starts_.size() - 1) {
      fail_damaged("the text of cell " + cell_name(place.row, place.column) + " is missing");
    }
    const std::size_t start = string_starts_[*index];
    return {content::text, strings_.substr(start, string_starts_[*index + 1] - start)};
  }

  const number_format& format_of(pugi::xml_node node) const {
    static const number_format general;
    const std::size_t style = whole_number(attribute_of(node, "s")).value_or(0);
    return style < formats_.size() ? formats_[style] : general;
  }

  void read_merge(std::string_view range, sheet& result) {
    const std::size_t colon = range.find(':');
    // Whole columns, as in A:C, have no rows to name.
    if (colon == std::string_view::npos || !is_digit(range.back()) || is_digit(range[0])) return;
    const cell_place first = place_named(range.substr(0, colon)), last = place_named(range.substr(colon + 1));
    if (last.row <= first.row) return;
    count_cell(held_);
    result.merged.push_back({first.row, first.column, last.row});
  }

  static void read_columns(pugi::xml_node node, sheet& result) {
    const auto first = whole_number(attribute_of(node, "min")), last = whole_number(attribute_of(node, "max"));
    if (is_true(attribute_of(node, "hidden")) && first && last && result.hidden_columns.size() < max_columns) {
      result.hidden_columns.push_back({*first - 1, *last - 1});
    }
  }

  archive& source_;
  std::vector<std::string> parts_;      // By tab.
  std::vector<number_format> formats_;  // By style.
  std::string strings_;
  std::vector<std::uint32_t> string_starts_{0};
  bool from_1904_ = false;
  bool awaits_calculation_ = false;
  std::size_t held_ = 0;
};

}  // namespace

std::unique_ptr<book> open_xlsx(archive& source) {
  std::string main_part = part_of_type(relationships_of(source, ""), "officeDocument");
  if (main_part.empty() && source.has("xl/workbook.xml")) main_part = "xl/workbook.xml";
  if (main_part.ends_with(".bin") || source.has("xl/workbook.bin")) {
    fail("this is a binary workbook (xlsb); save it as xlsx or CSV");
  }
  if (main_part.empty()) return nullptr;
  if (xml_reader xml(source, main_part); !xml.next() || xml.name() != "workbook") return nullptr;
  return std::make_unique<xlsx_book>(source, main_part);
}

}  // namespace ruin_capital::input::workbook
