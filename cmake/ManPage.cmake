# Writes the man page from the program's own help, so that the two cannot differ.

set(page [=[.TH GPMATCH 1 "" "gpmatch @VERSION@"
.SH NAME
gpmatch \- find patterns with mismatches and indels, under any rule for which symbols match
.SH SYNOPSIS
.B gpmatch
.RB { search | amplicons | grep | mismatches | info | bench }
.RI [ OPTIONS "] [" TEXT ...]
.SH DESCRIPTION
A hit is a place where a pattern lies inside one record with at most k mismatches;
\-\-edits and \-\-indels allow insertions and deletions too.
.B search
lists the hits,
.B amplicons
the products of primer pairs,
.B grep
the records that have a hit, and
.B mismatches
the count at every position.
.PP
Texts are FASTA, FASTQ, GenBank, EMBL, 2bit, bytes, words, integers or NumPy arrays, plain or compressed.
]=])
string(CONFIGURE "${page}" page @ONLY)
foreach(command search amplicons grep mismatches info bench)
  execute_process(COMMAND ${PROGRAM} ${command} --help OUTPUT_VARIABLE help COMMAND_ERROR_IS_FATAL ANY)
  string(REPLACE "-" "\\-" help "${help}")
  string(REPLACE "'" "\\(aq" help "${help}")
  string(TOUPPER ${command} title)
  string(APPEND page ".SH ${title}\n.nf\n${help}.fi\n")
endforeach()
string(APPEND page [=[.SH ENVIRONMENT
.TP
.B GPMATCH_TARGET
A vector target that
.B gpmatch info
lists, in place of the best.
.TP
.B CUDA_VISIBLE_DEVICES
The first device that it leaves visible is used.
.SH SEE ALSO
The manual, in share/doc/gpmatch; begin with docs/recipes.md.
]=])
file(WRITE ${OUTPUT} "${page}")
