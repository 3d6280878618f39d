import numpy as np
import pytest
import statsmodels.api as sm

from prepost_core.engines import bootstrap
from prepost_core.model.messages.errors import CancelledError
from support import random_trial, row, run


def arms_of(seed, sizes, rare):
    generator = np.random.default_rng(seed)
    columns = [np.vstack([generator.normal(size=size), np.arange(size) < rare]) for size in sizes]
    return columns, [each[0] + generator.normal(size=each.shape[1]) for each in columns]


@pytest.mark.parametrize("stored_products", [1 << 23, 0])
@pytest.mark.parametrize("absorbed", [False, True])
@pytest.mark.parametrize("separate", [False, True])
def test_each_resample_is_the_statsmodels_fit_of_those_people(separate, absorbed, stored_products, monkeypatch):
    """With a level so rare that many resamples lack it in one arm or both."""
    monkeypatch.setattr(bootstrap, "_STORED_PRODUCTS", stored_products)
    columns, responses = arms_of(1, (12, 15), rare=1)
    values, arm = np.vstack([np.hstack(columns), np.hstack(responses)]), np.repeat([0, 1], (12, 15))
    strata = values[1].astype(int) if absorbed else None
    (found,) = bootstrap.resampled_effects(values[::2] if absorbed else values, arm, [separate], 60, 7, strata=strata)
    streams = np.random.default_rng(7).spawn(2)
    draws = [stream.integers(len(y), size=(60, len(y))) for stream, y in zip(streams, responses, strict=True)]
    expected = []
    for control, treatment in zip(*draws, strict=True):
        x = np.hstack([columns[0][:, control], columns[1][:, treatment]]).T
        treated = np.repeat([0.0, 1.0], (12, 15))[:, None]
        if separate and (0 in control) != (0 in treatment):
            continue
        x = x[:, np.ptp(x, axis=0) > 0]
        x -= x.mean(axis=0)
        design = sm.add_constant(np.hstack([treated, x, *([x * treated] if separate else [])]))
        expected.append(sm.OLS(np.append(responses[0][control], responses[1][treatment]), design).fit().params[1])
    assert (len(expected) < 60) == separate
    assert found[:, 0] == pytest.approx(expected)


def test_the_seed_alone_decides_the_result():
    frame = random_trial(1)
    alone = row(run(frame, methods="ancova2", variance="bootstrap"), "ancova2")
    assert alone.se == row(run(frame, variance="all"), "ancova2", "bootstrap").se
    assert alone.se != row(run(frame, methods="ancova2", variance="bootstrap", seed=2), "ancova2").se
    assert alone.percentile_interval == pytest.approx((alone.ci_low, alone.ci_high), abs=0.3 * alone.se)


def test_discarded_resamples_are_counted():
    frame = random_trial(1).assign(site=(["A"] * 3 + ["B"] * 17) + (["A"] * 3 + ["B"] * 27))
    notes = run(frame, methods="ancova2", variance="bootstrap", factor="site").notes
    assert any("of 5,000 resamples" in note and "discarded" in note for note in notes)


def test_it_can_be_cancelled():
    def cancel(task, share):
        raise CancelledError

    with pytest.raises(CancelledError):
        bootstrap.resampled_effects(np.arange(18.0)[None], np.arange(18) % 2, [False], 1000, 1, cancel)


@pytest.mark.parametrize("size", [1, 2, 61, 1_500_000_001])  # the last rejects three words in ten
def test_the_lots_are_numpys_however_they_are_split(size):
    lots, parts = bootstrap.Lots(size, np.random.default_rng(3)), [np.empty(n, np.intp) for n in (1, 1, 7, 500, 33)]
    for part in parts:
        lots.fill(part)
    assert np.concatenate(parts).tolist() == np.random.default_rng(3).integers(size, size=542).tolist()
