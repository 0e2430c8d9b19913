// Searches a FASTA or FASTQ file of any size, compressed or not, a piece at a time.
#include <gpmatch/gpmatch.hpp>
#include <gpmatch/io.hpp>

#include <iostream>

int main(int argc, char** argv) try {
  if (argc != 3) {
    std::cerr << "usage: stream FILE PATTERN\n";
    return 2;
  }
  const gpmatch::Matcher matcher(gpmatch::Relation::dna(), argv[2]);
  gpmatch::io::TextReader reader(argv[1]);
  std::vector<std::string> names;
  gpmatch::Stream stream = matcher.stream(
      [&](const gpmatch::Match& hit) {
        std::cout << names[hit.record] << ' ' << hit.position << '\n';
      },
      reader.expected_length());
  while (reader.next_record()) {
    names.emplace_back(reader.name());
    stream.begin_record();
    for (gpmatch::Symbols piece; !(piece = reader.read()).empty();) stream.feed(piece);
  }
  stream.finish();
} catch (const gpmatch::Error& error) {
  std::cerr << error.what() << '\n';
  return 2;
}
