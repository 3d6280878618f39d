"""What must be said when the contrasts are not simply each arm against the control."""

from prepost_core.model.contrasts import TUKEY, Interaction
from prepost_core.model.messages.numerals import p_phrase
from prepost_core.model.messages.words import spaced, titled, with_unit
from prepost_core.model.results.result import Unavailable
from prepost_core.report.names import spelled
from prepost_core.report.voice import Voice


def compared_title(voice: Voice) -> str:
    words = voice.contrasts
    if not words.several:
        return words.between()
    if words.by_arm:
        return f"{spelled(len(words.all))} {voice.nouns.arms} versus {voice.control}"
    if voice.trial.family.adjustment == TUKEY:
        return f"all pairs of {spelled(len(voice.arms))} {voice.nouns.arms}"
    if interaction := interaction_of(voice):
        return (
            f"{words.side(interaction.first.left)} and {words.side(interaction.second.left)}, in a 2×2 factorial trial"
        )
    return f"{spelled(len(words.all))} comparisons among {spelled(len(voice.arms))} {voice.nouns.arms}"


def interaction_of(voice: Voice) -> Interaction | None:
    return next((contrast for contrast in voice.contrasts.all if isinstance(contrast, Interaction)), None)


def interaction_meaning(voice: Voice, interaction: Interaction) -> str:
    treatment = voice.contrasts.side(interaction.first.left)
    other, without = voice.contrasts.sides(interaction.second)
    return f"the effect of {treatment} with {other}, {voice.measure.operator} its effect with {without}"


def interaction_key(voice: Voice) -> str:
    """For a table that has it as a row."""
    interaction = interaction_of(voice)
    return f"The interaction is {interaction_meaning(voice, interaction)}." if interaction else ""


def interaction_text(voice: Voice) -> str:
    if not (voice.fitted and (interaction := interaction_of(voice))):
        return ""
    result = voice.analysis.findings_of(interaction).primary
    assumption = "Each main effect is averaged over the other treatment, which assumes that the interaction is small."
    if isinstance(effect := result.headline, Unavailable):
        return spaced(voice.lacks("The interaction could not be estimated.", effect), assumption)
    measure, decimals = result.measure, voice.decimals(result)
    figure = with_unit(measure.figure(effect.estimate, decimals), measure.spoken_unit(voice.unit))
    precision = [] if effect.p is None else [p_phrase(effect.p, voice.alpha)]
    if effect.interval:
        low, high = (measure.figure(end, decimals) for end in effect.interval)
        precision.insert(0, f"{voice.ci} {low} to {high}")
    sentences = [
        f"The interaction ({interaction_meaning(voice, interaction)}) was {titled(figure, '; '.join(precision))}.",
        assumption,
        "The interaction's interval is about twice as wide as a main effect's, so one that matters is easily missed.",
    ]
    if effect.interval and not effect.interval[0] <= measure.no_effect <= effect.interval[1]:
        means = f"the four {voice.nouns.arms}' own means"
        sentences.append(f"Here the data do point to one, so read the main effects beside {means}.")
    return " ".join(sentences)


def unadjusted_sentence(voice: Voice) -> str:
    """Named contrasts take no adjustment of their own."""
    if not (voice.trial.family.is_unadjusted and voice.fitted):
        return ""
    figures = "intervals" if voice.analysis.outcomes_in_holm else "intervals and p-values"
    return f"The {figures} were not adjusted for making {len(voice.headlines)} comparisons."
