// A streaming scanner for the XML that instruments and search engines write.
//
// It is our own for two reasons. libxml2 and expat each need longer to parse a run than the whole
// extraction may take, and neither comes with R's tools on every system. It knows no document
// types, so no entity can expand or name another file. tools/fuzz tests it under the sanitizers.
#ifndef PROTEOSHIFT_SPECTRA_XML_SCANNER_H
#define PROTEOSHIFT_SPECTRA_XML_SCANNER_H

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdlib>
#include <cstring>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "proteoshift/spectra/byte_source.h"

namespace proteoshift {

inline bool is_xml_space(char c) { return c == ' ' || c == '\n' || c == '\t' || c == '\r'; }
inline bool is_digit(char c) { return c >= '0' && c <= '9'; }

// A decimal number, or NaN. strtod() depends on the locale, and a Mac has no from_chars() for it.
inline double parse_decimal(std::string_view text) {
  while (!text.empty() && is_xml_space(text.back())) text.remove_suffix(1);
  while (!text.empty() && is_xml_space(text.front())) text.remove_prefix(1);
  std::size_t i = 0;
  const auto sign = [&] {
    return i < text.size() && (text[i] == '-' || text[i] == '+') && text[i++] == '-' ? -1 : 1;
  };
  const auto digits = [&](double& value) {
    const std::size_t first = i;
    for (; i < text.size() && is_digit(text[i]); ++i) value = 10 * value + (text[i] - '0');
    return static_cast<double>(i - first);
  };
  double value = 0, decimals = 0, exponent = 0;
  const int value_sign = sign();
  const double whole = digits(value);
  if (i < text.size() && text[i] == '.') ++i, decimals = digits(value);
  if (i < text.size() && (text[i] == 'e' || text[i] == 'E')) {
    ++i;
    const int exponent_sign = sign();
    if (digits(exponent) == 0) return NAN;
    exponent *= exponent_sign;
  }
  if (whole + decimals == 0 || i < text.size()) return NAN;
  if (exponent != decimals) value /= std::pow(10.0, decimals - exponent);
  return std::isfinite(value) ? value_sign * value : NAN;
}

// Text with XML's five entities and its character references replaced, the latter in UTF-8.
inline std::string unescape_xml(std::string_view text) {
  constexpr std::pair<std::string_view, char> kEntities[] = {
      {"amp", '&'}, {"lt", '<'}, {"gt", '>'}, {"quot", '"'}, {"apos", '\''}};
  std::string plain;
  for (std::size_t at; (at = text.find('&')) != std::string_view::npos;) {
    plain += text.substr(0, at);
    const std::size_t end = text.substr(at, 12).find(';');
    const std::string name(end == std::string_view::npos ? "" : text.substr(at + 1, end - 1));
    unsigned long code = 0;
    for (const auto& entity : kEntities) code = name == entity.first ? entity.second : code;
    if (name.size() > 1 && name[0] == '#') {
      const bool hex = name[1] == 'x';
      code = std::strtoul(name.c_str() + 1 + hex, nullptr, hex ? 16 : 10);
    }
    // Search engines copy a bare & from the headers of a FASTA file.
    const bool known = code > 0 && code <= 0x10ffff;
    if (!known) code = '&';
    const int more = (code >= 0x80) + (code >= 0x800) + (code >= 0x10000);
    plain += static_cast<char>(more == 0 ? code : (0xff80 >> more) | (code >> 6 * more));
    for (int i = more; i-- > 0;) plain += static_cast<char>(0x80 | ((code >> 6 * i) & 0x3f));
    text.remove_prefix(at + (known ? end + 1 : 1));
  }
  return plain += text;
}

// Gives the starts and ends of elements in order, and checks that they nest. What name(),
// attribute() and text() return lasts until the next call of next() or text().
class XmlScanner {
 public:
  enum class Event { kStart, kEnd, kDone };

  explicit XmlScanner(ReadBytes read) : source(std::move(read)), buffer_(kFirstBuffer) {
    fill(kMaxTag);
    if (rest().substr(0, 3) == "\xef\xbb\xbf") at_ = 3;
    const std::size_t first = rest().find_first_not_of(" \t\r\n");
    if (end_ == 0) throw BadFile("It is empty. Copy or convert it again.");
    if (first == std::string_view::npos || rest()[first] != '<') throw BadFile("It is not XML.");
  }

  ByteSource source;

  Event next() {
    if (closes_itself_) {
      closes_itself_ = false;
      return Event::kEnd;
    }
    while (skip_to("<")) {
      while (rest().size() < kLongestOpening && fill(kMaxTag)) continue;
      if (rest().size() < 2) cut_short();
      const char kind = buffer_[at_ + 1];
      if (kind == '!' || kind == '?') {
        skip_remark();
        continue;
      }
      while (!(kind == '/' ? scan_end_tag() : scan_start_tag())) {
        if (!fill(kMaxTag)) cut_short();
      }
      return kind == '/' ? Event::kEnd : Event::kStart;
    }
    if (!open_.empty() || !has_root_) cut_short();
    return Event::kDone;
  }

  // Without the prefix of a namespace.
  std::string_view name() const { return local(name_); }

  // The element around the one that has just started, or nothing around the root.
  std::string_view parent() const {
    const std::size_t own = closes_itself_ ? 0 : 1;
    return open_.size() > own ? local(open_name(open_.size() - own - 1)) : std::string_view();
  }

  // As written, with its entities. data() is null where the element has no such attribute.
  std::string_view attribute(std::string_view key) const {
    for (const auto& attribute : attributes_) {
      if (attribute.first == key) return attribute.second;
    }
    return {};
  }

  // The text that follows the start of an element, which may be `most` bytes long.
  std::string_view text(std::size_t most) {
    if (closes_itself_) return "";
    std::size_t length;
    while ((length = rest().find('<')) == std::string_view::npos) {
      if (!fill(most)) cut_short();
    }
    at_ += length;
    return {buffer_.data() + at_ - length, length};
  }

 private:
  // The first buffer stays in the processor's cache. Real files stay far below the other limits.
  static constexpr std::size_t kFirstBuffer = 1 << 17, kMaxTag = 1 << 22, kMaxDepth = 100;
  static constexpr std::size_t kMaxName = 200, kMaxAttributes = 200;
  static constexpr std::size_t kLongestOpening = sizeof "<![CDATA[";

  [[noreturn]] static void cut_short() {
    throw BadFile("It ends in the middle, so it was cut short. Copy or convert it again.");
  }

  [[noreturn]] void damaged() const {
    throw BadFile("Its XML is damaged at " + quoted_text(rest()) + ". Copy or convert it again.");
  }

  static std::string_view local(std::string_view name) {
    for (std::size_t i = 0; i < name.size(); ++i) {
      if (name[i] == ':') return name.substr(i + 1);
    }
    return name;
  }

  std::string_view rest() const { return {buffer_.data() + at_, end_ - at_}; }

  std::string_view open_name(std::size_t depth) const {
    const std::size_t end = depth + 1 < open_.size() ? open_[depth + 1] : open_names_.size();
    return std::string_view(open_names_).substr(open_[depth], end - open_[depth]);
  }

  // Keeps the rest, which may be `most` bytes long, and reads on. False at the end of the file.
  bool fill(std::size_t most) {
    const std::size_t kept = end_ - at_;
    if (kept > most) {
      throw BadFile("It holds an element of more than " + std::to_string(most >> 20) +
                    " MB, so it is damaged. Copy or convert it again.");
    }
    std::memmove(buffer_.data(), buffer_.data() + at_, kept);
    const std::size_t wanted = std::min(std::max(kFirstBuffer, 2 * kept), most + kFirstBuffer);
    if (wanted > buffer_.size()) buffer_.resize(wanted);
    at_ = 0;
    end_ = kept + source.read(buffer_.data() + kept, wanted - kept);
    return end_ > kept;
  }

  bool skip_to(std::string_view mark) {
    for (;;) {
      const std::size_t found = mark.size() == 1 ? rest().find(mark[0]) : rest().find(mark);
      if (found != std::string_view::npos) {
        at_ += found;
        return true;
      }
      at_ = end_ - std::min(end_ - at_, mark.size() - 1);
      if (!fill(kMaxTag)) return false;
    }
  }

  void skip_remark() {
    constexpr std::pair<std::string_view, std::string_view> kRemarks[] = {
        {"<?", "?>"}, {"<!--", "-->"}, {"<![CDATA[", "]]>"}};
    for (const auto& [opening, closing] : kRemarks) {
      if (rest().substr(0, opening.size()) != opening) continue;
      at_ += opening.size();
      if (!skip_to(closing)) cut_short();
      return;
    }
    if (rest().substr(0, 9) != "<!DOCTYPE") damaged();
    throw BadFile(
        "It has a DOCTYPE, whose XML entities could expand without bound. No converter or search "
        "engine writes one; make the file again.");
  }

  static bool is_name_byte(char c) {
    return static_cast<unsigned char>(c) > '>' || (c >= '-' && c <= ':' && c != '/');
  }

  // The scan_ functions return false, and move nothing, if the tag runs past the buffer.
  bool scan_end_tag() {
    const std::size_t close = rest().find('>');
    if (close == std::string_view::npos) return false;
    name_ = rest().substr(2, close - 2);
    while (!name_.empty() && is_xml_space(name_.back())) name_.remove_suffix(1);
    if (open_.empty() || name_ != open_name(open_.size() - 1)) damaged();
    open_names_.resize(open_.back());
    open_.pop_back();
    at_ += close + 1;
    return true;
  }

  bool scan_start_tag() {
    const char* p = buffer_.data() + at_ + 1;
    const char* const end = buffer_.data() + end_;
    const auto word = [&] {
      const char* const first = p;
      while (p < end && is_name_byte(*p)) ++p;
      return std::string_view(first, p - first);
    };
    const auto more = [&] {
      while (p < end && is_xml_space(*p)) ++p;
      return p < end;
    };
    name_ = word();
    attributes_.clear();
    while (more() && *p != '>' && *p != '/') {
      const std::string_view key = word();
      if (!more()) return false;
      if (key.empty() || *p++ != '=' || attributes_.size() == kMaxAttributes) damaged();
      if (!more()) return false;
      const char quote = *p++;
      if (quote != '"' && quote != '\'') damaged();
      const auto* close = static_cast<const char*>(std::memchr(p, quote, end - p));
      if (close == nullptr) return false;
      attributes_.emplace_back(key, std::string_view(p, close - p));
      p = close + 1;
    }
    const bool closes = p < end && *p == '/';
    if ((p += closes) == end) return false;
    const bool misplaced = open_.size() == kMaxDepth || (open_.empty() && has_root_);
    if (*p != '>' || name_.empty() || name_.size() > kMaxName || misplaced) damaged();
    if (!closes) {
      open_.push_back(open_names_.size());
      open_names_ += name_;
    }
    closes_itself_ = closes;
    has_root_ = true;
    at_ = p + 1 - buffer_.data();
    return true;
  }

  std::vector<char> buffer_;
  std::size_t at_ = 0, end_ = 0;
  std::string_view name_;
  std::vector<std::pair<std::string_view, std::string_view>> attributes_;
  std::string open_names_;  // of the open elements, each from its position in open_
  std::vector<std::size_t> open_;
  bool closes_itself_ = false, has_root_ = false;
};

}  // namespace proteoshift

#endif
