#!/usr/bin/env bash
# run.sh BUILD_FOLDER SECONDS TARGET: fuzzes one parser. A finding is left in the build folder.
set -euo pipefail
corpus=$1/corpus/$3
mkdir -p "$corpus" "$1/tmp"
"$(dirname "$0")/seed.sh" "$corpus"
# A pattern of the longest length, or an xz dictionary, is a large allocation but a fair one.
if TMPDIR=$1/tmp GPMATCH_FUZZ_TARGET=$3 "$1/tests/fuzz/gpmatch_fuzz" "$corpus" -max_total_time="$2" -max_len=2000 \
  -timeout=60 -rss_limit_mb=8192 -artifact_prefix="$1/$3-" 2>"$1/$3.log"; then
  echo "$3: $(tail -n 1 "$1/$3.log")"
else
  tail -n 40 "$1/$3.log"
  exit 1
fi
