"""Every estimator and option, declared once for checklist, command line, help and report."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass

from prepost_core.model.messages.errors import SettingsError

DEFAULT = "default"  # in a list of methods, estimators or covariances: what the trial and the population call for
ALL = "all"  # in a list of methods: every one that compares means or, for a yes/no outcome, risks


@dataclass(frozen=True)
class Entry:
    id: str
    name: str  # the technical name
    plain: str  # the same in everyday words
    help: str


def _by_id(*choices: Entry) -> dict[str, Entry]:
    return {choice.id: choice for choice in choices}


VARIANCES = _by_id(
    Entry(
        "ols",
        "OLS",
        "Model-based",
        "What most programs print. Right only if the spread is the same in all arms. In a crossover of two "
        "treatments, it is the usual choice.",
    ),
    Entry("hc0", "HC0", "Robust", "The original sandwich estimator. Too small in small trials."),
    Entry("hc1", "HC1", "Robust", "HC0 with a simple allowance for sample size. Stata's default."),
    Entry("hc2", "HC2", "Robust", "Allows the spread to differ between arms. The paper's recommendation."),
    Entry("hc3", "HC3", "Robust", "A cautious sandwich estimator: intervals tend to be a little wide."),
    Entry(
        "ahc",
        "adjusted HC",
        "Robust",
        "For ANCOVA II: HC2 plus the uncertainty that comes from estimating the mean baseline.",
    ),
    Entry(
        "bootstrap",
        "bootstrap",
        "Resampling",
        "Repeats the analysis on people redrawn at random within each arm. A check that needs no formula.",
    ),
    Entry(
        "cr2",
        "CR2",
        "Cluster-robust",
        "For trials that randomized clusters: allows for people in one cluster being alike, even with few clusters. "
        "In a crossover, each person is a cluster.",
    ),
    Entry(
        "kr",
        "Kenward-Roger",
        "Small-sample",
        "For MMRM, RM and cRM: allows for the variances being estimated, as SAS PROC MIXED does.",
    ),
    Entry(
        "satterthwaite",
        "Satterthwaite",
        "Model-based",
        "For the mixed models: the plain REML standard error, with approximate degrees of freedom.",
    ),
    Entry(
        "empirical",
        "empirical",
        "Robust",
        "For MMRM, RM and cRM: a sandwich estimator by person. Too small in small trials.",
    ),
)

COVARIANCES = _by_id(
    Entry("pooled", "pooled", "Same in all arms", "One unstructured covariance matrix for all arms."),
    Entry("by-arm", "by-arm", "Separate for each arm", "An unstructured covariance matrix for each arm."),
    Entry(
        "shared-baseline",
        "shared-baseline",
        "Separate, same at baseline",
        "A matrix for each arm, with the one baseline variance that randomization implies.",
    ),
    Entry(
        "compound",
        "compound-symmetry",
        "Same in all arms and visits",
        "One variance and one correlation for everyone.",
    ),
)

POPULATIONS = _by_id(
    Entry(
        "heterogeneous",
        "heterogeneous",
        "Spread may differ between arms",
        "The safe choice: people often respond to a treatment more variably than to a control. "
        "Uses robust standard errors.",
    ),
    Entry(
        "homogeneous",
        "homogeneous",
        "Spread is the same in all arms",
        "Uses the model-based standard errors that most programs print. "
        "They are wrong if the arms differ in both size and spread.",
    ),
)

MISSING = _by_id(
    Entry(
        "complete",
        "complete cases",
        "Use people who have the values",
        "People without a follow-up value are left out.",
    ),
    Entry(
        "impute",
        "multiple imputation",
        "Predict from their own arm",
        "Fills in each missing follow-up many times from similar people in the same arm, and widens "
        "the interval for the guesswork. Assumes that dropouts did as completers like them did.",
    ),
    Entry(
        "as-control",
        "imputation as if control",
        "Predict from the control arm",
        "Fills in every missing follow-up from similar people in the control arm, given any earlier visits "
        "(copy reference). It assumes that dropouts went on as if they had been in the control arm.",
    ),
    Entry(
        "jump",
        "jump to reference",
        "Lose the benefit after dropping out",
        "Dropouts keep their own arm's course up to their last visit, and follow the control arm after it. "
        "It assumes that the benefit stops with the treatment. With one follow-up it is imputation as if control.",
    ),
    Entry(
        "weight",
        "inverse probability weighting",
        "Weight people like the dropouts",
        "Gives more weight to completers who resemble the dropouts at baseline.",
    ),
    Entry(
        "locf",
        "last observation carried forward",
        "Carry the last value forward (not advised)",
        "A missing follow-up takes the person's latest earlier value, and counts as observed (LOCF). It assumes that "
        "dropouts never changed again, and makes intervals too narrow. Use it only if your protocol names it.",
    ),
    Entry(
        "no-event",
        "non-responder imputation",
        "Count them as having no event",
        "For a yes/no outcome: a missing outcome counts as no event. When the event is a harm, this flatters the arm "
        "with more dropouts.",
    ),
)

FROM_CONTROL = ("as-control", "jump")
IMPUTING = ("impute", *FROM_CONTROL)
FILLING_ONCE = ("locf", "no-event")  # the values that these fill in count as observed

DEGREES_OF_FREEDOM = _by_id(
    Entry(
        "auto",
        "automatic",
        "Allow for small arms when needed",
        "Bell and McCaffrey's degrees of freedom when the smallest arm analysed has under 50 people.",
    ),
    Entry(
        "bell-mccaffrey",
        "Bell-McCaffrey",
        "Always allow for small arms",
        "Widens an HC2 or adjusted HC interval by as much as its smallest arm calls for.",
    ),
    Entry(
        "residual",
        "residual",
        "Never allow for small arms",
        "People less terms, as in Wan's paper and SAS. Intervals can be too narrow in a small arm.",
    ),
)

COMPARED = _by_id(
    Entry(
        "control",
        "control",
        "Each arm with the control",
        "Intervals and p-values allow for the several comparisons, by Dunnett's method.",
    ),
    Entry(
        "pairs",
        "pairs",
        "Every pair of arms",
        "Intervals and p-values allow for all the pairs, by Tukey's method: the usual post hoc test.",
    ),
)

SCALES = _by_id(
    Entry("difference", "difference", "Difference in means", "The effect in the outcome's own units."),
    Entry(
        "ratio",
        "ratio",
        "Ratio (percent difference)",
        "Analyses logarithms and reports a ratio of geometric means. The sound way to get a percentage. "
        "Every value must be above zero.",
    ),
)

HYPOTHESES = _by_id(
    Entry(
        "non-inferiority",
        "non-inferiority",
        "Not worse by the margin",
        "Shown if the whole interval lies on the better side of the margin.",
    ),
    Entry(
        "equivalence",
        "equivalence",
        "Within the margin either way",
        "Shown if the whole interval lies between the two margins.",
    ),
)


SEPARATORS = {"\t": "Tab", ";": "Semicolon", "|": "Vertical bar", ",": "Comma", " ": "Spaces"}
DECIMAL_MARKS = {".": "Point (1.5)", ",": "Comma (1,5)"}
ENCODINGS = {
    "utf-8": "Unicode (UTF-8)",
    "utf-16": "Unicode (UTF-16)",
    "utf-16-le": "Unicode (UTF-16 LE)",
    "utf-16-be": "Unicode (UTF-16 BE)",
    "utf-32": "Unicode (UTF-32)",
    "cp1252": "Western European (Windows)",
    "cp1250": "Central European (Windows)",
    "cp1251": "Cyrillic (Windows)",
    "cp1253": "Greek (Windows)",
    "cp1254": "Turkish (Windows)",
    "cp1255": "Hebrew (Windows)",
    "cp1256": "Arabic (Windows)",
    "cp1257": "Baltic (Windows)",
    "cp1258": "Vietnamese (Windows)",
    "cp874": "Thai (Windows)",
    "cp932": "Japanese (Shift JIS)",
    "gb18030": "Simplified Chinese (GB)",
    "cp950": "Traditional Chinese (Big5)",
    "cp949": "Korean (Windows)",
    "mac_roman": "Western European (Mac)",
    "mac_latin2": "Central European (Mac)",
    "mac_cyrillic": "Cyrillic (Mac)",
    "mac_greek": "Greek (Mac)",
    "cp850": "Western European (DOS)",
    "cp866": "Cyrillic (DOS)",
    "koi8_r": "Cyrillic (KOI8-R)",
}
DATA_EXTENSIONS = ("csv", "tsv", "txt", "dat", "xlsx", "xlsm", "xls", "ods", "sav", "zsav", "dta", "sas7bdat", "xpt")
STUDY_EXTENSION = ".prepost"

# By kind: what it is called, and its extension.
EXPORTS = {
    "pdf": ("PDF report", ".pdf"),
    "docx": ("Word report", ".docx"),
    "xlsx": ("Excel tables", ".xlsx"),
    "r": ("R script", ".R"),
}
FIGURE_WIDTHS = {"column": 85.0, "page": 175.0}  # millimetres, as journals usually set them


def check_ids(what: str, given: Iterable[str], known: Collection[str]) -> None:
    for name in given:
        if name not in known:
            raise SettingsError(f"“{name}” is not a known {what}. Choose from: {', '.join(known)}.")
