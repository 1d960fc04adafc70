#pragma once

#include <cstdint>
#include <optional>
#include <string>

namespace ruin_capital {

/// What the user asked for. The defaults of `threshold` and `years` serve the example book only.
struct settings {
  std::optional<std::string> file;
  std::string column;
  double threshold = 10;
  double years = 10;
  double loading = 0.1;
  double interest = 0.03;
  double horizon = 1;
  double target = 0.005;
  double precision = 0.003;
  std::int64_t max_paths = 2'000'000;
  std::uint64_t seed = 1;
  int threads = 0;
  std::string format = "text";
};

}  // namespace ruin_capital
