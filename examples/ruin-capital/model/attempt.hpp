// A part of the answer that may fail without taking the rest with it.
#pragma once

#include <concepts>
#include <optional>
#include <ruin/core/errors.hpp>
#include <stdexcept>
#include <string>

#include "support/wording.hpp"

namespace ruin_capital {

/// Empty, or the cause if the work meets a limit of the library or misses a tolerance.
template <std::invocable Work>
std::optional<std::string> failure_of(const Work& work) {
  try {
    work();
    return std::nullopt;
  } catch (const std::domain_error& error) {
    return cause_of(error);
  } catch (const ruin::convergence_error& error) {
    return cause_of(error);
  }
}

}  // namespace ruin_capital
