"""What to solve. Times are plain numbers, which count working time if there is a calendar.

With a calendar, a field that ends in `_date` can stand in for its number, and takes precedence over it.
"""

from flowshop.model.alternatives import Alternative, StageChange
from flowshop.model.problem import (
    Changeover,
    LagCounts,
    Penalties,
    PenaltyPart,
    PenaltyPeriod,
    Problem,
    Stage,
    Unit,
    WorkReport,
)
from flowshop.model.request import SAMPLED, Algorithm, Analysis, Disturbance, Objective, Request, Search
from flowshop.model.uncertainty import (
    DEVIATION_MODELS,
    RANGE_MODELS,
    Model,
    RatioGroup,
    Risk,
    RiskScope,
    Uncertainty,
    Weather,
)
from flowshop.time.calendar import Calendar, TimeUnit
from flowshop.time.working_hours import StageCalendar
