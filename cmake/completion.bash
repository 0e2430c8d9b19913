# shellcheck shell=bash
# Bash completion for gpmatch. Options and engines are read from the program itself.
_gpmatch() {
  local program=$1 current=$2 previous=$3 words=
  case $previous in
    --engine) words="auto $("$program" info | sed -n 's/^engines: //p')" ;;
    --device) words="auto cpu gpu" ;;
    --format) words="fasta fastq genbank embl 2bit bytes words ints npy" ;;
    --rule) words="dna dna-overlap protein exact" ;;
    --strand) words="both forward reverse" ;;
    --task) words="search mismatches" ;;
    *)
      if ((COMP_CWORD == 1)); then
        words="search amplicons grep mismatches info bench --help --version"
      elif [[ $current == -* ]]; then
        words=$("$program" "${COMP_WORDS[1]}" --help | sed -n 's/^  \(-[^ ]*\).*/\1/p' | tr , ' ')
      fi
      ;;
  esac
  mapfile -t COMPREPLY < <(compgen -W "$words" -- "$current")
}
complete -o default -F _gpmatch gpmatch
