"""Answer scales in words, and the scores that are usually given to them. The user always confirms those."""

import re
from collections.abc import Sequence

from prepost_core.reading.language.spelling import loose

# The first score, and the steps in order. Words that share a step have a slash between them.
_SCALES = (
    (
        0,
        "none/no pain/absent/normal, mild/slight/mild pain, moderate/moderate pain, severe/severe pain, very severe",
    ),
    (0, "none, minimal/very mild, mild, moderate, moderately severe, severe, very severe"),
    (1, "strongly disagree, disagree, neutral/neither agree nor disagree/undecided/neither, agree, strongly agree"),
    (1, "strongly disagree, somewhat disagree, neutral/neither agree nor disagree, somewhat agree, strongly agree"),
    (
        1,
        "strongly disagree, disagree, somewhat disagree/slightly disagree, neutral/neither agree nor disagree, "
        "somewhat agree/slightly agree, agree, strongly agree",
    ),
    (0, "never, rarely/seldom/almost never, sometimes/occasionally, often/usually/frequently, always/very often"),
    (0, "not at all, several days, more than half the days, nearly every day"),
    (0, "not at all, a little/a little bit/slightly, moderately/somewhat, quite a bit/very, extremely/very much"),
    (0, "none of the time, a little of the time, some of the time, most of the time, all of the time"),
    (1, "poor, fair, good, very good, excellent"),
    (1, "very poor/very bad, poor/bad, fair/average/acceptable, good, very good, excellent"),
    (1, "very dissatisfied, dissatisfied, neutral/neither satisfied nor dissatisfied, satisfied, very satisfied"),
    (
        1,
        "much worse, worse/somewhat worse, same/no change/unchanged, better/somewhat better, much better",
    ),
    (
        1,
        "very much improved, much improved, minimally improved, no change, "
        "minimally worse, much worse, very much worse",
    ),
    (1, "very low, low, medium/moderate, high, very high"),
    (1, "I, II, III, IV, V, VI"),
    (0, "keine/kein, leicht/gering, mittel/mäßig/mittelschwer, schwer/stark, sehr schwer/sehr stark"),
    (0, "nie, selten, manchmal/gelegentlich, oft/häufig, immer"),
    (0, "aucune/aucun/absente, légère/léger/faible, modérée/modéré, sévère/intense, très sévère/très intense"),
    (0, "jamais, rarement, parfois, souvent, toujours"),
    (0, "ninguno/ninguna/nenhum/nenhuma/ausente, leve, moderado/moderada, grave/severo/intenso, muy grave"),
    (
        0,
        "nunca, casi nunca/raramente/rara vez, a veces/às vezes, a menudo/frequentemente, siempre/sempre",
    ),
    (0, "no/nein/non/nee/não/нет/false, yes/ja/oui/sí/sim/да/true"),
)
_SCORES = [
    {loose(word): float(first + step) for step, words in enumerate(text.split(",")) for word in words.split("/")}
    for first, text in _SCALES
]
_NUMBERED = re.compile(
    r"\(?(-?\d{1,2})\)? ?[-–=.:)] ?[^\W\d].*|\(?(-?\d{1,2})\)? [^\W\d].{3,}|[^\W\d].* [(\[](-?\d{1,2})[)\]]"
)


def usual_scores(words: Sequence[str]) -> dict[str, float]:
    """For those of the words that carry their own number, as "2 - Moderate" does, or that are on one known scale."""
    numbered = {word: match for word in words if (match := _NUMBERED.fullmatch(word))}
    own = {word: float(next(filter(None, match.groups()))) for word, match in numbered.items()}
    units = {re.sub(r"[-\d]", "", word) for word in own}  # "12 weeks" and "24 weeks" are amounts, not answers
    known = ({word: scale[loose(word)] for word in words if loose(word) in scale} for scale in _SCORES)
    best = max([own if len(units) == len(own) else {}, *known], key=len)
    return best if len(set(best.values())) >= 2 else {}
