// Reads the spectra of an mzML file one at a time. The accessions are those of PSI-MS.
#ifndef PROTEOSHIFT_SPECTRA_MZML_H
#define PROTEOSHIFT_SPECTRA_MZML_H

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <map>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "proteoshift/spectra/binary_array.h"
#include "proteoshift/spectra/xml_scanner.h"

namespace proteoshift {

enum class PeakShape { kUnknown, kCentroid, kProfile };

struct SpectrumHeader {
  std::string id;
  int level = 0;      // 0 for what is no mass spectrum, such as a UV trace
  double time = NAN;  // minutes
  double faims = 0;   // the compensation voltage
  double low_mz = INFINITY, high_mz = -INFINITY;  // the range scanned, where it is stated
  PeakShape shape = PeakShape::kUnknown;
  bool negative = false, one_mobility = false;

  // The number in the native id, or NaN. Waters and Sciex count within a function or an
  // experiment, so their ids name no one scan.
  double scan() const {
    if (id.find("function=") != std::string::npos) return NAN;
    for (const std::string_view key : {"scan=", "scanId=", "spectrum=", "index="}) {
      const std::size_t at = id.find(key);
      if (at == std::string::npos) continue;
      const std::string_view value = std::string_view(id).substr(at + key.size());
      return parse_decimal(value.substr(0, value.find(' ')));
    }
    return parse_decimal(id);
  }
};

// The arrays are kept for MS1 spectra only.
struct EncodedSpectrum : SpectrumHeader {
  EncodedArray mz, intensity;
};

[[noreturn]] inline void bad_spectrum(const SpectrumHeader& spectrum, const std::string& fault) {
  throw BadFile("The spectrum " + quoted_text(spectrum.id) + " " + fault +
                ". Copy or convert the file again.");
}

inline void decode_spectrum(const EncodedSpectrum& spectrum, ArrayDecoder& decoder,
                            std::vector<double>& mz, std::vector<double>& intensity) {
  try {
    decoder.decode(spectrum.mz, mz);
    decoder.decode(spectrum.intensity, intensity);
  } catch (const BadFile& fault) {
    bad_spectrum(spectrum, fault.what());
  }
  if (mz.size() != intensity.size()) bad_spectrum(spectrum, "has arrays of different lengths");
  // Far beyond any instrument, and within the range of a float even when summed.
  constexpr double kLargest = 1e30;
  bool possible = true;
  for (std::size_t i = 0; i < mz.size(); ++i) {
    const double size = std::abs(intensity[i]);
    possible &= mz[i] >= 0 && mz[i] < kLargest && size < kLargest;
  }
  if (!possible) bad_spectrum(spectrum, "holds values that are no masses or intensities");
}

class MzmlReader {
 public:
  explicit MzmlReader(ReadBytes read) : xml_(std::move(read)) {
    xml_.next();
    if (xml_.name() != "mzML" && xml_.name() != "indexedmzML") {
      throw BadFile("It is XML of the kind " + quoted_text(xml_.name()) +
                    ", not mzML. Convert the run with ProteoWizard's msconvert --mzML.");
    }
  }

  ByteSource& source() { return xml_.source; }

  // False once the whole file has been read and found complete.
  bool next(EncodedSpectrum& spectrum) {
    for (Event event; (event = xml_.next()) != Event::kDone;) {
      if (event != Event::kStart) continue;
      if (xml_.name() == "referenceableParamGroup") read_group();
      if (xml_.name() == "spectrum") {
        read_spectrum(spectrum);
        return true;
      }
    }
    return false;
  }

 private:
  using Event = XmlScanner::Event;
  enum class ArrayKind { kOther, kMz, kIntensity };

  // The densest profile spectra and ion mobility frames have about two million points. The limits
  // bound the memory that a damaged file can ask for.
  static constexpr std::size_t kMaxPoints = 1 << 23, kMaxText = 12 * kMaxPoints;
  static constexpr std::size_t kMaxSharedTerms = 10000, kMaxId = 1000;

  struct Term {
    int accession;
    double value;
    int unit;
  };

  struct ArrayState {
    ArrayFormat format;
    ArrayKind kind = ArrayKind::kOther;
    bool states_compression = false;
    std::size_t length = 0;
  };

  // The number in "MS:1000511" or "UO:0000010", or 0.
  static int accession_number(std::string_view text) {
    if (text.size() != 10 || (text.substr(0, 3) != "MS:" && text.substr(0, 3) != "UO:")) return 0;
    int number = 0;
    for (const char c : text.substr(3)) number = is_digit(c) ? 10 * number + (c - '0') : 0;
    return number;
  }

  enum Accession {
    kSecond = 10,
    kMillisecond = 28,
    kMinute = 31,
    kHour = 32,
    kScanStartTime = 1000016,
    kOldMinute = 1000038,
    kOldSecond = 1000039,
    kCentroidSpectrum = 1000127,
    kProfileSpectrum = 1000128,
    kNegativeScan = 1000129,
    kWindowUpper = 1000500,
    kWindowLower = 1000501,
    kMsLevel = 1000511,
    kMzArray = 1000514,
    kIntensityArray = 1000515,
    kInt32 = 1000519,
    kFloat32 = 1000521,
    kInt64 = 1000522,
    kFloat64 = 1000523,
    kZlib = 1000574,
    kNoCompression = 1000576,
    kMs1Spectrum = 1000579,
    kFaimsVoltage = 1001581,
    kLinear = 1002312,
    kInteger = 1002313,
    kLogged = 1002314,
    kDriftTime = 1002476,
    kLinearZlib = 1002746,
    kIntegerZlib = 1002747,
    kLoggedZlib = 1002748,
    kInverseMobility = 1002815
  };

  Term read_term() const {
    Term term{accession_number(xml_.attribute("accession")), NAN, 0};
    switch (term.accession) {
      case kScanStartTime:
        term.unit = accession_number(xml_.attribute("unitAccession"));
        if (term.unit == 0 && xml_.attribute("unitName") == "second") term.unit = kSecond;
        if (term.unit == 0 && xml_.attribute("unitName") == "minute") term.unit = kMinute;
        [[fallthrough]];
      case kWindowUpper:
      case kWindowLower:
      case kMsLevel:
      case kFaimsVoltage:
        term.value = parse_decimal(xml_.attribute("value"));
    }
    return term;
  }

  void read_group() {
    std::vector<Term>& terms = groups_[std::string(xml_.attribute("id").substr(0, kMaxId))];
    for (int depth = 1; depth > 0;) {
      const bool starts = xml_.next() == Event::kStart;
      depth += starts ? 1 : -1;
      if (++shared_terms_ > 2 * kMaxSharedTerms) throw BadFile("It has too many shared terms.");
      if (starts && xml_.name() == "cvParam") terms.push_back(read_term());
    }
  }

  static double in_minutes(const Term& term, const SpectrumHeader& spectrum) {
    if (term.unit == kMinute || term.unit == kOldMinute) return term.value;
    if (term.unit == kSecond || term.unit == kOldSecond) return term.value / 60;
    if (term.unit == kMillisecond) return term.value / 60000;
    if (term.unit == kHour) return term.value * 60;
    bad_spectrum(spectrum, "does not say whether its time is in minutes or seconds");
  }

  static void describe_spectrum(const Term& term, SpectrumHeader& spectrum) {
    const int is = term.accession;
    if (is == kMsLevel) {
      if (!(term.value >= 0 && term.value < 100)) bad_spectrum(spectrum, "has no valid MS level");
      spectrum.level = static_cast<int>(term.value);
    }
    if (is == kMs1Spectrum && spectrum.level == 0) spectrum.level = 1;
    if (is == kScanStartTime && std::isnan(spectrum.time)) {
      spectrum.time = in_minutes(term, spectrum);
    }
    if (is == kCentroidSpectrum) spectrum.shape = PeakShape::kCentroid;
    // Some converters add "centroid" to a picked spectrum and leave "profile" standing.
    if (is == kProfileSpectrum && spectrum.shape == PeakShape::kUnknown) {
      spectrum.shape = PeakShape::kProfile;
    }
    if (is == kNegativeScan) spectrum.negative = true;
    if (is == kWindowLower) spectrum.low_mz = std::fmin(spectrum.low_mz, term.value);
    if (is == kWindowUpper) spectrum.high_mz = std::fmax(spectrum.high_mz, term.value);
    if (is == kFaimsVoltage && !std::isnan(term.value)) spectrum.faims = term.value;
    if (is == kDriftTime || is == kInverseMobility) spectrum.one_mobility = true;
  }

  static void describe_array(const Term& term, ArrayState& array) {
    const int is = term.accession;
    ArrayFormat& format = array.format;
    if (is == kMzArray) array.kind = ArrayKind::kMz;
    if (is == kIntensityArray) array.kind = ArrayKind::kIntensity;
    if (is == kFloat32) format.type = NumberType::kFloat32;
    if (is == kFloat64) format.type = NumberType::kFloat64;
    if (is == kInt32) format.type = NumberType::kInt32;
    if (is == kInt64) format.type = NumberType::kInt64;
    if (is == kLinear || is == kLinearZlib) format.numpress = Numpress::kLinear;
    if (is == kInteger || is == kIntegerZlib) format.numpress = Numpress::kInteger;
    if (is == kLogged || is == kLoggedZlib) format.numpress = Numpress::kLogged;
    format.zlib |= is == kZlib || (is >= kLinearZlib && is <= kLoggedZlib);
    array.states_compression |=
        is == kNoCompression || format.zlib || format.numpress != Numpress::kNone;
  }

  static std::size_t stated_length(std::string_view text, const SpectrumHeader& spectrum) {
    const double length = parse_decimal(text);
    if (!(length >= 0 && length <= kMaxPoints && length == std::floor(length))) {
      bad_spectrum(spectrum, "states the impossible array length " + quoted_text(text));
    }
    return static_cast<std::size_t>(length);
  }

  void read_array(const ArrayState& array, EncodedSpectrum& spectrum) {
    if (array.kind == ArrayKind::kOther) return;
    const std::string_view text = xml_.text(kMaxText);
    if (spectrum.level != 1) return check_plain_length(array, text, spectrum);
    if (!array.states_compression && !text.empty()) {
      throw BadFile(
          "Its arrays are compressed in an unknown way. Convert it with msconvert --zlib.");
    }
    EncodedArray& kept = array.kind == ArrayKind::kMz ? spectrum.mz : spectrum.intensity;
    kept.format = array.format;
    kept.length = array.length;
    kept.text = text;
  }

  // Other spectra are not decoded, but plain arrays show a wrong length at no cost.
  static void check_plain_length(const ArrayState& array, std::string_view text,
                                 const SpectrumHeader& spectrum) {
    const ArrayFormat& format = array.format;
    if (!array.states_compression || format.zlib || format.numpress != Numpress::kNone ||
        format.type == NumberType::kUnknown) {
      return;
    }
    const std::size_t bytes = array.length * format.width();
    if (text.size() == (bytes + 2) / 3 * 4) return;
    const auto counts = [](char c) { return c != '=' && !is_xml_space(c); };
    if (static_cast<std::size_t>(std::count_if(text.begin(), text.end(), counts)) * 3 / 4 !=
        bytes) {
      bad_spectrum(spectrum,
                   "has an array whose length is not the stated " + std::to_string(array.length));
    }
  }

  void read_spectrum(EncodedSpectrum& spectrum) {
    static_cast<SpectrumHeader&>(spectrum) = {};
    spectrum.id = xml_.attribute("id").substr(0, kMaxId);
    const std::size_t length = stated_length(xml_.attribute("defaultArrayLength"), spectrum);
    for (EncodedArray* array : {&spectrum.mz, &spectrum.intensity}) {
      array->format = {NumberType::kFloat64};
      array->length = length;
      array->text.clear();
    }
    ArrayState array;
    const auto describe = [&](const Term& term, std::string_view parent) {
      if (parent == "binaryDataArray") {
        describe_array(term, array);
      } else if (parent == "spectrum" || parent == "scan" || parent == "scanWindow") {
        describe_spectrum(term, spectrum);
      }
    };
    for (int depth = 1; depth > 0;) {
      const bool starts = xml_.next() == Event::kStart;
      depth += starts ? 1 : -1;
      if (!starts) continue;
      const std::string_view name = xml_.name();
      if (name == "cvParam") {
        describe(read_term(), xml_.parent());
      } else if (name == "referenceableParamGroupRef") {
        const auto group = groups_.find(xml_.attribute("ref"));
        if (group == groups_.end()) bad_spectrum(spectrum, "refers to terms that the file lacks");
        for (const Term& term : group->second) describe(term, xml_.parent());
      } else if (name == "binaryDataArray") {
        const std::string_view own = xml_.attribute("arrayLength");
        array = {};
        array.length = own.empty() ? length : stated_length(own, spectrum);
      } else if (name == "binary") {
        read_array(array, spectrum);
      }
    }
  }

  XmlScanner xml_;
  std::map<std::string, std::vector<Term>, std::less<>> groups_;
  std::size_t shared_terms_ = 0;
};

}  // namespace proteoshift

#endif
