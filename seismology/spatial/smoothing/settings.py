"""The choices of smoothed seismicity."""

from __future__ import annotations

from dataclasses import dataclass
from enum import IntEnum

from ...core.checks import check_choice, check_number, check_positive, settle
from ...core.errors import InputError
from ...core.messages import Message
from .kernels import WIDEST_KM


class SmoothingMethod(IntEnum):
    """The kernel by which each epicentre is spread.

    Attributes
    ----------
    BLEND
        A learned mixture of fixed and adaptive Gaussians, of the trend in any covariates, and of a homogeneous rate.
    ADAPTIVE
        About (r^2 + d^2)^-1.5, where d is the distance to a near neighbour.
    FIXED
        One Gaussian for all events.

    Examples
    --------
    >>> sr.SmoothingSettings("adaptive").method is sr.SmoothingMethod.ADAPTIVE
    True
    """

    BLEND = 0
    ADAPTIVE = 1
    FIXED = 2


@dataclass(frozen=True)
class SmoothingSettings:
    """How `smooth` spreads the events.

    Parameters
    ----------
    method : SmoothingMethod or str
        "blend", "adaptive" or "fixed".
    rank : int, optional
        For the adaptive method: the neighbour whose distance is the width. By default it is learned.
    bandwidth_km : float, optional
        For the fixed method: the Gaussian's standard deviation. By default it is learned.
    least_km : float
        The smallest width of any kernel, such as the error of the epicentres.
    damp : bool
        Let the blend give less weight to the events of a burst, such as aftershocks.
    stretch : bool
        Let the blend stretch kernels along the seismicity.
    recency : bool
        Let the blend give more weight to recent events.
    floor : bool
        Let the blend have a rate far from all events: a homogeneous 0.5 % or more, and the covariates' trend.

    Examples
    --------
    >>> sr.SmoothingSettings("fixed", bandwidth_km=30).bandwidth_km
    30
    >>> sr.SmoothingSettings(bandwidth_km=30)
    Traceback (most recent call last):
    InputError: bandwidth_km is not used: it is for the fixed method.
    """

    method: SmoothingMethod = SmoothingMethod.BLEND
    rank: int | None = None
    bandwidth_km: float | None = None
    least_km: float = 0.0
    damp: bool = True
    stretch: bool = True
    recency: bool = True
    floor: bool = True

    def __post_init__(self) -> None:
        settle(self, method=check_choice(self.method, SmoothingMethod, "{METHOD}"))
        check_number(self.least_km, "{LEAST_KM}", 0, WIDEST_KM)
        if self.rank is not None:
            check_number(self.rank, "{NEIGHBOUR:rank}", 1, whole=True)
            if self.method != SmoothingMethod.ADAPTIVE:
                raise InputError(not_used("{NEIGHBOUR:rank}", SmoothingMethod.ADAPTIVE))
        if self.bandwidth_km is not None:
            check_positive(self.bandwidth_km, "{BANDWIDTH:bandwidth_km}")
            check_number(self.bandwidth_km, "{BANDWIDTH:bandwidth_km}", self.least_km)
            if self.method != SmoothingMethod.FIXED:
                raise InputError(not_used("{BANDWIDTH:bandwidth_km}", SmoothingMethod.FIXED))


def not_used(name: str, method: SmoothingMethod) -> Message:
    """The message for a parameter that belongs to another method."""
    owner = {
        SmoothingMethod.BLEND: Message("blend"),
        SmoothingMethod.ADAPTIVE: Message("adaptive"),
        SmoothingMethod.FIXED: Message("fixed"),
    }[method]
    return Message("{name} is not used: it is for the {method} {METHOD}.", name=Message(name), method=owner)
