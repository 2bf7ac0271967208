// From the base64 text of an mzML array to its numbers.
#ifndef PROTEOSHIFT_SPECTRA_BINARY_ARRAY_H
#define PROTEOSHIFT_SPECTRA_BINARY_ARRAY_H

#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <string>
#include <string_view>
#include <vector>

#include "proteoshift/spectra/byte_source.h"
#include "proteoshift/spectra/xml_scanner.h"

namespace proteoshift {

static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "mzML's arrays are little-endian");

enum class NumberType { kUnknown, kFloat32, kFloat64, kInt32, kInt64 };
enum class Numpress { kNone, kLinear, kInteger, kLogged };

struct ArrayFormat {
  NumberType type = NumberType::kUnknown;
  Numpress numpress = Numpress::kNone;
  bool zlib = false;

  std::size_t width() const {
    return type == NumberType::kFloat32 || type == NumberType::kInt32 ? 4 : 8;
  }
};

struct EncodedArray {
  ArrayFormat format;
  std::size_t length = 0;
  std::string text;
};

// For each place in a group of four characters, a character's bits where they belong in the three
// bytes. The fourth byte is set for a character that is not of the alphabet.
constexpr std::array<std::array<std::uint32_t, 256>, 4> base64_tables() {
  constexpr char kAlphabet[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
  std::array<std::array<std::uint32_t, 256>, 4> tables{};
  for (std::size_t place = 0; place < 4; ++place) {
    for (std::size_t c = 0; c < 256; ++c) tables[place][c] = 0xff000000;
    for (std::uint32_t value = 0; value < 64; ++value) {
      const std::uint32_t bits = value << (18 - 6 * place);
      tables[place][kAlphabet[value]] = bits >> 16 | (bits & 0xff00) | (bits & 0xff) << 16;
    }
  }
  return tables;
}

// Holds the scratch space of one thread.
class ArrayDecoder {
 public:
  // Never takes more memory than the stated length needs, whatever the data expand to.
  void decode(const EncodedArray& array, std::vector<double>& values) {
    const ArrayFormat& format = array.format;
    std::string_view bytes = from_base64(array.text);
    values.clear();
    if (format.zlib && !bytes.empty()) {
      constexpr std::size_t kNumpressHeader = 16;
      bytes = expand(bytes, array.length * format.width() + kNumpressHeader +
                                (format.numpress == Numpress::kNone ? 0 : array.length));
    }
    if (bytes.empty() && array.length == 0) return;
    if (format.numpress != Numpress::kNone) {
      from_numpress(bytes, format.numpress, array.length, values);
    } else if (format.type == NumberType::kUnknown) {
      throw BadFile("has an array that does not say what kind of number it holds");
    } else if (bytes.size() == array.length * format.width()) {
      if (format.type == NumberType::kFloat32) widen<float>(bytes, values);
      if (format.type == NumberType::kFloat64) widen<double>(bytes, values);
      if (format.type == NumberType::kInt32) widen<std::int32_t>(bytes, values);
      if (format.type == NumberType::kInt64) widen<std::int64_t>(bytes, values);
    }
    if (values.size() != array.length ||
        (array.length == 0 && format.numpress == Numpress::kNone)) {
      throw BadFile("has an array whose length is not the stated " + std::to_string(array.length));
    }
  }

 private:
  std::string_view from_base64(std::string_view text) {
    static constexpr auto kTables = base64_tables();
    if (packed_.size() < text.size() + 4) packed_.resize(text.size() + 4);
    const auto* in = reinterpret_cast<const unsigned char*>(text.data());
    char* out = packed_.data();
    std::uint32_t group = 0;
    std::size_t i = 0, held = 0;
    bool padded = false;
    while (i < text.size()) {
      for (; held == 0 && !padded && i + 4 <= text.size(); i += 4, out += 3) {
        const std::uint32_t whole = kTables[0][in[i]] | kTables[1][in[i + 1]] |
                                    kTables[2][in[i + 2]] | kTables[3][in[i + 3]];
        if (whole >> 24) break;
        std::memcpy(out, &whole, 4);
      }
      if (i == text.size()) break;
      // Line breaks, padding and damage go one character at a time.
      const unsigned char c = in[i++];
      padded |= c == '=';
      if (c == '=' || is_xml_space(static_cast<char>(c))) continue;
      group |= kTables[held][c];
      if (padded || group >> 24) throw BadFile("has an array that is not base64");
      std::memcpy(out, &group, 4);
      if (++held == 4) out += 3, held = 0, group = 0;
    }
    return {packed_.data(), static_cast<std::size_t>(out - packed_.data()) + held * 3 / 4};
  }

  std::string_view expand(std::string_view bytes, std::size_t most) {
    if (expanded_.size() < most) expanded_.resize(most);
    z_stream& z = inflater_.stream;
    inflateReset(&z);
    z.next_in = reinterpret_cast<Bytef*>(const_cast<char*>(bytes.data()));
    z.avail_in = static_cast<uInt>(bytes.size());
    z.next_out = reinterpret_cast<Bytef*>(expanded_.data());
    z.avail_out = static_cast<uInt>(most);
    if (inflate(&z, Z_FINISH) != Z_STREAM_END) {
      throw BadFile(z.avail_out == 0 ? "has a compressed array that expands past its stated length"
                                     : "has a compressed array that is damaged");
    }
    return {expanded_.data(), most - z.avail_out};
  }

  template <typename T>
  static T number_at(std::string_view bytes, std::size_t at) {
    T value;
    std::memcpy(&value, bytes.data() + at, sizeof value);
    return value;
  }

  template <typename T>
  static void widen(std::string_view bytes, std::vector<double>& values) {
    values.resize(bytes.size() / sizeof(T));
    for (std::size_t i = 0; i < values.size(); ++i) {
      values[i] = static_cast<double>(number_at<T>(bytes, i * sizeof(T)));
    }
  }

  // MS-Numpress's integers: a half byte counts the leading half bytes that are all zeros (up to 8)
  // or all ones (less 8), and the others follow from the lowest. Gives at most `most` + 1.
  template <typename Take>
  static void each_truncated_integer(std::string_view bytes, std::size_t most, const Take& take) {
    const std::size_t halves = 2 * bytes.size();
    const auto half = [&](std::size_t i) -> std::uint32_t {
      return static_cast<unsigned char>(bytes[i / 2]) >> (i % 2 ? 0 : 4) & 15;
    };
    for (std::size_t i = 0, n = 0; i < halves && n <= most; ++n) {
      const std::uint32_t head = half(i++), given = head > 8 ? 16 - head : 8 - head;
      if (i == halves && head == 0) return;  // fills the last byte
      if (i + given > halves) throw BadFile("has an MS-Numpress array that is damaged");
      std::uint32_t value = head > 8 ? ~std::uint32_t{0} << 4 * given : 0;
      for (std::uint32_t j = 0; j < given; ++j) value |= half(i++) << 4 * j;
      take(value);
    }
  }

  // The three schemes as the README of MS-Numpress describes them. The scale is big-endian.
  static void from_numpress(std::string_view bytes, Numpress scheme, std::size_t length,
                            std::vector<double>& values) {
    if (scheme == Numpress::kInteger) {
      each_truncated_integer(bytes, length, [&](std::uint32_t x) { values.push_back(x); });
      return;
    }
    if (bytes.size() < 8) return;
    const std::uint64_t bits = __builtin_bswap64(number_at<std::uint64_t>(bytes, 0));
    double scale;
    std::memcpy(&scale, &bits, sizeof scale);
    bytes.remove_prefix(8);
    if (scheme == Numpress::kLogged) {
      for (std::size_t i = 0; i + 2 <= bytes.size() && values.size() <= length; i += 2) {
        values.push_back(std::expm1(number_at<std::uint16_t>(bytes, i) / scale));
      }
      return;
    }
    for (; values.size() < 2 && bytes.size() >= 4; bytes.remove_prefix(4)) {
      values.push_back(number_at<std::uint32_t>(bytes, 0));
    }
    if (values.size() == 2) {
      each_truncated_integer(bytes, length, [&](std::uint32_t x) {
        values.push_back(2 * values.back() - values.end()[-2] + static_cast<std::int32_t>(x));
      });
    }
    for (double& value : values) value /= scale;
  }

  Inflater inflater_;
  std::vector<char> packed_, expanded_;
};

}  // namespace proteoshift

#endif
