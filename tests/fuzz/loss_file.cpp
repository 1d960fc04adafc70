// A libFuzzer target for the reader of loss files. It is not part of the build; from the project's root:
//
//   clang++ -std=c++20 -O1 -g -fsanitize=fuzzer,address,undefined -fno-sanitize-recover=all -o build/fuzz_loss_file
//       -Iexamples/ruin-capital tests/fuzz/loss_file.cpp examples/ruin-capital/input/*.cpp
//   build/fuzz_loss_file -max_total_time=60 -max_len=512 [FOLDER_OF_SMALL_FILES]
//
// The last three bytes of an input choose the options, and the rest is the file.
#include "input/loss_file.hpp"

#include <array>
#include <clocale>
#include <cmath>
#include <cstdint>
#include <cstdlib>
#include <sstream>

namespace {

void require(bool promise) {
  if (!promise) std::abort();
}

// The C library decodes, so that the reader does not judge its own UTF-8.
void require_printable(const std::string& text) {
  static const bool has_utf8 = std::setlocale(LC_CTYPE, "C.UTF-8") != nullptr;
  require(has_utf8 && text.find('\0') == std::string::npos);
  std::wstring wide(text.size(), L' ');
  const std::size_t length = std::mbstowcs(wide.data(), text.c_str(), wide.size());
  require(length <= wide.size());
  wide.resize(length);
  for (const wchar_t c : wide) require(c >= 0x20 && (c < 0x7F || c >= 0xA0) && c <= 0x10FFFF);
}

ruin_capital::read_options options_from(unsigned bits) {
  const auto pick = [&](const std::array<const char*, 4>& values) {
    const char* value = values[bits % 4];
    bits /= 4;
    return value;
  };
  return {.column = pick({"", "1", "2", "loss"}),
          .date_column = pick({"", "", "1", "date"}),
          .delimiter = pick({"", "comma", "space", "none"}),
          .decimal = pick({"", "", "point", "comma"}),
          .date_order = pick({"", "dmy", "mdy", "ymd"}),
          .encoding = pick({"", "utf-8", "utf-16be", "windows-1252"}),
          .header_line = pick({"", "0", "1", "2"}),
          .id_column = pick({"", "", "", "1"}),
          .repeats = pick({"", "", "sum", "last"}),
          .limit_column = pick({"", "", "", "3"}),
          .need_exposure = bits % 2 == 0};
}

}  // namespace

// NOLINTNEXTLINE(readability-identifier-naming)
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  if (size < 3) return 0;
  const auto options = options_from(65536U * data[size - 3] + 256U * data[size - 2] + data[size - 1]);
  std::istringstream in(std::string(data, data + size - 3));
  try {
    const auto file = ruin_capital::read_losses(in, options);
    require(!file.amounts.empty() && (file.exposure || !options.need_exposure));
    for (const double amount : file.amounts) require(amount > 0 && std::isfinite(amount));
    require(file.times.size() == (file.exposure ? file.amounts.size() : 0));
    require(file.limits.size() == (options.limit_column.empty() ? 0 : file.amounts.size()));
    for (const double limit : file.limits) require(limit > 0);
    require_printable(file.column);
    require_printable(file.repeats.column + file.unused_limits + file.no_exposure);
    for (const std::string& notice : file.notices) require_printable(notice);
    if (file.exposure) {
      require(file.exposure->years > 0 && std::isfinite(file.exposure->years));
      require_printable(file.exposure->derivation);
    }
  } catch (const ruin_capital::input_error& error) {
    require_printable(error.what());
  }
  return 0;
}
