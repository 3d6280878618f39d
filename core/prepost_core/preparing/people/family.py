"""The contrasts that the user asked for, as weights on the arms compared."""

from collections.abc import Sequence

from prepost_core.cells.labels import Labels, label_key
from prepost_core.model.contrasts import (
    Contrast,
    Family,
    Side,
    against_control,
    every_pair,
    named_contrasts,
    single_arms,
)
from prepost_core.model.messages.questions import Question, QuestionError, set_roles
from prepost_core.model.messages.words import quoted, quoted_list, verb
from prepost_core.model.settings.catalogue import COMPARED, check_ids
from prepost_core.model.settings.roles import EACH_WITH_CONTROL, Pool, Roles


def choose_family(roles: Roles, levels: Sequence[str], names: Sequence[str], labels: Labels | None = None) -> Family:
    """`levels` are the arms compared, as the file spells them. With `labels`, their codes find them too."""
    check_ids("way to compare arms", [roles.compare], COMPARED)
    arm = roles.arm_word
    sides = _Sides(levels, names, labels, arm)
    for pool in roles.pools:
        sides.add_pool(pool)
    if not roles.contrasts:
        if roles.pools:
            raise _refusal(
                arm, f"The pool {quoted(roles.pools[0].name)} is compared with nothing.", "Add --contrast LEFT RIGHT."
            )
        return every_pair(names) if roles.compare == "pairs" else against_control(names)
    if roles.compare == "pairs":
        raise _refusal(
            arm, f"Compare either every pair of {arm}s, or the contrasts that you name.", "Leave out --compare."
        )
    contrasts: list[Contrast] = []
    for left, right in roles.contrasts:
        contrast = Contrast(sides.find(left), sides.find(right))
        _check(contrast, contrasts, names, arm)
        contrasts.append(contrast)
    return named_contrasts(contrasts)


def _refusal(arm: str, text: str, command_line: str = "") -> QuestionError:
    back_to_default = set_roles(f"Compare each {arm} with the control", **EACH_WITH_CONTROL)
    return QuestionError(Question(text, (back_to_default,), command_line))


def _check(contrast: Contrast, earlier: list[Contrast], names: Sequence[str], arm: str) -> None:
    which = f"{quoted(contrast.left.name)} against {quoted(contrast.right.name)}"
    if shared := [names[code] for code in contrast.left.arms if code in contrast.right.arms]:
        raise _refusal(
            arm,
            f"In {which}, {quoted_list(shared)} {verb(len(shared), 'is', 'are')} on both sides. "
            f"Put each {arm} on one side only.",
        )
    if any({each.left.arms, each.right.arms} == {contrast.left.arms, contrast.right.arms} for each in earlier):
        raise _refusal(arm, f"{which} repeats an earlier comparison of the same {arm}s. Keep one of the two.")


class _Sides:
    """Finds an arm as the file spells it or as the report calls it, and a pool by its name."""

    def __init__(self, levels: Sequence[str], names: Sequence[str], labels: Labels | None, word: str) -> None:
        self._labels, self._known, self._word = labels, quoted_list(levels), word
        arms = single_arms(names)
        self._arms = {label_key(arm.name): arm for arm in arms}
        self._arms |= {label_key(level): arm for level, arm in zip(levels, arms, strict=True)}
        self._pools: dict[str, Side] = {}

    def _arm(self, name: str) -> Side | None:
        if self._labels and (code := self._labels.find(name)) is not None:
            name = self._labels.levels[code]
        return self._arms.get(label_key(name))

    def add_pool(self, pool: Pool) -> None:
        name, word = pool.name.strip(), self._word
        if not name:
            raise _refusal(word, f"The pool of {quoted_list(pool.arms)} needs a name.")
        if self._arm(name) or label_key(name) in self._pools:
            raise _refusal(
                word,
                f"{quoted(name)} is already the name of {'an' if word == 'arm' else 'a'} {word} or a pool. "
                "Give the pool a name of its own.",
                "The name comes first: --pool NAME ARM ARM.",
            )
        arms: set[int] = set()
        for member in pool.arms:
            if (arm := self._arm(member)) is None:
                raise _refusal(
                    word,
                    f"The pool {quoted(name)} holds {quoted(member)}, which is not among the {word}s compared: "
                    f"{self._known}. Choose from those.",
                )
            arms.update(arm.arms)
        if len(arms) < 2:
            raise _refusal(
                word, f"The pool {quoted(name)} needs two or more different {word}s. A single {word} needs no pool."
            )
        self._pools[label_key(name)] = Side(name, tuple(sorted(arms)))

    def find(self, name: str) -> Side:
        if side := self._arm(name) or self._pools.get(label_key(name)):
            return side
        raise _refusal(
            self._word,
            f"A comparison names {quoted(name)}, which is neither a pool nor among the {self._word}s compared: "
            f"{self._known}. Choose from those.",
            f"To pool {self._word}s, add --pool NAME ARM ARM.",
        )
