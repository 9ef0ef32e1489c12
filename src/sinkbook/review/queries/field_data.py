"""Runs the checks of what was measured in the field, and of the growth curves."""

from sinkbook.carbon.account import Account
from sinkbook.review.field_checks import check_heights
from sinkbook.review.queries.copies import check_copies
from sinkbook.review.queries.extrapolation import check_extrapolation
from sinkbook.review.queries.growth import check_growth
from sinkbook.review.queries.growth_curves import check_mean_increments
from sinkbook.review.queries.losses import check_losses, disturbed_strata
from sinkbook.review.queries.merged_strata import check_merged_strata
from sinkbook.review.queries.plot_dates import check_plot_dates, days_measured
from sinkbook.review.queries.plot_history import check_plot_history
from sinkbook.review.queries.recorded_losses import losses_on_record
from sinkbook.review.queries.sample_size import check_sample_size
from sinkbook.review.queries.samples import visits
from sinkbook.review.queries.single_trees import check_single_trees
from sinkbook.review.queries.stand_limits import check_stand_limits


def check_field_data(account: Account) -> None:
    check_mean_increments(account)
    monitorings, losses = visits(account), losses_on_record(account)
    for visit in monitorings:
        days, disturbed = days_measured(visit), disturbed_strata(visit, losses)
        check_plot_dates(visit, days)
        check_sample_size(visit, disturbed)
        check_plot_history(visit)
        check_merged_strata(visit)
        check_extrapolation(visit)
        check_growth(visit, disturbed)
        check_stand_limits(visit)
        check_heights(visit)
        check_single_trees(visit)
        check_losses(visit, losses, days, is_last=visit is monitorings[-1])
    check_copies(monitorings)
