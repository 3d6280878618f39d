"""The column that the user named as the cluster -> each person's cluster."""

import numpy as np

from prepost_core.model.arrays import Ints
from prepost_core.model.messages.errors import DataError
from prepost_core.model.messages.notes import FlaggedNote, Note
from prepost_core.model.messages.questions import Question, set_roles
from prepost_core.model.messages.words import capitalised, people, quoted, quoted_list, verb
from prepost_core.model.settings.roles import Roles
from prepost_core.model.trial import Clusters

_BLANK = -1
_FEWEST_ALONE = 10  # in an arm. Fewer may be small clusters that were randomized


class AssignedClusters:
    """The rows stand in time order. A blank cluster, and a person who is not in the trial, are -1."""

    def __init__(
        self, name: str, of_row: Ints, person_of_row: Ints, arm: Ints, arm_names: tuple[str, ...], roles: Roles
    ) -> None:
        self.notes: list[Note] = []
        self.questions: list[Question] = []  # they do not stop the analysis
        self._name, self._arm, self._arm_names = quoted(name), arm, arm_names
        codes = self._first_of_each_person(of_row, person_of_row)
        ungrouped = self._arms_without_groups(codes, roles.treated_in_groups)
        codes[np.isin(arm, ungrouped)] = _BLANK
        codes = self._apart_if_they_restart(codes, roles.clusters_restart)
        codes = self._blanks_alone(codes, ungrouped)
        randomized = not (roles.treated_in_groups or ungrouped or self._one_arm_is_all_alone(codes))
        self.clusters = Clusters(name, np.unique(codes, return_inverse=True)[1], randomized)

    def _first_of_each_person(self, of_row: Ints, person_of_row: Ints) -> Ints:
        given = (of_row >= 0) & (person_of_row >= 0)
        if not given.any():
            raise DataError(f"The cluster column, {self._name}, has no values. Choose another column.")
        of_row, person_of_row = of_row[given], person_of_row[given]
        known, first = np.unique(person_of_row, return_index=True)
        codes = np.full(len(self._arm), _BLANK)
        codes[known] = of_row[first]
        if moved := len(np.unique(person_of_row[of_row != codes[person_of_row]])):
            text = f"{capitalised(people(moved))} moved to another cluster in {self._name}"
            self.notes.append(Note(f"{text}, and {verb(moved, 'was', 'were')} kept in their first.", "data"))
        return codes

    def _arms_without_groups(self, codes: Ints, treated_in_groups: bool) -> list[int]:
        """One value throughout an arm may stand for no group, or be its only clinic. The user says which."""
        arms = np.unique(self._arm).tolist()
        levels = {arm: len(np.unique(codes[(self._arm == arm) & (codes != _BLANK)])) for arm in arms}
        blank = [arm for arm in arms if levels[arm] == 0]
        constant = [arm for arm in arms if levels[arm] == 1 and max(levels.values()) > 1]
        if treated_in_groups:
            return sorted(blank + constant)
        if constant:
            found = f"All in {self._named(constant)} have one value of {self._name}, and so count as one cluster."
            self._ask(
                f"{found} If that value means no group, say that people were treated in groups.",
                "Add --treated-in-groups.",
                Question(
                    f"{found} Does that value mean no group?",
                    (set_roles("Yes, it means no group", treated_in_groups=True),),
                ),
            )
        return blank

    def _apart_if_they_restart(self, codes: Ints, restart: bool | None) -> Ints:
        known = codes != _BLANK
        cluster, arm = np.unique(np.column_stack([codes, self._arm])[known], axis=0).T
        arms_held = np.bincount(cluster)
        if not (shared := int((arms_held > 1).sum())):
            return codes
        if restart:
            text = f"The numbers in {self._name} restart in each arm, so each arm's clusters were kept apart."
            self.notes.append(Note(text, "data"))
            return np.where(known, codes * len(self._arm_names) + self._arm, _BLANK)
        found = (
            f"{shared:,} of the {np.count_nonzero(arms_held):,} clusters in {self._name} "
            f"{verb(shared, 'holds', 'hold')} people of several arms."
        )
        # With unequal arms, only the smaller one's numbers all come twice.
        most_of_an_arm = (2 * np.bincount(arm, arms_held[cluster] > 1) > np.bincount(arm)).any()
        if restart is None and most_of_an_arm:
            answers = (
                set_roles("Yes, they restart", clusters_restart=True),
                set_roles("No, arms share clusters", clusters_restart=False),
            )
            self._ask(
                f"{found} The numbers may restart in each arm. If so, different clusters were taken as one, and the "
                "intervals are wrong: say that they restart.",
                "Add --clusters-restart yes, or no.",
                Question(f"{found} Do the numbers restart in each arm?", answers, exhaustive=True),
            )
        else:
            self.notes.append(Note(found, "data"))
        return codes

    def _blanks_alone(self, codes: Ints, ungrouped: list[int]) -> Ints:
        blank = codes == _BLANK
        if ungrouped:
            text = (
                f"Nobody in {self._named(ungrouped)} has a group in {self._name}, so each counts as a cluster of one."
            )
            self.notes.append(Note(text, "data"))
        if others := int((blank & ~np.isin(self._arm, ungrouped)).sum()):
            text = f"{capitalised(people(others))} with a blank {self._name} {verb(others, '', 'each ')}counted as"
            self.notes.append(Note(f"{text} a cluster of one.", "warning"))
        return np.where(blank, codes.max() + np.cumsum(blank), codes)

    def _one_arm_is_all_alone(self, codes: Ints) -> bool:
        """As when each control has a code of their own, and the treated share groups."""
        sizes = np.bincount(self._arm)
        sharing = np.bincount(self._arm, weights=np.bincount(codes)[codes] > 1)
        return bool(((sharing == 0) & (sizes >= _FEWEST_ALONE)).any() and (2 * sharing > sizes).any())

    def _named(self, arms: list[int]) -> str:
        return quoted_list([self._arm_names[arm] for arm in arms])

    def _ask(self, warning: str, flags: str, question: Question) -> None:
        self.notes.append(FlaggedNote(warning, "warning", flags))
        self.questions.append(question)
