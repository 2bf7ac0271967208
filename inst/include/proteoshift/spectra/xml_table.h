// Chosen attributes of chosen elements of an XML file, as tables.
#ifndef PROTEOSHIFT_SPECTRA_XML_TABLE_H
#define PROTEOSHIFT_SPECTRA_XML_TABLE_H

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "proteoshift/spectra/xml_scanner.h"

namespace proteoshift {

struct XmlTable {
  // An empty `parent` stands for any. The last attribute may be "text()", the element's own text.
  std::string parent, element;
  std::vector<std::string> attributes;

  // Each row's place among all elements of the file, from which its ancestors can be told.
  std::vector<double> place;
  // The cells row by row, each closed by a zero byte. One that is absent is empty.
  std::string cells;
};

inline void read_xml_tables(XmlScanner& xml, std::vector<XmlTable>& tables, double max_bytes) {
  constexpr std::size_t kMaxText = 1 << 20, kBytesInR = 8;
  double place = 0, bytes = 0;
  for (XmlScanner::Event event; (event = xml.next()) != XmlScanner::Event::kDone;) {
    if (event != XmlScanner::Event::kStart) continue;
    ++place;
    for (XmlTable& table : tables) {
      if (xml.name() != table.element) continue;
      if (!table.parent.empty() && xml.parent() != table.parent) continue;
      table.place.push_back(place);
      for (const std::string& key : table.attributes) {
        const std::string cell =
            unescape_xml(key == "text()" ? xml.text(kMaxText) : xml.attribute(key));
        if (cell.find('\0') != std::string::npos)
          throw BadFile("It is damaged: it has zero bytes.");
        table.cells.append(cell).push_back('\0');
        bytes += cell.size() + kBytesInR;
      }
      if (bytes > max_bytes) throw BadFile("It holds more than fits in memory. Filter it first.");
      break;
    }
  }
}

}  // namespace proteoshift

#endif
