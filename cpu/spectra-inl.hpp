// Element-wise steps round the Fourier transforms. Included by kernels.cpp.

template <class Real>
using RealTag = hn::CappedTag<Real, widest_vector / sizeof(Real)>;

template <class Real>
void expand(const u32* HWY_RESTRICT codes, u32 mask, u32 value, Real* HWY_RESTRICT out,
            size_t size) {
  for (size_t i = 0; i < 2 * size; ++i)
    out[i] = static_cast<Real>((codes[i] & mask) == value ? 1 : 0);
}

u32 channels_among(const u32* codes, size_t count, bool partition) {
  u32 bits = 0;
  for (size_t i = 0; i < count; ++i)
    bits |= partition ? (codes[i] < 32 ? 1U : 0U) << (codes[i] % 32) : codes[i];
  return bits;
}

/// a * b + sum for interleaved complex numbers, or conj(a) * b + sum.
template <bool Conjugate, class Tag, class Vector>
HWY_INLINE Vector complex_multiply_add(Tag tag, Vector a, Vector b, Vector sum) {
  const Vector flip = Conjugate ? hn::OddEven(hn::SignBit(tag), hn::Zero(tag))
                                : hn::OddEven(hn::Zero(tag), hn::SignBit(tag));
  return hn::MulAdd(hn::DupEven(a), b,
                    hn::MulAdd(hn::Xor(hn::DupOdd(a), flip), hn::Reverse2(tag, b), sum));
}

template <class Real>
void multiply(Real* values, const Real* factors, const Real* common, size_t size) {
  const RealTag<Real> tag;
  const auto zero = hn::Zero(tag);
  const auto shared =
      common == nullptr ? zero : hn::OddEven(hn::Set(tag, common[1]), hn::Set(tag, common[0]));
  for (size_t i = 0; i < 2 * size; i += hn::Lanes(tag)) {
    auto product = complex_multiply_add<false>(tag, hn::Load(tag, factors + i),
                                               hn::Load(tag, values + i), zero);
    if (common != nullptr) product = complex_multiply_add<false>(tag, shared, product, zero);
    hn::Store(product, tag, values + i);
  }
}

template <class Real>
void correlate(Real* sum, const Real* text, const Real* pattern, size_t size, bool first) {
  const RealTag<Real> tag;
  for (size_t i = 0; i < 2 * size; i += hn::Lanes(tag)) {
    const auto old = first ? hn::Zero(tag) : hn::Load(tag, sum + i);
    hn::Store(
        complex_multiply_add<true>(tag, hn::Load(tag, text + i), hn::Load(tag, pattern + i), old),
        tag, sum + i);
  }
}

template <class Real>
void round_parts(const Real* HWY_RESTRICT values, size_t size, i32* HWY_RESTRICT real_parts,
                 i32* HWY_RESTRICT imaginary_parts) {
  // Adding this pushes the fraction out of the mantissa, which rounds to nearest.
  constexpr Real shifter = Real{1.5} / std::numeric_limits<Real>::epsilon();
  for (size_t i = 0; i < size; ++i) {
    real_parts[i] = static_cast<i32>((values[2 * i] + shifter) - shifter);
    imaginary_parts[i] = -static_cast<i32>((values[2 * i + 1] + shifter) - shifter);
  }
}

template <class Real>
constexpr SpectrumKernels<Real> spectrum_kernels{expand<Real>, multiply<Real>, correlate<Real>,
                                                 round_parts<Real>};
