"""Makes the inputs of the last two recipes in docs/recipes.md from what ./dev data fetched."""

import re
import sys
import wave
from pathlib import Path

import numpy as np


def save_sound(folder: Path) -> None:
    with wave.open(str(folder / "Front_Center.wav")) as recording:
        samples = np.frombuffer(recording.readframes(recording.getnframes()), "<i2")
    np.save(folder / "speech.npy", samples)
    noise = np.random.default_rng(1).integers(-100, 101, 4000)
    np.save(folder / "syllable.npy", samples[5000:9000] + noise)


def save_words(folder: Path) -> None:
    """WordNet's synonyms as a relation, and its definitions of nouns as a text."""
    synonyms, definitions = [], []
    for part in ("adj", "noun"):
        for line in (folder / f"data.{part}").read_text().splitlines():
            if line.startswith(" "):
                continue
            fields = line.split()
            words = [re.sub(r"\(.*", "", w) for w in fields[4 : 4 + 2 * int(fields[3], 16) : 2]]
            synonyms += [" ".join([word, *words]) for word in words]
            if part == "noun":
                definitions.append(re.sub(r"[^\w -]", " ", line.split("|")[1]))
    (folder / "synonyms.txt").write_text("\n".join(synonyms))
    (folder / "definitions.txt").write_text("\n".join(definitions))


if __name__ == "__main__":
    save_sound(Path(sys.argv[1]))
    save_words(Path(sys.argv[1]))
