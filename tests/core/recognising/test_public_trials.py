"""What the files' own documentation says that they hold."""

import pytest

from prepost_core.model.settings.settings import Settings
from prepost_core.preparing.describing import describe
from support import outside, table_of

# The arm, control, ID, visit and cluster; then a measure's column, baseline and follow-ups.
KNOWN = {
    "files/polyps.csv": ("treatment|placebo|||", "|baseline|number3m|number12m"),
    "files/abacus.csv": ("group|CNTL|subid|year|class_num", "ravens|2015|2016"),
    "files/ahi-cesd.csv": ("intervention||id|occasion|", "ahiTotal|0|1|2|3|4|5"),
    "files/acupuncture.xls": ("group||||", "|pk1|pk2|pk5"),
    "files/DBP.sav": ("treat||patient|visit|", "dbp|dbpbase|3|4|5|6"),
    "files/crossover.csv": ("Treatment||ID||", "|Time1|Time2|Time3"),
    "files/messy_uc.xlsx": ("treatment||||", "|start_mes|end_mes"),
    "trials/actg175.csv": ("treat||||", "|cd40|cd420|cd496"),
    "trials/antidepressant.sas7bdat": ("THERAPY|PLACEBO|PATIENT|VISIT|", "HAMDTL17|basval|4|5|6|7"),
    "trials/asthma.dta": ("treat|Placebo|id|time|", "fev|base|2|4|8|12"),
    "trials/cdisc-adas.csv": ("TRTP|Placebo|USUBJID|AVISIT|", "AVAL|BASE|Week 8|Week 16|Week 24"),
    "trials/opt.csv": ("Group||||", "|BL.PD.avg|V5.PD.avg"),
    "trials/ppact.csv": ("INTERVENTION||||CLUST", "|PEGS_bl|PEGS"),
    "trials/thp.dta": ("treat||||uc", "|hamd_baseline|hamd_6m|hamd_1y"),
}


@pytest.mark.parametrize("name", KNOWN)
def test_the_first_offer_is_the_trials_own(name):
    found = describe(table_of(outside(name)), Settings())
    first = found.measures[0]
    roles = found.arm, found.control, found.layout.id, found.layout.time, found.cluster
    joined = ("|".join(each or "" for each in part) for part in (roles, (first.value, first.baseline, *first.visits)))
    assert tuple(joined) == KNOWN[name]
