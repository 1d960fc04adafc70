#include "input/workbook/workbook.hpp"

#include "input/text.hpp"
#include "input/workbook/archive.hpp"
#include "input/workbook/choice.hpp"
#include "input/workbook/ods.hpp"
#include "input/workbook/sheet_text.hpp"
#include "input/workbook/xlsx.hpp"

namespace ruin_capital::input::workbook {
namespace {

std::unique_ptr<book> open_book(archive& source) {
  if (auto found = open_xlsx(source)) return found;
  if (auto found = open_ods(source)) return found;
  if (source.has("Index/Document.iwa")) fail("this is a document of Apple's Numbers; export it as xlsx or CSV");
  fail("this is a binary file, a zip archive that is no xlsx or ods workbook; unpack it, or save the losses as CSV");
}

}  // namespace

decoded_text read_workbook(std::string_view bytes, const read_options& options, std::vector<std::string>& notices) {
  archive source(bytes);
  const chosen_sheet chosen = choose_sheet(*open_book(source), options, notices);
  if (!options.delimiter.empty()) notices.emplace_back("--delimiter has no effect on a workbook");
  if (!options.encoding.empty()) notices.emplace_back("--encoding has no effect on a workbook");
  return {.text = sheet_text(chosen.cells, options, notices),
          .sheet = chosen.name.empty() ? "unnamed" : printable(chosen.name),
          .delimiter = sheet_delimiter};
}

}  // namespace ruin_capital::input::workbook
