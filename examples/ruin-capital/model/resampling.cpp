#include "model/resampling.hpp"

namespace ruin_capital {

std::string for_each_resample(const std::vector<loss>& losses, const ruin::bootstrap& how,
                              const std::function<void(const std::vector<loss>&)>& use) {
  // The library wants a capital of each. Few of them matter to the interval, so they are found later, as needed.
  const auto no_capital = [&](const std::vector<loss>& resample) {
    use(resample);
    return 0.0;
  };
  return ruin::capital_interval(losses, no_capital, how).first_failure;
}

}  // namespace ruin_capital
