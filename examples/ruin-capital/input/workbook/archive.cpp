#include "input/workbook/archive.hpp"

#include <algorithm>
#include <array>

#include "input/text.hpp"

namespace ruin_capital::input::workbook {
namespace {

std::string part_key(std::string_view name) {
  std::string key = folded(name);
  std::ranges::replace(key, '\\', '/');
  return key.starts_with('/') ? key.substr(1) : key;
}

}  // namespace

void fail_damaged(const std::string& fault) {
  fail("the workbook is damaged: " + fault + "; open it in a spreadsheet, and save it again as xlsx or CSV");
}

void fail_password() { fail("the file is protected by a password; save a copy without one, as xlsx or CSV"); }

archive::archive(std::string_view bytes) {
  zip_source_t* const source = zip_source_buffer_create(bytes.data(), bytes.size(), 0, nullptr);
  if (source) zip_.reset(zip_open_from_source(source, ZIP_RDONLY, nullptr));
  if (!zip_) {
    zip_source_free(source);
    fail(
        "this is a binary file, an xlsx or ods workbook or a zip archive, but it is damaged or cut short; "
        "copy or save it again");
  }
  const auto count = static_cast<zip_uint64_t>(zip_get_num_entries(zip_.get(), 0));
  if (count > max_parts) fail("the archive has more than the limit of " + std::to_string(max_parts) + " parts");
  for (zip_uint64_t i = 0; i < count; ++i) {
    const char* const name = zip_get_name(zip_.get(), i, 0);
    if (!name) continue;
    const auto [entry, is_new] = parts_.emplace(part_key(name), i);
    if (!is_new) entry->second.reset();
  }
}

bool archive::has(std::string_view name) const { return parts_.contains(part_key(name)); }

part_reader::part_reader(archive& source, std::string_view name) : source_(source), name_(name) {
  const auto entry = source.parts_.find(part_key(name));
  if (entry == source.parts_.end()) fail_part("is missing");
  if (!entry->second) fail_part("is there twice");
  file_.reset(zip_fopen_index(source.zip_.get(), *entry->second, 0));
  if (file_) return;
  const int error = zip_error_code_zip(zip_get_error(source.zip_.get()));
  if (error == ZIP_ER_NOPASSWD || error == ZIP_ER_ENCRNOTSUPP) fail_password();
  fail_part(error == ZIP_ER_COMPNOTSUPP ? "is packed by an unknown method" : "cannot be unpacked");
}

bool part_reader::append_block(std::string& bytes) {
  std::array<char, std::size_t{64} << 10> block;
  const zip_int64_t size = zip_fread(file_.get(), block.data(), block.size());
  if (size < 0) fail_part("cannot be unpacked, or fails its checksum");
  source_.unpacked_ += static_cast<std::size_t>(size);
  if (source_.unpacked_ > max_unpacked_bytes) {
    fail("the workbook unpacks to more than the limit of " + std::to_string(max_unpacked_bytes >> 20) +
         " MiB; name one sheet with --sheet, or save the losses as CSV");
  }
  bytes.append(block.data(), static_cast<std::size_t>(size));
  return size > 0;
}

void part_reader::fail_part(const std::string& fault) const {
  fail_damaged("its part " + in_quotes(name_) + ' ' + fault);
}

}  // namespace ruin_capital::input::workbook
