// Writes a small mzML run, and runs the reader and the extractor on it.
#ifndef PROTEOSHIFT_TOOLS_RUN_SPECTRA_H
#define PROTEOSHIFT_TOOLS_RUN_SPECTRA_H

#include "answers.h"
#include "inputs.h"
#include "proteoshift/spectra/extract.h"
#include "proteoshift/spectra/xml_table.h"

namespace proteoshift::platforms {

inline std::string to_base64(const std::string& bytes) {
  constexpr char kAlphabet[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
  std::string text;
  for (std::size_t bit = 0; bit < 8 * bytes.size(); bit += 6) {
    // A string ends in a zero, which pads the last byte.
    const unsigned char high = bytes[bit / 8], low = bytes[bit / 8 + 1];
    text += kAlphabet[(high << 8 | low) >> (10 - bit % 8) & 63];
  }
  return text + std::string((4 - text.size() % 4) % 4, '=');
}

inline std::string term(int accession, const std::string& more = "") {
  return "<cvParam accession=\"MS:" + std::to_string(accession) + "\" " + more + "/>";
}

enum class Packing { kFloat32, kFloat64Zlib, kNumpress };

template <typename T>
void append_bytes(std::string& bytes, T value) {
  bytes.append(reinterpret_cast<const char*>(&value), sizeof value);
}

// For MS-Numpress, each value is its own integer in the scheme for counts: a half byte of 0 says
// that all eight half bytes follow, from the lowest.
inline std::string numpress_integers(const std::vector<double>& values) {
  std::vector<unsigned> halves;
  for (const double value : values) {
    halves.push_back(0);
    for (int k = 0; k < 8; ++k) halves.push_back(static_cast<std::uint32_t>(value) >> 4 * k & 15);
  }
  std::string bytes((halves.size() + 1) / 2, 0);
  for (std::size_t i = 0; i < halves.size(); ++i) bytes[i / 2] |= halves[i] << (i % 2 ? 0 : 4);
  return bytes;
}

inline std::string binary_array(const std::vector<double>& values, int kind, Packing packing) {
  std::string bytes, terms = term(kind);
  if (packing == Packing::kFloat32) {
    for (const double value : values) append_bytes(bytes, static_cast<float>(value));
    terms += term(1000521) + term(1000576);
  } else if (packing == Packing::kNumpress) {
    bytes = numpress_integers(values);
    terms += term(1000523) + term(1002313);
  } else {
    uLongf size = compressBound(8 * values.size());
    bytes.resize(size);
    compress(reinterpret_cast<Bytef*>(bytes.data()), &size,
             reinterpret_cast<const Bytef*>(values.data()), 8 * values.size());
    bytes.resize(size);
    terms += term(1000523) + term(1000574);
  }
  return "<binaryDataArray>" + terms + "<binary>" + to_base64(bytes) +
         "</binary></binaryDataArray>";
}

constexpr double kNaturalEnvelope[] = {0.52, 0.32, 0.12, 0.03, 0.01};

inline std::vector<Ion> eluting_ions() {
  std::vector<Ion> ions;
  for (int i = 0; i < 8; ++i) {
    ions.push_back({500 + 31.25 * i, 2, 14, 5, {kNaturalEnvelope, 5}, 1 + 0.25 * i, 0.1, NAN});
    check_ion(ions.back());
  }
  return ions;
}

// A scan each second. Even scans are centroids, and odd ones profiles of the same areas.
inline std::string spectrum_text(int scan, Random& random) {
  const bool profile = scan % 2 == 1;
  std::vector<double> mz, intensity;
  for (const Ion& ion : eluting_ions()) {
    const double height = 1e7 * std::exp(-std::pow((scan / 60.0 - ion.time) / 0.1, 2) / 2);
    for (int k = 0; k < ion.channels; ++k) {
      const double area = height * ion.natural[k] * (0.98 + 0.04 * random.uniform());
      for (int point = -2 * profile; point <= 2 * profile; ++point) {
        // Both are rounded to what every platform and packing holds exactly.
        mz.push_back(std::round(4096 * (ion.mz + k * kCarbonStep / 2)) / 4096 + point / 512.0);
        intensity.push_back(std::round(profile ? area * (2 - std::abs(point)) / 4 : area));
      }
    }
  }
  return "<spectrum id=\"scan=" + std::to_string(scan + 1) + "\" defaultArrayLength=\"" +
         std::to_string(mz.size()) + "\">" + term(1000511, "value=\"1\"") +
         term(profile ? 1000128 : 1000127) + "<scanList><scan>" +
         term(1000016, "value=\"" + std::to_string(scan) + ".0e0\" unitAccession=\"UO:0000010\"") +
         "</scan></scanList><binaryDataArrayList>" +
         binary_array(mz, 1000514, static_cast<Packing>(scan / 2 % 2)) +
         binary_array(intensity, 1000515, static_cast<Packing>(scan % 3)) +
         "</binaryDataArrayList></spectrum>\r\n";
}

inline std::string run_text() {
  Random random(6, 0);
  std::string text = "<?xml version=\"1.0\"?>\r\n<mzML><run id=\"caf\xc3\xa9 &amp; &#233;\">";
  for (int scan = 0; scan < 220; ++scan) text += spectrum_text(scan, random);
  return text + "</run></mzML>\r\n";
}

inline void read_spectra(Answers& answers, ReadBytes bytes) {
  MzmlReader reader(std::move(bytes));
  ArrayDecoder decoder;
  std::vector<double> mz, intensity;
  for (EncodedSpectrum spectrum; reader.next(spectrum);) {
    decode_spectrum(spectrum, decoder, mz, intensity);
    answers.add("mzml.times", kDouble, spectrum.scan(), spectrum.time);
    answers.add("mzml.profile", kExact, is_profile(spectrum, mz));
    answers.add_all("mzml.mz", kExact, mz);
    answers.add_all("mzml.intensity", kExact, intensity);
  }
}

inline void extract_from(Answers& answers, const std::string& path, std::size_t keep_bytes,
                         const Context& context) {
  Run run([path] { return file_bytes(path); }, 1e6, keep_bytes);
  run.list_scans(context);
  answers.add_all("extract.scans", kDouble, run.summary().scan_times);
  for (const bool survey : {true, false}) {
    const ExtractionSettings settings{kNitrogenStep, 10, 0.24, {3, 3, 0.5}, {0, 0.05}, survey};
    for (const IonAreas& ion : extract_ions(run, eluting_ions(), settings, context)) {
      answers.add("extract.outcome", kExact, ion.outcome == Outcome::kMeasured);
      answers.add_all("extract.areas", kSingle, ion.areas);
      answers.add("extract.times", kSingle, ion.apex, ion.start, ion.end, ion.width);
    }
  }
}

inline void run_spectra(Answers& answers, const Context& context) {
  const std::string text = run_text(), plain = "a run.mzML", zipped = "a run.mzML.gz";
  std::ofstream(plain, std::ios::binary) << text;
  const gzFile file = gzopen(zipped.c_str(), "wb");
  require(gzwrite(file, text.data(), text.size()) > 0 && gzclose(file) == Z_OK, "cannot write");
  read_spectra(answers, file_bytes(zipped));
  extract_from(answers, plain, 0, context);
  extract_from(answers, zipped, text.size(), context);

  std::vector<XmlTable> tables{{"mzML", "run", {"id"}, {}, {}}};
  XmlScanner xml(file_bytes(plain));
  read_xml_tables(xml, tables, 1e6);
  answers.add_text("xml.cells", tables[0].cells);
  try {
    read_spectra(answers, memory_bytes(std::string_view(text).substr(0, 300)));
  } catch (const BadFile& fault) {
    answers.add_text("mzml.truncated", fault.what());
  }
}

}  // namespace proteoshift::platforms

#endif
