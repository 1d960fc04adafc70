// Compares what a block of the docs prints with what its page shows.
#pragma once

#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <iterator>
#include <sstream>
#include <stdexcept>
#include <string>

#include "support/catch.hpp"

/// A number with decimals may be off by one in its last digit, since instruction sets round differently.
inline bool same_word(const std::string& actual, const std::string& shown) {
  if (actual == shown) return true;
  char* actual_end = nullptr;
  char* shown_end = nullptr;
  const double gap = std::abs(std::strtod(actual.c_str(), &actual_end) - std::strtod(shown.c_str(), &shown_end));
  const std::string number(shown.c_str(), static_cast<const char*>(shown_end));
  const std::size_t point = number.find('.');
  if (point == std::string::npos || actual_end == actual.c_str() || std::string(actual_end) != shown_end) return false;
  const std::size_t end = std::min(number.find('e'), number.size());
  const double exponent = end < number.size() ? std::stod(number.substr(end + 1)) : 0;
  return gap < 1.5 * std::pow(10.0, exponent - static_cast<double>(end - point - 1));
}

/// Collects standard output from its construction until `check`.
class printed {
 public:
  printed() {
    std::fflush(stdout);
    if (file_ == nullptr || saved_ < 0 || dup2(fileno(file_), STDOUT_FILENO) < 0) {
      throw std::runtime_error("standard output cannot be sent to a temporary file");
    }
  }
  printed(const printed&) = delete;
  printed& operator=(const printed&) = delete;
  ~printed() {
    restore();
    ::close(saved_);
    std::fclose(file_);
  }

  void check(const std::string& place, const std::string& shown) {
    restore();
    std::rewind(file_);
    std::string actual;
    for (int c = std::fgetc(file_); c != EOF; c = std::fgetc(file_)) actual += static_cast<char>(c);

    using words = std::istream_iterator<std::string>;
    std::istringstream actual_words(actual), shown_words(shown);
    INFO(place << " prints\n" << actual << "but the page shows\n" << shown);
    CHECK(std::equal(words(actual_words), words(), words(shown_words), words(), same_word));
  }

 private:
  void restore() const {
    std::fflush(stdout);
    dup2(saved_, STDOUT_FILENO);
  }

  std::FILE* file_ = std::tmpfile();
  int saved_ = dup(STDOUT_FILENO);
};
