// xoshiro256++ (Blackman and Vigna), one generator a path, seeded by SplitMix64 (Steele, Lea and Flood). A path's
// draws depend on the seed and its number alone: not on threads, the machine or the standard library.
#pragma once

#include <bit>
#include <cstddef>
#include <cstdint>
#include <ruin/detail/dispatch.hpp>
#include <ruin/detail/vector_math.hpp>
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

struct xoshiro_lanes {
  per_lane<std::uint64_t> s0, s1, s2, s3;

  RUIN_DETAIL_INLINE std::uint64_t next(std::size_t lane) {
    const std::uint64_t sum = s0[lane] + s3[lane];
    const std::uint64_t result = ((sum << 23) | (sum >> 41)) + s0[lane];
    const std::uint64_t shifted = s1[lane] << 17;
    s2[lane] ^= s0[lane];
    s3[lane] ^= s1[lane];
    s1[lane] ^= s2[lane];
    s0[lane] ^= s3[lane];
    s2[lane] ^= shifted;
    s3[lane] = (s3[lane] << 45) | (s3[lane] >> 19);
    return result;
  }
};

/// The generators of one batch of paths. Outputs are rows of lanes.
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

  /// Strictly between 0 and 1.
  RUIN_DETAIL_INLINE double uniform(std::size_t lane) {
    return kernel::from_bits((state_.next(lane) >> 12) | kernel::bits(1.0)) - (1 - 0x1p-53);
  }

  void uniforms(std::span<double> out) {
    vectorised([this, data = out.data(), rows = out.size() / lanes] {
      for_rows(rows, [&](std::size_t i, std::size_t lane) { data[i] = uniform(lane); });
    });
  }

  void exponentials(std::span<double> out) {
    uniforms(out);
    vector_map(out, [](double u) { return -kernel::log_normal_range(u); });
  }

 private:
  alignas(64) xoshiro_lanes state_{};
};

}  // namespace ruin::detail
