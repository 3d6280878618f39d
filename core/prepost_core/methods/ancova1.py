"""Y1 ~ G + Y0"""

from prepost_core.methods.declaration import Method
from prepost_core.methods.models import RegressionModel
from prepost_core.methods.planning_variance import Assumed

ANCOVA1 = Method(
    "ancova1",
    "ANCOVA I",
    "Adjusted for baseline",
    "Compares follow-up values among people who started at the same baseline. "
    "Precise, simple and widely accepted: the usual choice.",
    model=RegressionModel(),
    r_formula="followup ~ arm + x",
    spelled_out="analysis of covariance",
    planned=Assumed.common_slope,
    manuscript="analysis of covariance (ANCOVA), with adjustment for the baseline value",
    takes_covariates=True,
    without_baseline={
        "plain": "Linear regression",
        "help": "Compares the arms among people who are alike in the covariates. With none, it compares their means.",
        "spelled_out": "linear regression",
        "manuscript": "linear regression",
        "references": (),
        "advice_if_unequal": "",
    },
    within_person={
        "help": "Compares each person's follow-up values under the treatments, allowing for how their baselines "
        "differed. Usually the most precise, if each treatment has worn off by the next baseline.",
        "manuscript": "within-participant analysis of covariance (ANCOVA), with adjustment for the baseline value",
        "references": ("mehrotra",),
        "advice_if_unequal": "",
        "without_baseline": {
            "plain": "Linear regression",
            "help": "Compares each person's values under the treatments, allowing for any covariates that changed.",
            "spelled_out": "linear regression",
            "manuscript": "within-participant linear regression",
            "references": (),
        },
    },
    advice_if_unequal="In such a design, analysis of covariance with a slope for each arm (ANCOVA II) can be a little "
    "more precise than ANCOVA I. Keep to the method that your protocol names.",
)
