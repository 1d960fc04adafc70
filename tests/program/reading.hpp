// Calls the reader on the bytes of a file.
#pragma once

#include <sstream>
#include <string>
#include <vector>

#include "input/loss_file.hpp"
#include "support/catch.hpp"

using ruin_capital::read_options;
using amounts = std::vector<double>;

inline ruin_capital::loss_file load(const std::string& bytes, read_options options = {}, bool need_exposure = false) {
  std::istringstream in(bytes);
  options.need_exposure = need_exposure;
  return ruin_capital::read_losses(in, options);
}

// The notices, or the message if the file is refused.
inline std::string said(const std::string& bytes, const read_options& options = {}, bool need_exposure = false) {
  try {
    std::string text;
    for (const auto& notice : load(bytes, options, need_exposure).notices) text += notice + '\n';
    return text;
  } catch (const ruin_capital::input_error& error) {
    return std::string("refused: ") + error.what();
  }
}

inline void reads(const std::string& bytes, const amounts& expected, const std::string& notice = "",
                  const read_options& options = {}) {
  const std::string text = said(bytes, options);
  CAPTURE(bytes, text);
  CHECK_THAT(text, contains(notice));
  CHECK((text.starts_with("refused") ? amounts{} : load(bytes, options).amounts) == expected);
}

inline void refuses(const std::string& bytes, const std::vector<std::string>& parts, const read_options& options = {},
                    bool need_exposure = false) {
  const std::string text = said(bytes, options, need_exposure);
  CAPTURE(bytes.substr(0, 200), text);
  CHECK(text.starts_with("refused"));
  for (const auto& part : parts) CHECK_THAT(text, contains(part));
}

inline double years(const std::string& bytes, const read_options& options = {}) {
  return load(bytes, options, true).exposure.value().years;
}

inline std::string dated(const std::vector<std::string>& dates) {
  std::string text = "Date;Loss\n";
  for (const auto& date : dates) text += date + ";1\n";
  return text;
}
