#pragma once

#include "cpu/kernels.hpp"
#include "engines/filter/plan.hpp"
#include "support/buffer.hpp"

namespace gpmatch::detail {

/// A window of text as strings of bits. One thread uses it for one window after another.
class CodedText {
 public:
  /// A Coding, by segment and by byte.
  class Tables {
   public:
    Tables(const MatchGraph& graph, const Coding& coding);

   private:
    friend class CodedText;
    struct Part {
      std::vector<u8> by_segment;
      std::optional<ByteMap> by_byte;
    };

    const Segments& segments_;
    const Kernels& kernels_ = kernels();
    /// The code with its blurred mark, and the other two marks.
    Part codes_;
    Part marks_;
  };

  void encode(const Tables& tables, Symbols text);

  [[nodiscard]] size_t size() const { return size_; }
  [[nodiscard]] CodeBits bits() const { return {string(0), string(1)}; }
  WovenBits woven();
  [[nodiscard]] const u8* blurred() const { return marked_ ? string(2) : nullptr; }
  /// The first wild symbol in [begin, end), or `end`.
  [[nodiscard]] size_t next_wild(size_t begin, size_t end) const;
  /// Whether no hit covers any of `count` symbols from `first` on. Both are multiples of 64.
  [[nodiscard]] bool in_gap(size_t first, size_t count) const;
  /// Those of the leading `starts` at which the gate is open. Valid until the next call.
  std::span<const u32> open_starts(std::span<const GateTerm> gate, size_t starts);
  /// The words of those starts. `lookups_per_call` more can be read.
  const SiteWords* open_words();

 private:
  [[nodiscard]] u8* string(size_t index) const { return strings_.data() + 8 + index * stride_; }
  [[nodiscard]] u64 word(size_t index, size_t at) const;
  bool split(const Tables& tables, const Tables::Part& part, Symbols text, size_t first_string);

  const Kernels* kernels_ = nullptr;
  size_t size_ = 0;
  size_t stride_ = 0;
  bool marked_ = false;
  bool is_woven_ = false;
  Buffer<u8> strings_;
  Buffer<u8> woven_;
  Buffer<u32> segments_;
  Buffer<u8> codes_;
  std::vector<u32> open_;
  size_t open_count_ = 0;
  bool has_words_ = false;
  Buffer<SiteWords> words_;
};

}  // namespace gpmatch::detail
