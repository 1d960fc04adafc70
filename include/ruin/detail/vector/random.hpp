// xoshiro256++ (Blackman and Vigna), one generator a path, seeded by SplitMix64 (Steele, Lea and Flood). A path's
// draws depend on the seed and its number alone: not on threads, the machine or the standard library.
#pragma once

#include <bit>
#include <cstddef>
#include <cstdint>
#include <ruin/core/detail/on_demand.hpp>
#include <ruin/detail/vector/dispatch.hpp>
#include <ruin/detail/vector/vector_math.hpp>
#include <span>

namespace ruin::detail {

inline constexpr std::uint64_t golden_gamma = 0x9e3779b97f4a7c15;

RUIN_DETAIL_INLINE std::uint64_t split_mix(std::uint64_t z) {
  z = (z ^ (z >> 30)) * 0xbf58476d1ce4e5b9;
  z = (z ^ (z >> 27)) * 0x94d049bb133111eb;
  return z ^ (z >> 31);
}

/// A seed unrelated to the one given, one for each purpose.
inline std::uint64_t derive_seed(std::uint64_t seed, std::uint64_t purpose) {
  return split_mix(split_mix(seed + golden_gamma) + purpose * golden_gamma);
}

/// On one word or on a row of them.
template <std::copy_constructible Word>
struct xoshiro {
  Word s0, s1, s2, s3;

  RUIN_DETAIL_INLINE Word next() {
    Word sum = s0 + s3, result = ((sum << 23) | (sum >> 41)) + s0, shifted = s1 << 17;
    s2 = s2 ^ s0;
    s3 = s3 ^ s1;
    s1 = s1 ^ s2;
    s0 = s0 ^ s3;
    s2 = s2 ^ shifted;
    s3 = (s3 << 45) | (s3 >> 19);
    return result;
  }

  /// Strictly between 0 and 1.
  RUIN_DETAIL_INLINE auto uniform() { return kernel::from_bits((next() >> 12) | kernel::bits(1.0)) - (1 - 0x1p-53); }
};

template <on_demand = void>
void uniforms_to_hazards(std::span<double> values) {
  row_map(values, [](const auto& u) RUIN_DETAIL_INLINED { return -kernel::log_normal_range(u); });
}

/// The generators of one batch of paths. Outputs are rows of lanes.
template <on_demand = void>
class random_lanes {
 public:
  void start(std::uint64_t seed, std::uint64_t batch) {
    vectorised([state = &state_, first = seed + 4 * lanes * batch * golden_gamma] {
      for_lanes([&](std::size_t lane) {
        const std::uint64_t base = first + 4 * lane * golden_gamma;
        state->s0[lane] = split_mix(base + golden_gamma);
        state->s1[lane] = split_mix(base + 2 * golden_gamma);
        state->s2[lane] = split_mix(base + 3 * golden_gamma);
        state->s3[lane] = split_mix(base + 4 * golden_gamma);
      });
    });
  }

  RUIN_DETAIL_INLINE double uniform(std::size_t lane) {
    xoshiro<std::uint64_t> one{state_.s0[lane], state_.s1[lane], state_.s2[lane], state_.s3[lane]};
    const double u = one.uniform();
    state_.s0[lane] = one.s0;
    state_.s1[lane] = one.s1;
    state_.s2[lane] = one.s2;
    state_.s3[lane] = one.s3;
    return u;
  }

  void uniforms(std::span<double> out, instruction_set chosen = widest_instruction_set()) {
    on_rows(
        [s = &state_, data = out.data(), size = out.size()]<row_type Row>(std::size_t lane) RUIN_DETAIL_INLINED {
          using words = typename Row::bit_row;
          xoshiro<words> all{words::load(&s->s0[lane]), words::load(&s->s1[lane]), words::load(&s->s2[lane]),
                             words::load(&s->s3[lane])};
          for (std::size_t i = lane; i < size; i += lanes) all.uniform().store(data + i);
          all.s0.store(&s->s0[lane]);
          all.s1.store(&s->s1[lane]);
          all.s2.store(&s->s2[lane]);
          all.s3.store(&s->s3[lane]);
        },
        chosen);
  }

  void exponentials(std::span<double> out) {
    uniforms(out);
    uniforms_to_hazards(out);
  }

 private:
  struct {
    alignas(64) per_lane<std::uint64_t> s0, s1, s2, s3;
  } state_{};
};

}  // namespace ruin::detail
