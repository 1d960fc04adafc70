// Runs the built program as a user would, on files in a folder of its own.
#pragma once

#include <sys/wait.h>

#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <sstream>
#include <stdexcept>
#include <string>

struct outcome {
  int status;  ///< -1 after a signal.
  std::string out;
  std::string err;
};

class workspace {
 public:
  workspace() : folder_((std::filesystem::temp_directory_path() / "ruin-capital-XXXXXX").string()) {
    if (mkdtemp(folder_.data()) == nullptr) throw std::runtime_error("cannot make " + folder_);
  }
  workspace(const workspace&) = delete;
  workspace& operator=(const workspace&) = delete;
  ~workspace() {
    std::error_code ignored;
    std::filesystem::remove_all(folder_, ignored);
  }

  [[nodiscard]] const std::string& folder() const { return folder_; }

  void write(const std::string& name, const std::string& text) const { std::ofstream(folder_ + "/" + name) << text; }

  [[nodiscard]] outcome run(const std::string& arguments) const {
    const std::string command = "cd '" + folder_ + "' && exec '" RUIN_CAPITAL_PATH "' " + arguments + " >out 2>err";
    const int status = std::system(command.c_str());
    return {.status = WIFEXITED(status) ? WEXITSTATUS(status) : -1, .out = read("out"), .err = read("err")};
  }

  [[nodiscard]] std::string read(const std::string& name) const {
    return (std::ostringstream() << std::ifstream(folder_ + "/" + name).rdbuf()).str();
  }

 private:
  std::string folder_;
};
