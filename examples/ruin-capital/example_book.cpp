#include "example_book.hpp"

#include <ruin/laws/lomax.hpp>

namespace ruin_capital {

book example_book() {
  constexpr int count = 2000;
  const auto law = ruin::lomax({.shape = 2.2, .scale = 4});
  book example{.source = "built-in example book (made-up losses; name a CSV file to use your own)", .losses = {}};
  for (int i = 0; i < count; ++i) example.losses.push_back(law.quantile((i + 0.5) / count));
  return example;
}

}  // namespace ruin_capital
