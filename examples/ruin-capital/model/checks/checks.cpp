#include "model/checks/checks.hpp"

#include <algorithm>
#include <array>
#include <map>

#include "model/attempt.hpp"

namespace ruin_capital {
namespace {

using arguments = std::vector<std::string>;

struct named_check {
  const char* name;
  check (*run)(const scenario&);
};

// Each answer changes what the later checks see: first what a claim is, then its size and number, and last its price.
constexpr std::array<named_check, 7> in_turn{{{"repeats", check_repeats},
                                              {"limits", check_limits},
                                              {"size_trend", check_size_trend},
                                              {"count_trend", check_count_trend},
                                              {"count_variation", check_count_variation},
                                              {"threshold", check_threshold},
                                              {"mean", check_mean}}};

constexpr std::array as_reported{"backtest", "count_trend", "size_trend", "count_variation",
                                 "limits",   "mean",        "threshold",  "repeats"};

class checker {
 public:
  checker(const scenario& subject, double capital) : subject_(subject), capitals_{{{}, capital}} {}

  check_report run() {
    std::map<std::string, check> found;
    for (const named_check& next : in_turn) found.emplace(next.name, guarded([&] { return next.run(subject_); }));
    check& backtest =
        found.emplace("backtest", guarded([&] { return check_backtest(subject_, capitals_.at({})); })).first->second;

    check_report report;
    // Flags that leave no model are still the answer, and `price` says why they have no capital.
    failure_of([&] { settle(found, report.together.flags); });
    if (backtest.failed()) backtest.answer.flags = report.together.flags;
    for (const char* name : as_reported) {
      check& each = report.checks.emplace_back(found.at(name));
      each.name = name;
      if (const auto failure = price(each.answer))
        each.message += "; there is no capital with its flags (" + *failure + ")";
    }
    price(report.together);
    return report;
  }

 private:
  template <std::invocable Test>
  static check guarded(const Test& test) {
    check found = passed("");
    const auto failure = failure_of([&] { found = test(); });
    return failure ? untested(*failure) : found;
  }

  /// Answers each failure in turn, and tests the next with that answer given.
  void settle(const std::map<std::string, check>& first, arguments& flags) {
    scenario now = subject_;
    const auto answer = [&](const check& found) {
      if (!found.failed()) return;
      flags.insert(flags.end(), found.answer.flags.begin(), found.answer.flags.end());
      now = now.with(found.answer.flags);
    };
    for (const named_check& next : in_turn)
      answer(flags.empty() ? first.at(next.name) : guarded([&] { return next.run(now); }));
    answer(flags.empty() ? first.at("backtest") : check_backtest(now, capital_of(now, flags)));
  }

  double capital_of(const scenario& changed, const arguments& flags) {
    if (const auto known = capitals_.find(flags); known != capitals_.end()) return known->second;
    const double capital = changed.solver(changed.target(), changed.horizon()).quick_capital();
    return capitals_[flags] = capital;
  }

  std::optional<std::string> price(remedy& answer) {
    if (answer.flags.empty()) return std::nullopt;
    return failure_of([&] {
      answer.capital = capitals_.contains(answer.flags) ? capitals_.at(answer.flags)
                                                        : capital_of(subject_.with(answer.flags), answer.flags);
    });
  }

  const scenario& subject_;
  std::map<arguments, double> capitals_;
};

}  // namespace

check_report check_model(const scenario& subject, double capital) { return checker(subject, capital).run(); }

}  // namespace ruin_capital
