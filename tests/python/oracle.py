"""What the comparisons with Python share. Each script takes the executable to question, which
answers every line of its input with one line."""

import os
import random
import subprocess
import sys

# How many times the usual number of random cases to make.
SCALE: int = int(os.environ.get("FERRULE_SCALE", "1"))


def hexed(text: str) -> str:
    """Spells any text as one word."""
    return "x" + text.encode().hex()


def mutated(text: str, pieces: list[str], chance: random.Random) -> str:
    """The text with a few spans cut out, repeated, or replaced by one of the pieces."""
    for _ in range(chance.randint(1, 3)):
        start = chance.randint(0, len(text))
        end = start + chance.choice([0, 0, 1, 1, 2, 9, len(text)])
        middle = chance.choice(["", text[start:end] * 2, *chance.choices(pieces, k=4)])
        text = text[:start] + middle + text[end:]
    return text


def ask(questions: list[str]) -> list[str]:
    lines = "".join(question + "\n" for question in questions)
    done = subprocess.run([sys.argv[1]], input=lines.encode(), stdout=subprocess.PIPE, check=True)
    return done.stdout.decode().split("\n")[:-1]


def compare(cases: list[tuple[str, str]]) -> None:
    """Takes pairs of a question and the right answer, and fails if any answer differs."""
    answers = ask([question for question, _ in cases])
    wrong = [(case, got) for case, got in zip(cases, answers, strict=True) if got != case[1]]
    for (question, expected), got in wrong[:30]:
        print(f"{question:.300}\n  Python:  {expected:.300}\n  Ferrule: {got:.300}")
    print(f"{len(cases) - len(wrong)} of {len(cases)} agree")
    if wrong or not cases:
        sys.exit(1)
