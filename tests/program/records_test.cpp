// What real records hold beside their amounts. Expected values are spelled by the fixture or counted on a calendar.
#include <cmath>
#include <fstream>
#include <sstream>
#include <string>
#include <utility>
#include <vector>

#include "program/reading.hpp"

namespace {

std::string file(const std::string& name) {
  return (std::ostringstream() << std::ifstream(RUIN_RECORDS_PATH "/" + name + ".csv").rdbuf()).str();
}

// Ten rows for each, so that a missing period would be no accident.
std::string periods(const std::string& heading, const std::vector<std::string>& cells) {
  std::string text = heading + ";Loss\n";
  for (int i = 0; i < 10; ++i) {
    for (const std::string& cell : cells) text += cell + ";1\n";
  }
  return text;
}

}  // namespace

TEST_CASE("each awkward file gives its losses and its years") {
  for (const auto& [name, covered] : {std::pair("camel_ids", 5),
                                      {"fiscal_only", 10},
                                      {"quarter", 3},
                                      {"quarter_text", 10},
                                      {"semester_short", 2},
                                      {"subtotals", 5},
                                      {"year2", 21},
                                      {"yyyymm", 10},
                                      {"names", 5}}) {
    CAPTURE(name);
    CHECK(years(file(name)) == covered);
    CHECK(load(file(name)).amounts.size() == 600);
  }
  CHECK(load(file("camel_ids")).column == "ClaimAmount");
  CHECK(load(file("deductibles")).column == "Loss");
  CHECK(said(file("subtotals")) == "not used, a total or other summary (2 rows): line 302, line 603\n");
  CHECK(years(file("quiet_year")) == 45);
  CHECK_THAT(said(file("quiet_year")), contains("counts as quiet"));
  refuses(file("wide"), {"losses: 26 \"All Costs\", 1", "--column"});
  CHECK(years(file("settled")) == 214 / 12.0);
  CHECK_THAT(said(file("settled")),
             contains("from column 1 \"Accident Date\"; 2 \"Date Settled\" would give 10 years"));
}

TEST_CASE("periods are read in their common spellings, and are whole") {
  for (const auto& cells : std::vector<std::vector<std::string>>{{"99", "0", "01"},
                                                                 {"FY2010/11", "FY2012/13"},
                                                                 {"FY11", "FY 13"},
                                                                 {"2010/11", "2011/12", "2012/13"},
                                                                 {"1999-2000", "2001-2002"},
                                                                 {"98/99", "00/01"},
                                                                 {"AY2011", "AY2013"}}) {
    CAPTURE(cells);
    CHECK(years(periods("Year", cells)) == 3);
  }
  for (const auto& cells : std::vector<std::vector<std::string>>{{"2011Q2", "2011Q3", "2012Q1"},
                                                                 {"Q2 2011", "Q1-2012"},
                                                                 {"2Q11", "1Q12"},
                                                                 {"Q2-11", "Q1-12"},
                                                                 {"20112", "20121"},
                                                                 {"2011.2", "2012.1"},
                                                                 {"2011-06-30", "2011-09-30", "2012-03-31"},
                                                                 {"2011-05-15", "2011-08-15", "2012-02-15"},
                                                                 {"2011-06", "2011-09", "2012-03"},
                                                                 {"201104", "201105", "201203"},
                                                                 {"Apr-11", "May-11", "Mar-12"}}) {
    CAPTURE(cells);
    const auto found = load(periods("Quarter", cells), {}, true).exposure.value();
    CHECK(found.years == 1);
    CHECK(found.end == 2012.25);
  }
  CHECK(years(periods("Date", {"2010/11", "2011/12"})) == 2);
  CHECK(years(periods("Period", {"2011H1", "2012 H1"})) == 1.5);
  CHECK(load(periods("Year", {"FY2010/11", "FY2011/12"})).times.front() == 2010.5);
  refuses(periods("Date", {"3", "4"}), {"\"3\" is not a date"}, {}, true);
}

TEST_CASE("a year is completed by its month or quarter, and only the dates of losses count") {
  CHECK(years(periods("Year;Month", {"2011;10", "2011;11", "2012;Mar"})) == 0.5);
  CHECK(years(periods("Year;Quarter", {"2011;Q3", "2012;4"})) == 1.5);
  CHECK(years(periods("Accident Quarter", {"201101", "201102", "201204"})) == 2);
  CHECK(years(periods("Fiscal Year", {"200304", "200405"})) == 2);
  CHECK(years(periods("year", {"2011.0", "2013.0"})) == 3);
  CHECK(years(periods("Year", {"2011", "2012", "2016", "2017", "2018"})) == 8);
  CHECK(years(periods("Birth Date;Vehicle Year;AY", {"1963-05-04;1995;2011", "1990-01-02;2009;2012"})) == 2);
  CHECK(years(periods("Inception Date;Valuation Date;Year",
                      {"2003-05-04;2019-12-31;2011", "2010-01-02;2019-12-31;2012"})) == 2);
  refuses(periods("Model Year", {"1995", "2009"}), {"no column of dates"}, {}, true);
  refuses("Date,Paid,Reserve\n2/1/2011,1,2\n3/4/2012,3,4\n", {"--column", "--date-order"}, {}, true);
}

TEST_CASE("totals with a date are known by their sums") {
  std::string below, above;
  amounts losses;
  for (int year = 2011; year < 2015; ++year) {
    std::string block;
    for (int i = 1; i <= 6; ++i)
      block += std::to_string(year) + "," + std::to_string(year + 10 * i) + "\n", losses.push_back(year + 10 * i);
    const std::string total = std::to_string(year) + "," + std::to_string(6 * year + 210) + "\n";
    below.append(block).append(total), above.append(total).append(block);
  }
  reads("Year,Loss\n" + below, losses, "summary (4 rows)");
  reads("Year,Loss\n" + above + "2014,49140\n", losses, "summary (5 rows)");
  reads("Year,Loss\n2011,5\n2011,5\n2011,10\n2012,1\n2012,1\n2012,2\n2012,9\n", {5, 5, 10, 1, 1, 2, 9});
}

TEST_CASE("identifiers are no losses") {
  for (const char* heading : {"PolicyNum", "IDpol", "policyid", "CLAIM_NBR", "ClaimNb", "id_contract", "Policy limit",
                              "Deductible", "Quarter"}) {
    reads(heading + std::string(",Size\n4,1.5\n2,2.5\n"), {1.5, 2.5});
  }
  reads("\"\",\"size\"\n\"3\",5.5\n\"17\",7\n\"40\",4\n", {5.5, 7, 4});
  reads("\"size\"\t\"year\"\n\"1\"\t5.5\t72\n\"2\"\t7\t73\n\"3\"\t4\t73\n", {5.5, 7, 4});
  reads(",,Size\n,,5.5\n,,7\n,,Note: draft\n", {5.5, 7});
  refuses("Building,Contents\n1.5,2\n", {"--column", "--years"}, {}, true);
  refuses("Loss\n5\n6\n#REF!\n", {"line 4"});
}

TEST_CASE("the rows of a claim are merged in the order of their valuations") {
  const std::string text =
      "Claim no,Valuation "
      "date,Incurred\nA1,2022-12-31,9\nB2,2021-12-31,4\nA1,2020-12-31,5\n,2021-12-31,2\n,2021-12-31,2\n";
  reads(text, {9, 4, 5, 2, 2});
  CHECK(load(text).repeats.rows == 1);
  reads(text, {9, 4, 2, 2}, "5 rows make 4 claims", {.id_column = "1"});
  reads(text, {14, 4, 2, 2}, "the sum", {.repeats = "sum"});
  reads("Claim no,Paid\nA10,0.1\nA10,0.2\nA10,-0.3\nB20,7\nB20,-2\n", {5}, "zero", {.repeats = "sum"});
  reads("Loss\n5\n8\n8\n-8\n-3\n", {5, 8}, "cancels an equal loss", {.repeats = "sum"});
  reads("Claim no,Loss Date,Run Date,Paid\nC11,2011-01-01,12/31/21,9\nC11,2011-01-01,12/31/20,5\n", {9}, "Run Date",
        {.repeats = "last"});
  CHECK(load("Claim no,Claim handler ID,Paid\nC11,115,9\nUnknown,115,5\nUnknown,115,6\n").repeats.rows == 0);
  refuses(text, {"--repeats is \"first\""}, {.repeats = "first"});
  refuses(text, {"another column"}, {.id_column = "Incurred"});
}

TEST_CASE("limits are read beside their losses") {
  const std::string text = "Loss;Limit\n5;1.000\n6;\n7;unlimited\n8;-99\n9;2e3\n";
  CHECK(load(text).unused_limits == "Limit");
  CHECK(load(text, {.limit_column = "limit"}).limits == amounts{1000, HUGE_VAL, HUGE_VAL, HUGE_VAL, 2000});
  refuses(text + "3;1m\n", {"line 7", "\"1m\"", "--policy-limit-column"}, {.limit_column = "2"});
  CHECK(load("Loss;Lower limit\n5;1\n6;1\n").unused_limits.empty());
}

TEST_CASE("no message quotes more than the cell at fault") {
  const std::string start = "Claims of Jane Roe\nName,Date,Loss\nA,2020-01-03,1\nB,2020-12-30,2\n";
  for (const char* row :
       {"Jane Roe,,5\n", "Jane Roe,,\n", "Jane Roe,Total,3\n", "Jane Roe,2020-05-05,1,5\n", "\"Jane Roe,2020-05-05,1\n",
        "Note: Jane Roe\n", "C,2020-05-05,\"1\nJane Roe,2020-05-06,2\"\n", "Jane Roe,2020-05-05,x\n"}) {
    CHECK_THAT(said(start + row), !contains("Jane"));
  }
  CHECK_THAT(said("Jane Roe,1.5,2\nJohn Doe,2.5,3\n", {.column = "9"}), !contains("Jane"));
}
