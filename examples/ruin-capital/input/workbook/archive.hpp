// The zip archive that holds a workbook's parts.
#pragma once

#include <zip.h>

#include <cstddef>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

namespace ruin_capital::input::workbook {

inline constexpr std::size_t max_unpacked_bytes = std::size_t{1} << 30;
inline constexpr std::size_t max_parts = 100'000;

[[noreturn]] void fail_damaged(const std::string& fault);
[[noreturn]] void fail_password();

/// Names of parts match in any letter case, and with either slash.
class archive {
 public:
  /// `bytes` must outlive the archive.
  explicit archive(std::string_view bytes);

  bool has(std::string_view name) const;
  /// For a second pass over the same parts, which would otherwise count twice against the limit.
  void restart_count() { unpacked_ = 0; }

 private:
  friend class part_reader;

  std::unique_ptr<zip_t, decltype(&zip_discard)> zip_{nullptr, zip_discard};
  std::map<std::string, std::optional<zip_uint64_t>> parts_;  // No index if two parts have the name.
  std::size_t unpacked_ = 0;
};

/// Unpacks a part a block at a time. The sizes that the archive declares are never trusted.
class part_reader {
 public:
  part_reader(archive& source, std::string_view name);

  /// False at the end of the part, which is when its checksum is tested.
  bool append_block(std::string& bytes);
  [[noreturn]] void fail_part(const std::string& fault) const;

 private:
  archive& source_;
  std::string name_;
  std::unique_ptr<zip_file_t, decltype(&zip_fclose)> file_{nullptr, zip_fclose};
};

}  // namespace ruin_capital::input::workbook
