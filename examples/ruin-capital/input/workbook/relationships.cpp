#include "input/workbook/relationships.hpp"

#include <algorithm>
#include <charconv>

#include "input/text.hpp"
#include "input/workbook/xml.hpp"

namespace ruin_capital::input::workbook {
namespace {

std::string percent_decoded(std::string_view address) {
  std::string text;
  while (!address.empty()) {
    unsigned byte = 0;
    const char* const start = address.data();
    const bool escaped =
        address.size() >= 3 && address[0] == '%' && std::from_chars(start + 1, start + 3, byte, 16).ptr == start + 3;
    text += escaped ? static_cast<char>(byte) : address[0];
    address.remove_prefix(escaped ? 3 : 1);
  }
  return text;
}

std::string resolved(std::string_view folder, std::string target) {
  std::ranges::replace(target, '\\', '/');
  if (!target.starts_with('/')) target.insert(0, folder);
  std::string path;
  for (std::string_view rest = target; !rest.empty();) {
    const std::string_view step = rest.substr(0, rest.find('/'));
    rest.remove_prefix(std::min(step.size() + 1, rest.size()));
    if (step == "..") {
      path.resize(path.empty() ? 0 : path.rfind('/'));
    } else if (!step.empty() && step != ".") {
      (path += '/') += step;
    }
  }
  return path.erase(0, 1);
}

}  // namespace

relationships relationships_of(archive& source, std::string_view part) {
  const std::string folder(part.substr(0, part.rfind('/') + 1));
  const std::string list = folder + "_rels/" + std::string(part.substr(folder.size())) + ".rels";
  relationships related;
  if (!source.has(list)) return related;
  for (xml_reader xml(source, list); xml.next();) {
    if (xml.name() != "Relationship") continue;
    const pugi::xml_node node = xml.tag();
    if (attribute_of(node, "TargetMode") == "External") continue;
    if (related.size() == max_parts) fail_damaged("it lists more than " + std::to_string(max_parts) + " parts");
    const std::string_view type = attribute_of(node, "Type");
    const std::string target = resolved(folder, std::string(attribute_of(node, "Target")));
    related[std::string(attribute_of(node, "Id"))] = {std::string(type.substr(type.rfind('/') + 1)),
                                                      source.has(target) ? target : percent_decoded(target)};
  }
  return related;
}

std::string part_of_type(const relationships& related, std::string_view type) {
  const auto found = std::ranges::find_if(related, [&](const auto& entry) { return entry.second.type == type; });
  return found == related.end() ? std::string() : found->second.part;
}

}  // namespace ruin_capital::input::workbook
