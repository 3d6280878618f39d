"""Users' names as they stand in the middle of a sentence.

A capital may be a proper name's ("Berg balance", "Ozempic"), so a name keeps it unless its first word is known to be
an ordinary one. A sentence that opens with a name takes it as it was given.
"""

import re

_ORDINARY_WORDS = """
    abdominal active acupuncture adherence adverse aerobic age alcohol ankle anxiety any arm attention back balance
    baseline blood body bone breathlessness calf care center centre chair cholesterol clinic coaching cognitive
    combined control conventional cough counseling counselling daily day diabetes diastolic diet discharge disease
    distance dose drug early elbow endurance energy exercise experimental falls fasting fat fatigue fear five follow
    foot forced functional gait gender general global glucose grip haemoglobin hand handgrip headache healing health
    heart height hemoglobin high hip home hospital improved improvement insomnia insulin jump knee late lean leg
    length lifestyle low lower lumbar manual massage maximal maximum mean medium mental middle month
    mood motor muscle nausea neck no number outcome oxygen pain patient peak physical placebo postoperative power
    pressure pulse quadriceps range recovery region rehab relapse resistance responder response resting return routine
    saline school score self serious serum sex sham shoulder sit site six sleep smoking social soreness speed standard
    step steps strength stress stretch stretching success supervised supplement surgery symptom symptoms systolic ten
    time total training treatment triglycerides trunk two upper usual visit vitamin waist wait waiting waitlist walk
    walking ward water week weight well wellbeing work worst wound wrist year yoga
"""
_OPENING_A_REASON = """
    attended consent crossed declined did died dropped fewer incomplete ineligible less lost major missed missing
    moved never non not poor pregnancy pregnant protocol received refused stopped took withdrawal withdrawn withdrew
    wrong
"""
_ORDINARY = frozenset((_ORDINARY_WORDS + _OPENING_A_REASON).split())
_ORDINARY_ENDINGS = "tion", "sion", "xion", "ity", "therapy", "emia", "algia"
_SMALL_NUMBERS = "zero", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine"


def in_sentence(name: str) -> str:
    """So "Grip strength" loses its capital, and "Pain Catastrophizing Scale", "Drug A" and "Pain_6m" keep theirs."""
    first, *others = _words(name)
    is_a_title = any(word.istitle() for word in others)
    if first.istitle() and _is_ordinary(first) and not is_a_title:
        return name[0].lower() + name[1:]
    return name


def as_a_title(name: str) -> str:
    """So "pain" gains a capital, and "eGFR" and "pain_6m" do not."""
    first = _words(name)[0]
    return name[0].upper() + name[1:] if first.islower() and _is_ordinary(first) else name


def _words(name: str) -> list[str]:
    return re.split(r"[ -]+", re.sub(r" \(.*\)", "", name))


def _is_ordinary(word: str) -> bool:
    return word.lower() in _ORDINARY or (word.isalpha() and word.endswith(_ORDINARY_ENDINGS))


def as_an_arm(name: str) -> str:
    """Follows "in": "the placebo arm", but "the control group" and "Group B", which say what they are."""
    words = name.casefold().split()
    if words[:1] in (["arm"], ["group"]):
        return name
    if len(name) == 1:
        return f"arm {name}"
    return f"the {name}" if words[-1:] in (["arm"], ["group"]) else f"the {name} arm"


def what_a_cluster_is(column: str) -> str:
    """So "Clinic_ID" gives "clinic". Empty if the name tells a reader nothing, as "cluster" and "CL2" do not."""
    name = re.sub(r"[ _.-]+(id|no|nr|num|number|code)\.?$", "", column, flags=re.IGNORECASE)
    is_word = name.isalpha() and len(name) > 2 and (name.islower() or name.istitle())
    if " " not in name and (not is_word or name.lower().startswith("clus")):
        return ""
    return name.lower() if is_word else in_sentence(name)


def spelled(number: int) -> str:
    """For what the design counts, such as periods. People and results are given in figures."""
    return _SMALL_NUMBERS[number] if number < len(_SMALL_NUMBERS) else f"{number:,}"
