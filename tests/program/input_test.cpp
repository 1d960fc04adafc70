// Every expected amount is the one that the fixture spells; every exposure is counted on a calendar.
#include <sstream>
#include <string>
#include <utility>
#include <vector>

#include "program/reading.hpp"

namespace {

using namespace std::string_literals;

std::string utf16(std::u16string_view text, bool big_endian) {
  std::string bytes;
  for (const char16_t c : text) {
    for (const int shift : {big_endian ? 8 : 0, big_endian ? 0 : 8}) bytes += static_cast<char>(c >> shift);
  }
  return bytes;
}

// Losses on days 2, 5, ..., 26 of each month.
std::string monthly_book(int year, int month, int months) {
  std::vector<std::string> dates;
  for (int m = month - 1; m < month - 1 + months; ++m) {
    for (int day = 2; day < 28; day += 3) {
      dates.push_back(std::to_string(year + m / 12) + '-' + std::to_string(m % 12 + 1) + '-' + std::to_string(day));
    }
  }
  return dated(dates);
}

// A pipe: it cannot seek and never ends.
struct endless_source : std::streambuf {
  std::string block;

  explicit endless_source(const std::string& piece) {
    while (block.size() < 65536) block += piece;
  }
  int_type underflow() override {
    setg(block.data(), block.data(), block.data() + block.size());
    return traits_type::to_int_type(block[0]);
  }
};

}  // namespace

TEST_CASE("every layout of a file gives the same losses") {
  for (const char* text : {
           "Date,Loss\n2020-01-03,1.5\n2020-12-30,2000.25\n",
           "DATE;LOSS\r\n03.01.2020;1,5\r\n30.12.2020;2.000,25",
           "date\tloss\r2020-01-03\t1,5\r2020-12-30\t2000,25\r\x1A",
           "Date | Loss\r\r\n2020-01-03 | 1.5\r\r\n2020-12-30 | 2000.25\r\r\n",
           "Date   Loss\n 2020-01-03     1.5 \n 2020-12-30 2000.25\n",
           "sep=^\nDate^Loss\n2020-01-03^1.5\n2020-12-30^2000.25\n",
           "\"Date\",\"Loss\"\n\"Jan 3, 2020\", \"1,5\"\n\"Dec 30, 2020\",=\"2000,25\"\n",
           "Fire, Denmark\nExported;2024-05-06\n;\nDate;Loss, net\n\n2020-01-03;1,5\n;\n2020-12-30;2000,25\n",
           "\"Big\" losses\nLimit,1000\nDate,Loss\n(day),(EUR)\n2020-01-03,1.5\n2020-12-30,2000.25\n",
           "Year,2020\nName,Loss\nA,1.5\nB,2000.25\n",
           "2020-01-03,1.5\n2020-12-30,2000.25\n",
           "2020-01-03;1,5\n2020-12-30;2000,25\n",
           "Fire losses\n2020-01-03,1.5\n2020-12-30,2000.25\n",
           "1.5\n2000.25\n",
           "Fire 2020\nLoss\n1,5\n2000,25\nAll in euros\n",
           "Loss\n1.5\n2,000.25\n",
           "Loss\n1,5\n2 000,25\n",
           "Note,Size\n\"a, \"\"b\"\"\nc\",1.5\n5\" pipe; burst,2000.25\n",
           "Date,Loss,\n2020-01-03,1.5,\n2020-12-30,2000.25,,\n",
           "Date,Loss,Note\n2020-01-03,1.5\n2020-12-30,2000.25,roof\n",
           "Claim no,Year,Size\n17,2020,1.5\n40,2020,2000.25\n",
           "Date,Loss\n2020-01-03,1.5\nDate,Loss\n2020-12-30,2000.25\nSource: Annual report, 2021\n",
       }) {
    reads(text, {1.5, 2000.25});
  }
  reads("\"\",\"x\"\n\"1\",5.5\n\"2\",7\n\"3\",4\n", {5.5, 7, 4}, "taken from column 2");
  CHECK(said("Date,Loss\n2020-01-03,1.5\n\n2020-12-30,2\n").empty());
}

TEST_CASE("encodings are recognised") {
  const std::u16string text = u"Beløb 🔥\r\n€ 1,5\r\n€ 2\r\n";
  for (const auto& bytes : {"Beløb 🔥\n€ 1,5\n€ 2"s, "\uFEFFBeløb 🔥\n€ 1,5\n€ 2"s, utf16(text, false), utf16(text, true),
                            utf16(u'\uFEFF' + text, false), utf16(u'\uFEFF' + text, true)}) {
    reads(bytes, {1.5, 2});
    CHECK(load(bytes).column == "Beløb 🔥");
  }
  const std::string legacy = "Bel\xF8\x62\n\x80 1\xA0\x32\x30\x30,5\n";
  reads(legacy, {1200.5}, "Windows-1252", {.column = "BELØB"});
  refuses(legacy, {"line 1", "UTF-8"}, {.encoding = "UTF-8"});
  CHECK(load("ø\n1\n", {.encoding = "windows-1252"}).column == "Ã¸");
  refuses(utf16(u"\uFEFFLoss\n1\n\xD800\n", false), {"line 3", "UTF-16"});
  refuses("PK\x03\x04...", {"binary", "xlsx", "zip"});
  refuses("\x1F\x8B\x08", {"binary", "gzip"});
  refuses("\x7F\x45LF\0\0\0\0\0\0"s, {"binary"});
}

TEST_CASE("amounts are read in their common spellings") {
  for (const std::string cell :
       {"1234567.5", "1,234,567.50", "1.234.567,5", "1 234 567,5", "1\u00A0234\u202F567,5", "1'234'567.5",
        "1’234’567.5", "12,34,567.5", "$1,234,567.50", "1234567,5€", "dkk 1234567,5", "kr. 1.234.567,50",
        "1234567.5 CHF", "+1234567.5", "1.2345675E+06", "12345675e-1", "1,2345675e6"}) {
    reads("Name;Loss\nA;" + cell, {1234567.5});
  }
  reads("Name;Loss\nA;1.200,-\nB;,5\nC;kr.5", {1200, 0.5, 5});
  for (const std::string cell : {"-5", "−5", "(5.00)", "($5)", "$ (5)", "-$5", "$-5", "5-", "5,00 € -"}) {
    reads("Name;Loss\nA;7\nB;" + cell, {7}, "negative (1 row): line 3");
  }
  for (const std::string cell : {"1.5m", "5 mio", "5k", "5%", "1,23,4", "12 34", "1.2.3", "1e999", "1e-999", "inf",
                                 "0x10", "(5", "--5", "1-2", ">100", "#DIV/0!", "about 5", "2020-01-03"}) {
    refuses("Name;Loss\nA;7\nB;" + cell + "\nC;8\n", {"line 3", '"' + cell + '"'});
    refuses("Loss\n7\n" + cell + "\n8\n", {"line 3"});
  }
  refuses("Loss\n1.5 m\n500 k\n", {"line 2"});
  refuses("Loss\n€5\n$6\n", {"line 3", "one currency"});
  refuses("Loss,Currency\n5,EUR\n6,USD\n", {"line 3", "one currency"});
}

TEST_CASE("the whole column settles the decimal sign") {
  const std::string start = "Name;Loss\nA;1,234\nB;950\n";
  refuses(start, {"line 2", "\"1,234\"", "--decimal"});
  reads(start, {1234, 950}, "", {.decimal = "point"});
  reads(start, {1.234, 950}, "", {.decimal = "comma"});
  reads(start + "C;0,125", {1.234, 950, 0.125});
  reads(start + "C;2.5", {1234, 950, 2.5}, "thousands because of \"2.5\" on line 4");
  reads(start + "C;1,000,000", {1234, 950, 1e6});
  refuses(start + "C;2.5\nD;2,5", {"line 4", "line 5", "mix"});
  refuses(start + "C;2.5", {"line 4", "--decimal comma"}, {.decimal = "comma"});

  std::string late = "Name;Loss\n";
  for (int i = 0; i < 3000; ++i) late += "A;1.234\n";
  CHECK(load(late + "B;2,5\n").amounts.front() == 1234);
}

TEST_CASE("a comma that may be decimal or a delimiter is not guessed") {
  for (const char* text : {"1980,5\n1981,25\n", "Loss, net\n1980,5\n1981,25\n", "Loss,EUR\n1980,5\n1981,25\n"}) {
    refuses(text, {"\"1980,5\"", "--delimiter"});
    reads(text, {1980.5, 1981.25}, "", {.delimiter = "none"});
    reads(text, {5, 25}, "", {.column = "2", .delimiter = "comma"});
  }
  reads("Year,Loss\n1980,5\n1981,25\n", {5, 25});
  reads("1,5\n2\n3,25\n", {1.5, 2, 3.25});
  refuses("Date,Loss\n2020-01-03,1,68\n2020-01-04,2,09\n", {"line 2", "3 cells"});
  refuses("Date,Loss,Note\n2020-01-03,5,\n2020-01-04,1,234,\n2020-01-05,6,\n", {"line 3", "4 cells"});
  refuses("Date,Loss,Paid\n2020-01-03,5,4\n2020-01-04,3\n2020-01-05,6,1\n", {"line 3", "2 cells"});
  refuses("Date,Loss\n2020-01-03,1.5\n2020-01-04;2,5\n2020-01-05,3.5\n", {"line 3", "another delimiter"});
  refuses("Date,Loss\n2020-01-03,1\n2020-01-04,2\n\nYear,Count\n2020,2\n", {"line 5", "Count"});
  refuses("Name,Loss\nA,1\n\"B,2\nC,3\n", {"line 3", "not closed"});
}

TEST_CASE("columns are chosen by heading or number") {
  const std::string text = "Date,Building,Contents,Total\n2020-01-03,1,2,3\n2020-02-03,4,5,9\n";
  refuses(text, {"2 \"Building\", 3 \"Contents\", 4 \"Total\"", "--column"});
  reads(text, {1, 4}, "", {.column = " building"});
  reads(text, {2, 5}, "", {.column = "3"});
  refuses(text, {"--column is \"Roof\"", "Building"}, {.column = "Roof"});
  refuses(text, {"--column is \"5\""}, {.column = "5"});
  refuses("Loss,Loss\n1.5,2\n", {"--column the number"}, {.column = "loss"});
  refuses("Size,Area\n1.5m,8000\n2.5m,2100\n", {"--column"});
  reads("Paid,Loss\n1.5,2\n", {2}, "not from 1 \"Paid\"");
  reads("Line;2023;2024\nA;1;2\n", {2}, "", {.column = "2024", .header_line = "1"});
  CHECK(load("2020-01-03,1.5\n").column == "column 2");
}

TEST_CASE("every row that is not used is reported") {
  const std::string text =
      "Fire\nDate,Loss\n2020-01-03,1\n2020-01-04,0\n2020-01-05,-2\n2020-01-06,\n2020-01-07,NA\n2020-01-08,-\n"
      "2020-01-09,4\nTotal,3\n";
  for (const char* notice :
       {"above the data (1 row): line 1", "zero (2 rows): line 4, line 8", "negative (1 row): line 5",
        "empty (2 rows): line 6, line 7", "summary (1 row): line 10"}) {
    reads(text, {1, 4}, notice);
  }
  reads("Loss\nn/a\n5\n", {5}, "line 2");
  reads("Loss\n5\n0\n0\n0\n0\n0\n0\n0\n", {5}, "(7 rows): line 3, line 4, line 5, line 6, line 7 and 2 more");
  for (const char* empty : {"", "\n\n", "Date,Loss\n", "Loss\n0\n"}) refuses(empty, {"the file "});
}

TEST_CASE("totals are told from losses") {
  reads("Date,Loss\n2020-01-03,1\n2020-01-04,4\n,5\n", {1, 4}, "summary (1 row): line 4");
  reads("Date,Loss\nTotal 2020,5\n2020-01-03,1\n2020-01-04,4\n", {1, 4}, "line 2");
  reads("Loss\n1\n2\n4\n8\n16\n31\n", {1, 2, 4, 8, 16}, "summary (1 row): line 7");
  reads("Loss\n1\n2\n3\n", {1, 2, 3});
  reads("Name,Loss\nA,1\nB,2\nSubtotal,3\nC,4\nD,5\nSubtotal,9\nGrand total,12\nAverage,3\n", {1, 2, 4, 5}, "(4 rows)");
  reads("Kind,Loss\nPartial,1\nTotal loss,20\nPartial,2\nTotal loss,30\n", {1, 20, 2, 30});
  reads("Kind,Loss\nPartial,1\nTotal,20\nPartial,2\nTotal,30\n", {1, 20, 2, 30}, "may be a total (2 rows)");
  reads("Date,Client,Loss\n2020-01-03,Shell,1\n2020-01-04,Total,9\n", {1, 9});
}

TEST_CASE("dates are read in their common spellings") {
  for (const std::string date :
       {"1990-12-31", "1990/12/31", "31.12.1990", "12/31/1990", "31/12/90", "31-DEC-90", "31DEC1990",
        "December 31st, 1990", "Mon, 31 Dec 1990 10:00:00 GMT", "31. Dezember 1990", "1990-12-31T23:59:59+01:00",
        "12/31/1990 1:05 PM", "19901231", "33238", "33238.5"}) {
    CAPTURE(date);
    CHECK_THAT(load(dated({"1990-01-03", date}), {}, true).exposure->derivation, contains("1990-01-03 to 1990-12-31"));
  }
}

TEST_CASE("the dates give the exposure") {
  CHECK(years(monthly_book(1980, 1, 132)) == 11);
  CHECK(years(monthly_book(1980, 7, 24)) == 2);
  CHECK(years(monthly_book(1980, 1, 18)) == 1.5);
  CHECK(years("Year,Loss\n2003,1\n2001,2\n2002,3\n") == 3);
  CHECK(years(dated({"2001-07-01", "2002-07-01", "2003-07-01"})) == 3);
  CHECK(years(dated({"2020-04", "2020-04", "2020-05", "2020-05", "2020-06", "2020-06"})) == 0.25);
  // Four days between the ends, and a wait of two beyond each.
  CHECK(close(years(dated({"2020-06-13", "2020-06-15", "2020-06-17"})), 8 / 365.25, 1e-15));
  // A row with no loss in this column still shows that the record was kept.
  CHECK(years(monthly_book(1980, 1, 11) + "1980-12-30;0\n") == 1);
  CHECK_THAT(said(monthly_book(1980, 1, 12) + ";7\n", {}, true), contains("no date (1 row): line 110"));
}

TEST_CASE("doubtful dates stop a run only if it needs them") {
  const std::string ambiguous = dated({"01/02/2020", "01/03/2020", "01/04/2020"});
  const std::string two = "Reported,Settled,Loss\n2020-01-03,2020-05-01,1\n2020-12-30,2021-02-02,2\n";
  const std::vector<std::vector<std::string>> cases = {
      {ambiguous, "line 2", "\"01/02/2020\"", "--date-order dmy or mdy"},
      {dated({"13/01/2020", "01/13/2020"}), "line 2", "line 3"},
      {dated({"2021-01-03", "2021-02-29"}), "line 3", "\"2021-02-29\""},
      {dated({"2021-01-03", "2021-01-03"}), "two different dates"},
      {monthly_book(1980, 1, 12) + "1900-01-01;1\n", "1900-01-01 on line 110"},
      {"Loss\n1\n", "no column of dates"}};
  for (auto parts : cases) {
    const std::string text = std::exchange(parts[0], "--years");
    refuses(text, parts, {}, true);
    CHECK_FALSE(load(text).exposure);
  }
  CHECK_THAT(load(ambiguous, {.date_order = "dmy"}).exposure->derivation, contains("2020-02 to 2020-04"));
  CHECK_THAT(load(ambiguous, {.date_order = "MDY"}).exposure->derivation, contains("2020-01-02 to 2020-01-04"));
  CHECK(years(two, {.date_column = "reported"}) == 1);
}

TEST_CASE("bad options are named") {
  refuses("1\n", {"--delimiter is \"x\""}, {.delimiter = "x"});
  refuses("1\n", {"--decimal is \"x\""}, {.decimal = "x"});
  refuses("1\n", {"--date-order is \"x\""}, {.date_order = "x"});
  refuses("1\n", {"--encoding is \"x\""}, {.encoding = "x"});
  refuses("1\n", {"--header-line is \"9\""}, {.header_line = "9"});
}

TEST_CASE("text from the file comes back short and printable") {
  CHECK(load("\"a\x1B[2J\n\"\"b\"\"\u202E\"\n1\n").column == "a\uFFFD[2J \"b\"\uFFFD");
  CHECK(said("Loss\n1\n" + std::string(5000, 'x') + "\n2\n").size() < 300);
  refuses("Loss\n1\n", {"\"\uFFFD\""}, {.column = "\xFF"});
}

TEST_CASE("limits end the reading") {
  refuses("Loss\n1\n" + std::string(ruin_capital::max_row_bytes + 1, '1') + "\n2\n", {"line 3", "64 KiB"});
  for (const auto& [piece, limit] : {std::pair("1", "64 KiB"), std::pair("1\n", "10000000 lines")}) {
    endless_source source(piece);
    std::istream in(&source);
    CHECK_THROWS_WITH(ruin_capital::read_losses(in), contains(limit));
  }

  struct huge_source : endless_source {
    using endless_source::endless_source;
    pos_type seekoff(off_type, std::ios::seekdir from, std::ios::openmode) override {
      return from == std::ios::end ? off_type{1} << 40 : 0;
    }
  } source("1\n");
  std::istream in(&source);
  CHECK_THROWS_WITH(ruin_capital::read_losses(in), contains("256 MiB"));
}
