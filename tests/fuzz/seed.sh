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
printf 'LOCUS       a 6 bp\nVERSION     a.1\nORIGIN\n  1 acg tac\n//\n' | seed genbank
printf 'ID   a; SV 1; 6 BP.\nAC   a;\nSQ   x\n  acg tac 6\n//\n' | seed embl
printf "C'A\x1a\0\0\0\0\1\0\0\0\0\0\0\0\1a\x16\0\0\0\6\0\0\0\1\0\0\0\1\0\0\0\2\0\0\0\0\0\0\0\0\0\0\0\x9c\x90" | seed 2bit
printf 'acgtac\nacg\n' | seed bare '\03'
printf 'A title\n# note\n>a\nACGTACGT\n' | seed titled
printf 't;a\n0;7\n1;8,5\n' | seed columns '\0322'
printf "5'-FAM-/5Phos/G*mCrU^+A[Btn](1/5)-BHQ1 (9)" | seed oligo
printf '[<M]-C-x(2,4)-{P}(0,1)-[G>].' | seed motif
printf 'H-Ala-Gly-OH' | seed residues '\01'
printf '[Header]\n[Data]\nSample_ID,index,index2\na,ACGTACGT,NA\n' | seed sheet
printf 'g\nNNNNNNNNNGG 0 0\nACGTACGTNNN 1 a\n' | seed offinder
printf '"n" "seq"\n"1" "a" "ACGTACGT"\n' | seed blanks
printf 'c\t1\t9\ta\t1\t+\tACGTACGT\n' | seed bed
printf 'a_LEFT_1,ACGTACGT\na_RIGHT,ACGGACGT\n' | seed pair
printf 'big: large, huge\n"a" = b\n' | seed synonyms '\011'
