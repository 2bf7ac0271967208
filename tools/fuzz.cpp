// A seeded fuzzer for the code that parses files of spectra; tools/fuzz builds and runs it.
// Each round writes a small run, damages it at one level (numbers, packed bytes, XML or gzip) and
// reads it. The only outcomes allowed are a result or a BadFile, and the outcome must not depend on
// the sizes of the blocks in which the bytes arrive.
#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <random>
#include <string>
#include <vector>

#include "proteoshift/spectra/extract.h"
#include "proteoshift/spectra/xml_table.h"

namespace ps = proteoshift;

namespace {

std::mt19937_64 engine;
unsigned long current_round = 0;

std::size_t below(std::size_t n) { return n == 0 ? 0 : engine() % n; }

template <typename T>
T one_of(std::initializer_list<T> choices) {
  return choices.begin()[below(choices.size())];
}

void damage(std::string& text) {
  const std::size_t at = below(text.size()), span = 1 + below(one_of({2, 20, 2000}));
  const std::string token = one_of<const char*>({"<",
                                                 ">",
                                                 "/>",
                                                 "</",
                                                 "\"",
                                                 "'",
                                                 "=",
                                                 "&",
                                                 "&#x1F600;",
                                                 "&#0;",
                                                 "&amp;",
                                                 "<!--",
                                                 "-->",
                                                 "<?",
                                                 "<![CDATA[",
                                                 "]]>",
                                                 "<!DOCTYPE x [",
                                                 "\n ",
                                                 "==",
                                                 "\xff",
                                                 "<spectrum>",
                                                 "<binary>",
                                                 "a:"});
  const std::string number =
      one_of<const char*>({"0",          "1",          "2",          "-1",         "7",
                           "0.5",        "1e308",      "1e999",      "1e-999",     "NaN",
                           "",           "4294967297", "8388609",    "MS:1000574", "MS:1000521",
                           "MS:1000519", "MS:1000522", "MS:1002312", "MS:1002313", "MS:1002748",
                           "MS:1000128", "MS:1000129", "MS:1001581", "MS:1002815", "UO:0000028"});
  const std::size_t value = text.find("=\"", at), end = text.find('"', value + 2);
  switch (below(8)) {
    case 0:
      if (!text.empty()) text[at] = static_cast<char>(engine());
      break;
    case 1:
      text.erase(at, span);
      break;
    case 2:
      text.insert(below(text.size()), text.substr(at, span));
      break;
    case 3:
      text.insert(at, token);
      break;
    case 4:
      text.resize(at);
      break;
    default:
      if (value != text.npos && end != text.npos) text.replace(value + 2, end - value - 2, number);
  }
}

std::string compressed(const std::string& bytes, bool gzip) {
  z_stream z{};
  deflateInit2(&z, 1, Z_DEFLATED, gzip ? 9 + 16 : 9, 1, Z_DEFAULT_STRATEGY);
  std::string packed(deflateBound(&z, bytes.size()) + 32, 0);
  z.next_in = reinterpret_cast<Bytef*>(const_cast<char*>(bytes.data()));
  z.avail_in = bytes.size();
  z.next_out = reinterpret_cast<Bytef*>(packed.data());
  z.avail_out = packed.size();
  deflate(&z, Z_FINISH);
  packed.resize(z.total_out);
  deflateEnd(&z);
  return packed;
}

std::string base64(const std::string& bytes) {
  const char* digits = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
  std::string text;
  for (std::size_t i = 0; i < bytes.size(); i += 3) {
    const std::size_t n = std::min<std::size_t>(3, bytes.size() - i);
    unsigned group = 0;
    for (std::size_t j = 0; j < n; ++j) group |= (bytes[i + j] & 0xff) << (16 - 8 * j);
    for (std::size_t j = 0; j < 4; ++j) text += j <= n ? digits[group >> (18 - 6 * j) & 63] : '=';
  }
  return text;
}

template <typename T>
void append(std::string& bytes, T value) {
  bytes.append(reinterpret_cast<const char*>(&value), sizeof value);
}

std::string term(int accession, const std::string& value = "", const std::string& more = "") {
  return "<cvParam accession=\"MS:" + std::to_string(accession) + "\" value=\"" + value + "\"" +
         more + "/>";
}

enum Level { kNone, kNumbers, kBytes, kXml, kGzip };

std::string array(std::vector<double> values, int kind, Level level) {
  const bool hit = below(6) == 0, wide = below(2), zlib = below(2);
  for (std::size_t i = 0; level == kNumbers && i < below(4); ++i) {
    values[below(values.size())] =
        hit && below(8) == 0
            ? one_of<double>({NAN, INFINITY, -1})
            : one_of<double>({0, 1e-44, 1e-20, 1e29, 500, values[below(values.size())]});
  }
  std::string bytes, format = term(wide ? 1000523 : 1000521);
  for (const double x : values) wide ? append(bytes, x) : append(bytes, static_cast<float>(x));
  // Any bytes behind a scale are nearly MS-Numpress.
  if (level == kBytes && hit && below(2)) {
    format += term(1002312 + below(3));
    bytes = std::string("\x40\x8f\x40\0\0\0\0\0", 8) + bytes.substr(0, 2 * values.size());
  }
  if (level == kBytes && hit) damage(bytes);
  if (zlib) bytes = compressed(bytes, false);
  if (level == kBytes && hit && below(2)) damage(bytes);
  return "<binaryDataArray>" + format + term(zlib ? 1000574 : 1000576) + term(kind) + "<binary>" +
         base64(bytes) + "</binary></binaryDataArray>";
}

// One ion of m/z 500 and charge 2, eluting at one minute.
const double kEnvelope[] = {0.55, 0.3, 0.11, 0.04};

std::string run_text(Level level) {
  const bool profile = below(4) == 0;
  std::string text =
      "<?xml version='1.0'?><!-- a run --><mzML><referenceableParamGroup id=\"ms1\">" +
      term(1000511, "1") + term(profile ? 1000128 : 1000127) + "</referenceableParamGroup><run>";
  for (int scan = 0; scan < 9; ++scan) {
    std::vector<double> mz{400}, intensity{10};
    for (int k = 0; k < 4; ++k) {
      for (int point = -2 * profile; point <= 2 * profile; ++point) {
        mz.push_back(500 + k * ps::kCarbonStep / 2 + 0.002 * point);
        intensity.push_back(1e5 * kEnvelope[k] *
                            std::exp(-std::pow(scan - 4, 2) / 6 - point * point));
      }
    }
    const double seconds = level == kNumbers && below(4) == 0 ? 60 : 48 + 3 * scan;
    text += "<spectrum id=\"scan=" + std::to_string(scan) + "\" defaultArrayLength=\"" +
            std::to_string(mz.size()) + "\"><referenceableParamGroupRef ref=\"ms1\"/><scan>" +
            term(1000016, std::to_string(seconds), " unitAccession=\"UO:0000010\"") + "</scan>" +
            array(mz, 1000514, level) + array(intensity, 1000515, level) + "</spectrum>\n";
  }
  text += "</run></mzML>";
  for (std::size_t i = 0, n = 1 + below(3); level == kXml && i < n; ++i) damage(text);
  if (level == kGzip || below(8) == 0) text = compressed(text, true);
  if (level == kGzip) damage(text);
  return text;
}

// After the first bytes, which tell the kind of file, a few at a time.
ps::ReadBytes trickle(std::string_view bytes) {
  return [read = ps::memory_bytes(bytes), first = true](char* to, std::size_t size) mutable {
    return read(to, std::min(size, std::exchange(first, false) ? 64 : 1 + below(40)));
  };
}

// All that the reader gives, as text.
std::string contents(const ps::ReadBytes& bytes) {
  std::string seen;
  try {
    ps::MzmlReader reader(bytes);
    ps::EncodedSpectrum spectrum;
    ps::ScanDecoder decoder;
    while (reader.next(spectrum)) {
      seen += spectrum.id + std::to_string(spectrum.scan()) + std::to_string(spectrum.time);
      if (spectrum.level != 1) continue;
      for (const ps::Peak& peak : decoder.decode(spectrum).peaks) append(seen, peak);
    }
  } catch (const ps::BadFile&) {
    return "refused";
  }
  return seen;
}

void read_tables(const std::string& text) try {
  std::vector<ps::XmlTable> tables{{"scan", "cvParam", {"value", "absent"}, {}, {}},
                                   {"", "spectrum", {"id"}, {}, {}},
                                   {"", "binary", {"text()"}, {}, {}}};
  ps::XmlScanner xml(ps::memory_bytes(text));
  ps::read_xml_tables(xml, tables, 1e6);
} catch (const ps::BadFile&) {
}

bool extracts(const std::string& text) try {
  ps::Run run([&] { return ps::memory_bytes(text); }, text.size(), below(2) << 20);
  const std::vector<ps::Ion> ions{{500, 2, 10, 8, {kEnvelope, 4}, 1, 0.1, NAN}};
  const ps::ExtractionSettings settings{
      ps::kNitrogenStep, 10, 0.2, {1, 1, 1.0 * below(2)}, {0, 0.1, 0.9}, below(2) == 0, 0.03};
  return ps::extract_ions(run, ions, settings, {2, false, nullptr})[0].outcome ==
         ps::Outcome::kMeasured;
} catch (const ps::BadFile&) {
  return false;
}

void check(bool holds, const char* what) {
  if (holds) return;
  std::fprintf(stderr, "%s\n", what);
  std::abort();
}

}  // namespace

int main(int argc, char** argv) {
  check(argc == 4, "Usage: fuzz ROUNDS SEED FIRST_ROUND");
  const unsigned long rounds = std::stoul(argv[1]), seed = std::stoul(argv[2]),
                      first = std::stoul(argv[3]);
  std::signal(SIGABRT, [](int) {
    std::fprintf(stderr, "The fuzzer failed in round %lu.\n", current_round);
    std::_Exit(1);
  });
  unsigned long refused = 0, measured = 0;
  for (current_round = first; current_round < first + rounds; ++current_round) {
    engine.seed(seed * 1000000007 + current_round);
    const Level level =
        one_of({kNone, kNumbers, kNumbers, kBytes, kBytes, kXml, kXml, kXml, kXml, kGzip});
    const std::string text = run_text(level), seen = contents(ps::memory_bytes(text));
    check(seen == contents(trickle(text)), "The outcome depends on the sizes of the blocks.");
    read_tables(text);
    const bool found = seen != "refused" && extracts(text);
    check(found || level != kNone, "An undamaged run was not measured.");
    refused += seen == "refused";
    measured += found;
  }
  std::printf("%lu files without a fault of ours: %lu refused, %lu measured.\n", rounds, refused,
              measured);
}
