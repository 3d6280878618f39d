"""Named contrasts from what a user can say without weights: two sides, or who had which treatment."""

from collections.abc import Collection, Sequence
from dataclasses import replace

from prepost_core.model.messages.errors import SettingsError
from prepost_core.model.settings.roles import EACH_WITH_CONTROL, Pool, Roles


def with_contrast(roles: Roles, left: Pool, right: Pool) -> Roles:
    """A side of one arm needs no name."""
    if not (left.arms and right.arms):
        raise SettingsError("Tick one or more arms on each side.")
    pools = [side for side in (left, right) if len(side.arms) > 1 and side not in roles.pools]
    left_name, right_name = (side.name if len(side.arms) > 1 else side.arms[0] for side in (left, right))
    contrasts = (*roles.contrasts, (left_name, right_name))
    return replace(roles, compare="control", pools=(*roles.pools, *pools), contrasts=contrasts)


def without_contrast(roles: Roles, index: int) -> Roles:
    """Pools that only it used go with it."""
    contrasts = roles.contrasts[:index] + roles.contrasts[index + 1 :]
    used = {name.casefold() for sides in contrasts for name in sides}
    return replace(
        roles, contrasts=contrasts, pools=tuple(each for each in roles.pools if each.name.casefold() in used)
    )


def as_factorial(roles: Roles, arms: Sequence[str], treatments: Sequence[Pool]) -> Roles:
    """Each of the two `treatments` is a name, and the arms that had it. They replace any other comparisons."""
    if not all(each.name for each in treatments):
        raise SettingsError("Name both treatments.")
    if len({tuple(arm in each.arms for each in treatments) for arm in arms}) < 4:
        raise SettingsError("Tick what each arm had. One had neither, one the first, one the second and one both.")
    taken = {name.casefold() for name in (*arms, *dict(roles.arm_names).values())}
    roles = replace(roles, **EACH_WITH_CONTROL)
    for treatment in treatments:
        without = tuple(arm for arm in arms if arm not in treatment.arms)
        roles = with_contrast(roles, _named_apart(treatment, taken), Pool(f"No {_within(treatment.name)}", without))
    return roles


def _named_apart(treatment: Pool, taken: Collection[str]) -> Pool:
    """An arm is often called after the one treatment that it had."""
    return (
        replace(treatment, name=f"Any {_within(treatment.name)}") if treatment.name.casefold() in taken else treatment
    )


def _within(name: str) -> str:
    """As it stands after another word: "aspirin", but "CBT"."""
    return name[0].lower() + name[1:] if name[1:2].islower() else name
