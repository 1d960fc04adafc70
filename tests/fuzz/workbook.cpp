// A libFuzzer target for the reader of workbooks. It is not part of the build; from the project's root:
//
//   clang++ -std=c++20 -O1 -g -fsanitize=fuzzer,address,undefined -fno-sanitize-recover=all -o build/fuzz_workbook
//       -DRUIN_CAPITAL_WORKBOOKS -Iexamples/ruin-capital -Itests tests/fuzz/workbook.cpp
//       $(find examples/ruin-capital/input -name '*.cpp') -lzip -lpugixml
//   build/fuzz_workbook -max_total_time=60 -max_len=2048 [FOLDER]
//
// Changing the bytes of an archive would seldom get past its checksums. So an input is a list of edits to the XML of a
// sound workbook, which is then zipped. Its first byte chooses the workbook, and its second the options.
#include <cmath>
#include <cstdint>
#include <cstdlib>
#include <iterator>
#include <sstream>
#include <string_view>

#include "input/loss_file.hpp"
#include "input/text.hpp"
#include "program/workbooks.hpp"

namespace {

void require(bool promise) {
  if (!promise) std::abort();
}

void require_printable(std::string_view text) {
  while (!text.empty()) {
    const auto [c, bytes] = ruin_capital::input::first_code_point(text);
    require(bytes > 0 && c >= 0x20 && (c < 0x7F || c >= 0xA0));
    text.remove_prefix(bytes);
  }
}

workbooks::parts sound_xlsx() {
  const std::string rows =
      "<row r='1'><c r='A1' t='s'><v>0</v></c><c t='inlineStr'><is><t>Loss</t></is></c></row>"
      "<row hidden='1'><c s='1'><v>43833.5</v></c><c s='2'><f>1+1</f><v>1.234</v></c><c t='b'><v>1</v></c></row>"
      "<row><c/><c t='str'><v>2,5</v></c><c><f>A1</f><v>0</v></c></row>"
      "<row r='5'><c t='d'><v>2020-12-30T10:00</v></c><c r='B5'><v>1.5E-20</v></c><c t='s'><v>1</v></c></row>"
      "<row><c r='B6'><f>SUBTOTAL(9,$B$2:B5)</f><v/></c></row>";
  const std::string after =
      "<cols><col min='1' max='2' hidden='1'/></cols><mergeCells><mergeCell ref='A2:A3'/></mergeCells>";
  return workbooks::xlsx(
      {{"Data", rows, "visible", after}, {"Notes", "<row><c><v>3</v></c></row>", "hidden"}},
      "<si><t>Date</t></si><si><r><t>_xD83D__xDE00_\n\"&#65;</t></r><!--a--><t><![CDATA[b]]></t></si>",
      "[Red]_-* #,##0.00\\ [$€-407]\"\";[h]General", "<workbookPr date1904='0'/><calcPr fullCalcOnLoad='1'/>");
}

workbooks::parts sound_ods() {
  return workbooks::ods(
      "<table name='Data'><table-column visibility='collapse' number-columns-repeated='2'/><shapes><a/></shapes>"
      "<table-row><table-cell><p>Date</p></table-cell><table-cell><p>Lo<span>ss</span><s "
      "c='2'/></p></table-cell></table-row>"
      "<table-row><table-cell value-type='date' date-value='2020-01-03T10:00' number-rows-spanned='2'/>"
      "<table-cell value-type='currency' currency='EUR' value='1.234'/></table-row>"
      "<table-row number-rows-repeated='2' visibility='filter'><covered-table-cell number-columns-repeated='1'/>"
      "<table-cell value-type='float' value='5'/><table-cell value-type='percentage' value='0.5'/></table-row>"
      "<table-row><table-cell string-value='2020-12-30'/><table-cell><p>2,5</p></table-cell></table-row>"
      "<table-row><table-cell/><table-cell formula='of:=SUM([.B2:.B4])'/></table-row></table>"
      "<table name='Old' style-name='hidden'><table-row><table-cell><p>1</p></table-cell></table-row></table>");
}

std::size_t take_byte(std::string_view& input) {
  if (input.empty()) return 0;
  const auto byte = static_cast<unsigned char>(input[0]);
  input.remove_prefix(1);
  return byte;
}

// An edit replaces some bytes, or the next value or attribute, since that leaves the XML well formed.
void edit(std::string& text, std::string_view& input) {
  const std::size_t high = take_byte(input), low = take_byte(input), kind = take_byte(input), length = take_byte(input);
  const std::string_view fresh = input.substr(0, length % 32);
  input.remove_prefix(fresh.size());
  std::size_t start = (256 * high + low) % (text.size() + 1), size = kind / 4;
  if (kind % 4 != 0) {
    const std::size_t opening = text.find(kind % 4 == 1 ? ">" : "='", start);
    if (opening == std::string::npos) return;
    start = opening + (kind % 4 == 1 ? 1 : 2);
    size = text.find(kind % 4 == 1 ? '<' : '\'', start) - start;
  }
  text.replace(start, size, fresh);
}

std::string workbook_from(std::size_t kind, std::string_view input) {
  static const workbooks::parts sound[] = {sound_xlsx(), sound_ods()};
  workbooks::parts files = sound[kind % 2];
  const bool edits_archive = kind % 16 >= 14;
  while (!edits_archive && !input.empty()) {
    edit(std::next(files.begin(), static_cast<std::ptrdiff_t>(take_byte(input) % files.size()))->second, input);
  }
  std::string bytes = workbooks::zipped(files, edits_archive);
  while (!input.empty()) edit(bytes, input);
  return bytes;
}

}  // namespace

// NOLINTNEXTLINE(readability-identifier-naming)
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  std::string_view input(reinterpret_cast<const char*>(data), size);
  const std::size_t kind = take_byte(input), bits = take_byte(input);
  const char *const sheets[] = {"", "", "2", "data"}, *const columns[] = {"", "", "2", "loss"};
  const char* const signs[] = {"", "", "point", "comma"};
  std::istringstream in(workbook_from(kind, input));
  try {
    const ruin_capital::read_options options{.column = columns[bits % 4],
                                             .decimal = signs[bits / 4 % 4],
                                             .sheet = sheets[bits / 16 % 4],
                                             .need_exposure = bits >= 128};
    const ruin_capital::loss_source source(in, options);
    const auto file = source.parse(options);
    require(!file.amounts.empty());
    for (const double amount : file.amounts) require(amount > 0 && std::isfinite(amount));
    require_printable(file.column);
    require_printable(source.sheet());
    for (const std::string& notice : file.notices) require_printable(notice);
  } catch (const ruin_capital::input_error& error) {
    require_printable(error.what());
  }
  return 0;
}
