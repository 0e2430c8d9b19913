#!/usr/bin/env bash
# Writes a small valid input of each kind into a folder, for the fuzzers to start from.
set -euo pipefail
cd "$1"
seed() { { printf '%b' "${2:-\\0}" && cat; } >"$1"; }

fasta='>a note\nACGTAC\nGT\n;comment\n>b\r\nacgu\r\n'
printf '%b' "$fasta" | seed fasta
for compress in gzip bgzip zstd xz bzip2; do printf '%b' "$fasta" | "$compress" | seed "$compress"; done
printf '%b' "$fasta" | iconv -t UTF-16 | seed utf16
printf '@r\nACGT\n+r\n@III\n@s\n\n+\n\n' | seed fastq
printf 'level\n1,+2 -3.0\n4e2\n' | seed ints '\014'
printf "\x93NUMPY\x01\x00\x20\x00{'descr': '>i8', 'shape': (1,)}\n\0\0\0\0\0\0\0\1" | seed npy
printf "5'-AC[GT]{A}N(3)-3'" | seed typed
printf 'C-x(2)-[ST]-{P}.' | seed prosite '\01'
printf 'Title;;\nname;Sequence;k\n"a;""b";ACGTAC;1\n' | seed table
printf '1 2..5 -7\n# note\n3\n' | seed relation '\014'
printf '# note\n A C\nA 1 -1\nC 0.5 2\n' | seed matrix
printf '>a\nACG\nT\n>b\nAC\n|a\t4\t3\t3\t4\nb\t2\t12\t2\t3\n|\0\0\0\0\0\0\0\0' | seed index
