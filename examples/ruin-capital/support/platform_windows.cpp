#ifdef _WIN32

#ifndef NOMINMAX
#define NOMINMAX
#endif
#define WIN32_LEAN_AND_MEAN
#include <windows.h>
// These need windows.h first.
#include <fcntl.h>
#include <io.h>
#include <shellapi.h>
#include <sys/stat.h>

#include <array>
#include <cstdlib>
#include <istream>
#include <memory>
#include <stdexcept>

#include "support/platform.hpp"

namespace ruin_capital::platform {
namespace {

std::string to_utf8(const wchar_t* wide) {
  const int size = WideCharToMultiByte(CP_UTF8, 0, wide, -1, nullptr, 0, nullptr, nullptr);
  std::string text(static_cast<std::size_t>(size), '\0');
  WideCharToMultiByte(CP_UTF8, 0, wide, -1, text.data(), size, nullptr, nullptr);
  return text.substr(0, text.find('\0'));
}

/// Unlike std::cin it cannot seek: on a pipe, Windows lets a seek succeed, which loses what was buffered.
class input_bytes : public std::streambuf {
 public:
  // Text mode would end the input at the byte 26, and break UTF-16.
  input_bytes() { _setmode(_fileno(stdin), _O_BINARY); }

 private:
  int_type underflow() override {
    const std::size_t size = std::fread(block_.data(), 1, block_.size(), stdin);
    if (std::ferror(stdin) != 0) throw std::ios::failure("cannot read standard input");
    setg(block_.data(), block_.data(), block_.data() + size);
    return size == 0 ? traits_type::eof() : traits_type::to_int_type(block_[0]);
  }

  std::array<char, 1 << 16> block_{};
};

}  // namespace

void prepare_output() {
  // Lines end as on every other system.
  _setmode(_fileno(stdout), _O_BINARY);
  // The console outlives the program, so it gets its code page back.
  static const UINT code_page = GetConsoleOutputCP();
  if (code_page == 0 || SetConsoleOutputCP(CP_UTF8) == 0) return;
  std::atexit([] {
    std::fflush(nullptr);
    SetConsoleOutputCP(code_page);
  });
}

// Not from argv, which has lost every letter that the system's code page lacks.
std::vector<std::string> arguments(int /*argc*/, const char* const* /*argv*/) {
  int count = 0;
  const std::unique_ptr<wchar_t*[], decltype(&LocalFree)> wide(CommandLineToArgvW(GetCommandLineW(), &count),
                                                               &LocalFree);
  if (!wide) throw std::runtime_error("cannot read the command line");
  std::vector<std::string> texts;
  for (int i = 1; i < count; ++i) texts.push_back(to_utf8(wide.get()[i]));
  return texts;
}

std::istream& standard_input() {
  static input_bytes bytes;
  static std::istream in(&bytes);
  return in;
}

// _isatty would also take NUL for one.
bool standard_error_is_terminal() {
  DWORD mode = 0;
  return GetConsoleMode(GetStdHandle(STD_ERROR_HANDLE), &mode) != 0;
}

std::filesystem::path path_of(const std::string& name) { return std::u8string(name.begin(), name.end()); }

bool is_standard_input(const std::filesystem::path& file) {
  constexpr DWORD shared = FILE_SHARE_READ | FILE_SHARE_WRITE | FILE_SHARE_DELETE;
  const HANDLE handle = CreateFileW(file.c_str(), 0, shared, nullptr, OPEN_EXISTING, 0, nullptr);
  if (handle == INVALID_HANDLE_VALUE) return false;
  BY_HANDLE_FILE_INFORMATION named{}, input{};
  const bool known = GetFileInformationByHandle(handle, &named) != 0 &&
                     GetFileInformationByHandle(GetStdHandle(STD_INPUT_HANDLE), &input) != 0;
  CloseHandle(handle);
  return known && named.dwVolumeSerialNumber == input.dwVolumeSerialNumber &&
         named.nFileIndexHigh == input.nFileIndexHigh && named.nFileIndexLow == input.nFileIndexLow;
}

// The fopen of msvcrt.dll, which MinGW links, has no mode "x".
std::FILE* create_file(const std::filesystem::path& file) {
  const int descriptor = _wopen(file.c_str(), _O_WRONLY | _O_CREAT | _O_EXCL | _O_BINARY, _S_IREAD | _S_IWRITE);
  if (descriptor < 0) return nullptr;
  std::FILE* opened = _fdopen(descriptor, "wb");
  if (opened == nullptr) _close(descriptor);
  return opened;
}

}  // namespace ruin_capital::platform

#endif
