// For the peers' drivers, which time their work on a text that is already in memory.
#pragma once

#include <gpmatch/io.hpp>

#include <chrono>

/// The first record of a file whose symbols are as wide as T.
template <class T>
std::vector<T> whole_text(const char* path) {
  gpmatch::io::TextReader reader(path);
  reader.next_record();
  std::vector<T> text;
  for (gpmatch::Symbols piece; !(piece = reader.read()).empty();) {
    const T* first = static_cast<const T*>(piece.data());
    text.insert(text.end(), first, first + piece.size());
  }
  return text;
}

inline double seconds_since(std::chrono::steady_clock::time_point start) {
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}
