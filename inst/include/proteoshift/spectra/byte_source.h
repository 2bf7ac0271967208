// The bytes of a file, plain or gzipped, a block at a time.
#ifndef PROTEOSHIFT_SPECTRA_BYTE_SOURCE_H
#define PROTEOSHIFT_SPECTRA_BYTE_SOURCE_H

#include <zlib.h>

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <cstdio>
#include <cstring>
#include <functional>
#include <memory>
#include <stdexcept>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace proteoshift {

// What is wrong with a file, as a sentence for its owner.
struct BadFile : std::runtime_error {
  using std::runtime_error::runtime_error;
};

// A file's own text for a message: short, and in ASCII whatever the file holds.
inline std::string quoted_text(std::string_view text) {
  std::string shown(text.substr(0, 60));
  for (char& c : shown) c = c >= ' ' && c <= '~' ? c : '?';
  return '"' + shown + '"';
}

// Owns a zlib stream that expands zlib or gzip data.
class Inflater {
 public:
  Inflater() {
    constexpr int kAnyHeader = MAX_WBITS + 32;
    if (inflateInit2(&stream, kAnyHeader) != Z_OK) throw std::bad_alloc();
  }
  Inflater(const Inflater&) = delete;
  Inflater& operator=(const Inflater&) = delete;
  ~Inflater() { inflateEnd(&stream); }

  z_stream stream{};
};

// Fills a buffer as far as it can, and gives the number of bytes: 0 at the end.
using ReadBytes = std::function<std::size_t(char*, std::size_t)>;

inline ReadBytes file_bytes(const std::string& path) {
  std::FILE* opened = std::fopen(path.c_str(), "rb");
  if (opened == nullptr) throw BadFile("It cannot be opened.");
  const std::shared_ptr<std::FILE> file(opened, [](std::FILE* f) { std::fclose(f); });
  return [file](char* to, std::size_t size) {
    const std::size_t got = std::fread(to, 1, size, file.get());
    if (std::ferror(file.get())) throw BadFile("The system failed to read it.");
    return got;
  };
}

// `bytes` must outlive the result.
inline ReadBytes memory_bytes(std::string_view bytes) {
  return [bytes](char* to, std::size_t size) mutable {
    const std::size_t got = bytes.copy(to, size);
    bytes.remove_prefix(got);
    return got;
  };
}

class ByteSource {
 public:
  explicit ByteSource(ReadBytes read) : read_(std::move(read)), block_(kBlock) {
    refill();
    if (waiting_.substr(0, 2) == "\x1f\x8b") gzip_ = std::make_unique<Inflater>();
  }

  // Called for each block. It throws to cancel.
  std::function<void()> check_stop;

  // The bytes taken from the file so far, before they were expanded.
  std::uint64_t position() const { return position_; }

  // At most `size` bytes, which must be below 4 GB; 0 at the end.
  std::size_t read(char* to, std::size_t size) {
    if (check_stop) check_stop();
    if (gzip_) return expand(to, size);
    if (!waiting_.empty()) {
      const std::size_t got = waiting_.copy(to, size);
      waiting_.remove_prefix(got);
      return got;
    }
    const std::size_t got = read_(to, size);
    position_ += got;
    return got;
  }

 private:
  static constexpr std::size_t kBlock = 1 << 16;

  bool refill() {
    waiting_ = {block_.data(), read_(block_.data(), block_.size())};
    position_ += waiting_.size();
    return !waiting_.empty();
  }

  // Parallel compressors write several gzip members, one after the other.
  std::size_t expand(char* to, std::size_t size) {
    z_stream& z = gzip_->stream;
    z.next_out = reinterpret_cast<Bytef*>(to);
    z.avail_out = static_cast<uInt>(size);
    while (z.avail_out > 0) {
      if (waiting_.empty() && !refill()) {
        if (member_ended_) break;
        throw BadFile("It is a gzip file that was cut short. Copy or download it again.");
      }
      if (member_ended_) inflateReset(&z);
      z.next_in = reinterpret_cast<Bytef*>(const_cast<char*>(waiting_.data()));
      z.avail_in = static_cast<uInt>(waiting_.size());
      const int status = inflate(&z, Z_NO_FLUSH);
      if (status != Z_OK && status != Z_STREAM_END) {
        throw BadFile("It is a damaged gzip file. Copy or download it again.");
      }
      member_ended_ = status == Z_STREAM_END;
      waiting_.remove_prefix(waiting_.size() - z.avail_in);
    }
    // Real runs shrink to a half or a tenth, and a run of one byte to a thousandth.
    constexpr std::uint64_t kMaxRatio = 200, kAlwaysFine = 1 << 26;
    expanded_ += size - z.avail_out;
    if (expanded_ > kAlwaysFine + kMaxRatio * position_)
      throw BadFile("It is a gzip file that expands far more than real data can.");
    return size - z.avail_out;
  }

  ReadBytes read_;
  std::vector<char> block_;
  std::string_view waiting_;
  std::unique_ptr<Inflater> gzip_;
  std::uint64_t position_ = 0, expanded_ = 0;
  bool member_ended_ = false;
};

}  // namespace proteoshift

#endif
