"""Published figures: SAS, NIST and four trials. Their data belong to others, so these skip without them."""

import numpy as np
import pandas as pd
import pytest

from prepost_core import analyze
from prepost_core.engines.covariance_structures import covariance_structure
from prepost_core.engines.reml import fit_reml
from prepost_core.engines.reml_inference import reml_inference
from prepost_core.engines.visit_data import VisitData
from support import outside


@pytest.mark.parametrize(
    ("structure", "expected", "digits"),
    [
        # PROC MIXED stops early, at 3.81972, 0.66124 and 160.73. These are the fully converged figures.
        ("pooled", (3.81975, 0.66130, 160.69), (5, 5, 2)),
        ("compound", (4.196636, 0.796470, 177.038), (5, 5, 2)),
    ],
)
def test_four_visits_match_sas_proc_mixed(structure, expected, digits):
    long = pd.read_csv(outside("trials/fev.csv"))
    wide = long.pivot(index=["USUBJID", "ARMCD"], columns="AVISIT", values="FEV1")
    treated = (wide.index.get_level_values("ARMCD") == "TRT").astype(bool)
    data = VisitData(
        np.vstack([np.ones(len(wide)), treated]),
        wide.to_numpy().T[None],
        np.zeros(len(wide), int),
        np.vstack([np.eye(2)] * 4),
    )
    fit = fit_reml(data, covariance_structure(structure, 4, 2))
    estimate, variance, df = (part.item() for part in reml_inference(fit, np.eye(8)[[1]], "kr"))
    assert fit.converged[0]
    for found, wanted, places in zip((estimate, variance**0.5, df), expected, digits, strict=True):
        assert found == pytest.approx(wanted, abs=10**-places)


def test_nist_atomic_weights_with_seven_constant_digits():
    frame = pd.read_csv(outside("trials/nist-atmwtag.csv")).assign(nothing=np.nan)
    primary = analyze(
        frame, arm="group", control=1, baseline="nothing", followup="y", methods="anova-post", variance="ols"
    ).primary
    assert (primary.estimate / primary.se) ** 2 == pytest.approx(15.9467335677930, rel=1e-8)


@pytest.mark.parametrize(
    ("options", "expected", "allowed"),
    [
        ({"missing": "impute"}, (-4.835, 1.246, 301), (0.04, 0.02, 8)),
        ({"missing": "impute", "delta": 5}, (-3.719, 1.259, 298), (0.04, 0.02, 8)),
        ({"missing": "as-control"}, (-3.547, 1.195, 325), (0.04, 0.02, 8)),
        ({"missing": "weight"}, (-4.7744, 1.3128, 298), (5e-5, 5e-5, 0)),
    ],
)
def test_acupuncture_dropouts_match_mice(options, expected, allowed):
    frame = pd.read_csv(outside("trials/acupuncture.csv"))
    columns = {"arm": "group", "control": 0, "baseline": "pk1", "followup": "pk5"}
    primary = analyze(frame, **columns, methods="ancova1", imputations=4000, **options).primary
    for found, wanted, error in zip((primary.estimate, primary.se, primary.df), expected, allowed, strict=True):
        assert found == pytest.approx(wanted, abs=error)


def test_lead_on_the_ratio_scale_and_as_percent_change():
    frame, columns = (
        pd.read_csv(outside("trials/tlc.csv")),
        {"arm": "Treatment", "control": "P", "baseline": "lead0", "followup": "lead1"},
    )
    ratio = analyze(frame, **columns, scale="ratio").primary
    assert (ratio.estimate, ratio.ci_low, ratio.ci_high) == pytest.approx((0.46583, 0.39312, 0.55199), abs=5e-6)
    percent = analyze(frame, **columns, methods="percent-change", variance="ols").primary
    assert (percent.estimate, percent.se) == pytest.approx((-43.4513, 4.00661), abs=5e-5)


@pytest.mark.parametrize(
    ("name", "columns", "method", "published"),
    [
        ("didgeridoo", ("group", 1, "epworth1", "epworth2"), "anova-change", (3.0, 0.3, 5.7)),
        ("ckd_eplerenone", ("allocation", "A", "aix0", "aix24"), "ancova1", (4.4, 0.1, 8.6)),
    ],
)
def test_benefits_as_their_papers_print_them(name, columns, method, published):
    roles = dict(zip(("arm", "control", "baseline", "followup"), columns, strict=True))
    primary = analyze(pd.read_csv(outside(f"trials/{name}.csv")), **roles, methods=method, variance="ols").primary
    assert (-primary.estimate, -primary.ci_high, -primary.ci_low) == pytest.approx(published, abs=0.05)
