"""The parts that AR-AM0010's outlines name as `own.NAME`."""

from sinkbook.methodologies.ar_am0010.fixed_data import fixed_data
from sinkbook.methodologies.ar_am0010.monitoring_parts import baseline_data, project_data
from sinkbook.methodologies.ar_am0010.planning_parts import (
    grassland_baseline,
    grassland_gases,
    grassland_strata,
    living_pools,
    no_leakage,
)

__all__ = [
    "baseline_data",
    "fixed_data",
    "grassland_baseline",
    "grassland_gases",
    "grassland_strata",
    "living_pools",
    "no_leakage",
    "project_data",
]
