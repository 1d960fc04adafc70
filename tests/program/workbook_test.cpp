// Every expected amount is the one that the fixture spells. Day 43831 is 2020-01-01, and 42369 in the 1904 system.
#include <sstream>
#include <string>
#include <vector>

#include "input/loss_file.hpp"
#include "program/workbooks.hpp"
#include "support/catch.hpp"

namespace {

using namespace std::string_literals;
using namespace workbooks;
using amounts = std::vector<double>;
using options = ruin_capital::read_options;

ruin_capital::loss_file load(const std::string& bytes, options asked = {}, bool need_exposure = false) {
  std::istringstream in(bytes);
  asked.need_exposure = need_exposure;
  return ruin_capital::read_losses(in, asked);
}

void reads(const parts& files, const amounts& expected, const std::string& notice = "", const options& asked = {}) {
  const auto file = load(zipped(files), asked);
  std::string notices;
  for (const auto& text : file.notices) notices += text + '\n';
  CHECK(file.amounts == expected);
  CHECK_THAT(notices, contains(notice));
}

void refuses(const std::string& bytes, const std::string& message, const options& asked = {}) {
  CHECK_THROWS_WITH(load(bytes, asked), contains(message));
}

void refuses(const parts& files, const std::string& message, const options& asked = {}) {
  refuses(zipped(files), message, asked);
}

std::string period(const parts& files) { return load(zipped(files), {}, true).exposure->derivation; }

std::string stored(const std::string& value, const std::string& attributes = "") {
  return element("c", element("v", value), attributes);
}
std::string text(const std::string& value, const std::string& attributes = "") {
  return element("c", element("is", element("t", value)), "t='inlineStr' " + attributes);
}
std::string formula(const std::string& code, const std::string& value, const std::string& attributes = "") {
  return element("c", element("f", code) + element("v", value), attributes);
}
std::string row(const std::string& cells, const std::string& attributes = "") {
  return element("row", cells, attributes);
}

std::string column(const std::vector<std::string>& cells, const std::string& heading = "Loss") {
  std::string rows = row(text(heading));
  for (const auto& cell : cells) rows += row(cell);
  return rows;
}
parts losses(const std::vector<std::string>& cells) { return xlsx({{"Data", column(cells)}}); }

std::string dated(const std::string& first, const std::string& last) {
  return row(text("When") + text("Loss")) + row(first + stored("5")) + row(last + stored("7"));
}

std::string repeated(const std::string& piece, std::size_t count) {
  std::string all;
  while (count-- > 0) all += piece;
  return all;
}

std::string ods_cell(const std::string& attributes, const std::string& inside = "") {
  return element("table:table-cell", inside, attributes);
}
std::string ods_text(const std::string& value) {
  return ods_cell("office:value-type='string'", element("text:p", value));
}
std::string ods_number(const std::string& value, const std::string& attributes = "") {
  return ods_cell("office:value-type='float' office:value='" + value + "' " + attributes, "<text:p>9</text:p>");
}
std::string ods_row(const std::string& cells, const std::string& attributes = "") {
  return element("table:table-row", cells, attributes);
}
parts ods_losses(const std::string& rows) {
  return ods(element("table:table", ods_row(ods_text("Loss")) + rows, "table:name='Data'"));
}

}  // namespace

TEST_CASE("a number cell keeps its value, and says nothing of the decimal sign") {
  const parts plain = losses({stored("1.234"), stored("12.345")});
  for (const char* sign : {"", "point", "comma"}) reads(plain, {1.234, 12.345}, "", {.decimal = sign});
  reads(losses({stored("0.30000000000000004"), stored("1.1000000000000001"), stored("1.234E+30"), stored("2E-20")}),
        {0.1 + 0.2, 1.1, 1.234e30, 2e-20});
  reads(losses({stored("1.234"), text("2,5"), text("1.000,25"), stored("1.5E-20")}), {1.234, 2.5, 1000.25, 1.5e-20});
  const parts doubtful = losses({stored("2.5"), text("1,234")});
  refuses(doubtful, "--decimal");
  reads(doubtful, {2.5, 1.234}, "", {.decimal = "comma"});
  reads(doubtful, {2.5, 1234}, "", {.decimal = "point"});
}

TEST_CASE("text is shared, inline or rich, and stays on its row") {
  const std::string strings =
      "<si><r><t>Net</t></r><r><t> "
      "</t></r><r><rPr/><t>\"A\"_x000D_\n&amp;_x005F_x0042_</t></r><rPh><t>net</t></rPh></si>"
      "<si><t>1<!-- > -->2<![CDATA[.5]]></t></si><si><t>_xD83D__xDE00_</t></si>";
  const auto book = [&](int heading) {
    return zipped(xlsx({{"Data", row(stored(std::to_string(heading), "t='s'")) + row(stored("1", "t='s'"))}}, strings));
  };
  CHECK(load(book(0)).column == "Net \"A\" &_x0042_");
  CHECK(load(book(2)).column == "😀");
  CHECK(load(book(0)).amounts == amounts{12.5});
  std::istringstream bytes(book(0));
  CHECK(ruin_capital::loss_source(bytes, {}).sheet() == "Data");
  refuses(book(3), "cell A1 is missing");
  refuses(losses({stored("1"), text("100\n200"), stored("2")}), "line 3");
  const std::string story = text("a\tb\n\"" + repeated("story ", 20'000));
  reads(xlsx({{"Data", row(text("Story") + text("Loss")) + row(story + stored("3")) + row(story + stored("0"))}}), {3},
        "zero (1 row): line 3");
}

TEST_CASE("the format tells a date from an amount") {
  const std::string dates = "2020-01-03 to 2020-12-30";
  CHECK_THAT(period(xlsx({{"Data", dated(stored("43832.99999999999", "s='1'"), stored("44195.75", "s='1'"))}})),
             contains(dates));
  CHECK_THAT(period(xlsx({{"Data", dated(stored("42371", "s='1'"), stored("42733", "s='1'"))}}, "", "0",
                         "<workbookPr date1904='true'/><extLst><x15:workbookPr/></extLst>")),
             contains(dates));
  CHECK_THAT(period(xlsx({{"Data", dated(stored("2020-01-03T10:00:00Z", "t='d'"), stored("2020-12-30", "t='d'"))}})),
             contains(dates));
  const std::string days = row(text("Date") + text("Loss")) + row(stored("43833.41666666666") + stored("5")) +
                           row(stored("44195") + stored("7"));
  CHECK_THAT(period(xlsx({{"Data", days}})), contains(dates));
  const std::string styled = dated(stored("43833", "s='2'"), stored("44195", "s='2'"));
  for (const char* code :
       {"d\\-mmm\\-yy", "[$-F800]dddd, mmmm dd, yyyy", "YYYY-MM-DD hh:mm:ss.000;@", "mmm", "m/d\"#0\""}) {
    CHECK_THAT(period(xlsx({{"Data", styled}}, "", code)), contains(dates));
  }
  const std::string amount = column({stored("1234.5", "s='2'")});
  for (const char* code :
       {"General", "[Red]0.0", "0.00E+00", "#,##0.0,,\"m\"", "0 \\d", "0.00 DKK", "[$USD] #,##0", "@",
        "General\" days\"", "_-* #,##0.00\\ [$kr.-406]_-;[Red]\\-0", "[Magenta]General", "0\"%\""}) {
    reads(xlsx({{"Data", amount}}, "", code), {1234.5});
  }
  for (const char* code : {"0%", "[h]:mm", "mm:ss.0", "yyyy"}) {
    CHECK_THROWS_AS(load(zipped(xlsx({{"Data", amount}}, "", code))), ruin_capital::input_error);
  }
  refuses(xlsx({{"Data", column({stored("1.234", "s='2'"), text("$5")})}}, "", "0.00\\ [$€-407]"), "one currency");
}

TEST_CASE("formulas give their saved values") {
  reads(losses({formula("2*3", "6"), formula("\"\"", "", "t='str'"), formula("A1", "7.5", "t='str'")}), {6, 7.5});
  refuses(losses({stored("1"), formula("2*3", "")}), "cell A3 has a formula");
  refuses(losses({stored("1"), formula("1/0", "#DIV/0!", "t='e'"), stored("2")}), "#DIV/0!");
  refuses(losses({stored("1"), stored("1", "t='b'"), stored("2")}), "TRUE");
  const std::string zero = column({stored("1"), formula("2*3", "0")});
  reads(xlsx({{"Data", zero}}), {1}, "zero");
  refuses(xlsx({{"Data", zero}}, "", "0", "<calcPr fullCalcOnLoad='1'/>"), "cell A3 has a formula");

  const parts net = xlsx({{"Data", row(text("Gross") + text("Net")) + row(stored("4") + formula("A2/2", ""))}});
  refuses(net, "cell B2 has a formula");
  reads(net, {4}, "not saved (1 row): line 2", {.column = "gross"});
}

TEST_CASE("a formula that sums the column of losses is no loss") {
  reads(
      losses({stored("1"), stored("2"), formula("SUBTOTAL(9,$A$2:$A$3)", "3"), stored("4"), formula("SUM(A5:A5)", "")}),
      {1, 2, 4}, "by its formula (2 rows): line 4, line 6");
  reads(losses({formula("SUM(B2:D2)", "3"), formula("SUM(Paid!A2:A3)", "4"), formula("SUM(A2:A3)*(2)", "14")}),
        {3, 4, 14});
  reads(ods_losses(ods_row(ods_number("1", "table:formula='of:=SUM([$A.A7:.A9])'")) +
                   ods_row(ods_number("1", "table:formula='of:=SUM([.A2:.A2])'"))),
        {1}, "by its formula (1 row): line 3");
}

TEST_CASE("cells keep their places") {
  const std::string rows = row(text("When", "r='C5'") + text("Loss"), "r='5'") +
                           row(stored("2", "r='D9'") + "<c r='XFD9' s='1'/>", "r='9' hidden='1'") +
                           row("<c/><c/>" + text("2020-01-03") + stored("3")) + row(stored("1", "r='D6'"), "r='6'") +
                           row(stored("-1", "r='D12'") + text("checked", "r='XFD12'")) +
                           row("<c r='A1048576' s='1'/>", "r='1048576'");
  reads(xlsx({{"Data", rows}}), {1, 2, 3}, "negative (1 row): line 12", {.column = "4"});
  reads(xlsx({{"Data", rows}}), {1, 2, 3},
        "hidden or filtered out in the sheet, but read like the rest (1 row): line 9");
  reads(xlsx({{"Data", column({stored("1")}), "visible", "<cols><col min='1' max='2' hidden='1'/></cols>"}}), {1},
        "a column that is hidden");
  refuses(losses({stored("1", "r='A2'"), stored("2", "r='A2'")}), "cell A2 is there twice");
  refuses(losses({stored("1", "r='2A'")}), "\"2A\" is not the name of a cell");
}

TEST_CASE("a merged year holds for each of its losses, and a merged amount is one loss") {
  const std::string rows = row(text("Year") + text("Name") + text("Loss")) +
                           row(stored("2019") + text("a") + stored("2000")) + row("<c/>" + text("b")) +
                           row("<c/>" + text("c") + stored("5")) + row("<c/>" + text("Total") + stored("2005")) +
                           row(stored("2020") + text("d") + stored("7"));
  const auto file = load(zipped(xlsx({{"Data", rows, "visible",
                                       "<mergeCells><mergeCell ref='C2:C3'/><mergeCell ref='A2:A5'/></mergeCells>"}})),
                         {}, true);
  CHECK(file.amounts == amounts{2000, 5, 7});
  CHECK(file.exposure->years == 2);
  CHECK(file.notices.at(0) == "dated by a merged cell above (2 rows): line 3, line 4");
  for (const auto& notice : file.notices) CHECK_THAT(notice, !contains("no date"));
}

TEST_CASE("the sheet is the one that is named, or the only one that may hold the losses") {
  const tab data{"Data", column(std::vector(6, stored("5")))}, more{"More", column({stored("8")})};
  const tab cover{"Front", row(text("Fire book")) + row(text("Version") + stored("3"))}, empty{"Sheet3", ""};
  const tab summary{"Summary", row(text("Year") + text("Amount")) + row(stored("2020") + stored("30"))};
  const tab old{"Old", more.rows, "hidden"}, chart{"Plot", "", "visible", "", "chartsheet"};
  const parts book = xlsx({old, cover, chart, summary, data, empty});
  reads(book, amounts(6, 5), "from sheet 4 \"Data\", not from 1 \"Front\", 2 \"Plot\"");
  reads(book, amounts(6, 5), "", {.sheet = "4"});
  reads(book, {8}, "", {.sheet = "OLD"});
  refuses(book, "6 \"Old\" (hidden)", {.sheet = "7"});
  refuses(book, "chart", {.sheet = "plot"});
  refuses(book, "is empty", {.sheet = "5"});

  refuses(xlsx({cover, data, more}), "2 \"Data\", 3 \"More\"; choose one with --sheet");
  refuses(xlsx({data, {"Rest", row(stored("8"))}}), "several sheets");
  refuses(xlsx({more, {"Policies", column(std::vector(50, stored("9")), "Premium")}}), "several sheets");
  refuses(xlsx({summary, {"Data", data.rows, "hidden"}}), "several sheets");
  refuses(xlsx({empty, chart}), "no sheet has a number");
  reads(xlsx({data, {"Net", column({stored("2")}, "Net")}}), {2}, "sheet 2", {.column = "net"});
  reads(xlsx({data, {"1", more.rows}}), {8}, "not as the number of 1 \"Data\"", {.sheet = "1"});
  refuses("Loss\n1\n", "not a workbook", {.sheet = "1"});
}

TEST_CASE("parts may have any prefix, place and encoding") {
  const std::string sheet =
      "<x:worksheet xmlns:x='http://purl.oclc.org/ooxml/spreadsheetml/main'><!-- <x:row> --><x:sheetData>\n"
      "<x:row note='a>b'> <x:c> <x:v> 2.5 </x:v> </x:c> </x:row></x:sheetData></x:worksheet>";
  std::string wide = "\xFF\xFE";
  for (const char c : sheet) wide += {c, '\0'};
  for (const char* target : {"/Data/a b.xml", "../data/./a%20b.xml", "..\\data\\a b.xml"}) {
    for (const std::string& bytes : {sheet, "\xEF\xBB\xBF" + sheet, wide}) {
      parts files = xlsx({{"Data", ""}});
      files["xl/_rels/workbook.xml.rels"] = element("Relationships", relation("1", "worksheet", target));
      files["data/a b.xml"] = bytes;
      reads(files, {2.5});
    }
  }
}

TEST_CASE("an ods workbook is read alike") {
  const std::string filler = "<table:table-cell table:number-columns-repeated='16000'/>";
  reads(ods_losses(ods_row(ods_number("1.234") + filler, "table:number-rows-repeated='2'") +
                   ods_row(filler, "table:number-rows-repeated='3'") +
                   element("table:table-row-group", ods_row(ods_number("5"), "table:visibility='filter'")) +
                   ods_row(ods_cell("",
                                    "<office:annotation><text:p>8</text:p></office:annotation>"
                                    "<text:p>1<text:s/><text:span>000</text:span>,5</text:p>")) +
                   ods_row(filler, "table:number-rows-repeated='99999999999'")),
        {1.234, 1.234, 5, 1000.5}, "(1 row): line 7");
  const auto day = [](const std::string& value) {
    return ods_cell("office:value-type='date' office:date-value='" + value + "'");
  };
  const parts book =
      ods(element("table:table", ods_row(ods_number("9")), "table:name='Old' table:style-name='hidden'") +
          element("table:table",
                  ods_row(day("2020-01-03") + ods_number("1")) + ods_row(day("2020-12-30T08:00:00") + ods_number("2")),
                  "table:name='Data'"));
  CHECK_THAT(period(book), contains("2020-01-03 to 2020-12-30"));
  reads(book, {1, 2}, "", {.sheet = "1"});
  reads(book, {9}, "", {.sheet = "old"});
  refuses(ods_losses(ods_row(ods_cell("table:formula='of:=1+1'"))), "cell A2 has a formula");
  const std::string error =
      ods_cell("table:formula='of:=1/0' office:value-type='float' office:value='0'", "<text:p>#DIV/0!</text:p>");
  refuses(ods_losses(ods_row(ods_number("1")) + ods_row(error) + ods_row(ods_number("2"))), "#DIV/0!");
}

TEST_CASE("other forms are refused with what to save as") {
  const std::string compound = "\xD0\xCF\x11\xE0\xA1\xB1\x1A\xE1" + std::string(300'000, '\0');
  refuses(compound, "xls workbook");
  refuses(compound + "E\0n\0c\0r\0y\0p\0t\0e\0d\0P\0a\0c\0k\0a\0g\0e\0"s, "password");
  refuses(zipped(losses({stored("1")}), true, "secret"), "password");
  refuses(parts{{"META-INF/manifest.xml", "<m:manifest><m:encryption-data/></m:manifest>"}}, "password");
  refuses(parts{{"xl/workbook.bin", "x"}}, "(xlsb); save it as xlsx or CSV");
  refuses(parts{{"losses.csv", "1\n"}}, "unpack it");
  refuses("<html><table>\n<tr><td>\n5\n</td></tr></table></html>", "save it as xlsx or CSV");
}

TEST_CASE("a damaged workbook gives no number") {
  parts files = losses({stored("1234"), stored("5")});
  std::string bytes = zipped(files, false);
  refuses(bytes.substr(0, bytes.size() / 2), "cut short");
  bytes[bytes.find("<v >1234") + 4] = '9';
  refuses(bytes, "checksum");

  const std::string name = "xl/sheets/1.xml", whole = files[name];
  for (const std::string& broken :
       {whole.substr(0, whole.rfind("<row")), "<!DOCTYPE a [<!ENTITY b '1'>]>" + whole, repeated("<a>", 1000), ""s}) {
    files[name] = broken;
    refuses(files, "damaged");
  }
  files.erase(name);
  refuses(files, "is missing");
}

TEST_CASE("what a workbook unpacks to is limited") {
  refuses(losses({text(std::string(9 << 20, 'a'))}), "limit of 8 MiB");
  refuses(ods_losses(ods_row(ods_number("1", "table:number-columns-repeated='99999'"))), "limit of 16384");
  refuses(ods_losses(ods_row(ods_text(std::string(200, 'a')), "table:number-rows-repeated='9999999'")),
          "limit of 256 MiB");

  // Each of many sheets is the same part.
  parts files = xlsx(std::vector<tab>(300, {"Data", ""}));
  std::string related;
  for (int id = 1; id <= 300; ++id) related += relation(std::to_string(id), "worksheet", "sheets/1.xml");
  files["xl/_rels/workbook.xml.rels"] = element("Relationships", related);
  files["xl/sheets/1.xml"] = element("worksheet", std::string(4 << 20, ' '));
  refuses(files, "limit of 1024 MiB");
}
