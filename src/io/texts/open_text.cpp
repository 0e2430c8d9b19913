#include "io/texts/open_text.hpp"

#include "io/bytes/compression.hpp"
#include "io/bytes/text.hpp"
#include "io/texts/sniff.hpp"

namespace gpmatch::detail {
namespace {

using io::Format;

class BytesParser final : public WholeFileParser {
 public:
  explicit BytesParser(Input& input) : input_(input) {}

  Symbols read() override {
    const std::string_view bytes = input_.peek(1);
    input_.consume(bytes.size());
    return bytes;
  }

  void claim(Chunk& chunk, RecordBatch& records, size_t size) override {
    if (std::string name; next_record(name)) records.begin_record(path);
    chunk.attempt([&] { input_.claim(chunk, size); });
    if (!chunk.loader) return records.append(chunk.bytes());
    chunk.loader = [&records, load = std::move(chunk.loader)](Chunk& own) {
      own.attempt([&] { load(own); });
      records.append(own.bytes());
    };
  }

 private:
  Input& input_;
};

Format choose_format(Input& input, const Appearance& look, const io::ReadOptions& options,
                     const Remarks& remarks) {
  const std::optional<Format> format = options.format ? options.format
                                       : look.format  ? look.format
                                                      : options.unrecognised;
  if (look.blank) return format.value_or(Format::fasta);
  if (!look.foreign.empty() && options.format != Format::bytes && options.format != Format::words) {
    remarks.refuse(
        1, "it looks like {}{}", look.foreign,
        format == Format::bytes ? "; to search its bytes as they are, give --format bytes" : "");
  }
  if (!format && look.bare == BareLetters::no) {
    remarks.refuse(1,
                   "it is in no known format of sequences, and begins with {}; add a '>name' line, "
                   "or give --format",
                   in_quotes(trimmed(input.buffered()).substr(0, 20)));
  }
  if (format == Format::bytes && !options.format && look.bare == BareLetters::dna &&
      options.alphabet == io::Alphabet::dna)
    remarks.warn(1,
                 "it has no header, so it is searched as plain bytes, on one strand; for DNA give "
                 "--rule dna");
  return format.value_or(Format::fasta);
}

/// `plain` is the file if it can be read at any offset.
std::unique_ptr<Parser> make_parser(const OpenText& text, std::shared_ptr<File> plain,
                                    const io::ReadOptions& options) {
  Input& input = *text.input;
  switch (text.read_as) {
    case Format::fasta:
      return text.is_bare ? bare_parser(input, options) : fasta_parser(input, options);
    case Format::fastq:
      return fastq_parser(input, options);
    case Format::genbank:
    case Format::embl:
      return flat_parser(input, text.read_as, options.alphabet);
    case Format::twobit:
      return two_bit_parser(input, std::move(plain));
    case Format::ints:
      return ints_parser(input, options);
    case Format::npy:
      return npy_parser(input);
    case Format::words:
      if (options.vocabulary == nullptr) fail("reading words needs a vocabulary");
      return words_parser(input, *options.vocabulary);
    case Format::bytes:
      break;
  }
  return std::make_unique<BytesParser>(input);
}

}  // namespace

OpenText::OpenText(const std::string& given_path, const io::ReadOptions& options)
    : path(given_path), file(std::make_shared<File>(path)), alphabet(options.alphabet) {
  const Remarks remarks(file->name(), options);
  input = std::make_unique<Input>(file->name(), file_source(file));
  const bool compressed = is_compressed(*input);
  input = decompressed(std::move(input), options.background);
  const Appearance look =
      sniff(*input, options.format ? is_sequence(*options.format) : !options.unrecognised);
  read_as = choose_format(*input, look, options, remarks);
  is_bare = read_as == Format::fasta && look.bare != BareLetters::no;
  if (!look.blank || options.format) format = read_as;
  remarks.explain("{}{}",
                  look.blank ? "blank"
                  : is_bare  ? "one sequence with no header"
                             : name_of(read_as),
                  compressed ? ", compressed" : "");

  constexpr u64 usual_ratio = 4;
  expected_length = input->buffered().size() < Input::usual_buffer
                        ? input->buffered().size() + 1
                        : file->size().value_or(0) * (compressed ? usual_ratio : 1);
  // The sequence parser knows every line end itself, which spares a pass over the bytes.
  if (is_fasta_or_fastq()) {
    input = as_utf8(std::move(input));
  } else if (read_as != Format::bytes && read_as != Format::npy && read_as != Format::twobit) {
    input = as_text(std::move(input));
  }
  if (look.format == read_as) skip_title(*input, look, remarks);
  parser = make_parser(*this, !compressed && file->size() && path != "-" ? file : nullptr, options);
  parser->path = path;
  if (read_as == Format::npy) expected_length = ceil_div(expected_length, parser->type().bytes);
  expected_length = std::min(expected_length, std::max<u64>(parser->declared_length(), 1));
  if (read_as == Format::twobit) expected_length *= 4;
  if (read_as == Format::fastq || read_as == Format::ints || read_as == Format::words)
    expected_length = ceil_div(expected_length, 2);
}

void OpenText::read_as_sequences() {
  if (is_sequence(read_as)) return;
  read_as = Format::fasta;
  input = as_utf8(std::move(input));
  parser = fasta_parser(*input, {.alphabet = alphabet});
}

}  // namespace gpmatch::detail
