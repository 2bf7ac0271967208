// Views of memory that the caller owns.
#ifndef PROTEOSHIFT_CORE_SPAN_H
#define PROTEOSHIFT_CORE_SPAN_H

#include <cstddef>
#include <stdexcept>

namespace proteoshift {

template <typename T>
class Span {
 public:
  Span() = default;
  Span(T* data, std::size_t size) : data_(data), size_(size) {}

  T* data() const { return data_; }
  std::size_t size() const { return size_; }
  T* begin() const { return data_; }
  T* end() const { return data_ + size_; }
  T& operator[](std::size_t i) const { return data_[i]; }

 private:
  T* data_ = nullptr;
  std::size_t size_ = 0;
};

// A kernel checks the sizes and indices that it relies on, so that a wrong call cannot crash.
inline void require(bool holds, const char* what) {
  if (!holds) throw std::invalid_argument(what);
}

}  // namespace proteoshift

#endif
