// Workbooks made from XML, for the tests and the fuzzer.
#pragma once

#include <zip.h>

#include <cstdio>
#include <map>
#include <stdexcept>
#include <string>
#include <vector>

namespace workbooks {

using parts = std::map<std::string, std::string>;

inline std::string zipped(const parts& files, bool packed = true, const char* password = nullptr) {
  zip_source_t* const buffer = zip_source_buffer_create(nullptr, 0, 0, nullptr);
  zip_source_keep(buffer);
  zip_t* const zip = zip_open_from_source(buffer, ZIP_TRUNCATE, nullptr);
  for (const auto& [name, bytes] : files) {
    zip_source_t* const source = zip_source_buffer(zip, bytes.data(), bytes.size(), 0);
    const auto index = static_cast<zip_uint64_t>(zip_file_add(zip, name.c_str(), source, 0));
    zip_set_file_compression(zip, index, packed ? ZIP_CM_DEFLATE : ZIP_CM_STORE, packed ? 1 : 0);
    if (password) zip_file_set_encryption(zip, index, ZIP_EM_AES_128, password);
  }
  if (zip_close(zip) != 0) throw std::runtime_error(zip_strerror(zip));
  zip_source_open(buffer);
  zip_source_seek(buffer, 0, SEEK_END);
  std::string bytes(static_cast<std::size_t>(zip_source_tell(buffer)), '\0');
  zip_source_seek(buffer, 0, SEEK_SET);
  zip_source_read(buffer, bytes.data(), bytes.size());
  zip_source_close(buffer);
  zip_source_free(buffer);
  return bytes;
}

inline std::string element(const std::string& name, const std::string& inside, const std::string& attributes = "") {
  return '<' + name + ' ' + attributes + '>' + inside + "</" + name + '>';
}

inline std::string relation(const std::string& id, const std::string& type, const std::string& target) {
  return element("Relationship", "",
                 "Id='" + id + "' Type='http://x/relationships/" + type + "' Target='" + target + "'");
}

struct tab {
  std::string name;
  std::string rows;
  std::string state = "visible";
  std::string after{};  // What follows the rows, such as merged cells.
  std::string type = "worksheet";
};

/// Style 1 is a date, and style 2 has the format `code`.
inline parts xlsx(const std::vector<tab>& tabs, const std::string& strings = "", const std::string& code = "0.00",
                  const std::string& settings = "") {
  parts files;
  std::string sheets, related = relation("s", "styles", "styles.xml") + relation("t", "sharedStrings", "strings.xml");
  for (std::size_t i = 0; i < tabs.size(); ++i) {
    const std::string id = std::to_string(i + 1);
    sheets += element("sheet", "", "name='" + tabs[i].name + "' state='" + tabs[i].state + "' r:id='" + id + "'");
    related += relation(id, tabs[i].type, "sheets/" + id + ".xml");
    files["xl/sheets/" + id + ".xml"] =
        element("worksheet", "<dimension ref='A1'/>" + element("sheetData", tabs[i].rows) + tabs[i].after);
  }
  files["_rels/.rels"] = element("Relationships", relation("1", "officeDocument", "xl/workbook.xml"));
  files["xl/workbook.xml"] = "<?xml version='1.0'?>\n" + element("workbook", settings + element("sheets", sheets));
  files["xl/_rels/workbook.xml.rels"] = element("Relationships", related);
  files["xl/strings.xml"] = element("sst", strings);
  files["xl/styles.xml"] =
      element("styleSheet", "<numFmts><numFmt numFmtId='164' formatCode='" + code +
                                "'/></numFmts><cellStyleXfs><xf numFmtId='14'/></cellStyleXfs>"
                                "<cellXfs><xf numFmtId='0'/><xf numFmtId='14'/><xf numFmtId='164'/></cellXfs>"
                                "<dxfs><dxf><numFmt numFmtId='164' formatCode='0%'/></dxf></dxfs>");
  return files;
}

inline parts ods(const std::string& tables) {
  const std::string styles =
      "<office:automatic-styles><style:style style:name='hidden'><style:table-properties table:display='false'/>"
      "</style:style></office:automatic-styles>";
  return {{"mimetype", "application/vnd.oasis.opendocument.spreadsheet"},
          {"content.xml",
           element("office:document-content", styles + element("office:body", element("office:spreadsheet", tables)))}};
}

}  // namespace workbooks
