// Compiled twice into one program, once with -mavx2 -mfma, under which Eigen aligns and allocates differently. Each
// half makes all that takes a matrix, and the other copies, uses and destroys it.
#include <Eigen/Core>
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <ruin/laws/lomax.hpp>
#include <ruin/laws/phase_type.hpp>
#include <ruin/models/cox_model.hpp>

struct objects {
  ruin::phase_type_parameters<> parameters;
  ruin::phase_type<> waits;
  ruin::cox_model<ruin::lomax<>> book;
};

struct half {
  objects (*make)(int stages);
  bool (*check)(objects given, int stages);
};
extern const half narrow, wide;

namespace {

/// Erlang waits of rate 1, and a chain that goes round its states.
objects make(int stages) {
  // Eigen's own rule holds for the arguments: these are unaligned, so their allocation is the same in both halves.
  using matrix = Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::DontAlign>;
  using vector = Eigen::Matrix<double, Eigen::Dynamic, 1, Eigen::DontAlign>;
  matrix rates = -matrix::Identity(stages, stages);
  rates.diagonal(1).setOnes();
  const ruin::phase_type_parameters<> parameters{.initial = vector::Unit(stages, 0), .generator = rates};
  rates(stages - 1, 0) = 1;
  const ruin::markov_modulated_process chain({.generator = rates, .intensities = vector::Constant(stages, 2)});
  const ruin::cox_model book(ruin::lomax({.shape = 2, .scale = 1}), chain, {.premiums = vector::Constant(stages, 3)});
  static_cast<void>(book.premiums());
  return {parameters, ruin::phase_type(parameters), book};
}

bool check(objects given, int stages) {
  double term = std::exp(-2.5), erlang_tail = 0;
  for (int k = 1; k <= stages; ++k) erlang_tail += term, term *= 2.5 / k;
  const auto right = [&](const ruin::phase_type<>& x) { return std::abs(x.survival(2.5) / erlang_tail - 1) < 1e-13; };
  if (!right(given.waits) || !right(ruin::phase_type(given.parameters))) return false;
  given.parameters = given.waits.parameters();
  return right(ruin::phase_type(given.parameters)) && given.waits.exit_rates()(stages - 1) == 1 &&
         given.book.premiums()(stages - 1) == 3 && given.book.arrivals().generator()(stages - 1, 0) == 1 &&
         std::abs(given.book.arrivals().initial()(0) * stages - 1) < 1e-13;
}

}  // namespace

#if defined(WIDE_HALF)
const half wide{make, check};
#else
const half narrow{make, check};

int main() {
  for (int stages = 2; stages <= 24; ++stages) {
    for (const half& maker : {narrow, wide}) {
      for (const half& user : {narrow, wide}) {
        if (user.check(maker.make(stages), stages)) continue;
        std::printf("wrong with %d stages\n", stages);
        return EXIT_FAILURE;
      }
    }
  }
}
#endif
