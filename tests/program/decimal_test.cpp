// Expected values are the compiler's own literals, exact binary fractions, or what std::from_chars gives.
#include "input/decimal.hpp"

#include <bit>
#include <charconv>
#include <clocale>
#include <cmath>
#include <cstdint>
#include <cstdio>
#include <limits>
#include <optional>
#include <random>
#include <string>

#include "support/catch.hpp"

namespace {

using ruin_capital::input::read_decimal;
using limits = std::numeric_limits<double>;

// By the bits, which tell -0 from 0.
bool reads_as(const std::string& text, std::optional<double> expected) {
  const auto found = read_decimal(text);
  if (!found || !expected) return !found && !expected;
  return std::bit_cast<std::uint64_t>(*found) == std::bit_cast<std::uint64_t>(*expected);
}

}  // namespace

TEST_CASE("a decimal is read in each of its spellings") {
  CHECK(reads_as("12", 12));
  CHECK(reads_as("010", 10));
  CHECK(reads_as("-.5", -0.5));
  CHECK(reads_as("1.E+3", 1000));
  CHECK(reads_as("1234.56e-0002", 12.3456));
  CHECK(reads_as("-0", -0.0));
  CHECK(reads_as("0e99999999999999999999999", 0));
  CHECK(reads_as("0." + std::string(5000, '0') + "1e5001", 1));
  CHECK(reads_as("1" + std::string(5000, '0') + "e-5000", 1));
}

TEST_CASE("other text is no decimal") {
  for (const char* text :
       {"",   "-",   ".",     "-.",    "+1", " 1",   "1 ",    "--1", "1,5",       "1.2.3", "e5",    ".e5",
        "1e", "1e+", "1e+-2", "1e2.5", "1f", "0x10", "0x1p3", "inf", "-infinity", "nan",   "nan(1)"}) {
    INFO(text);
    CHECK(!read_decimal(text));
  }
}

TEST_CASE("a decimal rounds to the nearest double, and a tie to the even one") {
  CHECK(reads_as("9007199254740993", 0x1p53));
  CHECK(reads_as("9007199254740995", 0x1p53 + 4));
  CHECK(reads_as("9007199254740993." + std::string(1000, '0') + "1", 0x1p53 + 2));
  CHECK(reads_as("1e23", 1e23));
  CHECK(reads_as("2.2250738585072011e-308", limits::min() - limits::denorm_min()));
}

TEST_CASE("a decimal may be subnormal, but must not overflow or vanish") {
  CHECK(reads_as("1.7976931348623158e308", limits::max()));
  CHECK(reads_as("2.4703282292062328e-324", limits::denorm_min()));
  for (const char* text : {"1.7976931348623159e308", "-1e309", "2.4703282292062327e-324", "-1e-400",
                           "1e18446744073709551617", "1e-18446744073709551617"}) {
    INFO(text);
    CHECK(!read_decimal(text));
  }
}

TEST_CASE("a decimal does not depend on the locale") {
  // Where none of these is installed, the test runs in the C locale.
  for (const char* name : {"de_DE.UTF-8", "fr_FR.UTF-8", "German"}) {
    if (std::setlocale(LC_NUMERIC, name) != nullptr) break;
  }
  CHECK(reads_as("1.2345678901234567e100", 1.2345678901234567e100));
  CHECK(!read_decimal("1,2345678901234567e100"));
  std::setlocale(LC_NUMERIC, "C");
}

TEST_CASE("every double comes back from its 17 digits") {
  std::mt19937_64 bits(1);
  for (int i = 0; i < 20'000; ++i) {
    const auto value = std::bit_cast<double>(bits());
    char text[32];
    std::snprintf(text, sizeof text, "%.17g", value);
    if (std::isfinite(value) && !reads_as(text, value)) FAIL(text);
  }
}

// libstdc++ 11 refuses subnormal numbers.
#if defined(__cpp_lib_to_chars) && (!defined(_GLIBCXX_RELEASE) || _GLIBCXX_RELEASE >= 12)
TEST_CASE("random text is read as std::from_chars reads it") {
  const std::string alphabet = "000123456789012345678901234567899..eE-+";
  std::mt19937_64 bits(2);
  for (int i = 0; i < 300'000; ++i) {
    std::string text(1 + bits() % 24, ' ');
    for (char& c : text) c = alphabet[bits() % alphabet.size()];
    double value = 0;
    const auto [stop, error] = std::from_chars(text.data(), text.data() + text.size(), value);
    const bool accepted = error == std::errc() && stop == text.data() + text.size();
    if (!reads_as(text, accepted ? std::optional(value) : std::nullopt)) FAIL(text);
  }
}
#endif
