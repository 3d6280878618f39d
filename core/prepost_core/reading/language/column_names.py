"""What columns and labels are usually called, in the languages that we know."""

import re
import unicodedata
from functools import lru_cache

from prepost_core.reading.table import Column, Table

_PERSON = (
    r"study|record|patient|patienten|pat|participant|subject|subj|sub|person|pers|case|usubj|pt|p|child|pupil"
    r"|student|respondent|individual|client|proband|teilnehmer|paciente|participante|sujeto|sujet|paziente|soggetto"
    r"|deelnemer|pacjent|hasta|пациент|участник"
)
_NUMBER = r"id|no|nr|num|number|nummer"
_ID = re.compile(
    rf"(?:{_PERSON})[ _.-]?(?:{_NUMBER})\.?|id[ _.-]?(?:{_PERSON}|{_NUMBER})|id|nr\.?|no\.?|mrn"
    r"|patient|subject|subj|participant|person|proband|teilnehmer|paciente|participante|sujeto|sujet|paziente|soggetto"
    r"|deelnemer|pacjent|пациент|участник|编号|患者编号|番号|번호",
    re.IGNORECASE,
)
ID_WORD = re.compile(rf"{_NUMBER}|code|vpn?|\w{{1,8}}id|ident\w*|(?=...)(?:{_PERSON})s?|name|initials")
ROW_NUMBER = re.compile(r"row[ _.]?(?:s|names?|no|number)?|obs|\w{0,2}seq|unnamed: 0|serial|\.\.\.1")
SITE = re.compile(r"sites?|cent(?:re|er|ro)|zentrum|country|region|investigator|strat\w*|block|pair")
CLUSTER = re.compile(
    r"clust\w*|clinics?|practices?|hospitals?|wards?|schools?|class(?:room)?|villages?|communit(?:y|ies)|facility"
    r"|households?|family|teams?|homes?|district|site|cent(?:re|er|ro)|gp|praxis|klinik|schule|klasse|escuela|[ée]cole"
)
PERSONAL = re.compile(
    r"age|alter|edad|âge|idade|età|leeftijd|возраст|sex[eo]?|gender|geschlecht|geslacht|пол|性别|race|ethnic\w*"
)
BODY = re.compile(r"height|weight|bmi|taille|poids|grö(?:ss|ß)e|gewicht|talla|altura|peso|imc|lengte|рост|вес")
NOT_OUTCOME = re.compile(
    rf"{PERSONAL.pattern}|id|name|date|datum|fecha|дата|dob|dt|timestamp|zip|phone|telephone|site|cent(?:re|er)|complete"
)
TOTAL = re.compile(r"\w*(?:total|totl?)|sum\w*|\w*sum|overall|global|composite|gesamt\w*|totale|totaal|总分")
_ALLOCATION = (
    r"arms?|(?:act|study|treatment)?arm(?:cd|n)?|treat(?:ments?|ed|mnt)?|trt(?:mt|[pa]n?|grp|group|cd)?|treatgr\w+|tx|rx"
    r"|ttt|tmt|alloc\w*|assign\w*|interv(?:ention|enci[oó]n|enção|ento|entie)?|rand(?:om\w*|o|arm|assign\w*|alloc\w*)?|therap(?:y|ie)|regimen"
    r"|bras|brazo|braccio|behand(?:lung|eling|ling)|traitement|trata?mi?ento|trattamento|studienarm|лечение"
)
_GROUP = (
    r"\w*groups?|\w*grp|(?:exp|study|rand|int|treat|trt|tx|rx)gp|gr|cond(?:ition|ición|itie)?|drug|dose|diet|program(?:me)?|\w*grupp[eo]?|groupe|grup[oa]?|groep"
    r"|bedingung|ryhmä|skupina|kelompok|csoport|группа|ομάδα|المجموعة|קבוצה|\w*(?:组别|分组|組別|群|군|그룹)|组"
)
ALLOCATION, ARM = re.compile(_ALLOCATION), re.compile(f"{_ALLOCATION}|{_GROUP}")
INERT = re.compile(r"placebo\w*|pbo|plac|plc?b|sham|schein\w*|vehicle|плацебо|安慰剂\w*|プラセボ\w*|위약\w*")
CONTROL = re.compile(
    rf"{INERT.pattern}|"
    r"control(?:s|e|l[oi]|group|e?groep)?|contrôle|c(?:on|n)?tr?l|contr?|con|usual|tau|soc|wait(?:ing|list|listed)?|wlc?"
    r"|untreated|comparator|comparison|kontrol\w*|warte\w*|wachtlijst|t[ée]moins?|testigo|habitual|habituels?"
    r"|контрол\w*|对照\w*|對照\w*|対照\w*|コントロール\w*|대조\w*"
)

# Scripts without spaces are cut at the words that say when.
_UNSPACED = re.compile(
    "(基线|基線|ベースライン|随访|筛选|[前后後第周天年]|週間?|个月|[ヶかカ]月|小时|分钟|사전|사후|개월)"
)
_CAMEL = re.compile(r"(?<=[a-zà-ÿ])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})")
# A sign or a decimal point counts only in a number that stands free: "Day -7" and "1.5 h", but not "phq9.3m".
_WORD = re.compile(r"[a-z]*a1c|(?<![^ _(])-[0-9]{1,9}|(?<![^ _(])[0-9]{1,9}\.[0-9]{1,2}(?![0-9.])|[0-9]{1,9}|[^\W\d_]+")


@lru_cache(1 << 14)
def words_of(name: str) -> tuple[str, ...]:
    """ "BdiScore26" and "weight_6m" fall apart into words and numbers. HbA1c is one word."""
    if not name.isascii():
        name = _UNSPACED.sub(r" \1 ", unicodedata.normalize("NFKC", name).replace("−", "-"))
    return tuple(_WORD.findall(_CAMEL.sub(" ", name).lower().replace("hb a1c", "hba1c")))


def mentions(pattern: re.Pattern[str], name: str) -> bool:
    return any(map(pattern.fullmatch, words_of(name)))


def named_as_id(column: Column) -> bool:
    return _ID.fullmatch(column.name) is not None


def id_column(table: Table) -> Column | None:
    return next(filter(named_as_id, table.columns), None)
